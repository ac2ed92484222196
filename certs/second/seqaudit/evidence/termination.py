"""Checks that the recursive definitions have just one solution."""

from collections.abc import Iterable, Sequence
from graphlib import CycleError, TopologicalSorter

from ..errors import Refusal, Rejection, place, require
from ..logic.binders import apply, exists, holes_for
from ..logic.machines import MACHINE_HEADS
from ..logic.signatures import build, le, lt
from ..logic.sorts import INT
from ..logic.terms import (
    FALSE,
    TRUE,
    Function,
    Term,
    and_,
    function_called,
    normal,
    not_,
    or_,
    subterms,
    word,
)
from ..meaning.evaluator import Evaluator
from ..rules.steps import refute
from .cbor import as_list, as_map
from .tables import Tables

_CALLS = ("symbol", "fresh", "**")
_OVER_SEQUENCES = ("seq.map", "seq.mapi", "seq.filter", "seq.foldl", "seq.foldli")


def _components(measure: Term, args: Sequence[Term]) -> Sequence[Term]:
    body = measure.args[0] if measure.op == "lambda" else measure
    value = apply(measure, args)
    components = value.args if body.op == "word" else [value]
    require(components and components[0].sort is INT, "a measure is integers")
    return components


def _stays(m: Sequence[Term], n: Sequence[Term]) -> list[Term]:
    require(len(m) == len(n), "two measures have different numbers of components")
    formulas = [lt(m[-1], 0), le(m[-1], n[-1])]
    for a, b in zip(m[-2::-1], n[-2::-1]):
        formulas = [and_([or_([lt(a, 0), le(a, b)]), or_([*formulas, lt(a, b)])])]
    return formulas


def rises(definition: Term, own: Term, measures: dict[Function, Term]) -> Term:
    """Says that for some arguments, the body needs a call that does not lower the measure."""
    holes = holes_for(definition) if definition.op == "lambda" else []
    before = _components(own, holes)
    done: dict[Term, Term] = {}

    def below(function: Term, sequence: Term | None) -> Term:
        variables = holes_for(function)
        body = rise(apply(function, variables))
        if sequence:
            element = word(variables[-1].sort, variables[-1:])
            body = and_([build("seq.contains", sequence, element), body])
        return normal(exists(variables, body))

    def rise(term: Term) -> Term:
        if not term.args and term.op not in _CALLS:
            return FALSE
        if term in done:
            return done[term]
        op, args = term.op, term.args
        if op == "ite":
            c, a, b = args
            cases = [rise(c), and_([c, rise(a)]), and_([not_(c), rise(b)])]
        elif op in ("and", "or"):
            cases, path = [], TRUE
            for arg in args:
                cases.append(and_([path, rise(arg)]))
                path = and_([path, arg if op == "and" else not_(arg)])
        elif op == "lambda":
            cases = [below(term, None)]
        elif op in _OVER_SEQUENCES:
            cases = [below(args[0], args[-1]), *[rise(arg) for arg in args[1:]]]
        else:
            cases = [rise(arg) for arg in args]
            if op in ("re.of.pred", "re.unmap", "re.unfilter"):
                require(cases[0] is FALSE, "the lambda of a regex holds a call within the group")
            if op in _CALLS and function_called(term) in measures:
                cases += _stays(before, _components(measures[function_called(term)], args))
        done[term] = or_(cases)
        return done[term]

    return exists(holes, rise(apply(definition, holes)))


class Termination:
    """Afterwards `definitions` has those of all recursive functions that may be used."""

    def __init__(self, item: object, tables: Tables) -> None:
        self._tables, self._scope = tables, tables.scope
        self.definitions: dict[Function, Term] = {}
        self._groups: list[dict[Function, Term]] = []  # each function's measure
        with place(0, "termination"):
            stages = [as_map(stage, "groups steps") for stage in as_list(item)]
            listed = [[self._group(group) for group in as_list(s["groups"])] for s in stages]
            require(all(listed), "a stage has no group")
            self._check_listing()
            self._check_calls()
        sight: dict[Function, Term] = {}
        for position, (stage, groups) in enumerate(zip(stages, listed)):
            with place(position, "termination"):
                cases = [rises(self.definitions[f], m, g) for g in groups for f, m in g.items()]
                try:
                    refute(stage["steps"], [or_(cases)], tables, Evaluator(sight.get))
                except Rejection as rejection:
                    raise Refusal(str(rejection)) from None
            sight.update({f: self.definitions[f] for group in groups for f in group})

    def is_recursive(self, function: Function) -> bool:
        return function in self.definitions or self._scope.definition(function) is not None

    def beyond(self, term: Term) -> list[Term]:
        if term.op in _CALLS and function_called(term) in self.definitions:
            return [self.definitions[function_called(term)]]
        return self._scope.beyond(term)

    def _group(self, item: object) -> dict[Function, Term]:
        measures = {}
        for entry in as_list(item):
            head, *terms = as_list(entry, 3)
            definition, measure = self._tables.terms(terms)
            function = self._tables.function(head, definition)
            require(function not in self.definitions, "a function is listed twice")
            if function[0] == "fresh":
                require(definition.op == "lambda", "a helper takes arguments")
            else:
                own = self._scope.definition(function)
                require(
                    own and normal(own) is normal(definition), "a definition is not the script's"
                )
            held = {term.op for term in subterms([definition])}
            require(not held & {"reach", "witness"}, "a definition holds reach or witness")
            self.definitions[function], measures[function] = definition, measure
        require(measures, "a group is empty")
        self._groups.append(measures)
        return measures

    def _check_listing(self) -> None:
        declared = {function: set(group) for group in self._scope.groups for function in group}
        applied = {function_called(t) for t in self._tables.all_terms if t.op in _CALLS}
        needed = {function for function in applied if self.is_recursive(function)}
        require(self.definitions.keys() >= needed | declared.keys(), "a function is not listed")
        for group in self._groups:
            for function in group:
                alone = function[0] != "fresh" and function not in declared
                fits = group.keys() == (
                    {function} if alone else declared.get(function, group.keys())
                )
                require(fits, "a group is not the script's")
            for term in subterms(group.values()):
                banned = term.op in (*MACHINE_HEADS, "reach", "witness")
                recursive = term.op in _CALLS and self.is_recursive(function_called(term))
                require(not banned and not recursive, f"a measure holds a {term.op}")

    def _check_calls(self) -> None:
        """`rise` sees only the calls that a group's own definitions show."""
        owner = {function: k for k, group in enumerate(self._groups) for function in group}

        def called(roots: Iterable[Term]) -> set[int]:
            found = subterms(roots, lambda t: [] if function_called(t) in owner else self.beyond(t))
            return {owner[f] for f in map(function_called, found) if f in owner}

        graph = {}
        for k, group in enumerate(self._groups):
            shown = list(subterms([self.definitions[function] for function in group]))
            hidden = [t for s in shown if function_called(s) not in owner for t in self.beyond(s)]
            direct = {owner[f] for f in map(function_called, shown) if f in owner}
            graph[k] = direct - {k} | called(hidden)
        try:
            TopologicalSorter(graph).prepare()
        except CycleError:
            raise Refusal("a chain of calls leaves a group and returns to it") from None
