//! The checker of seqsolve's certificates. It does no search and takes no step on faith.
//!
//! [`check_script`] is what the `seqcheck` command does. [`rules`] holds the proof rules, and
//! `docs/certificates.md` says why each is sound.

mod decode;
mod error;
pub mod linear;
mod model;
mod refutation;
pub mod rules;
mod script;
mod tables;
pub mod termination;

pub use decode::{DecodeError, decode};
pub use error::{Fault, Rejection};
pub use script::{Report, check_script};

use seqsolve_cert::Evidence;
use seqsolve_ir::{Evaluator, Query, Terms};
use std::fmt;

/// What the checker says of one answer.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Verdict {
    /// The model satisfies the assertions.
    Sat,
    /// The steps refute the assertions.
    Unsat,
    /// The certificate gives no answer.
    Unanswered,
    /// The evidence does not prove its answer.
    Rejected(Rejection),
}

impl fmt::Display for Verdict {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Sat => write!(out, "verified sat"),
            Self::Unsat => write!(out, "verified unsat"),
            Self::Unanswered => write!(out, "unanswered"),
            Self::Rejected(rejection) => write!(out, "rejected: {rejection}"),
        }
    }
}

/// Checks the evidence for one query. Deep terms need [`seqsolve_ir::with_deep_stack`].
pub fn check(terms: &mut Terms, query: &Query, evidence: &Evidence) -> Verdict {
    let outcome = match evidence {
        Evidence::Unknown => Ok(Verdict::Unanswered),
        Evidence::Sat { tables, model } => {
            model::check(terms, query, tables, model).map(|()| Verdict::Sat)
        }
        Evidence::Unsat { tables, steps } => tables::Loaded::new(terms, query, tables, None)
            .and_then(|(loaded, _)| {
                let mut kernel = rules::Kernel::new(query.assertions.clone(), Evaluator::default());
                refutation::check(terms, &mut kernel, &loaded, steps).map(|()| Verdict::Unsat)
            }),
    };
    outcome.unwrap_or_else(Verdict::Rejected)
}
