"""The assertions of `block-model` and `block-model-values`."""

from collections.abc import Callable, Sequence
from itertools import combinations

from ..errors import require
from ..logic.sorts import BOOL
from ..logic.terms import Term, eq, function_called, normal, not_, or_, subterms
from ..meaning.evaluator import FREE, PARTIAL
from .comprehensions import equal
from .scope import Assertion, Blocking, Scope

_NUMBERED = ("declared", "Int", "Real")
_NEED_A_MODEL = (*FREE, *PARTIAL, "element")


def constants(scope: Scope, assertions: Sequence[Assertion]) -> list[Term]:
    roots = [term for assertion in assertions for term in assertion.terms()]
    roots += [scope.definitions[function] for group in scope.groups for function in group]
    roots += [term for machine in scope.machines.values() for term in machine.terms()]
    return [
        term
        for term in subterms(map(normal, roots))
        if (_is_name(term) and scope.definition(function_called(term)) is None)
        or (term.op == "comprehension" and not term.loose)
    ]


def _is_name(term: Term) -> bool:
    return term.op in ("symbol", "abstract") and not term.args


def _is_numbered(assertion: Assertion) -> bool:
    names = assertion.distinct
    return len(names) > 64 and all(map(_is_name, names)) and names[0].sort.kind in _NUMBERED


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


def atoms(assertions: Sequence[Assertion]) -> list[Term]:
    formulas = [assertion.formula for assertion in assertions if not _is_numbered(assertion)]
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
        if part.op in _NEED_A_MODEL:
            divides = part.op in ("div", "mod", "/") and part.args[1].op == "number"
            fixed = (divides and part.args[1].index) or scope.definition(function_called(part))
            require(fixed, "a blocked value cannot be written without the model")
    formula = or_([*equations, *[not_(equal(term, found)) for term, found in values.items()]])
    return Blocking(formula, values, equations)
