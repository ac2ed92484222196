//! E-matching: instantiates universal statements where their triggers match relevant terms.
//!
//! A term's *generation* tells how many instances it took to make it. Only young terms are
//! matched, so matching always comes to rest. The limit rises as the search goes on.

use super::instances::instantiate;
use super::matcher::{Generations, Index, Match, Matcher};
use super::triggers::{Trigger, triggers};
use crate::base::answer::{Reason, Stop};
use crate::base::lemma_kind::LemmaKind;
use crate::theory::core::Core;
use crate::theory::interface::{Effort, Theory};
use crate::theory::lemmas::Pending;
use crate::theory::relevance::Candidate;
use seqsolve_ir::{Args, Map, Op, Set, TermId, Terms};
use std::sync::Arc;

const FIRST_LIMIT: u64 = 8;
/// What a match on a position adds to the generation. Any other adds 1.
const POSITION_COST: u64 = 3;
/// The most instances that one candidate gets.
const MAX_BATCH: usize = 2000;
/// After so many candidates in a row, the backends get to see one.
const MAX_STREAK: u32 = 48;

/// A generation, a statement, and terms for its variables.
type Instance = (u64, TermId, Args);

#[derive(Default)]
pub(crate) struct Matching {
    triggers: Map<TermId, Arc<[Trigger]>>,
    /// Those that some trigger holds.
    operators: Set<Op>,
    generations: Generations,
    /// By statement, the tuples that it was instantiated with in this query.
    tuples: Map<TermId, Vec<Args>>,
    /// Reads that a backend found implied.
    reads: Vec<TermId>,
    streak: u32,
    /// How many candidates it has passed in this query.
    passed: u64,
}

impl Theory for Matching {
    fn name(&self) -> &'static str {
        "matching"
    }

    fn checks_at(&self, effort: Effort) -> bool {
        effort == Effort::Relevant
    }

    fn final_check(&mut self, candidate: &mut Candidate, _: Effort) -> Result<(), Stop> {
        self.streak += 1;
        if self.streak <= MAX_STREAK {
            candidate.stage(LemmaKind::Matching, |candidate| self.match_triggers(candidate))?;
        }
        (self.streak, self.passed) = (0, self.passed + 1);
        Ok(())
    }
}

impl Matching {
    pub fn next_query(&mut self) {
        (self.tuples, self.reads, self.streak, self.passed) = Default::default();
    }

    fn triggers_of(&mut self, terms: &mut Terms, statement: TermId) -> Arc<[Trigger]> {
        Arc::clone(self.triggers.entry(statement).or_insert_with(|| {
            let all = triggers(terms, statement);
            let parts = terms.subterms(&all.concat(), |own| {
                !terms.is_closed(own) || terms.op(own) != Op::Lambda
            });
            self.operators.extend(parts.into_iter().map(|own| terms.op(own)));
            all.into()
        }))
    }

    /// The sequences that these universal statements read at one of their variables.
    pub fn quantified_sequences(
        &mut self,
        terms: &mut Terms,
        statements: &[TermId],
    ) -> Vec<TermId> {
        let patterns: Vec<TermId> =
            statements.iter().flat_map(|&own| self.triggers_of(terms, own).concat()).collect();
        let mut reads = terms.subterms(&patterns, |_| true);
        reads.retain(|&own| terms.op(own) == Op::Nth && !terms.is_closed(own));
        let sequences = reads.into_iter().map(|read| terms.args(read)[0]);
        let mut sequences = sequences.filter(|&own| terms.is_closed(own)).collect();
        terms.canonical_set(&mut sequences);
        sequences
    }

    /// Whether a match on a term like this one would still be made.
    pub fn is_young(&mut self, terms: &Terms, term: TermId) -> bool {
        self.generations.of(terms, term) + POSITION_COST <= self.generation_limit()
    }

    fn generation_limit(&self) -> u64 {
        FIRST_LIMIT + self.passed / 16
    }

    /// Lets triggers match a read that follows from another term.
    pub fn offer_read(&mut self, terms: &Terms, core: &mut Core, read: TermId, source: TermId) {
        if !self.reads.contains(&read) {
            let generation =
                self.generations.of(terms, source).max(self.generations.of(terms, read));
            self.generations.0.insert(read, generation);
            self.reads.push(read);
            core.send(terms, Pending::Term(read), &[read]);
        }
    }

    fn match_triggers(&mut self, candidate: &mut Candidate) -> Result<(), Reason> {
        let mut statements = candidate.relevance.statements(candidate.terms, false);
        statements.retain(|&statement| !self.triggers_of(candidate.terms, statement).is_empty());
        if statements.is_empty() {
            return Ok(());
        }
        let (index, mut found) = (self.index(candidate), Vec::new());
        for statement in statements {
            self.find_matches(candidate, &index, statement, &mut found);
            candidate.terms.poll()?;
        }
        found.sort_by_key(|&(generation, ..)| generation);
        found.into_iter().take(MAX_BATCH).try_for_each(|own| self.add_instance(candidate, own))
    }

    fn index(&mut self, Candidate { terms, core, relevance }: &Candidate) -> Index {
        let atoms = relevance.items.literals.iter().map(|&(atom, _)| atom);
        let offered = self.reads.iter().copied().filter(|&read| !relevance.contains(terms, read));
        let mut all: Vec<TermId> =
            atoms.chain(offered).chain(relevance.items.terms.iter().copied()).collect();
        all.retain(|&term| {
            !terms.args(term).is_empty()
                && self.operators.contains(&terms.op(term))
                && core.node(term).is_some()
        });
        all.sort_by_cached_key(|&term| self.generations.of(terms, term));
        let (mut index, mut seen) = (Index::default(), Set::default());
        for term in all {
            let args: Args = terms.args(term).iter().map(|&arg| core.class(arg)).collect();
            let op = terms.op(term);
            if seen.insert((op, terms.sort(term), args)) {
                index.entry((op, None)).or_default().push(term);
                index.entry((op, Some(core.class(term)))).or_default().push(term);
            }
        }
        index
    }

    fn find_matches(
        &mut self,
        Candidate { terms, core, .. }: &mut Candidate,
        index: &Index,
        statement: TermId,
        found: &mut Vec<Instance>,
    ) {
        let sort = terms.sort(terms.args(statement)[0]);
        let count = terms.signature(sort).map_or(0, |(domain, _)| domain.len());
        let mut known: Option<Set<Args>> = None;
        for trigger in self.triggers_of(terms, statement).iter() {
            let mut matcher = Matcher { terms, core, index, generations: &mut self.generations };
            let unmatched = vec![Match(smallvec::smallvec![None; count], 0)];
            let matches =
                trigger.iter().fold(unmatched, |all, &own| matcher.match_any(own, None, &all));
            let is_positional = trigger.iter().any(|&own| terms.op(own) == Op::Nth);
            let classes = |values: &[TermId]| values.iter().map(|&own| core.class(own)).collect();
            for Match(values, age) in matches {
                let generation = age + if is_positional { POSITION_COST } else { 1 };
                let Some(values) = values.into_iter().rev().collect::<Option<Args>>() else {
                    continue;
                };
                let earlier = self.tuples.get(&statement).into_iter().flatten();
                let known = known.get_or_insert_with(|| earlier.map(|own| classes(own)).collect());
                if generation <= self.generation_limit() && known.insert(classes(&values)) {
                    found.push((generation, statement, values));
                }
            }
        }
    }

    fn add_instance(
        &mut self,
        Candidate { terms, core, .. }: &mut Candidate,
        (generation, statement, values): Instance,
    ) -> Result<(), Reason> {
        terms.poll()?;
        let body = terms.substitute(terms.args(terms.args(statement)[0])[0], &values);
        let is_old = |part| core.node(part).is_some() || self.generations.0.contains_key(&part);
        let mut parts = terms.subterms(&[body], |part| !is_old(part));
        parts.retain(|&part| !is_old(part) && !terms.args(part).is_empty());
        parts.into_iter().for_each(|part| _ = self.generations.0.insert(part, generation));
        instantiate(terms, core, statement, &values)?;
        self.tuples.entry(statement).or_default().push(values);
        Ok(())
    }
}
