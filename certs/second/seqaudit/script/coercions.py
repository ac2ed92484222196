"""Where a term of one sort serves for one of another."""

from collections.abc import Sequence

from ..errors import IllSorted
from ..logic.signatures import build
from ..logic.sorts import CHAR, INT, REAL, STRING, Sort, array_of
from ..logic.terms import Term, number
from .comprehensions import comprehension, index_sort, select


def as_integer(term: Term) -> Term:
    """The integer that a character or a bit-vector is."""
    converted = build("char.to_int", term)
    return number(term.index) if term.op == "number" else converted


def curried(sort: Sort) -> Sort:
    """Arrays of arrays in place of those with several indices."""
    if sort.kind != "Array":
        return sort
    result = curried(sort.element)
    for index in reversed(indices(sort)):
        result = array_of(index, result)
    return result


def indices(array: Sort) -> tuple[Sort, ...]:
    index = array.args[0]
    return index.args if index.kind == "Indices" else (index,)


def _curry(array: Term, given: list[Term], sort: Sort) -> Term:
    wanted = indices(array.sort)
    if len(given) == len(wanted):
        return coerce(select(array, one_index(array, given)), sort)
    return comprehension(wanted[len(given)], lambda i: _curry(array, [*given, i], sort.element))


def coerce(term: Term, sort: Sort) -> Term:
    if term.sort is sort:
        return term
    if term.sort is INT and sort is REAL:
        return number(term.index, REAL) if term.op == "number" else build("to_real", term)
    if term.sort is CHAR and sort is INT:
        return as_integer(term)
    if term.sort is STRING and sort is CHAR and term.op == "word" and len(term.args) == 1:
        return term.args[0]
    if term.sort.kind == "Array" and curried(term.sort) is sort:
        return _curry(term, [], sort)
    raise IllSorted(f"{sort} is needed, and not {term.sort}")


def unify(terms: Sequence[Term]) -> list[Term]:
    """Coerces the arguments of `=` and its like to one sort."""
    sorts = {term.sort for term in terms}
    if len(sorts) < 2:
        return list(terms)
    common = next((sort for sort in (REAL, INT, CHAR) if sort in sorts), curried(terms[0].sort))
    return [coerce(term, common) for term in terms]


def one_index(array: Term, given: Sequence[Term]) -> Term:
    sort, wanted = index_sort(array), indices(array.sort)
    if len(given) != len(wanted):
        raise IllSorted(f"{array.sort} has {len(wanted)} indices")
    coerced = [coerce(index, part) for index, part in zip(given, wanted)]
    return coerced[0] if len(wanted) == 1 else build("construct", *coerced, index=0, sort=sort)


def read_at(array: Term, given: Sequence[Term]) -> Term:
    """Applies an array, and then its element to the arguments that are left."""
    while given:
        index_sort(array)
        if len(given) < len(indices(array.sort)):
            array = coerce(array, curried(array.sort))
        count = len(indices(array.sort))
        array, given = select(array, one_index(array, given[:count])), given[count:]
    return array
