//! Shares the work among backends whose lemmas may never end, so that none starves another.

use crate::theory::core::Core;
use seqsolve_ir::{TermId, Terms};

/// The work after which a backend that keeps refining lets the others go first. The one that was
/// first to refine gets three turns to their one.
const TURN: u64 = 60_000;

/// The schedule of one query.
#[derive(Default)]
pub(crate) struct Scheduler {
    /// By backend, the work that its lemmas have caused.
    spent: Vec<u64>,
    favourite: Option<usize>,
    /// The backend that refined last, and the work done until then.
    last: Option<(usize, u64)>,
    /// Work that the core does not count.
    pub extra_work: u64,
    /// Whether a backend has put off work on this candidate.
    pub wants_last_call: bool,
    /// Whether no other backend could help with the last candidate.
    pub is_last_call: bool,
    /// The formulas that the search decides first, and whether it has yet to hear of them.
    pub tried_first: (Vec<TermId>, bool),
}

impl Scheduler {
    /// A measure of all that the search has done, which is the same on every run.
    pub fn work(&self, terms: &Terms, core: &Core) -> u64 {
        let counts = core.sat.statistics();
        counts.propagations
            + counts.decisions
            + 30 * core.propagators.arithmetic.pivots()
            + self.extra_work
            + 4 * terms.count() as u64
    }

    /// The order in which the backends see a new candidate.
    pub fn order(&mut self, count: usize, work: u64) -> Vec<usize> {
        self.spent.resize(count, 0);
        if let Some((backend, before)) = self.last.take() {
            let weight = if *self.favourite.get_or_insert(backend) == backend { 1 } else { 3 };
            self.spent[backend] += weight * work.saturating_sub(before);
        }
        (self.wants_last_call, self.tried_first.1) = (false, false);
        let mut order: Vec<usize> = (0..count).collect();
        order.sort_by_key(|&backend| self.spent[backend] / TURN);
        order
    }

    /// Charges a backend with all work from this point until the next candidate.
    pub fn charge(&mut self, backend: usize, work: u64) {
        self.last.get_or_insert((backend, work));
    }
}
