"""The rules `farkas`, `expand` and `weights`."""

from ..errors import require
from ..evidence.cbor import as_list
from ..logic.binders import at_witness, bind
from ..logic.signatures import build, ite, le, lt, plus, times
from ..logic.terms import Number, Term, and_, eq, new_hole, not_, or_
from .context import Clause, Context
from .linear import add_to


def farkas(context: Context, clause: Clause, multipliers: object) -> None:
    total: dict[Term, Number] = {}
    constant: Number = 0
    strict = False
    for literal, factor in zip(clause, context.tables.terms(as_list(multipliers, len(clause)))):
        require(factor.op == "number" and factor.index > 0, "a multiplier is no positive numeral")
        bound = context.forms.negation(literal)
        add_to(total, bound[0], factor.index)
        constant, strict = constant + factor.index * bound[1], strict or bound[2]
    require(not total, "the unknowns do not cancel")
    require(constant > 0 or (constant == 0 and strict), "the sum is no contradiction")


def expand(context: Context, clause: Clause) -> None:
    polynomial = context.forms.polynomial
    same = any(t.op == "<=" and polynomial(t.args[0]) == polynomial(t.args[1]) for t in clause)
    require(same, "no literal has the same polynomial on both sides")


def weights(context: Context, listed: object, literals: object, others: object) -> list[Clause]:
    pairs = context.tables.pairs(listed)
    require(pairs, "there is no collection")
    total = plus(0, *[times(k, build("finite.size", collection)) for k, collection in pairs])
    constants, rest = context.tables.terms(literals), context.tables.terms(others)
    require(len(set(constants)) == len(constants), "two literals are the same")
    for x in constants:
        numerals = x.args if x.op == "word" else [x]
        require(all(part.op == "number" for part in numerals), "an element is no literal")
    elements = constants + rest
    require(len(elements) * len(rest) <= 2**22, "there are too many elements")

    def weight(x: Term) -> Term:
        return plus(0, *[times(k, build("finite.count", x, c)) for k, c in pairs])

    named = [
        weight(x)
        if k < max(len(constants), 1)
        else ite(or_([eq(y, x) for y in elements[:k]]), 0, weight(x))
        for k, x in enumerate(elements)
    ]
    e = new_hole(pairs[0][1].sort.element)
    other = bind([e], and_([lt(0, weight(e)), *[not_(eq(e, x)) for x in elements]]))
    return [[le(total, plus(0, *named)), at_witness(other)]]
