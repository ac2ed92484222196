"""What the commands so far have declared and asserted."""

from __future__ import annotations

import copy
from collections.abc import Callable, Sequence
from functools import cached_property
from itertools import combinations
from typing import NamedTuple

from .. import limits
from ..errors import require
from ..logic.binders import bind, put_sorts
from ..logic.machines import MACHINE_HEADS, Machine
from ..logic.signatures import build, ite, le, lt, neg, plus, times
from ..logic.sorts import INT, Sort, match, parameter, parts, put
from ..logic.terms import Function, Term, and_, eq, new_hole, not_, number, subterms
from .comprehensions import equal

POWER: Function = ("**", None, (INT, INT, INT))


class Meaning(NamedTuple):
    """One meaning of a name. `signature` is a pattern, whose last sort is the result's."""

    kind: str  # declared, relation, recursive, macro, constructor, selector, tester or machine
    signature: tuple[Sort, ...]
    make: Callable[[list[Term], Sort], Term]


class SortMeaning(NamedTuple):
    parameters: tuple[Sort, ...]
    body: Sort


def all_distinct(operands: Sequence[Term]) -> Term:
    require(len(operands) <= limits.DISTINCT, f"distinct has over {limits.DISTINCT} arguments")
    return and_([not_(equal(a, b)) for a, b in combinations(operands, 2)])


class Assertion:
    """An assertion as it was read. A `distinct` is written out only if evidence needs that."""

    def __init__(self, written: Term | None, distinct: Sequence[Term] = ()) -> None:
        self.written = written
        self.distinct = distinct

    @cached_property
    def formula(self) -> Term:
        return self.written or all_distinct(self.distinct)

    def terms(self) -> Sequence[Term]:
        return [self.written] if self.written else self.distinct


class Blocking(Assertion):
    """Some asked term has another value, or two of a declared sort are otherwise related."""

    def __init__(self, formula: Term, values: dict[Term, Term], equations: list[Term]) -> None:
        super().__init__(formula)
        self.values = values
        self.equations = equations


class Objective(NamedTuple):
    costs: tuple[Term, ...]  # to be added up
    soft: bool = False
    name: object = None


class Scope:
    """One level of the assertion stack, with all that it inherits."""

    def __init__(self) -> None:
        self.sorts: dict[str, SortMeaning] = {}
        self.parameters: dict[Sort, Sort] = {}  # each sort parameter, and its place in patterns
        self.names: dict[str, tuple[Meaning, ...]] = {}
        self.spellings: dict[str, str] = {}  # how each quoted symbol is written
        self.variables: dict[str, Sort] = {}
        self.machines: dict[str, Machine] = {}
        self.definitions: dict[Function, Term] = {}
        self.groups: list[tuple[Function, ...]] = []
        self.assertions: list[Assertion] = []
        self.rules = 0
        self.objectives: list[Objective] = []
        # The parts of the language in use, the orders, and the abstract values.
        self.uses: set[str | Function | Term] = set()
        self.uses_of_names: set[str | Function | Term] = set()  # those in declarations

    def copy(self) -> Scope:
        result = Scope()
        vars(result).update({name: copy.copy(value) for name, value in vars(self).items()})
        return result

    def with_assertions_of(self, outer: Scope) -> Scope:
        """What `pop` leaves if names are global."""
        self.assertions, self.rules = outer.assertions, outer.rules
        self.objectives, self.uses = outer.objectives, outer.uses | self.uses_of_names
        return self

    def add_parameter(self, sort: Sort) -> None:
        self.parameters[sort] = parameter(f"|{sort.label}")

    def pattern(self, sorts: Sequence[Sort]) -> tuple[Sort, ...]:
        return tuple([put(sort, self.parameters) for sort in sorts])

    def parameters_in(self, terms: Sequence[Term]) -> set[Sort]:
        if not self.parameters:
            return set()
        return parts({term.sort for term in subterms(terms)}) & self.parameters.keys()

    def lookup(self, function: Function) -> tuple[Meaning, dict[Sort, Sort]] | None:
        """The script's function of that name and signature, and the sorts for its parameters."""
        op, name, sorts = function
        for meaning in self.names.get(name, ()) if op == "symbol" else ():
            binding: dict[Sort, Sort] = {}
            if (
                meaning.kind in ("declared", "relation", "recursive")
                and len(sorts) == len(meaning.signature)
                and all(match(p, sort, binding) for p, sort in zip(meaning.signature, sorts))
            ):
                return meaning, {s: binding[p] for s, p in self.parameters.items() if p in binding}
        return None

    def definition(self, function: Function) -> Term | None:
        """That of a recursive function of the script."""
        if function in self.definitions:
            return self.definitions[function]
        if function == POWER:
            self.definitions[function] = _power()
        else:
            found = self.lookup(function)
            if found is None or found[0].kind != "recursive":
                return None
            back = {place: sort for sort, place in self.parameters.items()}
            declared = tuple([put(sort, back) for sort in found[0].signature])
            generic = self.definitions["symbol", function[1], declared]
            self.definitions[function] = put_sorts(generic, found[1])
        return self.definitions[function]

    def beyond(self, term: Term) -> list[Term]:
        """The recursive definition or the machine's terms that this term leads to."""
        if term.op in MACHINE_HEADS:
            machine: Machine = term.index[0]
            return machine.terms()
        if term.op not in ("symbol", "**"):
            return []
        body = self.definition((term.op, term.index, (*[a.sort for a in term.args], term.sort)))
        return [body] if body else []


def _power() -> Term:
    b, n = new_hole(INT), new_hole(INT)
    even = eq(build("mod", n, number(2)), number(0))
    negative = ite(eq(ite(le(0, b), b, neg(b)), number(1)), ite(even, 1, b), 0)
    natural = ite(eq(n, number(0)), 1, times(b, build("**", b, plus(n, -1))))
    return bind([b, n], ite(lt(n, 0), negative, natural))
