"""Linear forms and polynomials."""

import math
from fractions import Fraction

from .. import limits
from ..errors import require
from ..logic.sorts import REAL
from ..logic.terms import Number, Term

# The coefficient of each unknown, none of which is 0, and the number.
Form = tuple[dict[Term, Number], Number]
# `d <= 0` or `d < 0`: the form of `d`, and whether the bound is strict.
Bound = tuple[dict[Term, Number], Number, bool]
# The coefficient of each monomial, which lists the ages of its factors in order.
Polynomial = dict[tuple[int, ...], Number]


def _is_small(value: Number) -> bool:
    return max(value.numerator.bit_length(), value.denominator.bit_length()) <= limits.NUMBER_BITS


def add_to(total: dict[Term, Number], unknowns: dict[Term, Number], factor: Number) -> None:
    for unknown, coefficient in unknowns.items():
        total[unknown] = total.get(unknown, 0) + factor * coefficient
        if not total[unknown]:
            del total[unknown]


def _scale(form: Form, factor: Number) -> Form | None:
    result = {x: c * factor for x, c in form[0].items() if factor}, form[1] * factor
    return result if all(map(_is_small, (*result[0].values(), result[1]))) else None


class LinearForms:
    def __init__(self) -> None:
        self._forms: dict[Term, Form] = {}
        self._negations: dict[Term, Bound] = {}
        self._polynomials: dict[Term, Polynomial] = {}

    def of(self, term: Term) -> Form:
        form = self._forms.get(term)
        if form is None:
            form = self._forms[term] = self._through(term) or ({term: 1}, 0)
        return form

    def _through(self, term: Term) -> Form | None:
        op = term.op
        if op == "number":
            return {}, term.index
        if op in ("to_real", "char.to_int"):
            return self.of(term.args[0])
        if op not in ("+", "*", "/"):
            return None
        first, *rest = [self.of(arg) for arg in term.args]
        if op == "+":
            total = dict(first[0])
            for unknowns, _ in rest:
                add_to(total, unknowns, 1)
            return total, first[1] + sum(constant for _, constant in rest)
        if op == "/":
            unknowns, divisor = rest[0]
            return _scale(first, 1 / Fraction(divisor)) if divisor and not unknowns else None
        product: Form | None = first
        for factor in rest:
            if product is None or (product[0] and factor[0]):
                return None
            product = _scale(product, factor[1]) if product[0] else _scale(factor, product[1])
        return product

    def negation(self, literal: Term) -> Bound:
        """That of an inequality, with coprime coefficients, and rounded if no unknown is real."""
        if literal not in self._negations:
            self._negations[literal] = self._negate(literal)
        return self._negations[literal]

    def _negate(self, literal: Term) -> Bound:
        strict = True
        while literal.op == "not":
            literal, strict = literal.args[0], not strict
        require(literal.op == "<=", "a literal is no inequality")
        left, right = (self.of(side) for side in literal.args[:: -1 if strict else 1])
        unknowns, constant = dict(left[0]), left[1] - right[1]
        add_to(unknowns, right[0], -1)
        if not unknowns:
            return unknowns, constant, strict
        multiple = math.lcm(*[c.denominator for c in unknowns.values()])
        divisor = math.gcd(*[int(c * multiple) for c in unknowns.values()])
        unknowns = {x: int(c * multiple) // divisor for x, c in unknowns.items()}
        if multiple != divisor:
            constant = Fraction(constant * multiple) / divisor
        if any(x.sort is REAL for x in unknowns):
            return unknowns, constant, strict
        return unknowns, math.floor(constant) + 1 if strict else math.ceil(constant), False

    def polynomial(self, term: Term) -> Polynomial:
        if term not in self._polynomials:
            unknowns, constant = self.of(term)
            total: Polynomial = {(): constant}
            for unknown, coefficient in unknowns.items():
                product: Polynomial = {(unknown.id,): coefficient}
                if unknown.op == "*":
                    product = {(): coefficient}
                    for factor in unknown.args:
                        product = _multiply(product, self.polynomial(factor))
                for monomial, part in product.items():
                    total[monomial] = total.get(monomial, 0) + part
            self._polynomials[term] = {monomial: c for monomial, c in total.items() if c}
        return self._polynomials[term]


def _multiply(left: Polynomial, right: Polynomial) -> Polynomial:
    require(len(left) * len(right) <= limits.MONOMIALS, "a product has too many monomials")
    result: Polynomial = {}
    for a, c in left.items():
        for b, d in right.items():
            require(
                len(a) + len(b) <= limits.MONOMIALS and _is_small(c * d), "a product is too large"
            )
            monomial = tuple(sorted(a + b))
            result[monomial] = result.get(monomial, 0) + c * d
    return result
