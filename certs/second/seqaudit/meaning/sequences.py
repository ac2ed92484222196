"""Sequence values, which may be far too long to spell out.

One of up to `SHORT` elements is a `word`. A longer one is a `seq.++` of two values that are not
empty, or a `seq.power` of one, with a count of two or more.
"""

from collections.abc import Callable, Iterator, Sequence

from .. import limits
from ..errors import Unevaluated
from ..logic.sorts import Sort
from ..logic.terms import AMBIGUOUS, Term, make, number

SHORT = 256


class Sequences:
    def __init__(self, equal_elements: Callable[[Term, Term], bool]) -> None:
        self._equal_elements = equal_elements
        self._lengths: dict[Term, int] = {}
        self._comparisons: dict[tuple[Term, int, Term, int, int], bool] = {}

    def length(self, s: Term) -> int:
        if s.op == "word":
            return len(s.args)
        if s not in self._lengths:
            first, second = self.length(s.args[0]), s.args[1]
            total = first + self.length(second) if s.op == "seq.++" else first * second.index
            if total.bit_length() > limits.NUMBER_BITS:
                raise Unevaluated("a sequence is too long")
            self._lengths[s] = total
        return self._lengths[s]

    def of(self, sort: Sort, elements: Sequence[Term]) -> Term:
        if len(elements) <= SHORT:
            return make("word", sort, tuple(elements))
        starts = range(0, len(elements), SHORT)
        return self.join(sort, [self.of(sort, elements[k : k + SHORT]) for k in starts])

    def join(self, sort: Sort, parts: Sequence[Term]) -> Term:
        if len(parts) < 2:
            return parts[0] if parts else make("word", sort)
        half = len(parts) // 2
        return self.concat(self.join(sort, parts[:half]), self.join(sort, parts[half:]))

    def concat(self, s: Term, t: Term) -> Term:
        m, n = self.length(s), self.length(t)
        if not m or not n:
            return s if m else t
        if m + n <= SHORT:
            return make("word", s.sort, s.args + t.args)
        # A sequence that grows by single elements stays shallow.
        if s.op == "seq.++" and self.length(s.args[1]) + n <= SHORT:
            s, t = s.args[0], self.concat(s.args[1], t)
        elif t.op == "seq.++" and m + self.length(t.args[0]) <= SHORT:
            s, t = self.concat(s, t.args[0]), t.args[1]
        return make("seq.++", s.sort, (s, t))

    def power(self, s: Term, count: int) -> Term:
        if count <= 0 or not self.length(s):
            return make("word", s.sort)
        if self.length(s) * count <= SHORT:
            return make("word", s.sort, s.args * count)
        return s if count == 1 else make("seq.power", s.sort, (s, number(count)))

    def slice(self, s: Term, start: int, stop: int) -> Term:
        """The elements at those of these positions that `s` has."""
        start, stop = max(start, 0), min(stop, self.length(s))
        if stop <= start:
            return make("word", s.sort)
        if stop - start == self.length(s):
            return s
        if s.op == "word":
            return make("word", s.sort, s.args[start:stop])
        first, n = s.args[0], self.length(s.args[0])
        if s.op == "seq.++":
            left, right = self.slice(first, start, stop), self.slice(s.args[1], start - n, stop - n)
            return self.concat(left, right)
        whole = stop // n - start // n - 1
        if whole < 0:
            return self.slice(first, start % n, stop % n)
        if start % n == 0:
            return self.concat(self.power(first, whole + 1), self.slice(first, 0, stop % n))
        rest = self.concat(self.power(first, whole), self.slice(first, 0, stop % n))
        return self.concat(self.slice(first, start % n, n), rest)

    def nth(self, s: Term, position: int) -> Term:
        s, position = self._innermost(s, position, 1)
        return s.args[position]

    def spell(self, s: Term) -> Sequence[Term]:
        if s.op == "word":
            return s.args
        if self.length(s) > limits.SPELT:
            raise Unevaluated("a sequence is too long to spell out")
        elements: list[Term] = []
        stack = [s]
        while stack:
            part = stack.pop()
            if part.op == "seq.++":
                stack += reversed(part.args)
            elif part.op == "word":
                elements += part.args
            else:
                elements += list(self.spell(part.args[0])) * part.args[1].index
        return elements

    def _equal_words(self, s: Sequence[Term], t: Sequence[Term]) -> bool:
        for a, b in zip(s, t):
            if a is not b and not self._equal_elements(a, b):
                return False
        return True

    def equal(self, s: Term, t: Term) -> bool:
        if s is t or self.length(s) != self.length(t):
            return s is t
        if s.op == "word":
            return bool(s.flags & t.flags & AMBIGUOUS) and self._equal_words(s.args, t.args)
        return self._agree(s, 0, t, 0, self.length(s))

    def _innermost(self, s: Term, start: int, count: int) -> tuple[Term, int]:
        """The smallest part that holds this stretch of `s`, and where it starts there."""
        while s.op != "word":
            n = self.length(s.args[0])
            start = start % n if s.op == "seq.power" else start
            if start + count <= n:
                s = s.args[0]
            elif start >= n:
                s, start = s.args[1], start - n
            else:
                break
        return s, start

    def _agree(self, s: Term, i: int, t: Term, j: int, count: int) -> bool:
        """Whether so many elements of `s` from `i` on are those of `t` from `j` on."""
        (s, i), (t, j) = self._innermost(s, i, count), self._innermost(t, j, count)
        if s is t and i == j:
            return True
        if count <= SHORT:
            left, right = self.slice(s, i, i + count), self.slice(t, j, j + count)
            return self.equal(left, right)
        key = (s, i, t, j, count)
        if key not in self._comparisons:
            if len(self._comparisons) > limits.COMPARISONS:
                raise Unevaluated("two sequences take too long to compare")
            m, n = self.length(s.args[0]), self.length(t.args[0])
            if s.op == t.op == "seq.power" and count > m + n:
                # Fine and Wilf: periodic sequences that agree for both periods go on to agree.
                result = self._agree(s, i, t, j, m + n)
            else:
                coarse = m if s.op == "seq.power" else self.length(s)
                other = n if t.op == "seq.power" else self.length(t)
                cut = m - i if coarse >= other else n - j
                result = self._agree(s, i, t, j, cut)
                result = result and self._agree(s, i + cut, t, j + cut, count - cut)
            self._comparisons[key] = result
        return self._comparisons[key]

    def stands_at(self, s: Term, part: Term, position: int) -> bool:
        count = self.length(part)
        fits = 0 <= position <= self.length(s) - count
        return fits and (not count or self._agree(s, position, part, 0, count))

    def transform(
        self, s: Term, sort: Sort, on_word: Callable[[Sequence[Term]], list[Term]], flip: bool
    ) -> Term:
        """Applies a function that commutes with concatenation, or with `flip` turns it round."""
        done: dict[Term, Term] = {}

        def visit(part: Term) -> Term:
            if part not in done:
                if part.op == "word":
                    done[part] = self.of(sort, on_word(part.args))
                elif part.op == "seq.power":
                    done[part] = self.power(visit(part.args[0]), part.args[1].index)
                else:
                    left, right = visit(part.args[0]), visit(part.args[1])
                    done[part] = self.concat(right, left) if flip else self.concat(left, right)
            return done[part]

        return visit(s)

    def reverse(self, s: Term) -> Term:
        return self.transform(s, s.sort, lambda elements: list(reversed(elements)), True)

    def counts(self, s: Term) -> list[tuple[Term, int]]:
        """Elements with how often they stand there. One may be listed several times."""
        parts, stack = {s: 0}, [s]
        while stack:
            part = stack.pop()
            for arg in part.args[: {"word": 0, "seq.power": 1}.get(part.op, 2)]:
                if arg not in parts:
                    parts[arg] = 0
                    stack.append(arg)
        parts[s], result = 1, []
        for part in sorted(parts, key=self.length, reverse=True):
            if part.op == "word":
                result += [(element, parts[part]) for element in part.args]
            elif part.op == "seq.power":
                parts[part.args[0]] += parts[part] * part.args[1].index
            else:
                for arg in part.args:
                    parts[arg] += parts[part]
        return result

    def occurrences(self, text: Sequence[Term], pattern: Sequence[Term]) -> Iterator[int]:
        """Where the pattern, which is not empty, stands. They do not overlap."""
        names: dict[Term, str] = {}
        for element in dict.fromkeys([*pattern, *text]):
            known = names if element.flags & AMBIGUOUS else ()
            same = next((names[x] for x in known if self._equal_elements(x, element)), None)
            if len(names) > 0x10FFFF:
                raise Unevaluated("a search meets too many different elements")
            names[element] = same or chr(len(names))
        haystack, needle = ("".join([names[x] for x in part]) for part in (text, pattern))
        position = haystack.find(needle)
        while position >= 0:
            yield position
            position = haystack.find(needle, position + len(needle))

    def find(self, s: Term, part: Term) -> int:
        """The first position of `part`, or -1."""
        m = self.length(part)
        if m >= self.length(s) or not m or (m > SHORT and self.stands_at(s, part, 0)):
            return 0 if self.stands_at(s, part, 0) else -1
        pattern = self.spell(part)
        done: dict[Term, int] = {}

        def within(piece: Term, start: int, stop: int) -> int:
            start = max(start, 0)
            text = self.spell(self.slice(piece, start, stop))
            return next((start + k for k in self.occurrences(text, pattern)), -1)

        def visit(piece: Term) -> int:
            if piece not in done:
                if self.length(piece) <= max(4 * m, 8 * SHORT):
                    found = within(piece, 0, self.length(piece))
                else:
                    n, found = self.length(piece.args[0]), visit(piece.args[0])
                    if found < 0:
                        found = within(piece, n - m + 1, n + m - 1)
                    if found < 0 and piece.op == "seq.++" and visit(piece.args[1]) >= 0:
                        found = n + visit(piece.args[1])
                done[piece] = found
            return done[piece]

        return visit(s)

    def common_prefix(self, s: Term, t: Term) -> int:
        low, high = 0, min(self.length(s), self.length(t))
        while low < high:
            middle = (low + high + 1) // 2
            if self._agree(s, low, t, low, middle - low):
                low = middle
            else:
                high = middle - 1
        return low
