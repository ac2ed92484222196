//! The checker of seqsolve's certificates. It does no search and takes no step on faith.
//!
//! [`check_answers`] is what the `seqcheck` command does. [`rules`] holds the proof rules, and
//! `docs/certificates.md` says why each is sound.

mod array_sets;
mod decode;
#[cfg(feature = "extras")]
mod elaborate;
mod error;
pub mod linear;
mod model;
mod optimum;
mod refutation;
pub mod rules;
mod script;
mod tables;
pub mod termination;
#[cfg(feature = "extras")]
mod whole;

pub use decode::{Answers, DecodeError, decode_answers};
#[cfg(feature = "extras")]
pub use elaborate::elaborate;
pub use error::{Fault, Rejection};
pub use refutation::Literal;
pub use script::{Checked, Report, check_answers};
#[cfg(feature = "extras")]
pub use whole::{Observer, check_script, decode, observe_script};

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

/// What evidence shows.
pub enum Established {
    /// This model satisfies the assertions.
    Model(seqsolve_ir::Model),
    /// The clause of each step, up to the first faulty one.
    Clauses(Vec<Vec<Literal>>),
}

/// Checks the evidence for one query. Deep terms need [`seqsolve_ir::with_deep_stack`].
pub fn check(terms: &mut Terms, query: &Query, evidence: &Evidence) -> Verdict {
    examine(terms, query, evidence).0
}

/// As [`check`], with what the evidence shows.
pub fn examine(
    terms: &mut Terms,
    query: &Query,
    evidence: &Evidence,
) -> (Verdict, Option<Established>) {
    let outcome = match evidence {
        Evidence::Unknown => Ok((Verdict::Unanswered, None)),
        Evidence::Sat { tables, model } => {
            model::check(terms, query, tables, model).map(|shown| (Verdict::Sat, Some(shown)))
        }
        Evidence::Unsat { tables, steps } => {
            tables::Loaded::new(terms, query, tables, None).map(|(loaded, _)| {
                let mut kernel = rules::Kernel::new(query.assertions.clone(), Evaluator::default());
                let (outcome, clauses) = refutation::check(terms, &mut kernel, &loaded, steps);
                (
                    outcome.map_or_else(Verdict::Rejected, |()| Verdict::Unsat),
                    Some(Established::Clauses(clauses)),
                )
            })
        }
    };
    outcome.unwrap_or_else(|rejection| (Verdict::Rejected(rejection), None))
}
