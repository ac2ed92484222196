"""The sorts that each head takes and gives, and builders that test them."""

from collections.abc import Sequence
from functools import lru_cache
from typing import Any

from ..errors import IllSorted
from .machines import MACHINE_HEADS, Machine
from .sorts import (
    BOOL,
    CHAR,
    DATATYPES,
    INT,
    NUMERIC,
    REAL,
    STRING,
    Sort,
    array_of,
    constructors,
    function_of,
    largest,
    make_sort,
    match,
    parameter,
    put,
    regex_of,
    seq_of,
)
from .terms import Term, make, not_, number

A, B = parameter("A"), parameter("B")
SEQ, REGEX, ARRAY = seq_of(A), regex_of(A), array_of(A, B)
SET, BAG = make_sort("Set", [A]), make_sort("Bag", [A])
TEST, MAP = function_of(A, BOOL), function_of(A, B)

# Each row is some heads, and the sorts of their arguments and then of their result.
_ROWS: list[tuple[str, tuple[Sort, ...]]] = [
    ("true false", (BOOL,)),
    ("not and or", (BOOL, BOOL)),
    ("ite", (BOOL, A, A, A)),
    ("= <=", (A, A, BOOL)),
    ("+ *", (INT, INT)),
    ("+ *", (REAL, REAL)),
    ("div mod **", (INT, INT, INT)),
    ("/", (REAL, REAL, REAL)),
    ("to_real", (INT, REAL)),
    ("to_int", (REAL, INT)),
    ("char.to_int height", (A, INT)),
    ("int2bv", (INT, A)),
    ("char.in", (CHAR, BOOL)),
    ("select", (ARRAY, A, B)),
    ("store", (ARRAY, A, B, ARRAY)),
    ("const", (B, ARRAY)),
    ("abstract element", (A,)),
    ("order", (A, A, BOOL)),
    ("word", (A, SEQ)),
    ("seq.++ seq.rev", (SEQ, SEQ)),
    ("seq.len", (SEQ, INT)),
    ("seq.at seq.power", (SEQ, INT, SEQ)),
    ("seq.nth", (SEQ, INT, A)),
    ("seq.extract", (SEQ, INT, INT, SEQ)),
    ("seq.update", (SEQ, INT, SEQ, SEQ)),
    ("seq.contains seq.prefixof seq.suffixof", (SEQ, SEQ, BOOL)),
    ("seq.indexof", (SEQ, SEQ, INT, INT)),
    ("seq.last_indexof", (SEQ, SEQ, INT)),
    ("seq.indexof_re", (SEQ, REGEX, INT, INT)),
    ("seq.replace seq.replace_all", (SEQ, SEQ, SEQ, SEQ)),
    ("seq.replace_re seq.replace_re_all", (SEQ, REGEX, SEQ, SEQ)),
    ("seq.map", (MAP, SEQ, seq_of(B))),
    ("seq.filter", (TEST, SEQ, SEQ)),
    ("seq.mapi", (function_of(INT, A, B), INT, SEQ, seq_of(B))),
    ("seq.foldl", (function_of(B, A, B), B, SEQ, B)),
    ("seq.foldli", (function_of(INT, B, A, B), INT, B, SEQ, B)),
    ("str.< str.<=", (STRING, STRING, BOOL)),
    ("str.is_digit", (STRING, BOOL)),
    ("str.to_code str.to_int", (STRING, INT)),
    ("str.from_code str.from_int", (INT, STRING)),
    ("str.to_lower str.to_upper", (STRING, STRING)),
    ("seq.in_re", (SEQ, REGEX, BOOL)),
    ("re.none re.all re.allchar", (REGEX,)),
    ("seq.to_re", (SEQ, REGEX)),
    ("re.range", (STRING, STRING, regex_of(CHAR))),
    ("re.of.pred", (TEST, REGEX)),
    ("re.++ reach", (REGEX, REGEX, REGEX)),
    ("re.union re.inter re.comp re.reverse re.loop", (REGEX, REGEX)),
    ("re.unmap", (MAP, regex_of(B), REGEX)),
    ("re.unfilter", (TEST, REGEX, REGEX)),
    ("re.unreplace re.unreplace_all", (REGEX, SEQ, REGEX, REGEX)),
    ("finite.member", (A, SET, BOOL)),
    ("finite.sum finite.remove", (BAG, BAG, BAG)),
    ("finite.map", (MAP, BAG, make_sort("Bag", [B]))),
    ("finite.to_set", (BAG, SET)),
    ("finite.to_bag", (SET, BAG)),
    ("finite.of_seq", (SEQ, BAG)),
    ("finite.range", (INT, INT, make_sort("Set", [INT]))),
    ("finite.pick", (BAG, A, A)),
    ("finite.arrange", (BAG, SEQ, SEQ)),
]
for _either in (SET, BAG):
    _ROWS += [
        ("finite.count", (A, _either, INT)),
        ("finite.size", (_either, INT)),
        ("finite.union finite.inter finite.minus", (_either, _either, _either)),
        ("finite.filter", (TEST, _either, _either)),
        ("pick.proposal", (_either, A)),
        ("arrange.proposal", (_either, SEQ)),
    ]
SIGNATURES: dict[str, list[tuple[Sort, ...]]] = {}
for _names, _signature in _ROWS:
    for _name in _names.split():
        SIGNATURES.setdefault(_name, []).append(_signature)

# These repeat their one argument, at least so often.
_REPEATED = {"and": 0, "or": 0, "word": 0, "+": 1, "*": 1, "seq.++": 1}
_REPEATED |= {"re.union": 1, "re.inter": 1}
# The kinds of sort that `A` may be.
_KINDS = {
    "<=": NUMERIC,
    "char.to_int": ("Char", "BitVec"),
    "int2bv": ("BitVec",),
    "height": ("Seq", *DATATYPES),
    "abstract": ("declared",),
    "element": ("declared",),
}


@lru_cache(maxsize=4096)
def _from_table(op: str, sorts: tuple[Sort, ...], stated: Sort | None) -> Sort | None:
    for *patterns, result in SIGNATURES.get(op, []):
        if op in _REPEATED and len(sorts) >= _REPEATED[op]:
            patterns *= len(sorts)
        binding: dict[Sort, Sort] = {}
        if (
            len(patterns) == len(sorts)
            and all(match(pattern, sort, binding) for pattern, sort in zip(patterns, sorts))
            and (stated is None or match(result, stated, binding))
            and (op not in _KINDS or (A in binding and binding[A].kind in _KINDS[op]))
        ):
            result = put(result, binding)
            return None if "parameter" in result.kinds else result
    return None


def _of_datatype(op: str, index: Any, sorts: tuple[Sort, ...], stated: Sort | None) -> Sort | None:
    if op == "construct":
        known = constructors(stated) if stated else []
        return stated if index < len(known) and known[index] == sorts else None
    known = constructors(sorts[0]) if len(sorts) == 1 else []
    if op == "is":
        return BOOL if index < len(known) else None
    constructor: int = index[0]
    field: int = index[1]
    fits = constructor < len(known) and field < len(known[constructor])
    return known[constructor][field] if fits else None


def _of_machine(op: str, machine: Machine, sorts: tuple[Sort, ...]) -> Sort | None:
    if machine.output is None:
        fits = op != "preimage" and sorts == machine.parameters
        return regex_of(machine.element) if fits else None
    if op == "preimage":
        last, result = regex_of(machine.output), regex_of(machine.element)
    else:
        last, result = seq_of(machine.element), seq_of(machine.output)
    return result if sorts == (*machine.parameters, last) else None


def _result(op: str, index: Any, args: Sequence[Term], stated: Sort | None) -> Sort | None:
    sorts = tuple([arg.sort for arg in args])
    if op in SIGNATURES:
        if op == "reach" and any(arg.loose or arg.hole for arg in args):
            return None
        return _from_table(op, tuple(set(sorts)) if op in _REPEATED else sorts, stated)
    if op in ("construct", "is", "field"):
        return _of_datatype(op, index, sorts, stated)
    if op in MACHINE_HEADS:
        return _of_machine(op, index[0], sorts) if index[1] in index[0].moves else None
    if op in ("exists", "witness"):
        if len(args) != 1 or args[0].op != "lambda" or sorts[0].element is not BOOL:
            return None
        if op == "exists":
            return BOOL
        return sorts[0].args[int(index)] if index < len(sorts[0].args) - 1 else None
    if stated is None:
        return None
    if op == "lambda":
        fits = stated.kind == "function" and sorts == (stated.element,)
    elif op == "number":
        fits = not args and stated.kind in NUMERIC and (stated is REAL or index.denominator == 1)
        fits = fits and (stated in (INT, REAL) or 0 <= index <= largest(stated))
    elif op == "finite.list":
        item = (*stated.args, INT) if stated.kind == "Bag" else stated.args
        fits = stated.kind in ("Set", "Bag") and sorts == item * (len(sorts) // len(item))
    else:
        fits = op in ("symbol", "fresh") or (op == "variable" and not args)
        fits = fits and all(sort.kind != "function" for sort in (*sorts, stated))
    return stated if fits else None


def build(op: str, *args: Term, index: Any = None, sort: Sort | None = None) -> Term:
    """A well-sorted term. `sort` is needed where the arguments do not give it."""
    result = _result(op, index, args, sort)
    if result is None or (sort is not None and result is not sort):
        given = " ".join(repr(arg.sort) for arg in args[:8])
        raise IllSorted(f"{op} does not take ({given})" + (f" to {sort}" if sort else ""))
    return make(op, result, args, index)


def _term(operand: Term | int) -> Term:
    return number(operand) if isinstance(operand, int) else operand


def plus(*operands: Term | int) -> Term:
    return build("+", *map(_term, operands))


def times(*operands: Term | int) -> Term:
    return build("*", *map(_term, operands))


def le(left: Term | int, right: Term | int) -> Term:
    return build("<=", _term(left), _term(right))


def lt(left: Term | int, right: Term | int) -> Term:
    return not_(le(right, left))


def ite(condition: Term, then: Term | int, otherwise: Term | int) -> Term:
    return build("ite", condition, _term(then), _term(otherwise))


def neg(term: Term) -> Term:
    if term.op == "number" and term.sort in (INT, REAL):
        return number(-term.index, term.sort)
    return times(number(-1, REAL if term.sort is REAL else INT), term)


def length(sequence: Term) -> Term:
    return build("seq.len", sequence)


def member(sequence: Term, regex: Term) -> Term:
    return build("seq.in_re", sequence, regex)


def to_re(sequence: Term) -> Term:
    return build("seq.to_re", sequence, index=0)


def cat(parts: Sequence[Term]) -> Term:
    return parts[0] if len(parts) == 1 else build("seq.++", *parts)


def fields_of(term: Term, constructor: int) -> list[Term]:
    count = len(constructors(term.sort)[constructor])
    return [build("field", term, index=(constructor, k)) for k in range(count)]
