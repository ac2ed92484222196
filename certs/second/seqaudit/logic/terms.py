"""Terms, and their normal forms. Each term is made once, so `is` says "written the same"."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from decimal import Decimal
from fractions import Fraction
from operator import attrgetter
from typing import Any

from .. import limits
from ..errors import IllSorted, require
from .ranges import unite
from .sorts import BOOL, CHAR, INT, STRING, Sort, seq_of

Number = int | Fraction

# What a term may hold, at any depth. The flags spare a walk through those that do not.
COMPREHENSION = 1
FRESH = 2  # a fresh function or a witness
CALL = 4
REGISTERS = 8  # a state of a machine with registers
AMBIGUOUS = 16  # of a value term: another one may have the same value
_FLAGS = {
    "comprehension": COMPREHENSION,
    "fresh": FRESH | CALL,
    "witness": FRESH,
    "**": CALL,
    "const": AMBIGUOUS,
    "seq.++": AMBIGUOUS,
    "seq.power": AMBIGUOUS,
}


class Term:
    """A head, which is `op` with its `index`, a sort and arguments.

    Besides the heads of the specification there are `comprehension`, of a lambda, and `hole`,
    a constant that stands for a bound variable while the checker works below its binder.
    `loose` counts the binders that the term needs around it. `hole` is its newest hole, or 0.
    """

    __slots__ = ("args", "flags", "hole", "id", "index", "loose", "normal", "op", "sort")

    def __init__(self, op: str, index: Any, sort: Sort, args: tuple[Term, ...]) -> None:
        self.op, self.index, self.sort, self.args = op, index, sort, args
        self.id: int = len(_terms) + 1
        self.normal: Term | None = None
        loose = hole = 0
        flags = _FLAGS.get(op, 0)
        for arg in args:
            flags |= arg.flags
            if arg.loose > loose:  # noqa: PLR1730
                loose = arg.loose
            if arg.hole > hole:  # noqa: PLR1730
                hole = arg.hole
        if op == "variable":
            loose = index + 1
        elif op == "hole":
            hole = index
        elif op == "lambda":
            loose = max(0, loose - len(sort.args) + 1)
        elif op == "symbol" and args:
            flags |= CALL
        elif op in ("state", "preimage") and index[0].has_registers:
            flags |= REGISTERS
        self.loose: int = loose
        self.hole: int = hole
        self.flags: int = flags | AMBIGUOUS if sort.kind == "RegEx" else flags


_terms: dict[tuple[str, Any, Sort, tuple[Term, ...]], Term] = {}
by_age: Callable[[Term], int] = attrgetter("id")


def make(op: str, sort: Sort, args: tuple[Term, ...] = (), index: Any = None) -> Term:
    """Takes the sorts on trust. `signatures.build` tests them."""
    key = (op, index, sort, args)
    term = _terms.get(key)
    if term is None:
        term = _terms[key] = Term(op, index, sort, args)
    return term


def remake(term: Term, args: Iterable[Term]) -> Term:
    return make(term.op, term.sort, tuple(args), term.index)


def new_hole(sort: Sort) -> Term:
    return make("hole", sort, (), len(_terms) + 1)


TRUE, FALSE = make("true", BOOL), make("false", BOOL)


def forget_terms() -> None:
    """Frees the terms of one audit. None but the truth values may be used afterwards."""
    _terms.clear()
    _terms.update({(term.op, None, BOOL, ()): term for term in (TRUE, FALSE)})


def truth(value: bool) -> Term:
    return TRUE if value else FALSE


def number(value: Number, sort: Sort = INT) -> Term:
    return make("number", sort, (), value.numerator if value.denominator == 1 else value)


def from_digits(digits: str) -> int:
    require(len(digits) <= limits.DIGITS, "a numeral has too many digits")
    # `int` refuses long texts.
    return int(digits) if len(digits) < 600 else int(Decimal(digits))


def word(element: Sort, elements: Iterable[Term] = ()) -> Term:
    return make("word", seq_of(element), tuple(elements))


def string(text: str) -> Term:
    return make("word", STRING, tuple([number(ord(letter), CHAR) for letter in text]))


def subterms(
    roots: Iterable[Term],
    beyond: Callable[[Term], Iterable[Term]] | None = None,
    seen: set[Term] | None = None,
) -> Iterator[Term]:
    """Each subterm that is not yet `seen`. `beyond` gives further terms to which one leads."""
    seen = set() if seen is None else seen
    stack = list(roots)
    while stack:
        term = stack.pop()
        if term not in seen:
            seen.add(term)
            yield term
            stack += term.args
            if beyond:
                stack += beyond(term)


# A function is known by its head and its signature, whose last sort is that of the result.
Function = tuple[str, Any, tuple[Sort, ...]]


def function_called(term: Term) -> Function:
    return term.op, term.index, (*[arg.sort for arg in term.args], term.sort)


def normal(term: Term) -> Term:
    """Two terms are alike just if their normal forms are the same."""
    result = term.normal
    if result is not None:
        return result
    op = term.op
    args = [arg.normal or normal(arg) for arg in term.args]
    if op == "not":
        result = not_(args[0])
    elif op == "and":
        result = and_(args)
    elif op == "or":
        result = or_(args)
    elif op == "=":
        result = eq(*args)
    elif op in ("re.union", "re.inter"):
        result = remake(term, sorted(args, key=by_age))
    elif op == "exists" and args[0].args[0] is FALSE:
        result = FALSE
    elif op == "char.in":
        result = make(op, BOOL, tuple(args), unite(term.index))
    else:
        result = remake(term, args) if args else term
    term.normal = result.normal = result
    return result


# These four give normal forms.


def not_(formula: Term) -> Term:
    formula = formula.normal or normal(formula)
    if formula.op == "not":
        return formula.args[0]
    if formula is TRUE or formula is FALSE:
        return truth(formula is FALSE)
    if formula.sort is not BOOL:
        raise IllSorted(f"not takes no {formula.sort}")
    return _normal_formula("not", (formula,))


def and_(formulas: Iterable[Term]) -> Term:
    return _junction("and", TRUE, FALSE, formulas)


def or_(formulas: Iterable[Term]) -> Term:
    return _junction("or", FALSE, TRUE, formulas)


def eq(left: Term, right: Term) -> Term:
    if left.sort is not right.sort or left.sort.kind == "function":
        raise IllSorted(f"= does not compare {left.sort} with {right.sort}")
    left, right = normal(left), normal(right)
    if left is right:
        return TRUE
    return _normal_formula("=", (left, right) if left.id < right.id else (right, left))


def _junction(op: str, neutral: Term, absorbing: Term, formulas: Iterable[Term]) -> Term:
    members = {formula.normal or normal(formula) for formula in formulas}
    for member in members:
        if member.sort is not BOOL:
            raise IllSorted(f"{op} takes only formulas")
    if absorbing in members:
        return absorbing
    members.discard(neutral)
    if len(members) < 2:
        return members.pop() if members else neutral
    return _normal_formula(op, tuple(sorted(members, key=by_age)))


def _normal_formula(op: str, args: tuple[Term, ...]) -> Term:
    term = make(op, BOOL, args)
    term.normal = term
    return term
