"""Systems of word equations over a finite alphabet, and the matrices of their symbols."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from .. import limits
from ..errors import require

# Row `k` has a bit for each state to which state `k` leads.
Matrix = tuple[int, ...]
# A letter is its number, and the variable `k` is `~k`, which is negative.
Word = tuple[int, ...]
Equation = tuple[Word, Word]
# Whether it is or is not that letter, or `None` for any.
End = tuple[bool, int] | None


def _product(a: Matrix, b: Matrix) -> Matrix:
    rows = []
    for row in a:
        reached = 0
        while row:
            reached |= b[row.bit_length() - 1]
            row ^= 1 << (row.bit_length() - 1)
        rows.append(reached)
    return tuple(rows)


class Monoid:
    """The products of the types' matrices, by their numbers."""

    def __init__(self, states: int, generators: Sequence[Matrix]) -> None:
        self.matrices = [tuple([1 << k for k in range(states)])]
        self.numbers = {self.matrices[0]: 0}
        self._after: list[list[int]] = []  # each matrix times each generator
        self._spelling: list[tuple[int, ...]] = [()]
        for position, matrix in enumerate(self.matrices):
            self._after.append([])
            for k, generator in enumerate(generators):
                product = _product(matrix, generator)
                if product not in self.numbers:
                    self.numbers[product] = len(self.matrices)
                    self.matrices.append(product)
                    self._spelling.append((*self._spelling[position], k))
                self._after[-1].append(self.numbers[product])
            require(len(self.matrices) <= limits.MATRICES, "there are too many matrices")
        self.all = frozenset(range(len(self.matrices)))
        self._products: dict[tuple[int, int], int] = {}
        self._set_products: dict[tuple[frozenset[int], frozenset[int]], frozenset[int]] = {}

    def times(self, a: int, b: int) -> int:
        result = self._products.get((a, b))
        if result is None:
            result = a
            for k in self._spelling[b]:
                result = self._after[result][k]
            self._products[a, b] = result
        return result

    def product(self, factors: Iterable[int]) -> int:
        result = 0
        for factor in factors:
            result = self.times(result, factor)
        return result

    def set_times(self, left: frozenset[int], right: frozenset[int]) -> frozenset[int]:
        if (left, right) not in self._set_products:
            products = {self.times(a, b) for a in left for b in right}
            self._set_products[left, right] = frozenset(products)
        return self._set_products[left, right]

    def powers(self, matrix: int) -> tuple[list[int], int]:
        """The powers from 0 up to the first repeat, and the positive one that is repeated."""
        found = [0, matrix]
        while (following := self.times(found[-1], matrix)) not in found[1:]:
            found.append(following)
        return found, found.index(following, 1)

    def power(self, matrix: int, exponent: int) -> int:
        found, start = self.powers(matrix)
        return found[min(exponent, start + (exponent - start) % (len(found) - start))]


class Variable(NamedTuple):
    matrices: frozenset[int]
    filled: bool = False
    ends: tuple[End, End] = (None, None)

    def allows(self, end: int, letter: int) -> bool:
        known = self.ends[end]
        return known is None or known[0] == (known[1] == letter)


class System(NamedTuple):
    equations: tuple[Equation, ...]
    letters: tuple[int, ...]  # the matrix of each
    variables: tuple[Variable, ...]

    def sides(self) -> list[Word]:
        return [side for equation in self.equations for side in equation]

    def size(self) -> int:
        return sum(map(len, self.sides()))

    def matrices(self, symbol: int) -> frozenset[int]:
        return self.variables[~symbol].matrices if symbol < 0 else frozenset([self.letters[symbol]])

    def with_variable(self, x: int, variable: Variable) -> System:
        return self._replace(variables=(*self.variables[:~x], variable, *self.variables[~x + 1 :]))

    def with_letters(self, matrices: Iterable[int]) -> System:
        return self._replace(letters=(*self.letters, *matrices))

    def with_sides(self, sides: Sequence[Word]) -> System:
        return self._replace(equations=tuple(zip(sides[::2], sides[1::2])))

    def without_ends(self) -> System:
        return self._replace(variables=tuple([Variable(*v[:2]) for v in self.variables]))

    def replaced(self, x: int, word: Word) -> System:
        """Changes only the equations."""
        sides = self.sides()
        added = sum(side.count(x) for side in sides) * len(word)
        require(self.size() + added <= limits.SYMBOLS, "a system is too large")
        return self.with_sides(
            [
                tuple([t for s in side for t in (word if s == x else (s,))]) if x in side else side
                for side in sides
            ]
        )

    def substitute(self, monoid: Monoid, x: int, word: Word) -> System:
        """`x := word`, where the word has `x` at most once."""
        old = self.variables[~x]
        matrices = monoid.all
        if old.filled and not word:
            matrices = frozenset()
        elif old.matrices != monoid.all:
            others = [self.matrices(symbol) for symbol in word if symbol != x]
            require(all(len(found) == 1 for found in others), "a variable has several matrices")
            factors, cut = [min(found) for found in others], word.index(x) if x in word else 0
            before, after = monoid.product(factors[:cut]), monoid.product(factors[cut:])
            if x in word:
                fit = [m for m in matrices if monoid.product([before, m, after]) in old.matrices]
                matrices = frozenset(fit)
            elif after not in old.matrices:
                matrices = frozenset()
        return self.replaced(x, word).with_variable(x, Variable(matrices))

    def normalised(self) -> System | None:
        """`None` if it is absurd."""
        if not all(variable.matrices for variable in self.variables):
            return None
        sides: list[Word] = []
        for left, right in self.equations:
            start, stop, shorter = 0, 0, min(len(left), len(right))
            while start < shorter and left[start] == right[start]:
                start += 1
            while start + stop < shorter and left[~stop] == right[~stop]:
                stop += 1
            left, right = left[start : len(left) - stop], right[start : len(right) - stop]
            if left and right:
                if min(left[0], right[0]) >= 0 or min(left[-1], right[-1]) >= 0:
                    return None
            elif max(left + right, default=-1) >= 0:
                return None
            sides += [left, right] if left or right else []
        met = dict.fromkeys([symbol for side in sides for symbol in side])
        letters, variables = [s for s in met if s >= 0], [s for s in met if s < 0]
        names = {s: k for k, s in enumerate(letters)} | {s: ~k for k, s in enumerate(variables)}

        def renamed(variable: Variable) -> Variable:
            first, last = (
                (e[0], names[e[1]]) if e and e[1] in names else None for e in variable.ends
            )
            return Variable(variable.matrices, variable.filled, (first, last))

        return System(
            (),
            tuple([self.letters[letter] for letter in letters]),
            tuple([renamed(self.variables[~x]) for x in variables]),
        ).with_sides([tuple([names[symbol] for symbol in side]) for side in sides])

    def may_cross(self, a: int, b: int, like_a: Iterable[int] = ()) -> bool:
        """Whether `ab` can lie across the edge of a variable. `like_a` count as `a`."""
        same = dict.fromkeys(like_a, a)
        for side in self.sides():
            # Whether an `a` can end just here: as a letter, and as the end of a variable.
            by_letter = by_variable = False
            for symbol in side:
                if symbol >= 0:
                    letter = same.get(symbol, symbol)
                    if by_variable and letter == b:
                        return True
                    by_letter, by_variable = letter == a, False
                    continue
                variable = self.variables[~symbol]
                if (by_letter or by_variable) and variable.allows(0, b):
                    return True
                if variable.filled:
                    by_letter = by_variable = False
                by_variable = by_variable or variable.allows(1, a)
        return False
