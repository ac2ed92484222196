//! Makes a failing run short: a random walk wanders.

use super::samples::{Derivation, Samples};
use crate::bounded::unrolling::Unrolling;
use crate::system::System;
use seqsolve_ir::{Set, Terms};
use std::collections::VecDeque;
use std::rc::Rc;

/// The ticks for each way to shorten.
const EFFORT: u64 = 60_000;
/// How often a clause is applied to a state, as it may have several results.
const TRIES: usize = 5;
/// A run of so many steps is easy enough to read.
const SHORT_RUN: usize = 8;

/// Leaves the shortest run that it finds as the samples' failure.
pub(crate) fn shorten(terms: &mut Terms, system: &System, samples: &mut Samples) {
    drop_steps(terms, system, samples);
    search_in_breadth(terms, system, samples);
    unroll(terms, system, samples);
}

/// The other ways keep the run's start, so they cannot shorten a loop over a long input.
fn unroll(terms: &mut Terms, system: &System, samples: &mut Samples) {
    let steps = |samples: &Samples| samples.failure.as_ref().map_or(0, |failure| failure.steps);
    let (last, known) = (terms.meter().ticks() + EFFORT, steps(samples));
    let mut unrolling = Unrolling::default();
    while known > SHORT_RUN
        && steps(samples) == known
        && unrolling.cleared.0 + 1 < known
        && let Some(ticks @ 1..) = last.checked_sub(terms.meter().ticks())
        && matches!(unrolling.resume(terms, system, samples, ticks), Ok(true))
    {}
}

/// The steps from a fact to the failure, along first premises.
fn spine(samples: &Samples) -> Vec<Rc<Derivation>> {
    let mut steps = Vec::from_iter(std::iter::successors(samples.failure.clone(), |step| {
        step.premises.first().cloned()
    }));
    steps.reverse();
    steps
}

fn drop_steps(terms: &mut Terms, system: &System, samples: &mut Samples) {
    let (last, mut steps) = (terms.meter().ticks() + EFFORT, spine(samples));
    let mut count = steps.len() / 2;
    while count > 0 && terms.meter().ticks() < last && terms.poll().is_ok() {
        let is_shorter = (1..steps.len().saturating_sub(count)).any(|first| {
            let mut rest = steps[first + count..]
                .iter()
                .take_while(|_| terms.meter().ticks() < last)
                .collect::<Vec<_>>()
                .into_iter();
            let end = rest.try_fold(Rc::clone(&steps[first - 1]), |state, step| {
                let wanted = system.clauses[step.clause].body[0].predicate;
                (system.clauses[state.clause].concludes() == Some(wanted)).then_some(())?;
                let premises = [&[state], &step.premises[1..]].concat();
                (samples.repeat(terms, system, step.clause, premises.clone(), &step.values))
                    .or_else(|| samples.derive(terms, system, step.clause, premises))
            });
            end.is_some_and(|end| system.clauses[end.clause].head.is_none())
        });
        let shorter = spine(samples);
        count = if is_shorter && shorter.len() < steps.len() {
            count.min(shorter.len() / 2)
        } else {
            count - count.div_ceil(3)
        };
        steps = shorter;
    }
}

fn search_in_breadth(terms: &mut Terms, system: &System, samples: &mut Samples) {
    let (last, steps) = (terms.meter().ticks() + EFFORT, spine(samples));
    let (mut pending, mut seen) = (VecDeque::from_iter(steps.first().cloned()), Set::default());
    while let Some(state) = pending.pop_front()
        && samples.failure.as_ref().is_some_and(|failure| state.steps + 1 < failure.steps)
        && terms.meter().ticks() < last
        && terms.poll().is_ok()
    {
        let predicate = system.clauses[state.clause].concludes();
        for (index, clause) in system.clauses.iter().enumerate() {
            for _ in (0..TRIES)
                .filter(|_| matches!(&clause.body[..], [only] if Some(only.predicate) == predicate))
            {
                let Some(next) = samples.derive(terms, system, index, vec![Rc::clone(&state)])
                else {
                    break;
                };
                pending
                    .extend(seen.insert((clause.concludes(), next.state.clone())).then_some(next));
            }
        }
    }
}
