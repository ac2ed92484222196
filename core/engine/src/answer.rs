//! What the engine says of a query.

use seqcheck::Fault;
use seqsolve_cert::Evidence;
use seqsolve_ir::{EvalError, Evaluator};
use std::collections::{BTreeMap, BTreeSet};

/// An answer, with the evidence for it.
pub struct Outcome {
    /// The answer.
    pub answer: Answer,
    /// What the checker needs. It is `Unknown` exactly when the answer is.
    pub evidence: Evidence,
    /// What the search did.
    pub statistics: Statistics,
}

/// Whether the assertions have a model.
pub enum Answer {
    /// They do. The evaluator holds the model, and knows the assertions' quantified parts.
    Sat(Box<Evaluator>),
    /// They do not.
    Unsat,
    /// The search ended with neither.
    Unknown(Reason),
}

/// Why there is no answer.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Reason {
    /// The store's interrupt flag was raised.
    #[error("interrupted")]
    Interrupted,
    /// The answer depends on an operator that no backend reasons about.
    #[error("unsupported operator {0}")]
    Unsupported(String),
    /// The problem lies outside what the backend decides, as described.
    #[error("incomplete: {0}")]
    Incomplete(String),
    /// An answer was found, but its evidence did not pass the checker. This is a bug.
    #[error("uncertified: {0}")]
    Uncertified(String),
}

impl From<EvalError> for Reason {
    fn from(error: EvalError) -> Self {
        match error {
            EvalError::Interrupted => Self::Interrupted,
            _ => Self::Incomplete(error.to_string()),
        }
    }
}

impl From<Fault> for Reason {
    fn from(fault: Fault) -> Self {
        match fault {
            Fault::Eval(error) => error.into(),
            _ => Self::Uncertified(fault.to_string()),
        }
    }
}

/// The work done.
#[derive(Clone, Debug, Default)]
pub struct Statistics {
    /// By name.
    pub counts: BTreeMap<&'static str, u64>,
    /// How far a search has come that might never end.
    pub bound: Option<String>,
    /// The backends that gave a lemma or values.
    pub backends: BTreeSet<&'static str>,
}

impl Statistics {
    /// Adds to a count.
    pub fn add(&mut self, name: &'static str, amount: u64) {
        *self.counts.entry(name).or_default() += amount;
    }
}
