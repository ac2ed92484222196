//! The loop from candidate to candidate, the frames of assertions, and the evidence for an answer.

pub mod cdcl;
pub mod engine;
pub mod final_check;
pub mod last_candidate;
pub mod model_check;
pub mod nested;
pub mod settings;
mod stack;
pub mod termination;
