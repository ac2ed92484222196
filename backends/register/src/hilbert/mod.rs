//! Hilbert's tenth problem as word equations with register automata (the paper's appendix).
//!
//! A number is the length of a sequence whose letters all differ. No arithmetic is left: guards
//! compare by equality only, and the elements have a declared sort.

mod automata;
mod encoding;
mod polynomial;

pub use encoding::Encoding;
pub use polynomial::{Comparison, Polynomial, PolynomialError, Relation};
