"""The ways to split a system of word equations into cases."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import accumulate, combinations, groupby

from ..errors import Refusal, require
from ..evidence.cbor import as_list, as_tagged, as_uint
from ..logic.binders import bind
from ..logic.signatures import build, le, plus
from ..logic.sorts import INT
from ..logic.terms import Term, and_, eq, new_hole, not_, number
from .systems import End, Equation, Monoid, System, Variable, Word

# A system, and whether its solutions are shorter.
Case = tuple[System, bool]
_CONSTANT = 0
_ARITIES = {"count": 2, "cut": 3, "solve": 2, "nielsen": 2, "choose": 2, "narrow": 1}
_ARITIES |= {"empty": 1, "guess": 3, "pop": 2, "pair": 2, "block": 2}


def _excess(left: Word, right: Word, letter: int | None = None) -> Counter[int]:
    excess: Counter[int] = Counter()
    for side, sign in ((left, 1), (right, -1)):
        for symbol, count in Counter(side).items():
            if symbol < 0 or letter in (None, symbol):
                excess[min(symbol, _CONSTANT)] += sign * count
    return excess


def _at_end(end: int, symbol: int, x: int) -> Word:
    return (x, symbol) if end else (symbol, x)


class Splitter:
    """`remainders` gathers the lambdas of the `block` splits."""

    def __init__(self, monoid: Monoid) -> None:
        self._monoid = monoid
        self.remainders: list[Term] = []

    def cases(self, system: System, item: object) -> list[Case]:
        name, given = as_tagged(item)
        require(len(given) == _ARITIES.get(name), "no such split")
        first, second, third = [*given, None, None][:3]
        if name in ("pair", "block"):
            a = as_uint(first, len(system.letters))
            if name == "pair":
                return [self._pair(system, a, as_uint(second, len(system.letters)))]
            return self._block(system, a, second)
        if name in ("choose", "empty", "guess", "pop"):
            x = ~as_uint(first, len(system.variables))
            return self._on_variable(system, name, x, second, third)
        position = as_uint(first, len(system.equations))
        equation = system.equations[position]
        if name == "count":
            self._count(system, equation, second)
            return []
        if name == "cut":
            return [(self._cut(system, position, second, third), False)]
        if name == "narrow":
            return [(self._narrow(system, equation), False)]
        side = as_uint(second, 2)
        if name == "solve":
            own, other = equation[side], equation[1 - side]
            require(len(own) == 1 and own[0] < 0 and own[0] not in other, "it is not solved")
            return [self._substitute(system, own[0], other)]
        return list(self._nielsen(system, equation, side))

    def _substitute(self, system: System, x: int, word: Word) -> Case:
        return system.substitute(self._monoid, x, word).without_ends(), True

    @staticmethod
    def _count(system: System, equation: Equation, item: object) -> None:
        letter = None if item is None else as_uint(item, len(system.letters))
        excess = _excess(*equation, letter)
        constant = excess.pop(_CONSTANT, 0)
        if letter is None:
            constant += sum(n for x, n in excess.items() if system.variables[~x].filled)
        opposite = any(n * constant < 0 for n in excess.values())
        refuted = constant and (not opposite or constant % math.gcd(*excess.values()))
        require(refuted, "the counts may agree")

    @staticmethod
    def _cut(system: System, position: int, first: object, second: object) -> System:
        left, right = system.equations[position]
        i, j = as_uint(first, len(left) + 1), as_uint(second, len(right) + 1)
        whole, part = _excess(left, right), _excess(left[:i], right[:j])
        pivot = next((key for key, n in whole.items() if n), None)
        top, bottom = (0, 1) if pivot is None else (part[pivot], whole[pivot])
        multiple = all(part[key] * bottom == whole[key] * top for key in {*whole, *part})
        require(multiple, "the prefixes may differ in length")
        halves = (left[:i], right[:j]), (left[i:], right[j:])
        before, after = system.equations[:position], system.equations[position + 1 :]
        return system._replace(equations=(*before, *halves, *after))

    def _nielsen(self, system: System, equation: Equation, end: int) -> Iterator[Case]:
        for own, other in (equation, equation[::-1]):
            if own and (x := own[-end]) < 0:
                yield self._substitute(system, x, ())
                if other:
                    yield self._substitute(system, x, _at_end(end, other[-end], x))

    def _narrow(self, system: System, equation: Equation) -> System:
        monoid, one = self._monoid, frozenset([0])
        sets = [[system.matrices(symbol) for symbol in side] for side in equation]
        prefixes = [list(accumulate(side, monoid.set_times, initial=one)) for side in sets]
        result = system
        for k, side in enumerate(equation):
            wanted, suffix = prefixes[1 - k][-1], one
            for position in reversed(range(len(side))):
                if (x := side[position]) < 0:
                    variable, prefix = result.variables[~x], prefixes[k][position]
                    kept = [
                        m
                        for m in variable.matrices
                        if monoid.set_times(monoid.set_times(prefix, frozenset([m])), suffix)
                        & wanted
                    ]
                    result = result.with_variable(x, variable._replace(matrices=frozenset(kept)))
                suffix = monoid.set_times(sets[k][position], suffix)
        return result

    def _on_variable(
        self, system: System, name: str, x: int, second: object, third: object
    ) -> list[Case]:
        variable = system.variables[~x]
        cases, changed = [], []
        if name == "choose":
            chosen = {as_uint(second, len(self._monoid.all))}
            parts = variable.matrices & chosen, variable.matrices - chosen
            changed = [variable._replace(matrices=part) for part in parts]
        elif name == "empty":
            cases, changed = [self._substitute(system, x, ())], [variable._replace(filled=True)]
        elif name == "guess":
            require(variable.filled, "the variable may be empty")
            end, letter = as_uint(second, 2), as_uint(third, len(system.letters))
            for known in ((True, letter), (False, letter)):
                ends = (variable.ends[0], known) if end else (known, variable.ends[1])
                changed.append(variable._replace(ends=ends))
        else:
            end = as_uint(second, 2)
            wider = system.with_letters(sorted(self._monoid.all - set(system.letters)))
            words = [(), *[_at_end(end, letter, x) for letter in range(len(wider.letters))]]
            cases = [self._substitute(wider, x, word) for word in words]
        return cases + [(system.with_variable(x, other), False) for other in changed]

    def _pair(self, system: System, a: int, b: int) -> Case:
        require(a != b, "the letters of a pair are the same")
        shorter = False
        for k, variable in enumerate(system.variables):
            first, last = variable.ends
            front, back = (b,) * (first == (True, b)), (a,) * (last == (True, a))
            if front or back:
                system, shorter = system.substitute(self._monoid, ~k, (*front, ~k, *back)), True
                ends = (None if front else first, None if back else last)
                system = system.with_variable(~k, system.variables[k]._replace(ends=ends))
        require(not system.may_cross(a, b), "the pair may cross")
        sides = []
        for side in system.sides():
            symbols: list[int] = []
            for symbol in side:
                if symbol == b and symbols and symbols[-1] == a:
                    symbols[-1], shorter = len(system.letters), True
                else:
                    symbols.append(symbol)
            sides.append(tuple(symbols))
        matrix = self._monoid.times(system.letters[a], system.letters[b])
        return system.with_sides(sides).with_letters([matrix]).without_ends(), shorter

    def _block(self, system: System, a: int, item: object) -> list[Case]:
        framed = [~k for k, v in enumerate(system.variables) if v.ends == ((True, a), (True, a))]
        require(len(framed) <= 12, "too many variables are framed")
        cases = []
        for way, listed in enumerate(as_list(item, 1 << len(framed))):
            whole = {x for k, x in enumerate(framed) if way >> k & 1}
            popped, words, unknowns = _pop_blocks(system, a, whole)
            pieces = [_pieces(side, {a, *unknowns}) for side in popped.sides()]
            samples = [
                {a: 1} | dict(zip(unknowns, map(as_uint, as_list(sample, len(unknowns)))))
                for sample in as_list(listed)
            ]
            require(all(all(sample.values()) for sample in samples), "a block is empty")
            self.remainders.append(self._remainder(system.letters[a], a, unknowns, pieces, samples))
            cases += [self._compress(system, a, words, pieces, sample) for sample in samples]
        return cases

    def _compress(
        self,
        system: System,
        a: int,
        words: dict[int, Word],
        pieces: list[list[int | Word]],
        sample: dict[int, int],
    ) -> Case:
        monoid, matrix = self._monoid, system.letters[a]
        case = system.with_letters([monoid.power(matrix, n) for s, n in sample.items() if s != a])
        for x, word in words.items():
            case = case.substitute(monoid, x, word)
            case = case.with_variable(x, case.variables[~x]._replace(filled=True))
        letters: dict[int, int] = {}

        def compressed(piece: int | Word) -> int:
            if isinstance(piece, int):
                return piece
            return letters.setdefault(
                sum(sample[s] for s in piece), len(case.letters) + len(letters)
            )

        sides = [tuple(map(compressed, side)) for side in pieces]
        case = case.with_sides(sides).with_letters([monoid.power(matrix, n) for n in letters])
        return case.without_ends(), bool(words) or case.size() < system.size()

    def _remainder(
        self,
        matrix: int,
        a: int,
        unknowns: list[int],
        pieces: list[list[int | Word]],
        samples: list[dict[int, int]],
    ) -> Term:
        facing, others = _facing(pieces)
        holes = {unknown: new_hole(INT) for unknown in unknowns}
        powers, start = self._monoid.powers(matrix)
        period = len(powers) - start

        def same_length(p: Word, q: Word) -> Term:
            return eq(*[plus(*[1 if s == a else holes[s] for s in block]) for block in (p, q)])

        def like(u: Term, n: int) -> Term:
            if n < start:
                return eq(u, number(n))
            least = start + (n - start) % period
            residue = eq(build("mod", u, number(period)), number(least % period))
            return and_([le(least, u), residue]) if period > 1 else le(least, u)

        body = [le(1, hole) for hole in holes.values()] + [same_length(*pair) for pair in facing]
        for sample in samples:
            size = {
                block: sum(sample[s] for s in block) for pair in (others, *facing) for block in pair
            }
            require(all(size[p] == size[q] for p, q in facing), "facing blocks differ in a sample")
            alike = [like(hole, sample[unknown]) for unknown, hole in holes.items()]
            for p, q in combinations(others, 2):
                alike.append(same_length(p, q) if size[p] == size[q] else not_(same_length(p, q)))
            body.append(not_(and_(alike)))
        return bind(list(holes.values()) or [new_hole(INT)], and_(body))


def _pop_blocks(
    system: System, a: int, whole: set[int]
) -> tuple[System, dict[int, Word], list[int]]:
    """The popped system without its matrices, the word for each variable, and the unknowns."""
    words: dict[int, Word] = {}
    unknowns: list[int] = []
    popped = system

    def give_up(wanted: bool) -> Word:
        unknowns.extend([len(system.letters) + len(unknowns)] * wanted)
        return (unknowns[-1],) if wanted else ()

    for k, variable in enumerate(system.variables):
        is_a = [end == (True, a) for end in variable.ends]
        if not any(is_a):
            continue
        if any(not is_a[end] and variable.allows(end, a) for end in (0, 1)):
            raise Refusal("a variable may be all block")
        words[~k] = give_up(True) if ~k in whole else (*give_up(is_a[0]), ~k, *give_up(is_a[1]))
        ends: list[End] = [(False, a) if was else end for was, end in zip(is_a, variable.ends)]
        changed = Variable(variable.matrices, True, (ends[0], ends[1]))
        popped = popped.replaced(~k, words[~k]).with_variable(~k, changed)
    require(not popped.may_cross(a, a, unknowns), "a block may cross")
    return popped, words, unknowns


def _pieces(side: Word, in_block: set[int]) -> list[int | Word]:
    """Its blocks, and its other symbols."""
    pieces: list[int | Word] = []
    for is_block, run in groupby(side, in_block.__contains__):
        symbols = tuple(run)
        pieces += [symbols] if is_block else symbols
    return pieces


def _facing(sides: Sequence[list[int | Word]]) -> tuple[list[tuple[Word, Word]], list[Word]]:
    """The blocks that face each other at the ends of an equation, and the others."""
    facing: list[tuple[Word, Word]] = []
    others: dict[Word, None] = {}
    for left, right in zip(sides[::2], sides[1::2]):
        for _ in ("from the right", "from the left"):
            left, right = list(left), list(right)
            while left and right:
                p, q = left[-1], right[-1]
                if p != q:
                    if isinstance(p, int) or isinstance(q, int):
                        break
                    facing.append((p, q))
                del left[-1], right[-1]
            left, right = left[::-1], right[::-1]
        # The letter `a` has a lower number than each unknown.
        others |= dict.fromkeys([tuple(sorted(p)) for p in left + right if isinstance(p, tuple)])
    return facing, list(others)
