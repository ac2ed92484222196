"""Checks the answer to one query."""

from collections.abc import Sequence
from typing import NamedTuple

from ..errors import Refusal, Rejection, place, require
from ..logic.signatures import le, lt
from ..logic.terms import FALSE, Term, and_, or_
from ..meaning.evaluator import Evaluator
from ..rules.steps import refute
from ..script.commands import Query
from .assertions import Assertions
from .cbor import as_list, as_map
from .models import Valuation, check_model
from .tables import Tables, evidence_map


class Outcome(NamedTuple):
    refuted: bool = False
    model: Valuation | None = None
    optimal: bool = False


def check_refutation(item: object, query: Query, better: Term | None = None) -> None:
    evidence = evidence_map(item, "unsat")
    tables = Tables(evidence, query.scope)
    for position, term in enumerate(tables.all_terms):
        if term.op == "element":
            raise Rejection(position, "term", "a refutation names an element")
    formulas = Assertions(evidence["assertions"], tables, query, better).formulas
    refute(evidence["steps"], formulas, tables, Evaluator(query.scope.definition))


def _check_bound(bound: object, query: Query, costs: Sequence[Term], model: Valuation) -> bool:
    if bound is None:
        return False
    better = FALSE
    for cost in reversed(costs):
        reached = model(cost)
        better = or_([lt(cost, reached), and_([le(cost, reached), better])])
    check_refutation(bound, query, better)
    return True


def _check_optima(entries: list[object], query: Query, model: Valuation) -> tuple[bool, Valuation]:
    """Whether the optimum is verified, and the model that stays."""
    optima = [as_map(entry, "bound", "model") for entry in entries]
    apart = query.box and len(query.costs) > 1
    require(query.costs, "the query has no objective")
    if len(optima) == 1 and "model" not in optima[0]:
        return _check_bound(optima[0]["bound"], query, query.costs, model) and not apart, model
    require(apart and len(optima) == len(query.costs), "the entries do not fit the objectives")
    optimal = True
    for optimum, cost in zip(optima, query.costs):
        model = check_model(optimum.get("model"), query)
        optimal &= _check_bound(optimum["bound"], query, [cost], model)
    return optimal, model


def check_answer(item: object, query: Query) -> Outcome:
    with place(0, "evidence"):
        answer = as_map(item, "evidence", "optima")
        evidence, optima = answer["evidence"], as_list(answer.get("optima", []))
        is_model = isinstance(evidence, dict) and evidence.get("kind") == "sat"
        require(is_model or not optima, "only a model has optima")
    if evidence is None:
        return Outcome()
    if not is_model:
        check_refutation(evidence, query)
        return Outcome(refuted=True)
    model, optimal = check_model(evidence, query), False
    if optima:
        with place(0, "optimum"):
            try:
                optimal, model = _check_optima(optima, query, model)
            except Rejection as rejection:
                raise Refusal(str(rejection)) from None
    return Outcome(model=model, optimal=optimal)
