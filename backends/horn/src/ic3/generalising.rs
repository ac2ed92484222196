//! Widens a blocked cube, so that its lemma excludes more.

use super::frames::ALWAYS;
use super::solver::{Blocking, Query};
use super::{FEW_TICKS, Ic3};
use crate::projection::tidied;
use crate::sum::Bound;
use seqsolve_engine::Reason;
use seqsolve_ir::{Rank, TermId, Terms};

/// After so many literals in a row that cannot go, the rest stay.
const MAX_FAILURES: usize = 8;

impl Blocking {
    /// The highest level at which the cube is known to be blocked.
    pub(super) fn level(&self) -> usize {
        self.levels.iter().min().map_or(ALWAYS, |level| level + 1)
    }
}

impl Ic3 {
    /// Gives the cube, and its level.
    pub(super) fn generalise(
        &mut self,
        terms: &mut Terms,
        predicate: usize,
        level: usize,
        mut blocking: Blocking,
    ) -> Result<(Vec<TermId>, usize), Reason> {
        let last = terms.meter().ticks() + 2 * FEW_TICKS;
        let mut attempt = |terms: &mut Terms, cube: &[TermId]| {
            if terms.meter().ticks() > last {
                return Ok(None);
            }
            let query =
                Query { cube, level: level - 1, is_inductive: true, given: &[], ticks: FEW_TICKS };
            self.block(terms, predicate, &query).map(Result::ok)
        };
        if let Some(summed) = summed(terms, &blocking) {
            blocking = attempt(terms, &summed)?.unwrap_or(blocking);
        }
        let (mut order, mut failures) = (blocking.core.clone(), 0);
        order.rank_by(|&literal| Bound::of(terms, literal).is_none());
        for literal in order {
            let mut rest = blocking.core.clone();
            rest.retain(|&other| other != literal);
            if (1..blocking.core.len()).contains(&rest.len()) && failures < MAX_FAILURES {
                let wider = attempt(terms, &rest)?;
                failures = if wider.is_some() { 0 } else { failures + 1 };
                blocking = wider.unwrap_or(blocking);
            }
        }
        Ok((tidied(terms, blocking.core.clone()), blocking.level()))
    }
}

/// The cube of the sums that the proofs make of its bounds, if that is another. It is an interpolant.
fn summed(terms: &Terms, blocking: &Blocking) -> Option<Vec<TermId>> {
    let cube = tidied(terms, blocking.sums.iter().map(|sum| sum.1).collect());
    (cube.len() <= blocking.core.len()
        && cube.iter().any(|literal| !blocking.core.contains(literal)))
    .then_some(cube)
}
