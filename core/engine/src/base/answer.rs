//! What the engine says of a query.

use super::statistics::Statistics;
use seqcheck::Fault;
use seqsolve_cert::Evidence;
use seqsolve_ir::{EvalError, Evaluator};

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

impl Reason {
    /// Whether only this candidate is lost, so that the search can go on.
    pub fn is_incompleteness(&self) -> bool {
        matches!(self, Self::Unsupported(_) | Self::Incomplete(_))
    }

    /// A constraint that was left aside, where that explains this failure better.
    pub fn or_caused_by(self, cause: Option<&Self>) -> Self {
        cause.filter(|_| matches!(self, Self::Incomplete(_))).cloned().unwrap_or(self)
    }
}

/// Why the check of a candidate ends early.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Stop {
    /// Lemmas or splits are pending, and the search must take them in first.
    Refined,
    /// The check cannot go on.
    GaveUp(Reason),
}

impl<Cause: Into<Reason>> From<Cause> for Stop {
    fn from(cause: Cause) -> Self {
        Self::GaveUp(cause.into())
    }
}
