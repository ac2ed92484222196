//! What procedures for sequences see of a candidate, and in which order they see it.

pub mod components;
pub mod context;
pub mod interface;
pub mod scheduler;
pub mod whole_query;
