//! Every regex and machine state as a state of one lazy symbolic automaton.
//!
//! A regex is described by whether it holds the empty sequence and by its moves (Antimirov's
//! partial derivatives): `e.w` is in it exactly when some move has a guard that `e` satisfies and
//! a target that holds `w`. This is so in every model, since guards stay symbolic.
//!
//! Certificates name states and guards that the checker rebuilds, so their form is frozen.

mod graph;
mod guard;
mod moves;
mod preimage;

use crate::{EvalError, Map, TermId, Terms};
use std::sync::Arc;

/// The most states in one graph, and the most moves in one product or complement. A short regex
/// can have exponentially many of either.
const MAX_LISTED: usize = 1 << 20;

/// One move of a regex.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Move {
    /// A formula whose one loose variable is the element read.
    pub guard: TermId,
    /// What may follow.
    pub target: TermId,
}

/// What has been computed about regexes so far. None of it depends on a model.
#[derive(Default)]
pub(crate) struct Cache {
    nullable: Map<TermId, bool>,
    moves: Map<TermId, Arc<[Move]>>,
    spellings: Map<TermId, Arc<[TermId]>>,
    graphs: Map<TermId, Arc<graph::Graph>>,
    conjunctions: Map<(TermId, TermId), TermId>,
}

impl Terms {
    /// Called for each entry of a growing list of states or moves.
    fn check_listed(&self, count: usize) -> Result<(), EvalError> {
        if count > MAX_LISTED { Err(EvalError::TooLarge) } else { self.poll() }
    }

    fn nested<T>(
        &mut self,
        work: impl FnOnce(&mut Self) -> Result<T, EvalError>,
    ) -> Result<T, EvalError> {
        self.nesting.enter()?;
        let outcome = work(self);
        self.nesting.leave();
        outcome
    }
}
