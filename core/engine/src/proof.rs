//! The log of all clauses, and the proof that is cut from it.

use crate::sat::{Lit, StepId};
use seqsolve_cert::Rule;
use seqsolve_ir::{Op, Rational, SortId, TermId, Terms};
use std::rc::Rc;

/// A rule with its arguments.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Inference {
    /// The rule.
    pub rule: Rule,
    /// Its terms.
    pub terms: Vec<TermId>,
    /// Its numbers. For `resolve` they are earlier steps of the same proof.
    pub numbers: Vec<u32>,
}

/// Steps over the store's terms: each an inference, and which of its clauses is taken.
pub(crate) type Proof = Vec<(Rc<Inference>, u32)>;

/// How a clause came about. Most are never used, so their terms are built only on demand.
pub(crate) enum Entry {
    Stated(Rc<Inference>, u32),
    Resolve {
        lits: Box<[Lit]>,
        hints: Box<[StepId]>,
    },
    Farkas(Vec<(Lit, Rational)>),
    Congruence {
        facts: Vec<(TermId, bool)>,
        pairs: Vec<TermId>,
    },
    /// A formula, with a refutation of its negation.
    Side(TermId, Proof),
    /// A clause that only steers the search away from a case that no backend could settle.
    Unproved,
}

#[derive(Default)]
pub(crate) struct Log(Vec<Entry>);

impl Log {
    pub fn add(&mut self, entry: Entry) -> StepId {
        self.0.push(entry);
        StepId(u32::try_from(self.0.len() - 1).expect("memory ends before 2^32 steps"))
    }

    /// The steps that `last` needs, unless one of them is unproved.
    pub fn trim(&self, terms: &mut Terms, atoms: &[TermId], last: StepId) -> Option<Proof> {
        let entries = &self.0[..=last.0 as usize];
        let mut is_needed = vec![false; entries.len()];
        is_needed[last.0 as usize] = true;
        for (index, entry) in entries.iter().enumerate().rev() {
            if let (true, Entry::Resolve { hints, .. }) = (is_needed[index], entry) {
                hints.iter().for_each(|hint| is_needed[hint.0 as usize] = true);
            }
        }
        let (mut proof, mut positions) = (Proof::new(), Vec::with_capacity(entries.len()));
        for (entry, is_needed) in entries.iter().zip(is_needed) {
            match entry {
                _ if !is_needed => {}
                Entry::Side(formula, side) => splice(&mut proof, *formula, side),
                _ => proof.push(state(terms, atoms, &positions, entry)?),
            }
            positions.push((proof.len() as u32).wrapping_sub(1));
        }
        Some(proof)
    }
}

/// Appends a refutation of a formula's negation. Each resolvent gains the formula, which stands
/// in for the assumption, so the last one is the formula alone.
fn splice(proof: &mut Proof, formula: TermId, side: &Proof) {
    let mut positions: Vec<Option<u32>> = Vec::new();
    for (inference, choice) in side {
        positions.push((inference.rule != Rule::Assume).then_some(proof.len() as u32));
        match inference.rule {
            Rule::Assume => {}
            Rule::Resolve => {
                let terms = [&inference.terms[..], &[formula]].concat();
                let numbers =
                    inference.numbers.iter().filter_map(|&hint| positions[hint as usize]).collect();
                proof.push((Rc::new(Inference { rule: Rule::Resolve, terms, numbers }), 0));
            }
            _ => proof.push((Rc::clone(inference), *choice)),
        }
    }
}

fn state(
    store: &mut Terms,
    atoms: &[TermId],
    positions: &[u32],
    entry: &Entry,
) -> Option<(Rc<Inference>, u32)> {
    let formula =
        |store: &mut Terms, lit: Lit| store.signed(atoms[lit.var().index()], lit.is_positive());
    let (rule, terms, numbers) = match entry {
        Entry::Stated(inference, choice) => return Some((Rc::clone(inference), *choice)),
        Entry::Unproved | Entry::Side(..) => return None,
        Entry::Resolve { lits, hints } => (
            Rule::Resolve,
            lits.iter().map(|&lit| formula(store, lit)).collect(),
            hints.iter().map(|hint| positions[hint.0 as usize]).collect(),
        ),
        Entry::Farkas(sum) => {
            let pair = |(lit, factor): &(Lit, Rational)| {
                [formula(store, *lit), store.number(factor.clone(), SortId::REAL)]
            };
            (Rule::Farkas, sum.iter().flat_map(pair).collect(), Vec::new())
        }
        Entry::Congruence { facts, pairs } => {
            // A double negation stays, as the rule must see the very formula that is true.
            let denial = |&(fact, truth): &(TermId, bool)| {
                if truth { store.make(Op::Not, &[fact]) } else { fact }
            };
            let terms = facts.iter().map(denial).chain(pairs.iter().copied()).collect();
            (Rule::Congruence, terms, vec![facts.len() as u32])
        }
    };
    Some((Rc::new(Inference { rule, terms, numbers }), 0))
}
