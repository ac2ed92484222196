//! E-matching: instantiates universal statements where their triggers match relevant terms.
//!
//! A term's *generation* tells how many instances it took to make it. Only young terms are
//! matched, so matching always comes to rest. The limit rises as the search goes on.

use super::instances::instantiate;
use super::matcher::{Among, Generations, Index, Match, Matcher};
use super::policy::{LOOSE_COST, POSITION_COST, Policy};
use super::triggers::{Trigger, split_sort, triggers};
use crate::base::answer::{Reason, Stop};
use crate::base::lemma_kind::LemmaKind;
use crate::base::term_map::TermMap;
use crate::theory::core::Core;
use crate::theory::interface::{Effort, Theory};
use crate::theory::lemmas::Pending;
use crate::theory::relevance::Candidate;
use seqsolve_ir::{Args, Map, Op, Set, SortId, TermId, Terms};
use std::sync::Arc;

const PASSES_PER_GENERATION: u64 = 16;
/// A search that only matches ends at this generation, or at this many instances past the first limit.
const LAST_LIMIT: u64 = 40;
const MAX_DEEPENED: usize = 25_000;
const MATCHES_PER_WORK: u64 = 4;
/// The most instances that one candidate gets.
const MAX_BATCH: usize = 2000;
/// After so many candidates in a row, the backends get to see one.
const MAX_STREAK: u32 = 48;

/// Most matches were made before. This many are compared as they are, before any by class.
const MAX_SCANNED: usize = 32;

/// A generation, a statement, and terms for its variables.
type Instance = (u64, TermId, Args);

#[derive(Default)]
pub(crate) struct Matching {
    triggers: TermMap<Arc<[Trigger]>>,
    pub policy: Policy,
    /// By statement, the cost of each trigger.
    costs: Map<TermId, Vec<u64>>,
    /// The effort so far, in the search's units.
    pub work: u64,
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
    /// Whether the last candidate had a match that was too old, and whether it was matched at all.
    has_put_off: bool,
    was_skipped: bool,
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
        (self.has_put_off, self.was_skipped) = (false, self.streak > MAX_STREAK);
        if !self.was_skipped {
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

    /// Whether the last candidate got instances, and the next may get more.
    pub fn is_under_way(&self) -> bool {
        (1..MAX_STREAK).contains(&self.streak) && !self.tuples.is_empty()
    }

    fn triggers_of(&mut self, terms: &mut Terms, statement: TermId) -> Arc<[Trigger]> {
        Arc::clone(self.triggers.slot(statement).get_or_insert_with(|| {
            let all = triggers(terms, statement);
            let parts = terms.subterms(&all.concat(), |own| {
                !terms.is_closed(own) || terms.op(own) != Op::Lambda
            });
            self.costs.insert(
                statement,
                all.iter().map(|own| self.policy.cost(terms, statement, own)).collect(),
            );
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
        self.policy.first_limit + self.passed / PASSES_PER_GENERATION
    }

    /// How many instances this query has had.
    pub fn instances(&self) -> usize {
        self.tuples.values().map(Vec::len).sum()
    }

    /// Raises the limit if that would give more matches, and they are not too many. Tells whether
    /// the candidate is to be matched again.
    pub fn goes_deeper(&mut self) -> bool {
        let count = self.instances();
        let goes_on =
            self.has_put_off && self.generation_limit() < LAST_LIMIT && count < MAX_DEEPENED;
        self.passed += if goes_on { PASSES_PER_GENERATION } else { 0 };
        goes_on || self.was_skipped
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
        let is_there = |terms: &Terms, own| index.contains_key(&(terms.op(own), Among::All));
        for statement in statements {
            if let Some(sort) = split_sort(candidate.terms, statement) {
                self.find_splits(candidate, statement, sort, &mut found);
            }
            let may_match = |own: &Trigger| own.iter().all(|&own| is_there(candidate.terms, own));
            if self.triggers[&statement].iter().any(may_match) {
                self.find_matches(candidate, &index, statement, &mut found);
                candidate.terms.poll()?;
            }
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
        index.reserve(2 * all.len());
        seen.reserve(all.len());
        for term in all {
            let args: Args = terms.args(term).iter().map(|&arg| core.class(arg)).collect();
            let op = terms.op(term);
            let places = [Among::All, Among::Class(core.class(term)), Among::Applied(args[0])];
            if seen.insert((op, terms.sort(term), args)) {
                places.into_iter().for_each(|own| index.entry((op, own)).or_default().push(term));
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
        let triggers = self.triggers_of(terms, statement);
        let may_loosen =
            self.policy.is_loose && self.passed > 0 && !terms.patterns.contains_key(&statement);
        for (position, is_loose) in (0..triggers.len()).flat_map(|own| [(own, false), (own, true)])
        {
            let (trigger, cost) = (&triggers[position], self.costs[&statement][position]);
            let has_closed_part =
                |&own: &TermId| terms.args(own).iter().any(|&arg| terms.is_closed(arg));
            if is_loose && !(may_loosen && trigger.iter().any(has_closed_part)) {
                continue;
            }
            let mut matcher = Matcher {
                terms,
                core,
                index,
                generations: &mut self.generations,
                is_loose,
                work: 0,
            };
            let unmatched = vec![Match(smallvec::smallvec![None; count], 0)];
            let matches =
                trigger.iter().fold(unmatched, |all, &own| matcher.match_any(own, None, &all));
            self.work += matcher.work / MATCHES_PER_WORK + matches.len() as u64 / 2;
            let classes = |values: &[TermId]| values.iter().map(|&own| core.class(own)).collect();
            for Match(values, age) in matches {
                let generation = age + if is_loose { LOOSE_COST } else { cost };
                let Some(values) = values.into_iter().rev().collect::<Option<Args>>() else {
                    continue;
                };
                let earlier = self.tuples.get(&statement).into_iter().flatten();
                if earlier.clone().take(MAX_SCANNED).any(|own| *own == values) {
                    continue;
                }
                let known = known.get_or_insert_with(|| earlier.map(|own| classes(own)).collect());
                if generation > self.generation_limit() {
                    self.has_put_off |= !known.contains(&classes(&values));
                } else if known.insert(classes(&values)) {
                    found.push((generation, statement, values));
                }
            }
        }
    }

    /// Takes the youngest terms of the sort, one for each class that has none yet.
    fn find_splits(
        &mut self,
        candidate: &Candidate,
        statement: TermId,
        sort: SortId,
        found: &mut Vec<Instance>,
    ) {
        let Candidate { terms, core, relevance } = candidate;
        let mut known: Set<TermId> = self
            .tuples
            .get(&statement)
            .into_iter()
            .flatten()
            .map(|own| core.class(own[0]))
            .collect();
        for &term in relevance.items.terms.iter().filter(|&&own| terms.sort(own) == sort) {
            let generation = self.generations.of(terms, term);
            if generation <= self.passed.div_ceil(PASSES_PER_GENERATION)
                && known.insert(core.class(term))
            {
                found.push((generation + LOOSE_COST, statement, Args::from_slice(&[term])));
            }
        }
    }

    fn add_instance(
        &mut self,
        Candidate { terms, core, .. }: &mut Candidate,
        (generation, statement, values): Instance,
    ) -> Result<(), Reason> {
        terms.poll()?;
        let mut pending = Vec::from_iter(instantiate(terms, core, statement, &values)?);
        while let Some(part) = pending.pop() {
            if core.node(part).is_none() && !terms.args(part).is_empty() {
                let known = self.generations.0.slot(part);
                pending.extend(terms.args(part).iter().filter(|_| known.is_none()));
                known.get_or_insert(generation);
            }
        }
        self.tuples.entry(statement).or_default().push(values);
        Ok(())
    }
}
