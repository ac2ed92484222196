//! Numbers with an infinitesimal part, which make strict bounds closed.

use seqsolve_ir::Rational;

/// `real + delta * δ`, for a positive `δ` that is small enough.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Delta {
    pub real: Rational,
    pub delta: Rational,
}

impl From<Rational> for Delta {
    fn from(real: Rational) -> Self {
        Self { real, delta: Rational::ZERO }
    }
}

impl Delta {
    /// Adds `factor` times `other`.
    pub fn add(&mut self, factor: &Rational, other: &Self) {
        self.real += &(factor * &other.real);
        if !other.delta.is_zero() {
            self.delta += &(factor * &other.delta);
        }
    }

    pub fn minus(&self, other: &Self) -> Self {
        Self { real: &self.real - &other.real, delta: &self.delta - &other.delta }
    }

    pub fn over(&self, divisor: &Rational) -> Self {
        let delta = if self.delta.is_zero() { Rational::ZERO } else { &self.delta / divisor };
        Self { real: &self.real / divisor, delta }
    }

    /// As a bound it says the same: only the sign of `δ` tells whether that is strict.
    pub fn with_unit_delta(&self) -> Self {
        let sign = i32::from(self.delta.is_positive()) - i32::from(self.delta.is_negative());
        Self { real: self.real.clone(), delta: sign.into() }
    }

    pub fn is_integer(&self) -> bool {
        self.real.is_integer() && self.delta.is_zero()
    }

    pub fn floor(&self) -> Rational {
        if self.real.is_integer() && self.delta.is_negative() {
            &self.real - &Rational::ONE
        } else {
            self.real.floor()
        }
    }
}
