//! Numeric terms as linear sums.

use seqsolve_ir::{Map, Op, Rational, TermId, Terms};
use std::collections::BTreeMap;

/// Products beyond this many bits stay opaque, so repeated squaring cannot fill the memory.
const MAX_BITS: u64 = 1 << 20;

/// A constant plus multiples of terms that are not themselves linear.
#[derive(Clone, Debug, Default)]
pub struct Linear {
    /// The coefficients. None is zero.
    pub parts: BTreeMap<TermId, Rational>,
    /// The constant.
    pub constant: Rational,
}

impl Linear {
    /// Adds `factor` times `other`.
    pub fn add(&mut self, factor: &Rational, other: &Self) {
        self.constant += &(factor * &other.constant);
        for (&term, coefficient) in &other.parts {
            let sum = self.parts.entry(term).or_default();
            *sum += &(factor * coefficient);
            if sum.is_zero() {
                self.parts.remove(&term);
            }
        }
    }

    /// The sum times a factor.
    pub fn scaled(&self, factor: &Rational) -> Self {
        let mut scaled = Self::default();
        scaled.add(factor, self);
        scaled
    }

    /// The constant, if that is all there is.
    pub fn as_constant(&self) -> Option<&Rational> {
        self.parts.is_empty().then_some(&self.constant)
    }

    fn fits(&self) -> bool {
        self.parts.values().chain([&self.constant]).all(|number| number.bits() <= MAX_BITS)
    }
}

/// Turns terms into sums, and remembers the results.
#[derive(Default)]
pub struct Lineariser {
    sums: Map<TermId, Linear>,
}

impl Lineariser {
    /// A numeric term as a sum.
    pub fn sum(&mut self, terms: &Terms, term: TermId) -> &Linear {
        if !self.sums.contains_key(&term) {
            let opaque = || Linear { parts: [(term, Rational::ONE)].into(), ..Linear::default() };
            let sum = self.expand(terms, term).unwrap_or_else(opaque);
            self.sums.insert(term, sum);
        }
        &self.sums[&term]
    }

    /// `left - right` as a sum.
    pub fn difference(&mut self, terms: &Terms, left: TermId, right: TermId) -> Linear {
        let mut difference = self.sum(terms, left).clone();
        difference.add(&-&Rational::ONE, self.sum(terms, right));
        difference
    }

    /// The term's value, if it is a constant other than zero.
    pub fn divisor(&mut self, terms: &Terms, term: TermId) -> Option<Rational> {
        self.sum(terms, term).as_constant().filter(|value| !value.is_zero()).cloned()
    }

    fn expand(&mut self, terms: &Terms, term: TermId) -> Option<Linear> {
        let args = terms.args(term);
        let mut result = Linear::default();
        match terms.op(term) {
            Op::Number(number) => result.constant = terms.number_value(number).clone(),
            Op::Add | Op::ToReal | Op::CharCode => {
                args.iter().for_each(|&arg| result.add(&Rational::ONE, self.sum(terms, arg)));
            }
            Op::Mul => {
                result.constant = Rational::ONE;
                for &arg in args {
                    let factor = self.sum(terms, arg);
                    result = match result.as_constant() {
                        Some(constant) => factor.scaled(constant),
                        None => result.scaled(factor.as_constant()?),
                    };
                    if !result.fits() {
                        return None;
                    }
                }
            }
            Op::RealDiv => {
                let factor = &Rational::ONE / &self.divisor(terms, args[1])?;
                result = self.sum(terms, args[0]).scaled(&factor);
            }
            _ => return None,
        }
        result.fits().then_some(result)
    }
}
