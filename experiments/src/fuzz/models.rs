//! The second opinion as a check: a peer must find the script satisfiable with our model in it.

use super::scripts::shown;
use super::{Findings, Plan, batch};
use crate::Error;
use crate::opinion::{self, Opinion};

/// A script with our model in place of its declarations.
pub struct Pinned {
    seed: u64,
    /// There is none if the model leaves out a declared name.
    text: Option<Vec<u8>>,
    opinion: Opinion,
}

impl Pinned {
    pub fn new(seed: u64, script: &[u8], query: usize, model: &str) -> Self {
        Self { seed, text: opinion::pin(script, query, model), opinion: Opinion::Open }
    }
}

/// Each peer gets the models that no earlier one has confirmed.
pub fn check(mut all: Vec<Pinned>, plan: &Plan, findings: &mut Findings) -> Result<(), Error> {
    for peer in &plan.peers {
        let open = all.iter_mut().filter(|own| own.opinion != Opinion::Confirmed);
        let (texts, opinions): (Vec<_>, Vec<_>) =
            open.filter_map(|own| Some((own.text.as_deref()?, &mut own.opinion))).unzip();
        for (opinion, output) in opinions.into_iter().zip(batch::ask(peer, &texts)?) {
            *opinion = Opinion::of(&output).max(*opinion);
        }
    }
    for Pinned { seed, text, opinion } in all {
        match (opinion, text) {
            (_, None) => findings.count("models whose names are not the script's bytes"),
            (Opinion::Refuted, Some(text)) => {
                findings.fail(seed, "a peer refutes our model", &shown(&text))
            }
            (Opinion::Confirmed, _) => findings.count("models confirmed"),
            (Opinion::Open, _) => findings.count("models without an opinion"),
        }
    }
    Ok(())
}
