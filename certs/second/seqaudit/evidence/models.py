"""Checks a model."""

from collections.abc import Callable

from ..errors import Refusal, Rejection, place, require
from ..limits import UNIVERSE
from ..logic.binders import apply
from ..logic.terms import TRUE, Function, Term, function_called, subterms
from ..meaning.evaluator import FREE, PARTIAL, Evaluator, Model
from ..rules.steps import refute
from ..script.commands import Query
from .assertions import Assertions
from .cbor import as_list, as_tagged, as_uint
from .tables import Tables, evidence_map
from .termination import Termination

# The value that a verified model gives a term of the script.
Valuation = Callable[[Term], Term]


def check_model(item: object, query: Query) -> Valuation:
    evidence = evidence_map(item, "sat")
    tables = Tables(evidence, query.scope)
    with place(0, "evidence"):
        universes, definitions, claims = (
            as_list(evidence[key]) for key in ("universes", "definitions", "claims")
        )
    assertions = Assertions(evidence["assertions"], tables, query, None)
    assertions.check_complete()

    sizes = {}
    for position, entry in enumerate(universes):
        with place(position, "universe"):
            sort_item, size = as_list(entry, 2)
            sort = tables.sort(sort_item)
            require(sort.kind == "declared" and sort not in sizes, "no such sort lacks a size")
            sizes[sort] = as_uint(size, UNIVERSE + 1)
            require(sizes[sort], "a universe is empty")
            # A generic function must terminate at every sort, so its proof may assume no size.
            generic = query.scope.pattern([sort]) != (sort,)
            require(not generic or sizes[sort] == 1, "a sort parameter has no universe")
    for position, term in enumerate(tables.all_terms):
        if term.op == "element":
            with place(position, "term"):
                require(term.index < sizes.get(term.sort, 1), "an element is outside its universe")

    recursion = Termination(evidence["termination"], tables)
    model = Model(recursion.is_recursive)
    model.universes = sizes
    checked: set[Term] = set()
    for position, entry in enumerate(definitions):
        with place(position, "definition"):
            head, body = as_list(entry, 2)
            definition = tables.term(body)
            function = tables.function(head, definition)
            _check_definition(function, definition, model, recursion, checked)
            model.definitions[function] = definition

    sight = recursion.definitions.get
    evaluator = Evaluator(sight, model, Evaluator(sight))
    for position, entry in enumerate(claims):
        with place(position, "claim"):
            _check_claim(entry, tables, evaluator, model)
    for position, formula in enumerate(assertions.formulas):
        with place(position, "assertion"):
            require(evaluator.value(formula) is TRUE, "it is false in the model")
    # A blocking command may apply a recursive function that no assertion does.
    evaluator.sight = lambda function: sight(function) or query.scope.definition(function)
    return lambda term: evaluator.value(assertions.with_names(term))


def _check_definition(
    function: Function, definition: Term, model: Model, recursion: Termination, checked: set[Term]
) -> None:
    """No definition may be circular. Those of functions share the walk in `checked`."""
    is_completion = function[0] in PARTIAL
    definable = is_completion or (function[0] in FREE and not model.is_recursive(function))
    require(definable, "this is not the model's to define")
    require(function not in model.definitions, "it is defined twice")
    seen = set() if is_completion else checked
    for term in subterms([definition], recursion.beyond, seen):
        require(term.op not in ("reach", "witness"), f"it leads to a {term.op}")
        if is_completion:
            require(term.op not in (*FREE, *PARTIAL, "**"), f"a completion leads to a {term.op}")
        elif term.op in FREE:
            called = function_called(term)
            earlier = called in model.definitions or model.is_recursive(called)
            require(earlier, "it leads to a function that has no earlier definition")


def _check_claim(item: object, tables: Tables, evaluator: Evaluator, model: Model) -> None:
    kind, given = as_tagged(item)
    named, evidence = as_list(given, 2)
    statement = tables.term(named)
    require(kind in ("holds", "fails") and statement.op == "exists", "no such claim")
    if kind == "holds":
        body = apply(statement.args[0], tables.terms(evidence))
        require(evaluator.value(body) is TRUE, "the body is false at those values")
    else:
        try:
            refute(evidence, [statement], tables, evaluator)
        except Rejection as rejection:
            raise Refusal(str(rejection)) from None
    evaluator.add_claim(model, statement, kind == "holds")
