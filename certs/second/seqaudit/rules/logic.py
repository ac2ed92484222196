"""The rules on assumptions, equality, quantifiers and the model."""

from ..errors import Refusal, require
from ..evidence.cbor import as_uint
from ..logic.binders import apply, exists, holes_for
from ..logic.signatures import build, le, length, lt
from ..logic.terms import FALSE, TRUE, Term, and_, eq, function_called, make, normal, not_, number
from ..meaning.evaluator import FREE, PARTIAL, Model
from ..meaning.values import default
from .context import Clause, Context


def assume(context: Context, position: object) -> list[Clause]:
    return [[context.assumptions[as_uint(position, len(context.assumptions))]]]


def evaluate(context: Context, clause: Clause) -> None:
    require(any(map(context.evaluator.truth_of, clause)), "no literal evaluates to true")


def congruence(context: Context, clause: Clause, pairs: object) -> None:
    parent: dict[Term, Term] = {}

    def find(term: Term) -> Term:
        term = normal(term)
        while (above := parent.setdefault(term, term)) is not term:
            parent[term] = parent[above]
            term = parent[term]
        return term

    def join(a: Term, b: Term) -> None:
        parent[find(a)] = find(b)

    for literal in clause:
        negation = not_(literal)
        join(literal, FALSE)
        join(negation, TRUE)
        if negation.op == "=":
            join(*negation.args)
    for a, b in context.tables.pairs(pairs):
        same_head = (a.op, a.index, a.sort, len(a.args)) == (b.op, b.index, b.sort, len(b.args))
        if not (same_head and a.op != "reach" and [*map(find, a.args)] == [*map(find, b.args)]):
            equation, other = (b, a) if a is TRUE else (a, b)
            trivial = other is TRUE and equation.op == "=" and len({*map(find, equation.args)}) == 1
            require(trivial, "a pair is not congruent")
        join(a, b)
    values = [
        term
        for term in parent
        if term.op in ("true", "false", "number", "element", "construct") and not term.args
    ]
    require(len({*map(find, values)}) < len(values), "no two different values are equal")


def _predicate(context: Context, statement: object) -> tuple[Term, Term]:
    term = context.tables.term(statement)
    require(term.op == "exists", "the statement is no exists")
    return term, term.args[0]


def instance(context: Context, statement: object, values: object) -> list[Clause]:
    term, p = _predicate(context, statement)
    return [[term, not_(apply(p, context.tables.terms(values)))]]


def induction(context: Context, statement: object, measure: object) -> list[Clause]:
    term, p = _predicate(context, statement)
    m, w, v = context.tables.term(measure), holes_for(p), holes_for(p)
    smaller = exists(v, and_([le(0, apply(m, w)), lt(apply(m, v), apply(m, w)), apply(p, v)]))
    return [[not_(term), exists(w, and_([apply(p, w), not_(smaller)]))]]


def _model(context: Context) -> Model:
    if context.evaluator.model is None:
        raise Refusal("this rule is only for claims")
    return context.evaluator.model


def interpret(context: Context, application: object) -> list[Clause]:
    model, term = _model(context), context.tables.term(application)
    function, args = function_called(term), term.args
    definable = term.op in PARTIAL or (term.op in FREE and not model.is_recursive(function))
    require(definable, "this is not the model's to define")
    definition = model.definitions.get(function)
    if term.op == "field":
        specified = build("is", args[0], index=term.index[0])
    elif term.op == "seq.nth":
        specified = and_([le(0, args[1]), lt(args[1], length(args[0]))])
    else:
        specified = not_(eq(args[1], number(0, term.sort))) if term.op in PARTIAL else FALSE
    return [[eq(term, apply(definition, args) if definition else default(term.sort)), specified]]


def universe(context: Context, member: object) -> list[Clause]:
    model, term = _model(context), context.tables.term(member)
    require(term.sort.kind == "declared", "the term's sort is not declared")
    size = model.universes.get(term.sort, 1)
    return [[eq(term, make("element", term.sort, (), k)) for k in range(size)]]
