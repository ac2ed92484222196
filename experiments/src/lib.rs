//! The experiments of seqsolve: benchmark generators, audited runs, fuzzing, and their reports.

pub mod audit;
pub mod compare;
mod error;
pub mod families;
pub mod fetch;
pub mod files;
pub mod fuzz;
pub mod hilbert;
mod jobs;
mod opinion;
pub mod paper;
mod plot;
mod process;
pub mod scaling;
pub mod table;
mod text;

pub use error::Error;

/// The path and the text of each of the project's problems.
pub const PROBLEMS: &[(&str, &str)] = seqsolve_problems::ALL;
