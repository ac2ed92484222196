//! Linear arithmetic.

use super::{Clause, Conclusion, Kernel};
use crate::error::{Fault, require};
use crate::linear::Linear;
use seqsolve_ir::{Op, Rational, SortId, TermId, Terms};

impl Kernel {
    /// Takes literals, each followed by its multiplier. The weighted sum of their negations must
    /// be absurd.
    pub(super) fn farkas(&mut self, terms: &mut Terms, args: &[TermId]) -> Conclusion {
        let (pairs, rest) = args.as_chunks();
        require(rest.is_empty(), "a multiplier for each literal")?;
        let (mut total, mut strict) = (Linear::default(), false);
        for &[literal, multiplier] in pairs {
            let multiplier = terms.as_number(multiplier).filter(|number| number.is_positive());
            let (sum, is_strict) = self.negated_inequality(terms, literal)?;
            total.add(multiplier.ok_or(Fault::Expected("a positive multiplier"))?, &sum);
            strict |= is_strict;
        }
        let constant = total.as_constant().ok_or(Fault::Uncancelled)?;
        if constant.is_positive() || strict && constant.is_zero() {
            return Ok(vec![pairs.iter().map(|&[literal, _]| literal).collect()]);
        }
        Err(Fault::NoContradiction)
    }

    /// The literal's negation as `sum <= 0`, or `sum < 0` if the flag is set, with coprime
    /// coefficients. Over the integers the bound is rounded, which covers branches and cuts.
    fn negated_inequality(
        &mut self,
        terms: &Terms,
        literal: TermId,
    ) -> Result<(Linear, bool), Fault> {
        let (atom, strict) = terms.strip_not(literal);
        require(terms.op(atom) == Op::Le, "an inequality")?;
        let [left, right] = terms.operands(atom);
        let (small, large) = if strict { (right, left) } else { (left, right) };
        let sum = self.lineariser.difference(terms, small, large);
        if sum.parts.is_empty() {
            return Ok((sum, strict));
        }
        let unit = sum.parts.values().fold(Rational::ZERO, |unit, next| unit.gcd(next));
        let mut sum = sum.scaled(&(&Rational::ONE / &unit));
        if sum.parts.keys().any(|&part| terms.sort(part) == SortId::REAL) {
            return Ok((sum, strict));
        }
        sum.constant =
            if strict { &sum.constant.floor() + &Rational::ONE } else { sum.constant.ceil() };
        Ok((sum, false))
    }

    /// For a constant `k` other than zero, `a = k * (div a k) + (mod a k)` and
    /// `0 <= (mod a k) < |k|`.
    pub(super) fn division(&mut self, terms: &mut Terms, a: TermId, k: TermId) -> Vec<Clause> {
        let Some(divisor) = self.lineariser.divisor(terms, k) else { return Vec::new() };
        let (quotient, remainder) = (terms.make(Op::Div, &[a, k]), terms.make(Op::Mod, &[a, k]));
        let multiple = terms.make(Op::Mul, &[k, quotient]);
        let sum = terms.make(Op::Add, &[multiple, remainder]);
        let (zero, size) = (terms.int(0), terms.int(divisor.abs()));
        let facts = [
            terms.le(a, sum),
            terms.le(sum, a),
            terms.le(zero, remainder),
            terms.lt(remainder, size),
        ];
        facts.map(|fact| vec![fact]).into()
    }
}

/// `floor <= real < floor + 1`.
pub(super) fn floor(terms: &mut Terms, floor: TermId, real: TermId) -> Vec<Clause> {
    let (below, one) =
        (terms.make(Op::ToReal, &[floor]), terms.number(Rational::ONE, SortId::REAL));
    let above = terms.make(Op::Add, &[below, one]);
    vec![vec![terms.le(below, real)], vec![terms.lt(real, above)]]
}
