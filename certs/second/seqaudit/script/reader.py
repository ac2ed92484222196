"""Reads the sorts and terms of one command."""

import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from fractions import Fraction

from ..errors import IllSorted, Refusal, ScriptFault, require
from ..logic import sorts
from ..logic.binders import apply, bind, exists, forall
from ..logic.signatures import build, fields_of
from ..logic.sorts import BOOL, CHAR, INT, REAL, STRING, Datatype, Sort, make_sort, match, put
from ..logic.terms import (
    TRUE,
    Function,
    Term,
    from_digits,
    function_called,
    make,
    new_hole,
    number,
    string,
    word,
)
from . import bitvectors, operators, sets
from .coercions import coerce, indices, read_at, unify
from .comprehensions import choose, comprehension, index_sort, over, select
from .lexer import Node, attributes, unescape
from .scope import Meaning, Scope

_FLOATS = {"Float16": (5, 11), "Float32": (8, 24), "Float64": (11, 53), "Float128": (15, 113)}
_PLAIN_SORTS = {"Bool": BOOL, "Int": INT, "Real": REAL, "String": STRING}
_PLAIN_SORTS |= {"Unicode": CHAR, "Char": CHAR, "RegLan": sorts.regex_of(CHAR)}
_PLAIN_SORTS |= {"UnitTuple": make_sort("Tuple"), "RoundingMode": make_sort("RoundingMode")}
_PLAIN_SORTS |= {name: sorts.float_of(*shape) for name, shape in _FLOATS.items()}
# The arguments of these that give a sort its argument.
_GIVE_SORTS = {"seq.unit": 0, "const": 0, "tuple": 0, "set.singleton": 0, "select": 1, "store": 1}


class ReadingNeeded(Exception):
    """The script has shown that it has finite sets, so what `Set` means must be chosen."""


def _is_operator(name: str) -> bool:
    return name in operators.NAMES or name in sets.FINITE or name in sets.ARRAY_SPELLINGS


def _numeral(text: str) -> Term:
    whole, point, fraction = text.partition(".")
    value = Fraction(from_digits(whole + fraction), 10 ** len(fraction))
    return number(value, REAL if point else INT)


class Reader:
    def __init__(self, scope: Scope, reading: str, real_logic: bool = False) -> None:
        self.scope = scope
        self.reading = reading  # of `Set`: open, arrays, cvc5 or z3
        self.real_logic = real_logic
        self.in_axiom = False
        self.bound: dict[str, Term] = {}
        self.bound_sorts: dict[str, Sort] = {}
        self.uses: set[str | Function | Term] = set()
        self.on_name: Callable[[str, Term], None] = lambda name, term: None

    def sort(self, node: Node) -> Sort:
        try:
            result = self._sort(node)
        except Refusal as refusal:
            raise ScriptFault(node.offset, str(refusal)) from None
        self.uses.update(result.kinds)
        return result

    def _sort(self, node: Node) -> Sort:
        if node.starts("_"):
            name, numbers = node.elements(3)[1].symbol(), [n.integer() for n in node.items[2:]]
            if name == "FloatingPoint" and len(numbers) == 2:
                return sorts.float_of(*numbers)
            require(name == "BitVec" and len(numbers) == 1, "no such indexed sort")
            return sorts.bits_of(numbers[0])
        name = (node.elements(2)[0] if node.kind == "list" else node).symbol()
        args = [self.sort(item) for item in node.items[1:]]
        if name in self.bound_sorts and not args:
            return self.bound_sorts[name]
        if name in self.scope.sorts:
            parameters, body = self.scope.sorts[name]
            require(len(args) == len(parameters), f"{name!a} takes {len(parameters)} sorts")
            return put(body, dict(zip(parameters, args)))
        if name in ("Int", "Set"):
            self.uses.add(f"written {name}")
        if name in _PLAIN_SORTS and not args:
            return _PLAIN_SORTS[name]
        if name == "Tuple":
            return make_sort(name, args)
        if name in ("Seq", "Bag") and len(args) == 1:
            return make_sort(name, args)
        if name == "RegEx" and len(args) == 1 and args[0].kind == "Seq":
            return sorts.regex_of(args[0].element)
        if name == "FiniteSet" and self.reading == "open":
            raise ReadingNeeded
        if name in ("Set", "FiniteSet") and len(args) == 1:
            finite = name == "FiniteSet" or self.reading == "cvc5"
            return make_sort("Set", args) if finite else sorts.array_of(args[0], BOOL)
        require(name in ("Array", "->") and len(args) > 1, f"the sort {name!a} is unknown")
        *given, result = args
        if name == "Array" and len(given) > 1:
            given = [make_sort("Indices", given)]
        for index in reversed(given):
            result = sorts.array_of(index, result)
        return result

    def variables(self, node: Node, least: int = 0) -> dict[str, Term]:
        """A hole for each of `((name sort)…)`. One that a later one hides gets a name with a bar."""
        pairs = [item.elements(2, 2) for item in node.elements(least)]
        last = {name.symbol(): name for name, _ in pairs}
        return {
            name.text if last[name.text] is name else f"|{k}": new_hole(self.sort(sort))
            for k, (name, sort) in enumerate(pairs)
        }

    @contextmanager
    def binding(self, names: dict[str, Term]) -> Iterator[None]:
        hidden = {name: self.bound[name] for name in names if name in self.bound}
        self.bound.update(names)
        yield  # After a fault the reader is not used again.
        for name in names:
            del self.bound[name]
        self.bound.update(hidden)

    def term_of(self, node: Node, sort: Sort) -> Term:
        term = self.term(node)
        try:
            return coerce(term, sort)
        except Refusal as refusal:
            raise ScriptFault(node.offset, str(refusal)) from None

    def term(self, node: Node) -> Term:
        try:
            if node.kind != "list":
                result = self._token(node)
            elif (head := node.elements(1)[0]).kind != "reserved":
                result = self._application(head, node.elements(2)[1:])
            elif head.text in ("_", "as"):
                result = self._call(node, [])
            else:
                result = self._binder(head.text, node)
            require(result.op != "lambda", "a function stands where a term is needed")
        except Refusal as refusal:
            raise ScriptFault(node.offset, str(refusal)) from None
        self.uses.update(result.sort.kinds)
        return result

    def _token(self, node: Node) -> Term:
        if node.kind in ("numeral", "decimal"):
            return _numeral(node.text)
        if node.kind == "string":
            return string(unescape(node.text))
        if node.kind == "bits":
            base, bits = (16, 4) if node.text[1] == "x" else (2, 1)
            sort = sorts.bits_of(bits * (len(node.text) - 2))
            return number(int(node.text[2:], base), sort)
        return self.named(node.symbol(), [], None)

    def _binder(self, kind: str, node: Node) -> Term:
        if kind == "!":
            result = self.term(node.elements(3)[1])
            for key, value in attributes(node.items[2:]):
                if key == ":named":
                    require(not result.hole, "a named term holds a bound variable")
                    self.on_name((value or node).symbol(), result)
                elif key == ":pattern" and value:
                    self._pattern(value.items)
            return result
        _, first, second = node.elements(3, 3)
        if kind == "match":
            return self._match(self.term(first), second.elements(1))
        if kind == "let":
            pairs = [item.elements(2, 2) for item in first.elements()]
            names = {name.symbol(): self.term(value) for name, value in pairs}
        else:
            require(kind != "par", "par stands in a term")
            names = self.variables(first, 1)
        with self.binding(names):
            body = self.term(second)
        if kind == "let":
            return body
        return (exists if kind == "exists" else forall)(list(names.values()), body)

    def _pattern(self, nodes: list[Node]) -> None:
        """Its terms are dropped, but they may name a term or decide what `Set` means."""
        before = set(self.uses)
        for node in nodes:
            self.term(node)
        self.uses -= {use for use in self.uses - before if isinstance(use, tuple)}  # the orders

    def _match(self, subject: Term, cases: list[Node]) -> Term:
        datatype = subject.sort.label
        known = datatype.constructors if isinstance(datatype, Datatype) else []
        missing = set(known)
        tests, bodies = [], []
        for case in cases:
            pattern, body = case.elements(2, 2)
            name, *variables = [part.symbol() for part in pattern.items or [pattern]]
            if name in known or pattern.items:
                require(name in known, f"{name!a} is no constructor of this sort")
                require(name not in self.bound, f"a variable hides the constructor {name!a}")
                position = known.index(name)
                fields = fields_of(subject, position)
                names = dict(zip(variables, fields))
                require(len(fields) == len(variables), "the pattern does not fit")
                tests.append(build("is", subject, index=position))
                missing.discard(name)
            else:
                names, missing = {name: subject}, set()
                tests.append(TRUE)
            with self.binding(names):
                bodies.append(self.term(body))
        require(not missing, "match lacks a case")
        *bodies, result = bodies
        for test, branch in reversed(list(zip(tests, bodies))):
            result = choose(test, *unify([branch, result]))
        return result

    def is_free(self, name: str) -> bool:
        """Whether the script has given this name no meaning."""
        return not (name in self.bound or name in self.scope.names or name in self.scope.variables)

    def _is_lambda(self, node: Node) -> bool:
        head = node.items[0] if node.items else node
        return head is not node and head.text == "lambda" and self.is_free(head.symbol())

    def _lambda(self, parts: list[Node]) -> Term:
        require(len(parts) == 2, "lambda takes variables and a body")
        names = self.variables(parts[0], 1)
        with self.binding(names):
            body = self.term(parts[1])
        return bind(list(names.values()), self._sort_giver(body))

    def _sort_giver(self, term: Term) -> Term:
        """In a logic without integers, a numeral is a real."""
        if term.sort is not INT:
            return term
        self.uses.add("sort from a numeral")
        written = "written Int" in self.uses or "written Int" in self.scope.uses
        return coerce(term, REAL) if self.real_logic and not written else term

    def _application(self, head: Node, rest: list[Node]) -> Term:
        inner = head.elements(3, 3)[1] if head.starts("as") else head
        name = inner.text if inner.kind == "symbol" and self.is_free(inner.text) else ""
        if name == "lambda" and inner is head:
            return _as_array(self._lambda(rest))
        name = operators.SPELLINGS.get(name, name)
        if name not in operators.FUNCTION_ARITY:
            return self._call(head, [self.term(item) for item in rest])
        args = [self.term(item) for item in rest[1:]]
        return self._call(head, [self._function(rest[0], operators.FUNCTION_ARITY[name]), *args])

    def _function(self, node: Node, arity: int) -> Term:
        """The first argument of a map, a filter or a fold, as a lambda."""
        if self._is_lambda(node):
            function = self._lambda(node.items[1:])
            if len(function.sort.args) == arity + 1:
                return function
            array = _as_array(function)
        elif node.kind == "symbol" and node.text in self.bound:
            array = self.bound[node.text]
            if array.op == "lambda":
                return array
        elif node.kind == "symbol" and self._signatures(node.text, arity):
            return self._eta(node.text, arity)
        else:
            array = self.term(node)
        wanted: list[Sort] = []
        sort = array.sort
        while len(wanted) < arity and sort.kind == "Array":
            wanted, sort = [*wanted, *indices(sort)], sort.element
        require(len(wanted) >= arity, f"a function of {arity} arguments is needed")
        holes = [new_hole(index) for index in wanted[:arity]]
        return bind(holes, read_at(array, holes))

    def _signatures(self, name: str, arity: int | None) -> list[tuple[Sort, ...]]:
        known = [meaning.signature for meaning in self.scope.names.get(name, ())]
        return [s for s in known if len(s) > 1 and arity in (None, len(s) - 1)]

    def _eta(self, name: str, arity: int | None) -> Term:
        found = self._signatures(name, arity)
        fixed = len(found) == 1 and all("parameter" not in sort.kinds for sort in found[0])
        require(fixed and name not in self.bound, f"{name!a} does not name one function")
        holes = [new_hole(sort) for sort in found[0][:-1]]
        return bind(holes, self.named(name, holes, None))

    def _call(self, head: Node, args: list[Term]) -> Term:
        if head.kind != "list":
            return self.named(head.symbol(), args, None)
        if head.starts("_"):
            return self._indexed(head.elements(3)[1].symbol(), head.items[2:], args)
        if not head.starts("as"):
            return read_at(self.term(head), args)
        _, inner, stated = head.elements(3, 3)
        sort = self.sort(stated)
        if inner.starts("_"):
            return coerce(self._call(inner, args), sort)
        return coerce(self.named(inner.symbol(), args, sort), sort)

    def named(self, name: str, args: list[Term], stated: Sort | None) -> Term:
        if name in self.bound:
            value = self.bound[name]
            hides = args and (self._signatures(name, None) or _is_operator(name))
            require(not hides, f"the variable {name!a} hides a function")
            return apply(value, args) if value.op == "lambda" else read_at(value, args)
        if name in self.scope.names:
            return self._resolve(name, self.scope.names[name], args, stated)
        require(name not in self.scope.variables, f"nothing binds the variable {name!a} here")
        if name.startswith("is-") and len(args) == 1:
            return self._tester(name[3:], args[0])
        if name[:1] == "-" and not args and re.fullmatch("-[0-9]+", name):
            return _numeral(name)
        if (
            name[:1] == "@"
            and stated
            and stated.kind == "declared"
            and not args
            and not stated.args
        ):
            prefix, _, digits = name.rpartition("_")
            fits = prefix == f"@{stated.label}" and re.fullmatch("0|[1-9][0-9]{0,8}", digits)
            require(fits and stated not in self.scope.parameters, f"{name!a} is no abstract value")
            value = make("abstract", stated, (), int(digits))
            self.uses.add(value)
            return value
        return self._operator(operators.SPELLINGS.get(name, name), args, stated)

    def _operator(self, name: str, args: list[Term], stated: Sort | None) -> Term:
        if self.in_axiom and name in ("select", "store"):
            # A coerced index would let `array-extensionality` speak of only some indices.
            return build(name, *args)
        if name in _GIVE_SORTS:
            first = _GIVE_SORTS[name]
            args = [*args[:first], *map(self._sort_giver, args[first:])]
        elif name == "bag" and args:
            args = [self._sort_giver(args[0]), *args[1:]]
        elif name in bitvectors.CONVERSIONS:
            self.uses.add("conversion")
        elif (
            name in bitvectors.DIVISIONS
            and args
            and (args[-1].op != "number" or not args[-1].index)
        ):
            self.uses.add("division")
        if name in sets.ARRAY_SPELLINGS:
            return sets.on_arrays(sets.ARRAY_SPELLINGS[name], args, stated)
        if name not in sets.FINITE:
            return operators.operator(name, args, stated)
        names_finite_sets = name.startswith("set.") or name in ("bag.to_set", "bag.from_set")
        if self.reading == "open" and names_finite_sets:
            raise ReadingNeeded
        if name in sets.ON_ARRAYS and self.reading != "z3":
            last = args[-1].sort if args else stated
            is_array = last is not None and last.kind == "Array"
            if self.reading == "arrays" if name == "set.singleton" else is_array:
                return sets.on_arrays(name, args, stated)
        return sets.finite(name, args, stated, self.in_axiom)

    def _resolve(
        self, name: str, meanings: Sequence[Meaning], args: list[Term], stated: Sort | None
    ) -> Term:
        fitting = [(m, fit) for m in meanings if (fit := self._fit(m.signature, args, stated))]
        if stated and any(fit[1] is stated for _, fit in fitting):
            fitting = [(m, fit) for m, fit in fitting if fit[1] is stated]
        fitting = [(m, fit) for m, fit in fitting if fit[0] == args] or fitting
        if len(fitting) == 1:
            meaning, (coerced, result) = fitting[0]
            return meaning.make(coerced, result)
        require(not fitting, f"{name!a} is ambiguous here")
        arrays = [m for m in meanings if len(m.signature) == 1 and m.signature[0].kind == "Array"]
        if args and arrays:
            return read_at(self._resolve(name, arrays, [], None), args)
        raise IllSorted(f"{name!a} does not take such arguments, or needs a stated sort")

    def _fit(
        self, signature: tuple[Sort, ...], args: list[Term], stated: Sort | None
    ) -> tuple[list[Term], Sort] | None:
        """The coerced arguments and the result's sort."""
        if len(signature) != len(args) + 1:
            return None
        binding: dict[Sort, Sort] = {}
        if stated and not match(signature[-1], stated, binding):
            binding = {}
        coerced = []
        for pattern, arg in zip(signature, args):
            wanted = put(pattern, binding)
            if "parameter" in wanted.kinds:
                coerced.append(self._sort_giver(arg))
                if not match(pattern, coerced[-1].sort, binding):
                    return None
                continue
            try:
                coerced.append(coerce(arg, wanted))
            except IllSorted:
                return None
        result = put(signature[-1], binding)
        return None if "parameter" in result.kinds else (coerced, result)

    def _tester(self, constructor: str, subject: Term) -> Term:
        datatype = subject.sort.label
        if not isinstance(datatype, Datatype) or constructor not in datatype.constructors:
            raise IllSorted(f"{constructor!a} is no constructor of {subject.sort}")
        return build("is", subject, index=datatype.constructors.index(constructor))

    def _function_name(self, node: Node) -> tuple[str, Sort | None]:
        """`f`, `(as f S)` or z3's `(f (sort…) S)`."""
        if node.kind != "list":
            return node.symbol(), None
        first, second, result = node.elements(3, 3)
        return (second if node.starts("as") else first).symbol(), self.sort(result)

    def _indexed(self, name: str, given: list[Node], args: list[Term]) -> Term:
        first, single = given[0], len(given) == 1
        if name == "is" and single and len(args) == 1:
            constructor, stated = self._function_name(first)
            return self._tester(constructor, coerce(args[0], stated or args[0].sort))
        if name in ("update-field", "update") and single and len(args) == 2:
            selector, stated = self._function_name(first)
            field = self.named(selector, args[:1], stated)
            is_selector = any(m.kind == "selector" for m in self.scope.names.get(selector, ()))
            require(is_selector and field.op == "field", "a selector is needed")
            updated = operators.with_field(args[0], field.index[0], field.index[1], args[1])
            return choose(build("is", args[0], index=field.index[0]), updated, args[0])
        if name == "as-array" and single:
            return read_at(_as_array(self._eta(first.symbol(), None)), args)
        if name == "map" and single and args:
            function, stated = self._function_name(first)
            return comprehension(
                index_sort(args[0]),
                lambda i: self.named(function, [select(array, i) for array in args], stated),
            )
        if name == "char" and single and not args:
            require(first.kind in ("bits", "numeral"), "char takes a number")
            return word(CHAR, [build("number", index=self._token(first).index, sort=CHAR)])
        if re.fullmatch("bv[0-9]+", name) and single and not args:
            sort = sorts.bits_of(first.integer())
            return number(from_digits(name[2:]) % (1 << sort.width), sort)
        require(all(node.kind == "numeral" for node in given), "an index is no numeral")
        numbers = [from_digits(node.text) for node in given]
        if name in operators.ORDERS:
            args = [self._sort_giver(arg) for arg in args]
        elif name in bitvectors.CONVERSIONS:
            self.uses.add("conversion")
        try:
            result = operators.indexed(name, numbers, args)
        except Refusal:
            if numbers != [0] or name not in self.scope.names:
                raise
            return self._resolve(name, self.scope.names[name], args, None)
        if result.op == "order":
            require(not self.scope.parameters_in(args), "an order has a sort parameter")
            self.uses.add(function_called(result))
        return result


def _as_array(function: Term) -> Term:
    *variables, _ = function.sort.args
    index = new_hole(variables[0] if len(variables) == 1 else make_sort("Indices", variables))
    return over(index, apply(function, [index] if len(variables) == 1 else fields_of(index, 0)))
