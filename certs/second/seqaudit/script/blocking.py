"""The assertions of `block-model` and `block-model-values`."""

from collections.abc import Callable, Sequence
from itertools import combinations

from ..errors import require
from ..logic.sorts import BOOL
from ..logic.terms import Term, eq, function_called, normal, not_, or_, subterms
from .scope import Blocking, Scope

_NEED_A_MODEL = ("symbol", "fresh", "abstract", "order", "pick.proposal", "arrange.proposal")
_NEED_A_MODEL_TOO = ("element", "div", "mod", "/", "seq.nth", "field")


def constants(scope: Scope, formulas: Sequence[Term]) -> list[Term]:
    roots = [*formulas, *[scope.definitions[f] for group in scope.groups for f in group]]
    roots += [term for machine in scope.machines.values() for term in machine.terms()]
    return [
        term
        for term in subterms(map(normal, roots))
        if term.op in ("symbol", "abstract")
        and not term.args
        and scope.definition(function_called(term)) is None
    ]


def _reached(formulas: Sequence[Term], through: Callable[[Term], bool]) -> list[Term]:
    seen: dict[Term, None] = {}
    stack = [normal(formula) for formula in formulas]
    while stack:
        term = stack.pop()
        if term not in seen:
            seen[term] = None
            stack += term.args if through(term) else ()
    return [term for term in seen if not through(term)]


def _is_connective(term: Term) -> bool:
    if term.op in ("=", "ite"):
        return term.args[-1].sort is BOOL
    return term.op in ("not", "and", "or", "true", "false")


def atoms(formulas: Sequence[Term]) -> list[Term]:
    asserted = set(_reached(formulas, lambda term: term.op == "and"))
    return [a for a in _reached(formulas, _is_connective) if not {a, not_(a)} & asserted]


def block(scope: Scope, asked: Sequence[Term], value: Callable[[Term], Term]) -> Blocking:
    values = {normal(term): value(term) for term in asked}
    members = [term for term in values if term.sort.kind == "declared"]
    equations = [
        not_(eq(a, b)) if values[a] is values[b] else eq(a, b)
        for a, b in combinations(members, 2)
        if a.sort is b.sort
    ]
    values = {term: found for term, found in values.items() if term.sort.kind != "declared"}
    for part in subterms(values.values(), scope.beyond):
        # Later queries have other models, in which such a term would have another value.
        if part.op in _NEED_A_MODEL + _NEED_A_MODEL_TOO:
            divides = part.op in ("div", "mod", "/") and part.args[1].op == "number"
            fixed = (divides and part.args[1].index) or scope.definition(function_called(part))
            require(fixed, "a blocked value cannot be written without the model")
    formula = or_([*equations, *[not_(eq(term, found)) for term, found in values.items()]])
    return Blocking(formula, values, equations)
