"""Arrays that are given by a term for their elements, and how they are taken out."""

from collections.abc import Callable

from ..errors import IllSorted
from ..logic.binders import apply, bind, forall, holes_for
from ..logic.signatures import build
from ..logic.sorts import Sort, array_of
from ..logic.terms import COMPREHENSION, FRESH, Term, eq, make, new_hole, remake


def comprehension(index: Sort, element_at: Callable[[Term], Term]) -> Term:
    hole = new_hole(index)
    return over(hole, element_at(hole))


def over(hole: Term, body: Term) -> Term:
    return make("comprehension", array_of(hole.sort, body.sort), (bind([hole], body),))


def index_sort(array: Term) -> Sort:
    if array.sort.kind != "Array":
        raise IllSorted(f"{array.sort} is no array")
    return array.sort.args[0]


def select(array: Term, index: Term) -> Term:
    if array.op == "comprehension":
        return take_out(apply(array.args[0], [index]))
    return build("select", array, index)


def equal(a: Term, b: Term) -> Term:
    if "comprehension" in (a.op, b.op) and a.sort is b.sort:
        i = new_hole(index_sort(a))
        return forall([i], equal(select(a, i), select(b, i)))
    return eq(a, b)


def choose(condition: Term, a: Term, b: Term) -> Term:
    term = build("ite", condition, a, b)
    if "comprehension" not in (a.op, b.op):
        return term
    return comprehension(index_sort(a), lambda i: choose(condition, select(a, i), select(b, i)))


def store(array: Term, index: Term, value: Term) -> Term:
    term = build("store", array, index, value)
    if array.op != "comprehension":
        return term
    return comprehension(index.sort, lambda i: choose(equal(i, index), value, select(array, i)))


_TAKERS: dict[str, Callable[..., Term]] = {
    "select": select,
    "=": equal,
    "ite": choose,
    "store": store,
}


def take_out(root: Term, unname: Callable[[Term], Term | None] | None = None) -> Term:
    """`unname` gives the comprehension for which a fresh function or a witness stands, if any."""
    relevant = COMPREHENSION | FRESH if unname else COMPREHENSION
    done: dict[Term, Term] = {}

    def visit(term: Term) -> Term:
        if not term.flags & relevant:
            return term
        if term not in done:
            if term.op == "lambda":
                holes = holes_for(term)
                done[term] = bind(holes, visit(apply(term, holes)))
            elif unname and term.op in ("fresh", "witness") and (array := unname(term)):
                done[term] = visit(array)
            else:
                args = [visit(arg) for arg in term.args]
                done[term] = _TAKERS[term.op](*args) if term.op in _TAKERS else remake(term, args)
        return done[term]

    return visit(root)
