//! A second opinion on a model: with it in place, a peer must find the user's own text satisfiable.
//!
//! The checker shares the solver's reader, and never sees the printed model. This sees both faults.

mod pin;

pub use pin::pin;

use crate::text;
use serde::{Deserialize, Serialize};

/// What peers say of a model. They err too, so the greatest counts: one that finds the script
/// satisfiable outweighs one that does not.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Opinion {
    /// None could read and decide the script.
    Open,
    Refuted,
    Confirmed,
}

impl Opinion {
    /// From a peer's output on a pinned script. An answer after an error concerns another problem.
    pub fn of(output: &str) -> Self {
        match output
            .lines()
            .find(|line| matches!(*line, "sat" | "unsat") || line.starts_with("(error"))
        {
            Some("sat") => Self::Confirmed,
            Some("unsat") => Self::Refuted,
            _ => Self::Open,
        }
    }
}

/// The script with `(get-model)` after each query.
pub fn asking_for_models(script: &[u8]) -> Vec<u8> {
    let (mut out, mut from) = (Vec::new(), 0);
    for query in text::expressions(script).iter().filter(|expression| expression.is_query()) {
        out.extend([&script[from..query.span.end], b"(get-model)"].concat());
        from = query.span.end;
    }
    [&out, &script[from..]].concat()
}

/// What follows each `sat` in the output for such a script, with the query's number.
pub fn models(output: &str) -> Vec<(usize, String)> {
    let replies = text::expressions(output.as_bytes());
    let answers =
        replies.windows(2).filter(|pair| matches!(pair[0].bytes(), b"sat" | b"unsat" | b"unknown"));
    let models = answers.enumerate().filter(|(_, pair)| pair[0].bytes() == b"sat");
    models.map(|(query, pair)| (query, output[pair[1].span.clone()].into())).collect()
}
