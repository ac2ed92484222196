//! The search: CDCL(T) over the element theories, with a proof log.
//!
//! The engine settles the Boolean structure, arithmetic and equality, and hands what is said of
//! sequences to each [`Backend`] in turn. [`solve`] gives no answer that the checker refuses.

mod answer;
mod arith;
mod arrays;
mod backend;
mod candidate;
mod combination;
mod congruence;
mod context;
mod datatypes;
mod export;
mod internalise;
mod judge;
mod matching;
mod model;
mod parts;
mod points;
mod proof;
mod quantifiers;
mod relevance;
mod rewriting;
pub mod sat;
mod search;
mod sequences;
mod side_proofs;
mod termination;
mod theories;
mod triggers;
mod valuation;

pub use answer::{Answer, Outcome, Reason, Statistics};
pub use backend::{Backend, Proposal, Reply};
pub use context::Context;
pub use datatypes::Shape;
pub use parts::Groups;
pub use proof::Inference;
pub use rewriting::Rewritten;
pub use search::{Settings, Simplifier, evaluate, solve};
pub use sequences::axiom_position;
