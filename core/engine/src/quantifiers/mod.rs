//! Universal statements: their triggers, E-matching, and model-based instantiation.

pub mod instances;
pub mod matcher;
pub mod matching;
pub mod model_based;
pub mod policy;
pub mod triggers;
