"""Rebuilds the sorts, terms and automata of one piece of evidence, and tests every sort."""

import re
from fractions import Fraction
from typing import Any

from .. import limits
from ..errors import Refusal, place, require
from ..logic import sorts
from ..logic.binders import predicate_domain
from ..logic.machines import MACHINE_HEADS, Machine, Transition
from ..logic.signatures import SIGNATURES, build
from ..logic.sorts import Datatype, Sort, make_sort
from ..logic.terms import Function, Term, from_digits, function_called, subterms
from ..meaning.evaluator import FREE
from ..script.operators import ORDERS
from ..script.scope import Scope
from .cbor import as_bool, as_list, as_map, as_tagged, as_text, as_uint

_NUMBERED = ("fresh", "abstract", "element", "variable", "witness", "seq.to_re", "construct", "is")
_PLAIN = {*SIGNATURES, "lambda", "exists", "finite.list"}
_PLAIN -= {*_NUMBERED, "order", "char.in", "re.loop"}
_ARITIES = dict.fromkeys(["Bool", "Int", "Real", "Char", "RoundingMode"], 0)
_ARITIES |= dict.fromkeys(["Seq", "RegEx", "Set", "Bag"], 1) | {"Array": 2}


def head(item: object) -> tuple[str, Any]:
    """The operator and its index. Those of machines are still as the file has them."""
    if isinstance(item, str):
        require(item in _PLAIN, f"the head {item[:40]!a} is unknown")
        return item, None
    op, given = as_tagged(item)
    if op in (*_NUMBERED, "symbol", "char.in"):
        [first] = as_list(given, 1)
        if op != "char.in":
            return op, as_text(first) if op == "symbol" else as_uint(first)
        bound = sorts.LAST_CHARACTER + 1
        pairs = [as_list(pair, 2) for pair in as_list(first)]
        return op, tuple([(as_uint(low, bound), as_uint(high, bound)) for low, high in pairs])
    first, second = as_list(given, 2)
    if op == "number":
        top, bottom = as_text(first), as_text(second)
        fits = re.fullmatch("-?[0-9]+", top) and re.fullmatch("0*[1-9][0-9]*", bottom)
        require(fits, "a numeral is malformed")
        value = (
            from_digits(top) if bottom == "1" else Fraction(from_digits(top), from_digits(bottom))
        )
        return op, value.numerator if value.denominator == 1 else value
    if op == "order":
        require(first in ORDERS, "no such order")
        return op, (first, as_uint(second))
    if op in ("state", "preimage"):
        return op, (as_text(first), None if second is None else as_text(second))
    require(op in ("re.loop", "field", "automaton"), f"the head {op[:40]!a} is unknown")
    return op, (as_uint(first), None if second is None and op == "re.loop" else as_uint(second))


class Tables:
    def __init__(self, evidence: dict[str, object], scope: Scope) -> None:
        self.scope = scope
        self.sorts: list[Sort] = []
        self.all_terms: list[Term] = []
        self._fresh: dict[int, Function] = {}
        self._depths: dict[Term, int] = {}
        self._loose: dict[Term, dict[int, Sort]] = {}
        self._machines: dict[tuple[int, tuple[Sort, ...]], Machine] = {}
        with place(0, "evidence"):
            listed_sorts, listed_terms = as_list(evidence["sorts"]), as_list(evidence["terms"])
            self._automata = as_list(evidence["automata"])
        for position, item in enumerate(listed_sorts):
            with place(position, "sort"):
                self.sorts.append(self._new_sort(item))
        try:
            for item in listed_terms:
                self.all_terms.append(self._new_term(item))
        except (Refusal, RecursionError):
            with place(len(self.all_terms), "term"):
                raise
        for position in set(range(len(self._automata))) - {key[0] for key in self._machines}:
            with place(position, "automaton"):
                self._automaton(position, None)

    def sort(self, item: object) -> Sort:
        return self.sorts[as_uint(item, len(self.sorts))]

    def term(self, item: object) -> Term:
        term = self.all_terms[as_uint(item, len(self.all_terms))]
        if term.loose:
            raise Refusal("a term has a loose variable")
        return term

    def terms(self, item: object) -> list[Term]:
        return [self.term(part) for part in as_list(item)]

    def pairs(self, item: object) -> list[list[Term]]:
        return [self.terms(as_list(pair, 2)) for pair in as_list(item)]

    def function(self, item: object, definition: Term) -> Function:
        """The function that has this head, and the signature that its definition gives."""
        op, index = head(item)
        signature = definition.sort.args if definition.op == "lambda" else (definition.sort,)
        require(op not in MACHINE_HEADS, "a machine has no definition")
        *domain, result = signature
        variables = [build("variable", index=0, sort=sort) for sort in domain]
        self._check_function(build(op, *variables, index=index, sort=result))
        return op, index, signature

    def _new_sort(self, item: object) -> Sort:
        kind, given = as_tagged(item)
        if kind in _ARITIES:
            return make_sort(kind, map(self.sort, as_list(given, _ARITIES[kind])))
        if kind == "BitVec":
            return sorts.bits_of(as_uint(as_list(given, 1)[0]))
        if kind in ("Tuple", "Indices"):
            fields = [self.sort(field) for field in as_list(as_list(given, 1)[0])]
            require(kind == "Tuple" or len(fields) > 1, "Indices has two fields or more")
            return make_sort(kind, fields)
        first, second = as_list(given, 2)
        if kind == "FloatingPoint":
            return sorts.float_of(as_uint(first), as_uint(second))
        if kind == "function":
            require(as_list(first), "a function takes arguments")
            return sorts.function_of(*map(self.sort, as_list(first)), self.sort(second))
        name, args = as_text(first), [self.sort(arg) for arg in as_list(second)]
        if kind == "declared":
            return make_sort(kind, args, name)
        meaning = self.scope.sorts.get(name)
        datatype = meaning.body.label if meaning and kind == "datatype" else None
        if not isinstance(datatype, Datatype) or datatype.name != name:
            raise Refusal("no such sort is in scope")
        require(len(args) == len(datatype.parameters), "a datatype has other arguments")
        return make_sort(kind, args, datatype)

    def _new_term(self, item: object) -> Term:
        written, sort_item, arguments = as_list(item, 3)
        (op, index), sort = head(written), self.sort(sort_item)
        known = self.all_terms
        args = [known[as_uint(arg, len(known))] for arg in as_list(arguments)]
        if op == "automaton":
            require(sort.kind == "RegEx", "an automaton's state is a regex")
            signature = (*[arg.sort for arg in args], sort.element)
            index = (self._automaton(index[0], signature), index[1])
        elif op in MACHINE_HEADS:
            require(index[0] in self.scope.machines, "no such machine is in scope")
            index = (self.scope.machines[index[0]], index[1])
        term = build(op, *args, index=index, sort=sort)
        self._check_function(term)
        depth = self._depths[term] = 1 + max([self._depths[arg] for arg in args], default=0)
        require(depth <= limits.TERM_DEPTH, "a term is too deep")
        if term.loose or op == "lambda":
            self._loose[term] = self._variables(term)
        return term

    def _check_function(self, term: Term) -> None:
        if term.op == "symbol" and not self.scope.lookup(function_called(term)):
            raise Refusal(f"the script has no {term.index[:40]!a} of that signature in scope")
        if term.op == "fresh":
            function = function_called(term)
            same = self._fresh.setdefault(term.index, function) == function
            require(same, "a fresh function has two signatures")

    def _variables(self, term: Term) -> dict[int, Sort]:
        """The sorts of the loose variables, on which all their occurrences and binders agree."""
        if term.op == "variable":
            return {term.index: term.sort}
        result: dict[int, Sort] = {}
        for arg in term.args:
            other = self._loose[arg] if arg.loose else result
            if other is not result and not other.items() <= result.items():
                agree = all(result.get(k, sort) is sort for k, sort in other.items())
                require(agree, "a variable has two sorts")
                result = result | other if result else other
        if term.op != "lambda":
            return result
        bound = term.sort.args[-2::-1]
        agree = all(result.get(k, sort) is sort for k, sort in enumerate(bound))
        require(agree, "a variable has another sort than its binder gives it")
        return {k - len(bound): sort for k, sort in result.items() if k >= len(bound)}

    def _automaton(self, position: int, signature: tuple[Sort, ...] | None) -> Machine:
        """An entry that no term uses has no signature, and is only tested."""
        sorts_used = signature or (sorts.BOOL,)
        if (position, sorts_used) in self._machines:
            return self._machines[position, sorts_used]
        states = as_list(self._automata[as_uint(position, len(self._automata))])
        require(states, "an automaton has no state")
        machine = Machine(sorts_used[:-1], sorts_used[-1], None, False)
        for state, item in enumerate(states):
            final, moves = as_list(item, 2)
            if as_bool(final):
                machine.final.add(state)
            pairs = [as_list(move, 2) for move in as_list(moves)]
            machine.moves[state] = [
                Transition(self.term(guard), (), (), as_uint(target, len(states)))
                for guard, target in pairs
            ]
        for guard in machine.terms():
            require(signature in (None, predicate_domain(guard)), "a guard has another signature")
        for term in subterms(machine.terms()):
            banned = (*FREE, *MACHINE_HEADS, "**", "reach", "witness")
            require(term.op not in banned, f"an automaton's guard holds a {term.op}")
        self._machines[position, sorts_used] = machine
        return machine


def evidence_map(item: object, kind: str) -> dict[str, object]:
    own = "steps" if kind == "unsat" else "universes definitions termination claims"
    with place(0, "evidence"):
        evidence = as_map(item, f"kind sorts terms automata assertions {own}")
        require(evidence["kind"] == kind, f"evidence of the kind {kind} is needed")
    return evidence
