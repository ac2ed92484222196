//! Conflict-driven clause learning, with theories and proof hints.

mod analysis;
mod arena;
mod clauses;
mod justification;
mod literal;
mod order;
mod schedule;
mod solver;
#[cfg(test)]
mod tests;
mod theory;
mod trail;

pub use justification::Demand;
pub use literal::{Lit, Var};
pub use solver::{Counts, Solver, Status};
pub use theory::{Consequences, Proved, StepId, Theory};
