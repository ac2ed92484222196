//! Linear arithmetic over the reals and the integers.
//!
//! Each atom bounds one form with coprime coefficients, rounded if the form is an integer. That
//! is how the `farkas` rule reads it, so the factors of a row are the proof's multipliers.

mod bounds;
mod columns;
mod cuts;
mod delta;
mod differences;
mod form;
mod lattice;
mod simplex;
mod solver;

pub(crate) use form::{Column, Form};
pub(crate) use simplex::Conflict;
pub(crate) use solver::Arithmetic;
