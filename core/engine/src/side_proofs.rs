//! Proves a formula by a short search of its own, so that a wrong guess costs the main one nothing.

use crate::context::Task;
use crate::judge::{Judge, Workshop};
use crate::proof::Proof;
use crate::search::{Ending, search};
use crate::{Context, Reason};
use seqsolve_ir::{Evaluator, TermId};

/// How many candidates a side proof may see.
const BUDGET: u64 = 400;

/// A refutation of the formula, if one is found soon.
pub(crate) fn refute(
    shop: &mut Workshop,
    evaluator: Evaluator,
    formula: TermId,
) -> Result<Option<Proof>, Reason> {
    match search(shop, &mut Judge::new(evaluator), &[formula], Some(BUDGET)) {
        Ok(Ending::Refuted(proof)) => Ok(Some(proof)),
        Err(Reason::Interrupted) => Err(Reason::Interrupted),
        _ => Ok(None),
    }
}

impl Context<'_> {
    /// Whether this search serves another: as a side proof, or under a model.
    pub fn is_nested(&self) -> bool {
        self.budget.is_some() || self.judge.has_model()
    }

    /// Tries to prove that a formula holds in all models. If it does, it enters the search.
    pub fn prove(&mut self, formula: TermId) -> Result<bool, Reason> {
        let Self { terms, settings, statistics, .. } = self;
        let negation = terms.not(formula);
        let proof =
            refute(&mut Workshop { terms, settings, statistics }, Evaluator::default(), negation)?;
        Ok(proof.map(|proof| self.tasks.push_back(Task::Proved(formula, proof))).is_some())
    }
}
