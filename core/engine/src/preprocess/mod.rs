//! Preprocessing: passes over all new assertions, each of which proves what it leaves.

mod cases;
mod conjunctions;
mod dictionaries;
pub(crate) mod passes;
pub(crate) mod prover;
mod rewriter;
pub(crate) mod simplifier;
mod solved_equations;
mod trailed;
