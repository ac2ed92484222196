"""The operators on finite sets and bags, applied to values."""

from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress

from .. import limits
from ..errors import Unevaluated
from ..logic.sorts import Sort
from ..logic.terms import AMBIGUOUS, TRUE, Term, by_age, make, number, truth
from .sequences import Sequences
from .values import Measures

Counts = dict[Term, int]
_COMBINATIONS: dict[str, Callable[[int, int], int]] = {
    "union": max,
    "inter": min,
    "minus": lambda m, n: m - n,
    "sum": lambda m, n: m + n,
    "remove": lambda m, n: 0 if n else m,
}


class Collections:
    def __init__(
        self,
        equal: Callable[[Term, Term], bool],
        sequences: Sequences,
        measures: Measures,
        has_model: bool,
    ) -> None:
        self._equal, self._sequences, self._measures = equal, sequences, measures
        self._has_model = has_model
        self._counts: dict[Term, Counts] = {}

    def _key(self, counts: Counts, element: Term) -> Term:
        """The value term under which `counts` has this element, if it does."""
        if element.flags & AMBIGUOUS and element not in counts:
            for other in counts:
                if self._equal(other, element):
                    return other
        return element

    def _make(self, sort: Sort, pairs: Iterable[tuple[Term, int]]) -> Term:
        counts: Counts = {}
        for element, count in pairs:
            if count > 0:
                key = self._key(counts, element)
                counts[key] = counts.get(key, 0) + count if sort.kind == "Bag" else 1
        elements = sorted(counts, key=by_age)
        with suppress(Unevaluated):  # Such elements make the value ambiguous, so any order serves.
            elements = self._ascending(counts)
        if sort.kind == "Bag":
            elements = [part for x in elements for part in (x, number(counts[x]))]
        value = make("finite.list", sort, tuple(elements))
        self._counts[value] = counts
        return value

    def _ascending(self, counts: Counts) -> list[Term]:
        return sorted(counts, key=self._measures.rank) if len(counts) > 1 else list(counts)

    @staticmethod
    def _pairs(sort: Sort, args: Sequence[Term]) -> list[tuple[Term, int]]:
        if sort.kind == "Set":
            return [(element, 1) for element in args]
        return [(element, count.index) for element, count in zip(args[::2], args[1::2])]

    def counts(self, value: Term) -> Counts:
        if value not in self._counts:
            self._counts[value] = dict(self._pairs(value.sort, value.args))
        return self._counts[value]

    def count(self, element: Term, value: Term) -> int:
        counts = self.counts(value)
        return counts.get(self._key(counts, element), 0)

    def equal(self, a: Term, b: Term) -> bool:
        if len(a.args) != len(b.args):
            return False
        return False not in [self.count(x, b) == n for x, n in self.counts(a).items()]

    def with_function(self, op: str, sort: Sort, f: Callable[[Term], Term], value: Term) -> Term:
        pairs = self.counts(value).items()
        if op == "finite.map":
            return self._make(sort, [(f(x), n) for x, n in pairs])
        return self._make(sort, [(x, n) for x, n in pairs if f(x) is TRUE])

    def operate(self, op: str, sort: Sort, args: Sequence[Term]) -> Term:
        name = op.removeprefix("finite.")
        if name == "list":
            return self._make(sort, self._pairs(sort, args))
        if name in ("member", "count"):
            count = self.count(*args)
            return number(count) if name == "count" else truth(count > 0)
        if name == "range":
            low, high = args[0].index, args[1].index
            if high - low >= limits.RANGE:
                raise Unevaluated("a range is too large")
            return self._make(sort, [(number(k), 1) for k in range(low, high + 1)])
        if name == "of_seq":
            return self._make(sort, self._sequences.counts(args[0]))
        counts = self.counts(args[0])
        if name == "size":
            return number(sum(counts.values()))
        if name in ("to_set", "to_bag"):
            return self._make(sort, counts.items())
        if name in _COMBINATIONS:
            pairs = [(x, n, self.count(x, args[1])) for x, n in counts.items()]
            pairs += [
                (x, 0, n) for x, n in self.counts(args[1]).items() if not self.count(x, args[0])
            ]
            return self._make(sort, [(x, _COMBINATIONS[name](m, n)) for x, m, n in pairs])
        bag, proposal = args
        if name == "pick":
            fits = not counts or self.count(proposal, bag) > 0
        else:
            fits = self.equal(bag, self._make(bag.sort, self._sequences.counts(proposal)))
        if fits:
            return proposal
        if not self._has_model:
            raise Unevaluated("a proposal does not fit")
        elements, sequences = self._ascending(counts), self._sequences
        if name == "pick":
            return elements[0]
        runs = [sequences.power(sequences.of(sort, [x]), counts[x]) for x in elements]
        return sequences.join(sort, runs)
