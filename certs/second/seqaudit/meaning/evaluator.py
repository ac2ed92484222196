"""Gives closed terms their values, which are value terms."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from fractions import Fraction

from .. import limits
from ..errors import Unevaluated
from ..logic.binders import exists, instantiate
from ..logic.signatures import build, member
from ..logic.sorts import Sort, seq_of
from ..logic.terms import (
    AMBIGUOUS,
    CALL,
    FALSE,
    TRUE,
    Function,
    Number,
    Term,
    eq,
    function_called,
    make,
    new_hole,
    normal,
    not_,
    number,
    remake,
    truth,
)
from .collections import Collections
from .matching import Matcher, first_output
from .moves import Regexes
from .plain import Plain
from .sequences import Sequences
from .strings import on_sequences, on_strings
from .values import Measures, default

# The functions that a model may define, and the operators that it may complete.
FREE = ("symbol", "fresh", "abstract", "order", "pick.proposal", "arrange.proposal")
PARTIAL = ("div", "mod", "/", "seq.nth", "field")
_WITH_LAMBDA = ("seq.map", "seq.mapi", "seq.filter", "seq.foldl", "seq.foldli")
_WITH_LAMBDA_TOO = ("finite.map", "finite.filter")

# The definition of a recursive function, if it is in sight.
Sight = Callable[[Function], Term | None]


class Model:
    def __init__(self, is_recursive: Callable[[Function], bool]) -> None:
        self.is_recursive = is_recursive
        self.universes: dict[Sort, int] = {}
        self.definitions: dict[Function, Term] = {}
        self.claims: dict[Term, Term] = {}  # each normal statement, and its truth value


class _Frame:
    """The values of the loose variables, the last for index 0, and what is known under them."""

    __slots__ = ("known", "values")

    def __init__(self, values: tuple[Term, ...]) -> None:
        self.values = values
        self.known: dict[Term, Term | str] = {}  # a value, or why there is none


def _bounded(value: Number) -> Number:
    if max(value.numerator.bit_length(), value.denominator.bit_length()) > limits.NUMBER_BITS:
        raise Unevaluated("a number is too large")
    return value


# The branch for some tuples of arguments, and that for all others.
_Table = tuple[dict[tuple[Term, ...], Term], Term]


def _as_table(definition: Term) -> _Table:
    """A model lists a function's values in a chain of `ite`, which is too slow to walk each time."""
    if definition.op != "lambda":
        return {}, definition
    rows: dict[tuple[Term, ...], Term] = {}
    body, arity = definition.args[0], len(definition.sort.args) - 1
    while body.op == "ite":
        tests = body.args[0].args if body.args[0].op == "and" else body.args[:1]
        fixed = {
            x.index: value
            for test in tests
            for x, value in ((test.args, test.args[::-1]) if test.op == "=" else ())
            if x.op == "variable" and value.op in ("number", "element")
        }
        if not len(fixed) == len(tests) == arity:
            break
        rows.setdefault(tuple([fixed[k] for k in reversed(range(arity))]), body.args[1])
        body = body.args[2]
    return rows, body


class Evaluator:
    """Without a model, what it computes holds in all. One with a model needs such a `base`."""

    def __init__(
        self, sight: Sight, model: Model | None = None, base: Evaluator | None = None
    ) -> None:
        self.sight, self.model = sight, model
        self.plain: Plain = base.plain if base else Plain(self.truth_of)
        self.regexes: Regexes = base.regexes if base else Regexes(self.plain)
        self._sequences = Sequences(self.equal)
        self._measures = Measures(self._sequences)
        self._collections = Collections(self.equal, self._sequences, self._measures, bool(model))
        self._matcher = Matcher(Regexes(self.plain, self.value, self.regexes), self._sequences)
        self._closed = _Frame(())
        self._calls: dict[Term, Term | str] = {}
        self._tables: dict[Term, _Table] = {}
        self._depth = 0

    def value(self, term: Term) -> Term:
        return self._evaluate(term, self._closed)

    def truth_of(self, formula: Term) -> bool | None:
        known = self._closed.known.get(formula)
        if formula.hole or isinstance(known, str):
            return None
        try:
            return (known or self.value(formula)) is TRUE
        except Unevaluated:
            return None

    def add_claim(self, model: Model, statement: Term, holds: bool) -> None:
        model.claims[normal(statement)] = truth(holds)
        # What failed before may have a value now.
        for table in (self._closed.known, self._calls):
            for term in [term for term, found in table.items() if isinstance(found, str)]:
                del table[term]

    def _evaluate(self, term: Term, frame: _Frame) -> Term:
        op = term.op
        if op == "variable":
            position: int = term.index
            return frame.values[-1 - position]
        if op in ("number", "true", "false", "element"):
            return term
        if not term.loose:
            frame = self._closed
        result = frame.known.get(term)
        if result is None:
            self._depth += 1
            try:
                if self._depth > limits.EVALUATION_DEPTH:
                    raise Unevaluated("evaluation goes too deep")
                if op == "ite":
                    holds = self._evaluate(term.args[0], frame) is TRUE
                    result = self._evaluate(term.args[1 if holds else 2], frame)
                elif op in ("and", "or"):
                    result = self._junction(term, frame)
                elif term.args and term.args[0].op == "lambda":
                    result = self._with_lambda(term, frame)
                elif op == "reach":
                    result = term
                else:
                    result = self._operate(term, [self._evaluate(arg, frame) for arg in term.args])
            except Unevaluated as failure:
                result = str(failure)
            finally:
                self._depth -= 1
            frame.known[term] = result
        if isinstance(result, str):
            raise Unevaluated(result)
        return result

    def _junction(self, term: Term, frame: _Frame) -> Term:
        decisive, failure = truth(term.op == "or"), None
        # A test that guards a recursive call should come before that call.
        for arg in sorted(term.args, key=lambda arg: arg.flags & CALL):
            try:
                if self._evaluate(arg, frame) is decisive:
                    return decisive
            except Unevaluated as error:
                failure = failure or str(error)
        if failure:
            raise Unevaluated(failure)
        return not_(decisive)

    def _claimed(self, statement: Term) -> Term:
        statement = normal(statement)
        if statement is FALSE:
            return FALSE
        if self.model is None or statement not in self.model.claims:
            raise Unevaluated("no claim settles a quantifier")
        return self.model.claims[statement]

    def _with_lambda(self, term: Term, frame: _Frame) -> Term:
        op, seqs, body = term.op, self._sequences, term.args[0].args[0]
        if op == "exists":
            return self._claimed(instantiate(term, frame.values))
        if op in ("witness", "comprehension"):
            raise Unevaluated(f"a {op} has no value")
        args = [self._evaluate(arg, frame) for arg in term.args[1:]]
        if term.sort.kind == "RegEx" and op not in _WITH_LAMBDA:
            return remake(term, [instantiate(term.args[0], frame.values), *args])
        done: dict[tuple[Term, ...], Term] = {}

        def f(*values: Term) -> Term:
            if values not in done:
                done[values] = self._evaluate(body, _Frame(frame.values + values))
            return done[values]

        if op in _WITH_LAMBDA_TOO:
            return self._collections.with_function(op, term.sort, f, args[0])
        if op == "seq.map":
            return seqs.transform(args[0], term.sort, lambda xs: [f(x) for x in xs], False)
        if op == "seq.filter":
            return seqs.transform(
                args[0], term.sort, lambda xs: [x for x in xs if f(x) is TRUE], False
            )
        elements = seqs.spell(args[-1])
        if op == "seq.mapi":
            return seqs.of(
                term.sort, [f(number(k), x) for k, x in enumerate(elements, args[0].index)]
            )
        result = args[-2]
        for k, x in enumerate(elements):
            result = f(result, x) if op == "seq.foldl" else f(number(args[0].index + k), result, x)
        return result

    def _call(self, call: Term) -> Term:
        """Of a function or a completion, at values."""
        result = self._calls.get(call)
        if result is None:
            function = function_called(call)
            definition, model = self.sight(function), self.model
            if definition is None:
                if model is None or model.is_recursive(function):
                    raise Unevaluated(f"nothing in sight gives the value of a {call.op}")
                definition = model.definitions.get(function)
            try:
                if definition is None:
                    result = default(call.sort)
                else:
                    if definition not in self._tables:
                        self._tables[definition] = _as_table(definition)
                    rows, otherwise = self._tables[definition]
                    body = rows.get(call.args, otherwise)
                    result = self._evaluate(body, _Frame(call.args))
            except Unevaluated as failure:
                result = str(failure)
            self._calls[call] = result
        if isinstance(result, str):
            raise Unevaluated(result)
        return result

    def _operate(self, term: Term, args: list[Term]) -> Term:
        op, sort, seqs = term.op, term.sort, self._sequences
        if op == "not":
            return truth(args[0] is FALSE)
        if op == "=":
            return truth(self.equal(*args))
        if op == "<=":
            return truth(args[0].index <= args[1].index)
        if op in ("+", "*"):
            total = args[0].index
            for arg in args[1:]:
                total = _bounded(total + arg.index if op == "+" else total * arg.index)
            return number(total, sort)
        if op in PARTIAL:
            return self._specified(term, args) or self._call(remake(term, args))
        if op in FREE or op == "**":
            return self._call(remake(term, args))
        if op == "word":
            return seqs.of(sort, args)
        if op in ("construct", "const", "store"):
            return remake(term, args)
        if op == "is":
            return truth(args[0].index == term.index)
        if op == "select":
            return self._select(*args)
        if op in ("to_real", "char.to_int"):
            return number(args[0].index, sort)
        if op == "to_int":
            return number(math.floor(args[0].index))
        if op == "int2bv":
            return number(args[0].index % (1 << sort.width), sort)
        if op == "char.in":
            return truth(any(low <= args[0].index <= high for low, high in term.index))
        if op == "height":
            return number(self._measures.height(args[0]))
        if op == "state" and sort.kind == "Seq":
            return seqs.of(sort, first_output(term, args[:-1], seqs.spell(args[-1]), self.value))
        if op in ("seq.to_re", "re.range", "re.unreplace", "re.unreplace_all"):
            spelt = [
                make("word", a.sort, tuple(seqs.spell(a))) if a.sort.kind == "Seq" else a
                for a in args
            ]
            return remake(term, spelt)
        if op.startswith("re.") or op in ("state", "preimage", "automaton"):
            return remake(term, args)
        if op.startswith("seq."):
            return on_sequences(op, args, seqs, self._matcher)
        if op.startswith("str."):
            return on_strings(op, args, seqs)
        if op.startswith("finite."):
            return self._collections.operate(op, sort, args)
        raise Unevaluated("a variable has no value")

    def _specified(self, term: Term, args: Sequence[Term]) -> Term | None:
        """The result of a partial operator, where SMT-LIB gives one."""
        if term.op == "field":
            field: int = term.index[1]
            return args[0].args[field] if args[0].index == term.index[0] else None
        a, b = args[0].index, args[1].index
        if term.op == "seq.nth":
            inside = 0 <= b < self._sequences.length(args[0])
            return self._sequences.nth(args[0], b) if inside else None
        if b == 0:
            return None
        if term.op == "/":
            return number(_bounded(Fraction(a) / b), term.sort)
        remainder = a % abs(b)
        return number(remainder if term.op == "mod" else (a - remainder) // b)

    def _select(self, array: Term, index: Term) -> Term:
        ambiguous = index.flags & AMBIGUOUS
        while array.op == "store":
            array, key, value = array.args
            if key is index or (ambiguous and self.equal(key, index)):
                return value
        return array.args[0]

    def equal(self, a: Term, b: Term) -> bool:
        """Of two values."""
        if a is b or not a.flags & b.flags & AMBIGUOUS:
            return a is b
        kind = a.sort.kind
        if kind == "Seq":
            return self._sequences.equal(a, b)
        if kind in ("Set", "Bag"):
            return self._collections.equal(a, b)
        if kind == "Array":
            return self._equal_arrays(a, b)
        if kind == "RegEx":
            return normal(a) is normal(b) or self._claimed(regexes_differ(a, b)) is FALSE
        if a.index != b.index:
            return False
        for x, y in zip(a.args, b.args):
            if not self.equal(x, y):
                return False
        return True

    def _equal_arrays(self, a: Term, b: Term) -> bool:
        tables: list[dict[Term, Term]] = [{}, {}]
        constants = []
        for table, array in zip(tables, (a, b)):
            while array.op == "store":
                array, key, value = array.args
                table.setdefault(key, value)
            constants.append(array.args[0])
        keys = tables[0] | tables[1]
        for key in keys:
            if key.flags & AMBIGUOUS:
                left, right = self._select(a, key), self._select(b, key)
            else:
                left, right = tables[0].get(key, constants[0]), tables[1].get(key, constants[1])
            if not self.equal(left, right):
                return False
        if self.equal(*constants):
            return True
        if a.sort.args[0].kind in ("Int", "Real", "Seq"):
            return False
        i = new_hole(a.sort.args[0])
        differ = exists([i], not_(eq(build("select", a, i), build("select", b, i))))
        return self._claimed(differ) is FALSE


def regexes_differ(r: Term, s: Term) -> Term:
    x = new_hole(seq_of(r.sort.element))
    return exists([x], not_(eq(member(x, r), member(x, s))))
