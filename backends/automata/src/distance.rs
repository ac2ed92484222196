//! How many elements a regex needs at least, if every guard can be met. It guides the search.

use seqsolve_ir::{EvalError, Map, Op, TermId, Terms};
use std::collections::VecDeque;

/// `None` only if no path accepts, whatever the guards say.
type Distance = Option<u64>;

/// The distances computed so far. They hold under every candidate.
#[derive(Default)]
pub struct Distances(Map<TermId, Distance>);

impl Distances {
    pub(crate) fn of(&mut self, terms: &mut Terms, regex: TermId) -> Result<Distance, EvalError> {
        if let Some(&known) = self.0.get(&regex) {
            return Ok(known);
        }
        let args = terms.args(regex).to_vec();
        let mut parts = |terms: &mut Terms| -> Result<Vec<Distance>, EvalError> {
            args.iter().map(|&part| self.of(terms, part)).collect()
        };
        let distance = match terms.op(regex) {
            Op::State(..) | Op::Reach(..) => return self.explore(terms, regex),
            Op::ReUnmap | Op::ReUnfilter | Op::Preimage(..) if !terms.nullable(regex)? => {
                Some(self.of(terms, args[args.len() - 1])?.unwrap_or(1).max(1))
            }
            Op::ReNone => None,
            _ if terms.nullable(regex)? => Some(0),
            Op::ToRe(skip) => Some(terms.spelling(args[0])?.len() as u64 - u64::from(skip)),
            Op::ReConcat => parts(terms)?
                .into_iter()
                .try_fold(0, |sum: u64, part| Some(sum.saturating_add(part?))),
            Op::ReInter => {
                parts(terms)?.into_iter().try_fold(0, |most, part| Some(part?.max(most)))
            }
            Op::ReUnion | Op::ReReverse => parts(terms)?.into_iter().flatten().min(),
            Op::ReLoop(low, _) => {
                parts(terms)?[0].map(|once| once.saturating_mul(low.into()).max(1))
            }
            _ => Some(1),
        };
        self.0.insert(regex, distance);
        Ok(distance)
    }

    /// Measures every state that moves reach.
    fn explore(&mut self, terms: &mut Terms, root: TermId) -> Result<Distance, EvalError> {
        let mut sources: Map<TermId, Vec<TermId>> = Map::from_iter([(root, Vec::new())]);
        let (mut pending, mut reached) = (vec![root], VecDeque::new());
        while let Some(state) = pending.pop() {
            reached.extend(terms.nullable(state)?.then_some((state, 0)));
            for step in terms.moves(state)?.iter() {
                let known = sources.entry(step.target).or_insert_with(|| {
                    pending.push(step.target);
                    Vec::new()
                });
                known.push(state);
            }
        }
        self.0.extend(sources.keys().map(|&state| (state, None)));
        while let Some((state, distance)) = reached.pop_front() {
            if let Some(before) = sources.remove(&state) {
                self.0.insert(state, Some(distance));
                reached.extend(before.into_iter().map(|source| (source, distance + 1)));
            }
        }
        Ok(self.0[&root])
    }
}
