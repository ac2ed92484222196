"""Default values, heights and the order of values."""

from typing import Any

from ..errors import Unevaluated
from ..logic.sorts import BOOL, DATATYPES, NUMERIC, Sort, constructors
from ..logic.terms import FALSE, Term, make, number
from .sequences import Sequences

_EMPTY = {"Seq": "word", "Set": "finite.list", "Bag": "finite.list", "RegEx": "re.none"}


def default(sort: Sort) -> Term:
    found = _default(sort, frozenset(), {})
    if found is None:
        raise Unevaluated(f"{sort} has no value")
    return found


def _default(
    sort: Sort, making: frozenset[Sort], done: dict[tuple[Sort, frozenset[Sort]], Term | None]
) -> Term | None:
    if sort is BOOL:
        return FALSE
    if sort.kind in NUMERIC:
        return number(0, sort)
    if sort.kind in _EMPTY:
        return make(_EMPTY[sort.kind], sort)
    if sort.kind == "declared":
        return make("element", sort, (), 0)
    if sort.kind == "Array":
        element = _default(sort.element, making, done)
        return element and make("const", sort, (element,))
    if sort not in making and (sort, making) not in done:
        done[sort, making] = None
        for position, sorts in enumerate(constructors(sort)):
            fields = [value for s in sorts if (value := _default(s, making | {sort}, done))]
            if len(fields) == len(sorts):
                done[sort, making] = make("construct", sort, tuple(fields), position)
                break
    return done.get((sort, making))


class Measures:
    def __init__(self, sequences: Sequences) -> None:
        self._sequences = sequences
        self._heights: dict[Term, int] = {}
        self._sizes: dict[Term, int] = {}
        self._ranks: dict[Term, Any] = {}

    def height(self, value: Term) -> int:
        if value not in self._heights:
            if value.sort.kind == "Seq":
                height = sum([n * self._size(x) for x, n in self._sequences.counts(value)])
            else:
                inner = [1 + self.height(x) for x in value.args if x.sort.kind in DATATYPES]
                height = max(inner, default=0)
            self._heights[value] = height
        return self._heights[value]

    def _size(self, value: Term) -> int:
        if value.sort.kind == "Seq":
            return 1 + self.height(value)
        if value not in self._sizes:
            fields = value.args if value.op == "construct" else ()
            self._sizes[value] = 1 + sum([self._size(field) for field in fields])
        return self._sizes[value]

    def rank(self, value: Term) -> Any:
        """A key that sorts the values of one sort."""
        if value.op in ("number", "element"):
            return value.index
        if value.sort is BOOL:
            return value is FALSE
        if value.sort.kind in ("Array", "RegEx"):
            raise Unevaluated("arrays and regexes have no order")
        if value not in self._ranks:
            parts = self._sequences.spell(value) if value.sort.kind == "Seq" else value.args
            self._ranks[value] = (value.index or 0, *[self.rank(part) for part in parts])
        return self._ranks[value]
