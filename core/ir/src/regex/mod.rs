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

use crate::{Map, TermId};
use std::sync::Arc;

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
