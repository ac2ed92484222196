//! Instantiates universal statements where their triggers match relevant terms, up to equality.
//!
//! A term's *generation* tells how many instances it took to make it. Only young terms are
//! matched, so matching always comes to rest. The limit rises as the search goes on.

use crate::context::Task;
use crate::triggers::{Trigger, as_offset, triggers};
use crate::{Context, Reason};
use seqsolve_ir::{Map, Op, Set, TermId};
use std::rc::Rc;

const FIRST_LIMIT: u64 = 8;
/// What a match on a position adds to the generation. Any other adds 1.
const POSITION_COST: u64 = 3;
/// The most instances that one candidate gets, and the most partial matches of one trigger.
const MAX_BATCH: usize = 2000;
/// After so many candidates in a row, the backends get to see one.
const MAX_STREAK: u32 = 48;

#[derive(Default)]
pub(crate) struct Matching {
    triggers: Map<TermId, Rc<[Trigger]>>,
    generations: Map<TermId, u64>,
    /// By statement, the tuples that it was instantiated with.
    tuples: Map<TermId, Vec<Vec<TermId>>>,
    /// Reads that a backend found implied.
    reads: Vec<TermId>,
    streak: u32,
}

/// A value for each variable found so far, by de Bruijn index, and the oldest term matched.
#[derive(Clone)]
struct Match(Vec<Option<TermId>>, u64);

/// The terms that can be matched, by operator, and by operator and class.
type Index = Map<(Op, Option<TermId>), Vec<TermId>>;

impl Context<'_> {
    fn triggers_of(&mut self, statement: TermId) -> Rc<[Trigger]> {
        let known = self.matching.triggers.entry(statement);
        Rc::clone(known.or_insert_with(|| triggers(self.terms, statement).into()))
    }

    fn generation(&mut self, term: TermId) -> u64 {
        if let Some(&known) = self.matching.generations.get(&term) {
            return known;
        }
        let args = self.terms.copy_args(term);
        let own = args.into_iter().map(|arg| self.generation(arg)).max().unwrap_or(0);
        *self.matching.generations.entry(term).or_insert(own)
    }

    /// The sequences that relevant universal statements read at one of their variables.
    pub fn quantified_sequences(&mut self) -> Vec<TermId> {
        let mut sequences = Vec::new();
        for statement in self.statements(false) {
            let patterns = self.triggers_of(statement).concat();
            let parts = self.terms.subterms(&patterns, |_| true);
            let reads = parts
                .into_iter()
                .filter(|&own| self.terms.op(own) == Op::Nth && !self.terms.is_closed(own));
            sequences.extend(
                reads.map(|read| self.terms.args(read)[0]).filter(|&own| self.terms.is_closed(own)),
            );
        }
        self.terms.canonical_set(&mut sequences);
        sequences
    }

    /// Whether a match on a term like this one would still be made.
    pub fn is_young(&mut self, term: TermId) -> bool {
        self.generation(term) + POSITION_COST <= self.generation_limit()
    }

    fn generation_limit(&self) -> u64 {
        FIRST_LIMIT + self.rounds / 16
    }

    /// Lets triggers match a read that follows from another term.
    pub fn offer_read(&mut self, read: TermId, source: TermId) {
        if !self.matching.reads.contains(&read) {
            let generation = self.generation(source).max(self.generation(read));
            self.matching.generations.insert(read, generation);
            self.matching.reads.push(read);
            self.tasks.push_back(Task::Track(read));
        }
    }

    pub(crate) fn match_triggers(&mut self) -> Result<(), Reason> {
        let mut statements = self.statements(false);
        statements.retain(|&statement| !self.triggers_of(statement).is_empty());
        self.matching.streak += 1;
        if !statements.is_empty() && self.matching.streak <= MAX_STREAK {
            let index = self.index();
            let mut found = Vec::new();
            for statement in statements {
                self.terms.poll()?;
                self.find_matches(&index, statement, &mut found);
            }
            found.sort_by_key(|&(generation, ..)| generation);
            for (generation, statement, values) in found.into_iter().take(MAX_BATCH) {
                self.add_instance(statement, values, generation)?;
            }
        }
        self.matching.streak *= u32::from(self.has_news());
        Ok(())
    }

    fn index(&mut self) -> Index {
        let atoms = self.literals().iter().map(|&(atom, _)| atom);
        let offered = self.matching.reads.iter().copied().filter(|&read| !self.is_relevant(read));
        let mut all: Vec<TermId> =
            atoms.chain(offered).chain(self.relevant_terms().to_vec()).collect();
        all.retain(|&term| self.nodes.contains_key(&term) && !self.terms.args(term).is_empty());
        all.sort_by_cached_key(|&term| self.generation(term));
        let (mut index, mut seen) = (Index::default(), Set::default());
        for term in all {
            let (op, args) = (self.terms.op(term), self.terms.args(term).iter());
            if seen.insert((
                op,
                self.terms.sort(term),
                args.map(|&arg| self.class(arg)).collect::<Vec<_>>(),
            )) {
                index.entry((op, None)).or_default().push(term);
                index.entry((op, Some(self.class(term)))).or_default().push(term);
            }
        }
        index
    }

    fn find_matches(
        &mut self,
        index: &Index,
        statement: TermId,
        found: &mut Vec<(u64, TermId, Vec<TermId>)>,
    ) {
        let sort = self.terms.sort(self.terms.args(statement)[0]);
        let count = self.terms.signature(sort).map_or(0, |(domain, _)| domain.len());
        let classes = |this: &Self, values: &[TermId]| {
            values.iter().map(|&own| this.class(own)).collect::<Vec<_>>()
        };
        let mut known: Option<Set<Vec<TermId>>> = None;
        for trigger in self.triggers_of(statement).iter() {
            let mut matches = vec![Match(vec![None; count], 0)];
            for &pattern in trigger {
                matches = self.match_any(index, pattern, None, &matches);
            }
            let is_positional = trigger.iter().any(|&own| self.terms.op(own) == Op::Nth);
            for Match(values, age) in matches {
                let generation = age + if is_positional { POSITION_COST } else { 1 };
                let Some(values) = values.into_iter().rev().collect::<Option<Vec<_>>>() else {
                    continue;
                };
                let earlier = self.matching.tuples.get(&statement).into_iter().flatten();
                let known =
                    known.get_or_insert_with(|| earlier.map(|own| classes(self, own)).collect());
                if generation <= self.generation_limit() && known.insert(classes(self, &values)) {
                    found.push((generation, statement, values));
                }
            }
        }
    }

    fn add_instance(
        &mut self,
        statement: TermId,
        values: Vec<TermId>,
        generation: u64,
    ) -> Result<(), Reason> {
        let body =
            self.terms.substitute(self.terms.args(self.terms.args(statement)[0])[0], &values);
        let is_old = |this: &Self, part| {
            this.nodes.contains_key(&part) || this.matching.generations.contains_key(&part)
        };
        let mut parts = self.terms.subterms(&[body], |part| !is_old(self, part));
        parts.retain(|&part| !is_old(self, part) && !self.terms.args(part).is_empty());
        self.matching.generations.extend(parts.into_iter().map(|part| (part, generation)));
        self.instantiate(statement, &values)?;
        self.matching.tuples.entry(statement).or_default().push(values);
        Ok(())
    }

    /// Extends each match by each term, of one class or of all, that has the pattern's operator.
    fn match_any(
        &mut self,
        index: &Index,
        pattern: TermId,
        class: Option<TermId>,
        matches: &[Match],
    ) -> Vec<Match> {
        let (op, mut extended) = (self.terms.op(pattern), Vec::new());
        for &term in index.get(&(op, class)).into_iter().flatten() {
            let pairs: Vec<_> =
                self.terms.args(pattern).iter().copied().zip(self.terms.copy_args(term)).collect();
            if self.terms.sort(term) != self.terms.sort(pattern)
                || pairs.len() != self.terms.args(term).len()
                || pairs.len() != self.terms.args(pattern).len()
                || extended.len() > MAX_BATCH
            {
                continue;
            }
            let mut own = matches.to_vec();
            if op == Op::Lambda {
                own.retain_mut(|own| self.match_written(pattern, term, 0, own));
            } else {
                for (part, arg) in pairs {
                    own = self.match_class(index, part, arg, own);
                }
            }
            let age = if own.is_empty() { 0 } else { self.generation(term) };
            extended.extend(
                own.into_iter().map(|Match(values, oldest)| Match(values, oldest.max(age))),
            );
        }
        extended
    }

    fn match_class(
        &mut self,
        index: &Index,
        pattern: TermId,
        term: TermId,
        mut matches: Vec<Match>,
    ) -> Vec<Match> {
        let is_known = self.nodes.contains_key(&pattern)
            || self.terms.args(pattern).is_empty()
            || self.terms.op(pattern) == Op::Add;
        if matches.is_empty() || self.terms.sort(pattern) != self.terms.sort(term) {
            Vec::new()
        } else if self.terms.is_closed(pattern) && is_known {
            if self.agree(pattern, term) { matches } else { Vec::new() }
        } else if let Op::Bound(variable) = self.terms.op(pattern) {
            matches.retain_mut(|own| self.bind(own, variable, term));
            matches
        } else if let Some((variable, offsets)) = as_offset(self.terms, pattern) {
            let summands: Vec<_> =
                offsets.into_iter().map(|own| (-1, own)).chain([(1, term)]).collect();
            let value = self.sum(&summands);
            self.match_class(index, variable, value, matches)
        } else {
            self.match_any(index, pattern, Some(self.class(term)), &matches)
        }
    }

    fn bind(&mut self, Match(values, _): &mut Match, variable: u32, term: TermId) -> bool {
        let bound = *values[variable as usize].get_or_insert(term);
        bound == term || self.agree(bound, term)
    }

    /// Inside a lambda there are no classes.
    fn match_written(
        &mut self,
        pattern: TermId,
        term: TermId,
        inner: u32,
        own: &mut Match,
    ) -> bool {
        let (op, sort) = (self.terms.op(pattern), self.terms.sort(pattern));
        if let Op::Bound(index) = op
            && index >= inner
        {
            return self.terms.is_closed(term)
                && self.terms.sort(term) == sort
                && self.bind(own, index - inner, term);
        }
        if self.terms.is_closed(pattern)
            || self.terms.op(term) != op
            || self.terms.sort(term) != sort
        {
            return pattern == term;
        }
        let inner = inner + self.terms.signature(sort).map_or(0, |(domain, _)| domain.len() as u32);
        let (parts, args) = (self.terms.copy_args(pattern), self.terms.copy_args(term));
        parts.len() == args.len()
            && parts
                .into_iter()
                .zip(args)
                .all(|(part, arg)| self.match_written(part, arg, inner, own))
    }
}
