//! Guesses that a function which reads a sequence at indices ignores the part that those exclude.

use super::Guess;
use crate::prove::Prover;
use crate::rewrite::{Sum, Use};
use crate::syntax::{items, joined};
use seqsolve_ir::{Args, Op, Rank, SortId, TermId};

/// With more integer arguments than this, too many sets of them might be the indices.
const MAX_INTEGERS: usize = 3;

impl Prover<'_, '_, '_> {
    /// For a call on a concatenation: the same call without its last item, if the indices stop
    /// before that, or without its first, if they start after it.
    pub(super) fn frames(&mut self, pattern: TermId) -> Vec<Guess> {
        let (terms, known) = (self.whole.terms(), &*self.known);
        let args = terms.copy_args(pattern);
        let is_integer =
            |&at: &usize| terms.sort(args[at]) == SortId::INT && known.variables.contains(args[at]);
        let integers: Vec<usize> = (0..args.len()).filter(is_integer).take(MAX_INTEGERS).collect();
        let at = args.iter().position(|&arg| terms.op(arg) == Op::Concat);
        let Some(at) = at.filter(|_| known.program.function(terms, pattern).is_some()) else {
            return Vec::new();
        };
        let all = items(terms, args[at]);
        let [front, back] =
            [&all[..all.len() - 1], &all[1..]].map(|parts| joined(terms, parts, args[at]));
        let [kept, dropped] = [front, all[0]].map(|term| terms.make(Op::Length, &[term]));
        let mut sets: Vec<usize> = (1..1 << integers.len()).collect();
        sets.rank_by(|set| set.count_ones());
        let mut candidates = Vec::new();
        for set in sets {
            let indices = (0..integers.len()).filter(|position| set >> position & 1 == 1);
            let (mut before, mut after): (Args, Args) = (args.clone(), args.clone());
            (before[at], after[at]) = (front, back);
            let mut conditions = [Vec::new(), Vec::new(), Vec::new()];
            for index in indices.map(|index| integers[index]) {
                conditions[0].push(terms.le(args[index], kept));
                conditions[1].push(terms.lt(args[index], kept));
                conditions[2].push(terms.le(dropped, args[index]));
                let shifted = Sum::difference(terms, args[index], dropped).unwrap_or_default();
                after[index] = shifted.write(terms);
            }
            let calls = [&before, &before, &after].map(|parts| terms.with_args(pattern, parts));
            candidates.extend(conditions.into_iter().zip(calls));
        }
        let zero = terms.int(0);
        let natural: Vec<TermId> =
            integers.iter().map(|&integer| terms.le(zero, args[integer])).collect();
        let guarded = |pair: &(Vec<TermId>, TermId)| ([&pair.0[..], &natural].concat(), pair.1);
        candidates.extend(candidates.iter().map(guarded).collect::<Vec<_>>());
        let mut found: Vec<Guess> = Vec::new();
        for (conditions, conclusion) in candidates {
            let same = self.terms().eq(pattern, conclusion);
            let differ = self.terms().not(same);
            let (statement, _) = self.closure(&[&conditions[..], &[differ]].concat());
            let sequence = self.terms().args(conclusion)[at];
            let is_new = |guess: &Guess| self.whole.terms().args(guess.conclusion)[at] != sequence;
            if found.iter().all(is_new) && !self.has_example(statement) {
                found.push(Guess { conditions, conclusion, kind: Use::Rewrite, is_sure: true });
            }
        }
        found
    }
}
