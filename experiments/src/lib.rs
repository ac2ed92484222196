//! The experiments of seqsolve: benchmark generators, audited runs, and their reports.

pub mod audit;
mod error;
pub mod families;
pub mod files;
pub mod hilbert;
pub mod paper;
pub mod progress;
pub mod table;

pub use error::Error;
