"""Lambdas and substitution.

The checker goes below a binder by putting holes for its variables. So no term that it
substitutes has a loose variable, and no index ever needs a shift.
"""

from collections.abc import Mapping, Sequence

from ..errors import IllSorted
from .sorts import BOOL, Sort, function_of, put
from .terms import Term, make, new_hole, not_, remake


def domain(function: Term) -> tuple[Sort, ...]:
    if function.op != "lambda":
        raise IllSorted("a lambda is needed")
    return function.sort.args[:-1]


def holes_for(function: Term) -> list[Term]:
    return [new_hole(sort) for sort in domain(function)]


def _below(term: Term, depth: int) -> int:
    return depth + len(term.sort.args) - 1 if term.op == "lambda" else depth


def instantiate(body: Term, values: Sequence[Term]) -> Term:
    """Puts the values for all loose variables, the last one for index 0."""
    done: dict[tuple[Term, int], Term] = {}

    def visit(term: Term, depth: int) -> Term:
        if term.op == "variable":
            index: int = term.index
            return values[depth - index - 1]
        result = done.get((term, depth))
        if result is None:
            inner = _below(term, depth)
            args = [visit(arg, inner) if arg.loose > inner else arg for arg in term.args]
            result = done[term, depth] = make(term.op, term.sort, tuple(args), term.index)
        return result

    return visit(body, 0) if body.loose else body


def apply(function: Term, values: Sequence[Term]) -> Term:
    """The body of a lambda at those values. Without values, any other term is itself."""
    if not values and function.op != "lambda":
        return function
    if domain(function) != tuple([value.sort for value in values]):
        raise IllSorted("the values do not fit the lambda's variables")
    return instantiate(function.args[0], values)


def bind(holes: Sequence[Term], body: Term) -> Term:
    """The lambda whose variables are those holes. Without holes it is the body."""
    if not holes:
        return body
    position = {hole: len(holes) - 1 - k for k, hole in enumerate(holes)}
    oldest = min(hole.hole for hole in holes)
    done: dict[tuple[Term, int], Term] = {}

    def visit(term: Term, depth: int) -> Term:
        if term.hole < oldest:
            return term
        if term in position:
            return make("variable", term.sort, (), depth + position[term])
        result = done.get((term, depth))
        if result is None:
            inner = _below(term, depth)
            result = done[term, depth] = remake(term, [visit(arg, inner) for arg in term.args])
        return result

    sort = function_of(*[hole.sort for hole in holes], body.sort)
    return make("lambda", sort, (visit(body, 0),))


def predicate_domain(predicate: Term) -> tuple[Sort, ...]:
    sorts = domain(predicate)
    if predicate.sort.element is not BOOL:
        raise IllSorted("a lambda to Bool is needed")
    return sorts


def exists(holes: Sequence[Term], body: Term) -> Term:
    if body.sort is not BOOL:
        raise IllSorted("a quantifier takes a formula")
    return make("exists", BOOL, (bind(holes, body),)) if holes else body


def forall(holes: Sequence[Term], body: Term) -> Term:
    return not_(exists(holes, not_(body)))


def at_witness(predicate: Term) -> Term:
    """`p(witness)`, which is true just if some values satisfy `p`."""
    sorts = predicate_domain(predicate)
    return apply(predicate, [make("witness", s, (predicate,), k) for k, s in enumerate(sorts)])


def put_sorts(root: Term, binding: Mapping[Sort, Sort]) -> Term:
    """Replaces sort parameters."""
    done: dict[Term, Term] = {}

    def visit(term: Term) -> Term:
        if term not in done:
            args = tuple([visit(arg) for arg in term.args])
            done[term] = make(term.op, put(term.sort, binding), args, term.index)
        return done[term]

    return visit(root) if binding else root
