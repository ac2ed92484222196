"""The reductions of the operators of logic, arithmetic, arrays, sequences and regexes."""

from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import reduce
from itertools import pairwise

from .. import limits
from ..errors import IllSorted, Refusal, require
from ..logic.binders import domain
from ..logic.signatures import SIGNATURES, build, fields_of, ite, le, lt, neg, plus, to_re
from ..logic.sorts import CHAR, INT, REAL, Sort, make_sort, regex_of
from ..logic.terms import Term, and_, eq, not_, number, or_, word
from . import bitvectors
from .coercions import as_integer, coerce, one_index, read_at, unify
from .comprehensions import choose, equal, index_sort, select, store
from .scope import all_distinct

CORE = {"true", "false", "not", "=>", "and", "or", "xor", "=", "distinct", "ite"}
ORDERS = ("partial-order", "linear-order", "tree-order", "piecewise-linear-order")
_SHARED = """++ len at update indexof last_indexof indexof_re replace replace_all replace_re
    replace_re_all rev prefixof suffixof contains in_re to_re"""
SPELLINGS = {f"str.{name}": f"seq.{name}" for name in _SHARED.split()}
for _name, _others in {
    "=>": "implies",
    "=": "iff",
    "ite": "if",
    "<=": "char.<=",
    "seq.extract": "str.substr",
    "seq.replace_all": "str.replaceall",
    "seq.foldl": "seq.fold_left",
    "seq.foldli": "seq.fold_lefti",
    "str.to_int": "str.to.int str.to-int",
    "str.from_int": "int.to.str str.from-int str.from.int",
    "str.to_code": "str.code",
    "str.to_lower": "str.tolower",
    "str.to_upper": "str.toupper",
    "seq.in_re": "str.in.re str.in-re seq.in.re",
    "seq.to_re": "str.to.re str.to-re seq.to.re",
    "re.none": "re.nostr re.empty",
    "re.comp": "re.complement",
    "re.of.pred": "re.of_pred",
}.items():
    SPELLINGS |= dict.fromkeys(_others.split(), _name)

# The heads that no script can write.
_HIDDEN = {"word", "height", "reach", "char.in", "abstract", "element", "order", "int2bv"}
_HIDDEN |= {"pick.proposal", "arrange.proposal"}
_HIDDEN |= {name for name in SIGNATURES if name.startswith("finite.")}

# How many arguments the function has that each of these takes first.
FUNCTION_ARITY = {"seq.mapi": 2, "seq.foldl": 2, "seq.foldli": 3, "set.fold": 2, "bag.fold": 2}
FUNCTION_ARITY |= dict.fromkeys(["seq.map", "seq.filter", "re.of.pred", "re.unmap"], 1)
FUNCTION_ARITY |= {"re.unfilter": 1}
FUNCTION_ARITY |= {f"{k}.{f}": 1 for k in ("set", "bag") for f in ("map", "filter", "all", "some")}


def _numbers(args: Sequence[Term]) -> list[Term]:
    terms = unify(args)
    if terms[0].sort not in (INT, REAL):
        raise IllSorted(f"a number is needed, and not {terms[0].sort}")
    return terms


def _several(op: str, args: Sequence[Term]) -> Term:
    term = build(op, *args)
    return args[0] if len(args) == 1 else term


def add_up(args: Sequence[Term]) -> Term:
    return _several("+", _numbers(args))


def _chain(link: Callable[[Term, Term], Term], args: Sequence[Term]) -> Term:
    return and_([link(a, b) for a, b in pairwise(unify(args))])


def _minus(args: Sequence[Term]) -> Term:
    first, *rest = _numbers(args)
    return plus(first, *map(neg, rest)) if rest else neg(first)


def _divide(a: Term, b: Term) -> Term:
    a, b = coerce(a, REAL), coerce(b, REAL)
    if a.op == b.op == "number" and b.index != 0:
        return number(Fraction(a.index) / b.index, REAL)
    return build("/", a, b)


def _signed_like(sign: Term, term: Term) -> Term:
    return ite(le(number(0, sign.sort), sign), term, neg(term))


def _abs(args: Sequence[Term]) -> Term:
    [term] = _numbers(args)
    return _signed_like(term, term)


def _power(name: str, base: Term, exponent: Term) -> Term:
    [base] = _numbers([base])
    n = exponent.index if exponent.op == "number" and exponent.sort in (INT, REAL) else -1
    if n.denominator != 1 or not (1 if name == "^" else 0) <= n <= 4096:
        require(name == "**", "^ takes a numeral from 1 to 4096")
        return build("**", base, exponent)
    return reduce(lambda a, b: build("*", a, b), [base] * n) if n else number(1, base.sort)


def _is_int(args: Sequence[Term]) -> Term:
    real = coerce(args[0], REAL)
    return eq(build("to_real", build("to_int", real)), real)


def _loop(regex: Term, least: int, most: int | None = None) -> Term:
    return build("re.loop", regex, index=(least, most))


def _counted_loop(args: Sequence[Term]) -> Term:
    for count in args[1:]:
        fits = count.op == "number" and count.sort is INT and 0 <= count.index <= limits.INDEX
        require(fits, f"a loop's counts are numerals up to {limits.INDEX}")
    return _loop(args[0], *[count.index for count in args[1:]])


def _regex_concat(args: Sequence[Term]) -> Term:
    build("re.union", *args)  # One argument must be a regex too.
    return reduce(lambda rest, first: build("re.++", first, rest), reversed(args))


def _fold(op: str, args: Sequence[Term]) -> Term:
    *before, start, sequence = args
    domain(args[0])
    return build(op, *before, coerce(start, args[0].sort.element), sequence)


def _is_plain(array: Term, given: Sequence[Term]) -> bool:
    """Whether there is just one index, which is then not coerced."""
    return len(given) == 1 and index_sort(array).kind != "Indices"


def _select(args: Sequence[Term]) -> Term:
    return select(*args) if _is_plain(args[0], args[1:]) else read_at(args[0], args[1:])


def _store(args: Sequence[Term]) -> Term:
    array, *given, value = args
    index_sort(array)
    return store(array, given[0] if _is_plain(array, given) else one_index(array, given), value)


def _tuple(args: Sequence[Term]) -> Term:
    return build("construct", *args, index=0, sort=make_sort("Tuple", [a.sort for a in args]))


# The least and the greatest number of arguments, and the reduction.
_REDUCTIONS: dict[str, tuple[int, int | None, Callable[[Sequence[Term]], Term]]] = {
    "not": (1, 1, lambda a: not_(a[0])),
    "and": (0, None, and_),
    "or": (0, None, or_),
    "=>": (2, None, lambda a: or_([*map(not_, a[:-1]), a[-1]])),
    "xor": (2, None, lambda a: reduce(lambda p, q: not_(eq(and_([p]), q)), a)),
    "=": (2, None, lambda a: _chain(equal, a)),
    "distinct": (2, None, lambda a: all_distinct(unify(a))),
    "ite": (3, 3, lambda a: choose(a[0], *unify(a[1:]))),
    "<=": (2, None, lambda a: _chain(le, a)),
    "<": (2, None, lambda a: _chain(lt, a)),
    ">=": (2, None, lambda a: _chain(lambda x, y: le(y, x), a)),
    ">": (2, None, lambda a: _chain(lambda x, y: lt(y, x), a)),
    "+": (1, None, add_up),
    "*": (1, None, lambda a: _several("*", _numbers(a))),
    "-": (1, None, _minus),
    "/": (2, None, lambda a: reduce(_divide, a)),
    "div": (2, None, lambda a: reduce(lambda x, y: build("div", x, y), a)),
    "abs": (1, 1, _abs),
    "rem": (2, 2, lambda a: _signed_like(a[1], build("mod", *a))),
    "to_real": (1, 1, lambda a: coerce(a[0], REAL)),
    "to_int": (1, 1, lambda a: build("to_int", coerce(a[0], REAL))),
    "is_int": (1, 1, _is_int),
    "**": (2, 2, lambda a: _power("**", *a)),
    "^": (2, 2, lambda a: _power("^", *a)),
    "select": (2, None, _select),
    "@": (2, None, lambda a: read_at(a[0], a[1:])),
    "store": (3, None, _store),
    "tuple": (0, None, _tuple),
    "tuple.unit": (0, 0, _tuple),
    "seq.unit": (1, 1, lambda a: word(a[0].sort, a)),
    "seq.++": (1, None, lambda a: _several("seq.++", a)),
    "seq.indexof": (2, 3, lambda a: build("seq.indexof", *[*a, number(0)][:3])),
    "seq.foldl": (3, 3, lambda a: _fold("seq.foldl", a)),
    "seq.foldli": (4, 4, lambda a: _fold("seq.foldli", a)),
    "str.<": (2, None, lambda a: _chain(lambda s, t: build("str.<", s, t), a)),
    "str.<=": (2, None, lambda a: _chain(lambda s, t: build("str.<=", s, t), a)),
    "char.is_digit": (1, 1, lambda a: build("str.is_digit", word(a[0].sort, a))),
    "char.to_bv": (1, 1, lambda a: bitvectors.wrap(as_integer(coerce(a[0], CHAR)), 18)),
    "seq.to_re": (1, 1, lambda a: to_re(a[0])),
    "re.*": (1, 1, lambda a: _loop(a[0], 0)),
    "re.+": (1, 1, lambda a: _loop(a[0], 1)),
    "re.opt": (1, 1, lambda a: _loop(a[0], 0, 1)),
    "re.loop": (2, 3, _counted_loop),
    "re.++": (1, None, _regex_concat),
    "re.union": (1, None, lambda a: _several("re.union", a)),
    "re.inter": (1, None, lambda a: _several("re.inter", a)),
    "re.diff": (2, None, lambda a: build("re.inter", a[0], *[build("re.comp", r) for r in a[1:]])),
}


NAMES = {*_REDUCTIONS, *SPELLINGS, *bitvectors.NAMES, *SIGNATURES.keys() - _HIDDEN}


def operator(name: str, args: Sequence[Term], stated: Sort | None) -> Term:
    if name in _REDUCTIONS:
        least, most, reduction = _REDUCTIONS[name]
        if len(args) < least or (most is not None and len(args) > most):
            raise Refusal(f"{name} cannot take {len(args)} arguments")
        return reduction(args)
    if name in bitvectors.NAMES:
        return bitvectors.operator(name, args)
    if name in ("re.none", "re.all", "re.allchar"):
        return build(name, *args, sort=stated or regex_of(CHAR))
    if name == "seq.empty" and not args:
        return build("word", sort=stated)
    if name == "const":
        return build(name, *args, sort=stated)
    require(name in SIGNATURES and name not in _HIDDEN, f"{name!a} is not declared")
    return build(name, *args)


def _pseudo_boolean(name: str, numbers: Sequence[int], args: Sequence[Term]) -> Term:
    counting = name in ("at-most", "at-least")
    require(len(numbers) == (1 if counting else 1 + len(args)), f"{name} takes other indices")
    weights = [1] * len(args) if counting else numbers[1:]
    total, bound = plus(0, *[ite(p, w, 0) for p, w in zip(args, weights)]), number(numbers[0])
    if name == "pbeq":
        return eq(total, bound)
    return le(total, bound) if name in ("pble", "at-most") else le(bound, total)


def indexed(name: str, numbers: Sequence[int], args: Sequence[Term]) -> Term:
    """An operator whose indices are numerals."""
    if name in ("pble", "pbge", "pbeq", "at-most", "at-least"):
        return _pseudo_boolean(name, numbers, args)
    require(max(numbers) <= limits.INDEX, "an index is out of range")
    if name in bitvectors.INDEXED:
        return bitvectors.indexed(name, numbers, args)
    n, shape = numbers[0], (len(numbers), len(args))
    if name == "re.loop" and shape in ((1, 1), (2, 1)):
        return _loop(args[0], *numbers)
    if name == "re.^" and shape == (1, 1):
        return _loop(args[0], n, n)
    if name == "divisible" and shape == (1, 1) and n > 0:
        return eq(build("mod", args[0], number(n)), number(0))
    if name in ("int2bv", "int_to_bv", "nat2bv") and shape == (1, 1):
        return bitvectors.wrap(args[0], n)
    if name == "Char" and shape == (1, 0):
        return build("number", index=n, sort=CHAR)
    if name in ORDERS and shape == (1, 2):
        return build("order", *unify(args), index=(name, n))
    if name == "tuple.select" and shape == (1, 1) and args[0].sort.kind == "Tuple":
        return build("field", args[0], index=(0, n))
    if name == "tuple.update" and shape == (1, 2) and args[0].sort.kind == "Tuple":
        return with_field(args[0], 0, n, args[1])
    raise Refusal(f"(_ {name!a} ...) is unknown, or takes other indices or arguments")


def with_field(term: Term, constructor: int, field: int, value: Term) -> Term:
    fields = fields_of(term, constructor)
    require(field < len(fields), "there is no such field")
    fields[field] = coerce(value, fields[field].sort)
    return build("construct", *fields, index=constructor, sort=term.sort)
