//! For those who write or hold a certificate whole. The checker expands one answer at a time.

use crate::{Evidence, Rule, VERSION};
use serde::{Deserialize, Serialize};

/// The evidence for all the answers to one script.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Certificate {
    /// The format version.
    pub version: u32,
    /// One for each `check-sat`, in order.
    pub answers: Vec<Evidence>,
}

impl Certificate {
    /// A certificate in the current format.
    pub fn new(answers: Vec<Evidence>) -> Self {
        Self { version: VERSION, answers }
    }
}

impl Rule {
    /// All rules.
    pub const ALL: [Self; 16] = [
        Self::Assume,
        Self::Resolve,
        Self::Evaluate,
        Self::Define,
        Self::Farkas,
        Self::Congruence,
        Self::Instance,
        Self::Unfold,
        Self::Closure,
        Self::Interpret,
        Self::Universe,
        Self::Axiom,
        Self::Preimage,
        Self::Read,
        Self::Spell,
        Self::Words,
    ];
}
