"""The rules `bits` and `circuit`. Each formula here is a normal form."""

from collections.abc import Callable, Iterable

from .. import limits
from ..errors import Refusal, require
from ..logic.signatures import build, ite, le, plus, times
from ..logic.sorts import BOOL, INT
from ..logic.terms import FALSE, TRUE, Term, and_, eq, make, normal, not_, number, or_, truth
from .context import Clause, Context, both_ways, iff

# An integer in two's complement, from the lowest bit. The last formula repeats for ever.
Row = tuple[Term, ...]
ZERO, MINUS_ONE = (FALSE,), (TRUE,)


def bit(vector: Term, k: int) -> Term:
    if vector.op == "number":
        return truth(vector.index >> k & 1)
    shifted = build("div", build("char.to_int", vector), number(1 << k))
    return normal(le(1, build("mod", shifted, number(-2))))


def bits(context: Context, item: object) -> list[Clause]:
    t = context.tables.term(item)
    digits = [ite(bit(t, k), 1, 0) for k in range(t.sort.width)]
    total = plus(*[times(1 << k, digit) for k, digit in enumerate(digits)], 0)
    bounds = [[bound] for digit in digits for bound in (le(0, digit), le(digit, 1))]
    return [*bounds, *both_ways(build("char.to_int", t), total)]


def _trim(formulas: Iterable[Term]) -> Row:
    row = list(formulas)
    while len(row) > 1 and row[-1] is row[-2]:
        row.pop()
    require(len(row) <= limits.ROW, "a circuit is too wide")
    return tuple(row)


def _at(row: Row, k: int) -> Term:
    return row[min(k, len(row) - 1)]


def _columns(a: Row, b: Row) -> list[tuple[Term, Term]]:
    return [(_at(a, k), _at(b, k)) for k in range(max(len(a), len(b)) + 1)]


def _zip(gate: Callable[[Term, Term], Term], a: Row, b: Row) -> Row:
    return _trim([gate(x, y) for x, y in _columns(a, b)])


def _choose(c: Term, a: Term, b: Term) -> Term:
    if c is TRUE or c is FALSE or a is b:
        return b if c is FALSE else a
    if b is FALSE:
        return and_([c, a])
    if a is TRUE:
        return or_([c, b])
    if a is FALSE or b is TRUE:
        return _choose(not_(c), b, a)
    return normal(make("ite", BOOL, (c, a, b)))


def _xor(a: Term, b: Term) -> Term:
    for x, y in ((a, b), (b, a)):
        if x is FALSE or x is TRUE:
            return y if x is FALSE else not_(y)
    same = eq(a.args[0] if a.op == "not" else a, b.args[0] if b.op == "not" else b)
    return same if (a.op == "not") != (b.op == "not") else not_(same)


def _add(a: Row, b: Row, subtract: Term) -> Row:
    carry, row = subtract, []
    for left, right in _columns(a, b):
        inputs = (left, _xor(right, subtract), carry)
        x, y, z = sorted(inputs, key=lambda formula: formula is TRUE or formula is FALSE)
        differ = _xor(x, y)
        row.append(_xor(differ, z))
        if differ is not TRUE and (z is TRUE or z is FALSE):
            carry = or_([x, y]) if z is TRUE else and_([x, y])
        else:
            carry = _choose(differ, z, x)
    return _trim(row)


def _add_product(total: Row, a: Row, b: Row) -> Row:
    for k, factor in enumerate(a):
        if factor is not FALSE:
            shifted = _trim([*[FALSE] * k, *[and_([factor, x]) for x in b]])
            total = _add(total, shifted, truth(k == len(a) - 1))
    return total


def _divide(a: Row, b: Row) -> tuple[Row, Row]:
    """The quotient and the remainder, wherever `b` is not 0."""
    k = len(b) - 2
    if b == (*[FALSE] * k, TRUE, FALSE):
        return a[k:] or a[-1:], _trim([*[_at(a, j) for j in range(k)], FALSE])
    size = _add(ZERO, b, b[-1])
    remainder = _trim([and_([a[-1], x]) for x in _add(size, MINUS_ONE, FALSE)])
    backwards = [a[-1]]
    for digit in reversed(a[:-1]):
        doubled = _trim([digit, *remainder])
        less = _add(doubled, size, TRUE)
        kept = [_choose(less[-1], _at(doubled, j), _at(less, j)) for j in range(len(size) - 1)]
        remainder = _trim([*kept, FALSE])
        backwards.append(not_(less[-1]))
    return _add(ZERO, _trim(reversed(backwards)), b[-1]), remainder


class _Circuit:
    def __init__(self, swapped: Iterable[Term]) -> None:
        self._swapped = set(swapped)
        self._rows: dict[Term, Row] = {}

    def row(self, t: Term) -> Row:
        if t not in self._rows:
            self._rows[t] = self._new_row(t)
        return self._rows[t]

    def _new_row(self, t: Term) -> Row:
        op, args = t.op, t.args
        vector = args[0] if op == "char.to_int" else t
        if vector.sort.kind == "BitVec":
            return _trim([*[bit(vector, k) for k in range(vector.sort.width)], FALSE])
        require(t.sort is INT, "a circuit holds a term that is no integer")
        if op == "number":
            return _trim([truth(t.index >> k & 1) for k in range(t.index.bit_length() + 1)])
        if op == "+" or (op == "*" and len(args) == 2):
            return self._bitwise(t) or self._sum(args if op == "+" else (t,))
        if op in ("div", "mod") and args[1].op == "number" and args[1].index:
            return self._division(t)
        if op != "ite":
            raise Refusal(f"a circuit holds a {op}")
        c, x, y = args
        test = self.test(c)
        if test is TRUE:
            return self.row(x)
        guarded = y.op in ("div", "mod") and normal(c) is eq(y.args[1], number(0))
        otherwise = self._division(y) if guarded else self.row(y)
        then = ZERO if test is FALSE else self.row(x)
        return _zip(lambda p, q: _choose(test, p, q), then, otherwise)

    def _division(self, t: Term) -> Row:
        return _divide(self.row(t.args[0]), self.row(t.args[1]))[t.op == "mod"]

    def _bitwise(self, t: Term) -> Row | None:
        """`a + b` is `(a or b) + (a and b)`, and also `(a xor b) + 2 * (a and b)`."""
        if t.op != "+" or [(arg.op, len(arg.args)) for arg in t.args] != [("+", 2), ("*", 2)]:
            return None
        factor, common = t.args[1].args
        if factor.op != "number" or factor.index not in (-1, -2):
            return None
        a, b = (self.row(arg) for arg in t.args[0].args)
        if self.row(common) != _zip(lambda p, q: and_([p, q]), a, b):
            return None
        return _zip(_xor if factor.index == -2 else lambda p, q: or_([p, q]), a, b)

    def _sum(self, summands: Iterable[Term]) -> Row:
        total: Row = ZERO
        for u in summands:
            if u.op == "*" and len(u.args) == 2:
                x, y = u.args[::-1] if u in self._swapped else u.args
                total = _add_product(total, self.row(x), self.row(y))
            else:
                total = _add(total, self.row(u), FALSE)
        return total

    def test(self, c: Term) -> Term:
        if c is TRUE or c.op == "and":
            return and_([self.test(part) for part in c.args])
        require(c.op in ("=", "<="), f"a circuit tests a {c.op}")
        a, b = self.row(c.args[0]), self.row(c.args[1])
        if c.op == "=":
            return and_([not_(_xor(x, y)) for x, y in _columns(a, b)])
        return not_(_add(b, a, TRUE)[-1])


def circuit(context: Context, item: object, swapped: object) -> list[Clause]:
    t, gates = context.tables.term(item), _Circuit(context.tables.terms(swapped))
    if t.op in ("=", "<="):
        return iff(t, gates.test(t))
    require(t.op in ("int2bv", "ite"), "the term has no circuit")
    positions = range(t.sort.width)
    if t.op == "int2bv":
        outputs = [_at(gates.row(t.args[0]), k) for k in positions]
    else:
        c, a, b = normal(t.args[0]), gates.row(t.args[1]), gates.row(t.args[2])
        outputs = [_choose(c, _at(a, k), _at(b, k)) for k in positions]
    return [clause for k in positions for clause in iff(bit(t, k), outputs[k])]
