//! What the search asks of the theories and of the proof log.

use super::literal::{Lit, Var};

/// Names a step of the proof log.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct StepId(pub u32);

/// A clause, with the step that proves it.
#[derive(Clone, Debug)]
pub struct Proved {
    /// The literals. They may repeat.
    pub lits: Vec<Lit>,
    /// A step whose clause has just these literals.
    pub step: StepId,
}

/// What the theories conclude from the literals assigned so far.
#[derive(Debug, Default)]
pub struct Consequences {
    /// Literals that follow, each with a token for [`Theory::explain`]. They may be assigned
    /// already, either way.
    pub implied: Vec<(Lit, u32)>,
    /// Valid clauses, usually false under the assignment. The search may forget them later.
    pub clauses: Vec<Proved>,
}

/// The theories, as the search sees them.
pub trait Theory {
    /// Takes note of a true literal. Literals arrive in the order of the trail.
    fn assign(&mut self, lit: Lit);

    /// Opens a decision level.
    fn push_level(&mut self);

    /// Forgets all that was assigned above this level.
    fn backtrack(&mut self, level: usize);

    /// Called whenever unit propagation comes to rest, until it adds nothing new.
    fn check(&mut self, found: &mut Consequences);

    /// A clause of `lit` and of literals that were false when `check` implied it. Called only
    /// before that level is undone.
    fn explain(&mut self, lit: Lit, token: u32) -> Proved;

    /// The value to try first for a variable, if a theory has a preference.
    fn phase(&self, var: Var) -> Option<bool>;

    /// Whether the search must stop.
    fn is_interrupted(&self) -> bool;

    /// Logs a clause that follows by unit propagation from the hints, taken in order.
    fn log_resolvent(&mut self, lits: &[Lit], hints: &[StepId]) -> StepId;
}
