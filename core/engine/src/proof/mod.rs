//! The log of all clauses, the proofs that are cut from it, and their export.

pub mod export;
pub mod log;
pub mod theorem;
