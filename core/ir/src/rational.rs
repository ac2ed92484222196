//! Exact rationals that stay in machine words while they fit.

use num_bigint::BigInt;
use num_integer::Integer;
use num_rational::BigRational;
use num_traits::{Signed, ToPrimitive};
use std::cmp::Ordering;
use std::fmt;
use std::ops::{Add, AddAssign, Div, Mul, Neg, Sub};

/// An exact rational number. The operators take references, and division by zero panics.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Rational(Repr);

/// In lowest terms with a positive denominator, and `Big` only if `Small` cannot hold it.
#[derive(Clone, PartialEq, Eq, Hash)]
enum Repr {
    Small(i64, i64),
    Big(Box<BigRational>),
}

impl Rational {
    /// 0.
    pub const ZERO: Self = Self(Repr::Small(0, 1));
    /// 1.
    pub const ONE: Self = Self(Repr::Small(1, 1));

    /// `numerator / denominator`, unless that divides by zero.
    pub fn new(numerator: BigInt, denominator: BigInt) -> Option<Self> {
        (denominator != BigInt::ZERO).then(|| Self::fraction(numerator, denominator))
    }

    fn fraction(numerator: BigInt, denominator: BigInt) -> Self {
        assert!(denominator != BigInt::ZERO, "division by zero");
        let divisor = big_gcd(&numerator, &denominator) * denominator.signum();
        BigRational::new_raw(numerator / &divisor, denominator / divisor).into()
    }

    /// 2 to this power.
    pub fn power_of_two(exponent: u32) -> Self {
        (BigInt::from(1) << exponent).into()
    }

    /// Products of two `i64` and sums of two such products fit an `i128`.
    fn reduced(mut numerator: i128, mut denominator: i128) -> Self {
        if denominator != 1 {
            assert!(denominator != 0, "division by zero");
            let divisor = match (i64::try_from(numerator), i64::try_from(denominator)) {
                (Ok(n), Ok(d)) => i128::from(n.unsigned_abs().gcd(&d.unsigned_abs())),
                _ => numerator.gcd(&denominator),
            } * denominator.signum();
            (numerator, denominator) = (numerator / divisor, denominator / divisor);
        }
        match (numerator.try_into(), denominator.try_into()) {
            (Ok(numerator), Ok(denominator)) => Self(Repr::Small(numerator, denominator)),
            _ => BigRational::new_raw(numerator.into(), denominator.into()).into(),
        }
    }

    fn small(&self) -> Option<(i128, i128)> {
        if let Repr::Small(n, d) = self.0 { Some((n.into(), d.into())) } else { None }
    }

    fn big(&self) -> BigRational {
        match &self.0 {
            Repr::Small(n, d) => BigRational::new_raw((*n).into(), (*d).into()),
            Repr::Big(big) => (**big).clone(),
        }
    }

    /// The numerator in lowest terms, which carries the sign.
    pub fn numerator(&self) -> BigInt {
        self.big().into_raw().0
    }

    /// The denominator in lowest terms.
    pub fn denominator(&self) -> BigInt {
        self.big().into_raw().1
    }

    /// An upper bound on the bits that the number takes.
    pub fn bits(&self) -> u64 {
        if let Repr::Big(big) = &self.0 { big.numer().bits() + big.denom().bits() } else { 128 }
    }

    /// The number, if it is an integer that fits.
    #[inline]
    pub fn to_i64(&self) -> Option<i64> {
        if let Repr::Small(n, 1) = self.0 { Some(n) } else { None }
    }

    /// The number, if it is an integer that fits.
    pub fn to_usize(&self) -> Option<usize> {
        usize::try_from(self.to_i64()?).ok()
    }

    /// Whether the number is an integer.
    #[inline]
    pub fn is_integer(&self) -> bool {
        match &self.0 {
            Repr::Small(_, denominator) => *denominator == 1,
            Repr::Big(big) => big.is_integer(),
        }
    }

    /// Whether the number is zero.
    #[inline]
    pub fn is_zero(&self) -> bool {
        matches!(self.0, Repr::Small(0, _))
    }

    /// Whether the number is below zero.
    #[inline]
    pub fn is_negative(&self) -> bool {
        match &self.0 {
            Repr::Small(numerator, _) => *numerator < 0,
            Repr::Big(big) => big.is_negative(),
        }
    }

    /// Whether the number is above zero.
    #[inline]
    pub fn is_positive(&self) -> bool {
        !self.is_zero() && !self.is_negative()
    }

    /// The absolute value.
    pub fn abs(&self) -> Self {
        if self.is_negative() { -self } else { self.clone() }
    }

    /// The largest integer that is not larger.
    pub fn floor(&self) -> Self {
        match &self.0 {
            Repr::Small(_, 1) => self.clone(),
            Repr::Small(n, d) => n.div_euclid(*d).into(),
            Repr::Big(big) => big.floor().into(),
        }
    }

    /// The smallest integer that is not smaller.
    pub fn ceil(&self) -> Self {
        -&(-self).floor()
    }

    /// The quotient and remainder of SMT-LIB's `div` and `mod`: the remainder is never negative.
    pub fn div_mod(&self, divisor: &Self) -> (Self, Self) {
        let exact = self / divisor;
        let quotient = if divisor.is_negative() { exact.ceil() } else { exact.floor() };
        let remainder = self - &(&quotient * divisor);
        (quotient, remainder)
    }

    /// The largest number of which both are integer multiples; zero if both are zero.
    pub fn gcd(&self, other: &Self) -> Self {
        if let (Some((a, b)), Some((c, d))) = (self.small(), other.small()) {
            return Self::reduced(a.gcd(&c), b.lcm(&d));
        }
        let (a, b) = (self.big(), other.big());
        Self::fraction(big_gcd(a.numer(), b.numer()), a.denom().lcm(b.denom()))
    }
}

impl Default for Rational {
    fn default() -> Self {
        Self::ZERO
    }
}

impl From<i64> for Rational {
    fn from(value: i64) -> Self {
        Self(Repr::Small(value, 1))
    }
}

impl From<i32> for Rational {
    fn from(value: i32) -> Self {
        i64::from(value).into()
    }
}

impl From<usize> for Rational {
    fn from(value: usize) -> Self {
        Self::reduced(value as i128, 1)
    }
}

impl From<BigInt> for Rational {
    fn from(value: BigInt) -> Self {
        BigRational::from_integer(value).into()
    }
}

impl From<BigRational> for Rational {
    fn from(value: BigRational) -> Self {
        match (value.numer().to_i64(), value.denom().to_i64()) {
            (Some(numerator), Some(denominator)) => Self(Repr::Small(numerator, denominator)),
            _ => Self(Repr::Big(Box::new(value))),
        }
    }
}

macro_rules! arithmetic {
    ($operator:ident, $method:ident, $on_integers:expr, $keeps_integers:literal, |$a:ident, $b:ident, $c:ident, $d:ident| $top:expr, $bottom:expr) => {
        impl $operator for &Rational {
            type Output = Rational;

            #[inline]
            fn $method(self, other: Self) -> Rational {
                #[inline(never)]
                fn in_general(this: &Rational, that: &Rational) -> Rational {
                    crate::work::add(this.bits() / 128 * (that.bits() / 128));
                    match (this.small(), that.small()) {
                        (Some(($a, $b)), Some(($c, $d))) => Rational::reduced($top, $bottom),
                        // Reducing a fraction costs far more than the operation.
                        _ if this.is_integer()
                            && that.is_integer()
                            && ($keeps_integers || matches!(that.to_i64(), Some(1 | -1))) =>
                        {
                            this.numerator().$method(that.numerator()).into()
                        }
                        _ => {
                            let (this, that) = (this.big(), that.big());
                            let ($a, $b, $c, $d) =
                                (this.numer(), this.denom(), that.numer(), that.denom());
                            Rational::fraction($top, $bottom)
                        }
                    }
                }
                crate::work::add(1);
                let integers = self.to_i64().zip(other.to_i64());
                let whole = integers.and_then(|(this, that)| $on_integers(this, that));
                whole.map_or_else(|| in_general(self, other), Rational::from)
            }
        }
    };
}

/// By Euclid's algorithm. The binary one takes a step for each bit, even beside a small number.
fn big_gcd(this: &BigInt, that: &BigInt) -> BigInt {
    let (mut this, mut that) = (this.abs(), that.abs());
    while that != BigInt::ZERO {
        this %= &that;
        std::mem::swap(&mut this, &mut that);
    }
    this
}

fn exact_quotient(dividend: i64, divisor: i64) -> Option<i64> {
    (dividend.checked_rem(divisor)? == 0).then(|| dividend / divisor)
}

arithmetic!(Add, add, i64::checked_add, true, |a, b, c, d| a * d + c * b, b * d);
arithmetic!(Sub, sub, i64::checked_sub, true, |a, b, c, d| a * d - c * b, b * d);
arithmetic!(Mul, mul, i64::checked_mul, true, |a, b, c, d| a * c, b * d);
arithmetic!(Div, div, exact_quotient, false, |a, b, c, d| a * d, b * c);

impl Neg for &Rational {
    type Output = Rational;

    fn neg(self) -> Rational {
        &Rational::ZERO - self
    }
}

impl AddAssign<&Rational> for Rational {
    #[inline]
    fn add_assign(&mut self, other: &Self) {
        *self = &*self + other;
    }
}

impl Ord for Rational {
    #[inline]
    fn cmp(&self, other: &Self) -> Ordering {
        #[inline(never)]
        fn in_general(this: &Rational, that: &Rational) -> Ordering {
            match (this.small(), that.small()) {
                (Some((a, b)), Some((c, d))) => (a * d).cmp(&(c * b)),
                // A large integer lies beyond every small number.
                (None, Some(_)) if this.is_integer() => this.is_positive().cmp(&this.is_negative()),
                (Some(_), None) if that.is_integer() => that.is_negative().cmp(&that.is_positive()),
                _ => this.big().cmp(&that.big()),
            }
        }
        let integers = self.to_i64().zip(other.to_i64());
        integers.map_or_else(|| in_general(self, other), |(this, that)| this.cmp(&that))
    }
}

impl PartialOrd for Rational {
    #[inline]
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl fmt::Display for Rational {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        self.big().fmt(out)
    }
}

impl fmt::Debug for Rational {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        fmt::Display::fmt(self, out)
    }
}
