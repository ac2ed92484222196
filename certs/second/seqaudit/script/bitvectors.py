"""The operators on bit-vectors, as arithmetic on their numbers."""

from collections.abc import Callable, Sequence
from functools import reduce

from ..errors import IllSorted, require
from ..logic.signatures import build, ite, le, lt, plus, times
from ..logic.sorts import bits_of
from ..logic.terms import Term, and_, eq, not_, number, or_
from .coercions import as_integer


def wrap(entry: Term, width: int) -> Term:
    return build("int2bv", entry, sort=bits_of(width))


def _top(x: Term, k: int) -> Term:
    return ite(le(1 << k, x), 1, 0)


def _signed(x: Term, w: int) -> Term:
    return plus(x, times(-(1 << w), _top(x, w - 1)))


def _flip(x: Term, y: Term, w: int) -> Term:
    return ite(le(1 << (w - 1), y), plus(0, times(-1, x)), x)


def _div(x: Term, divisor: int) -> Term:
    return build("div", x, number(divisor))


def _quot(x: Term, y: Term) -> Term:
    return ite(eq(y, number(0)), -1, build("div", x, y))


def _rest(x: Term, y: Term) -> Term:
    return ite(eq(y, number(0)), x, build("mod", x, y))


def _size(x: Term, w: int) -> Term:
    return _flip(_signed(x, w), x, w)


def _both(a: Term, b: Term, w: int) -> Term:
    summands = []
    for k in reversed(range(w)):
        summands.append(ite(and_([le(1 << k, a), le(1 << k, b)]), 1 << k, 0))
        a, b = (plus(x, times(-(1 << k), _top(x, k))) for x in (a, b))
    return plus(*summands)


def _shift(op: Callable[[Term, int], Term], x: Term, b: Term, w: int) -> Term:
    result = op(x, 1 << w)
    for k in range(w):
        result = ite(eq(b, number(k)), op(x, 1 << k), result)
    return result


def _invert(x: Term, w: int) -> Term:
    return plus((1 << w) - 1, times(-1, x))


Entry = Callable[[Term, Term, int], Term]
_ENTRIES: dict[str, Entry] = {
    "bvadd": lambda a, b, w: plus(a, times(1, b)),
    "bvsub": lambda a, b, w: plus(a, times(-1, b)),
    "bvmul": lambda a, b, w: times(a, b),
    "bvudiv": lambda a, b, w: _quot(a, b),
    "bvurem": lambda a, b, w: _rest(a, b),
    "bvsdiv": lambda a, b, w: _flip(_flip(_quot(_size(a, w), _size(b, w)), a, w), b, w),
    "bvsrem": lambda a, b, w: _flip(_rest(_size(a, w), _size(b, w)), a, w),
    "bvsmod": lambda a, b, w: _flip(_rest(_flip(_signed(a, w), b, w), _size(b, w)), b, w),
    "bvand": _both,
    "bvor": lambda a, b, w: plus(plus(a, times(1, b)), times(-1, _both(a, b, w))),
    "bvxor": lambda a, b, w: plus(plus(a, times(1, b)), times(-2, _both(a, b, w))),
    "bvnand": lambda a, b, w: _invert(_both(a, b, w), w),
    "bvnor": lambda a, b, w: _invert(_ENTRIES["bvor"](a, b, w), w),
    "bvxnor": lambda a, b, w: _invert(_ENTRIES["bvxor"](a, b, w), w),
    "bvshl": lambda a, b, w: _shift(times, a, b, w),
    "bvlshr": lambda a, b, w: _shift(_div, a, b, w),
    "bvashr": lambda a, b, w: _shift(_div, _signed(a, w), b, w),
}
_UNARY: dict[str, Callable[[Term, int], Term]] = {
    "bv2nat": lambda a, w: a,
    "bv2int": lambda a, w: a,
    "ubv_to_int": lambda a, w: a,
    "sbv_to_int": _signed,
    "bvnot": lambda a, w: wrap(_invert(a, w), w),
    "bvneg": lambda a, w: wrap(plus(a, times(-2, a)), w),
    "bvnego": lambda a, w: eq(a, number(1 << (w - 1))),
}
_COMPARISONS: dict[str, Callable[[Term, Term], Term]] = {
    "le": le,
    "lt": lt,
    "ge": lambda a, b: le(b, a),
    "gt": lambda a, b: lt(b, a),
}
_OVERFLOWS = ("addo", "subo", "mulo", "mul_noovfl")
_NESTED = ("bvadd", "bvmul", "bvand", "bvor", "bvxor", "concat")
NAMES = {*_ENTRIES, *_UNARY, "concat", "bvcomp", "bvsdivo", "bvsmul_noudfl"}
NAMES |= {f"bv{sign}{test}" for sign in "us" for test in (*_COMPARISONS, *_OVERFLOWS)}
INDEXED = ("extract", "zero_extend", "sign_extend", "repeat", "rotate_left", "rotate_right")
DIVISIONS = ("bvudiv", "bvurem", "bvsdiv", "bvsrem", "bvsmod")
CONVERSIONS = ("bv2nat", "bv2int", "ubv_to_int", "sbv_to_int", "int2bv", "int_to_bv", "nat2bv")


def _binary(name: str, left: Term, right: Term) -> Term:
    w, v = left.sort.width, right.sort.width
    a, b = as_integer(left), as_integer(right)
    if name == "concat":
        return wrap(plus(b, times(1 << v, a)), w + v)
    if w != v:
        raise IllSorted(f"{name} takes bit-vectors of one width")
    if name in _ENTRIES:
        return wrap(_ENTRIES[name](a, b, w), w)
    if name == "bvcomp":
        return wrap(ite(eq(a, b), 1, 0), 1)
    low, high, test = 0, 1 << w, name[3:]
    if name[2] == "s":
        a, b, low, high = _signed(a, w), _signed(b, w), -(high >> 1), high >> 1
    if test in _COMPARISONS:
        return _COMPARISONS[test](a, b)
    if test == "divo":
        return and_([eq(a, number(low)), eq(b, number(-1))])
    entry = _ENTRIES["bv" + test[:3]](a, b, w)
    under, over = lt(entry, low), le(high, entry)
    return {"mul_noovfl": not_(over), "mul_noudfl": not_(under)}.get(test) or or_([under, over])


def operator(name: str, args: Sequence[Term]) -> Term:
    widths = [arg.sort.width for arg in args]
    if name in _UNARY:
        require(len(args) == 1, f"{name} takes one argument")
        return _UNARY[name](as_integer(args[0]), widths[0])
    require(args if name in _NESTED else len(args) == 2, f"{name} takes two arguments")
    return reduce(lambda left, right: _binary(name, left, right), args)


def indexed(name: str, indices: Sequence[int], args: Sequence[Term]) -> Term:
    require(len(args) == 1, f"{name} takes one argument")
    require(len(indices) == (2 if name == "extract" else 1), f"{name} takes other indices")
    w, a, n = args[0].sort.width, as_integer(args[0]), indices[0]
    if name == "extract":
        require(indices[1] <= n < w, "extract reaches outside the bit-vector")
        return wrap(_div(a, 1 << indices[1]), n - indices[1] + 1)
    if name in ("zero_extend", "sign_extend"):
        return wrap(a if name == "zero_extend" else _signed(a, w), w + n)
    if name == "repeat":
        sort, entry = bits_of(w * n), a
        for _ in range(n - 1):
            entry = plus(a, times(1 << w, entry))
        return wrap(entry, sort.width)
    k = n % w if name == "rotate_right" else w - n % w
    return wrap(_div(plus(a, times(1 << w, a)), 1 << k), w)
