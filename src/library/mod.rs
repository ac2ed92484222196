//! The solver as a library: its stack, its searches and their limits, and what it says of an answer.

mod candidate;
pub mod comprehensions;
pub mod cores;
pub mod derivations;
pub mod dot;
pub mod encoding;
pub mod error;
pub mod explain;
pub mod export;
pub mod fragment;
pub mod interruption;
pub mod journal;
pub mod limits;
pub mod optimisation;
pub mod options;
pub mod panics;
pub mod reuse;
pub mod simplification;
pub mod solver;
pub mod strategy;
pub mod values;
