//! The search: CDCL(T) over the element theories, with a proof log.

mod answer;
pub mod sat;

pub use answer::{Answer, Outcome, Reason, Statistics};
