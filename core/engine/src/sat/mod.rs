//! Conflict-driven clause learning, with theories and proof hints.

mod literal;
mod theory;

pub use literal::{Lit, Var};
pub use theory::{Consequences, Proved, StepId, Theory};
