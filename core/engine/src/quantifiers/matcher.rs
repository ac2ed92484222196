//! Matches a pattern against the relevant terms, up to equality.

use super::triggers::as_offset;
use crate::base::term_map::TermMap;
use crate::theory::core::Core;
use seqsolve_ir::{Map, Op, SortId, TermId, Terms};

/// The most partial matches of one trigger.
const MAX_MATCHES: usize = 2000;

/// For each term, how many instances it took to make it.
#[derive(Default)]
pub(super) struct Generations(pub TermMap<u64>);

impl Generations {
    pub fn of(&mut self, terms: &Terms, term: TermId) -> u64 {
        if let Some(&known) = self.0.get(&term) {
            return known;
        }
        let own = terms.args(term).iter().map(|&arg| self.of(terms, arg)).max().unwrap_or(0);
        *self.0.slot(term).insert(own)
    }
}

/// A value for each variable found so far, by de Bruijn index, and the oldest term matched.
#[derive(Clone)]
pub(super) struct Match(pub smallvec::SmallVec<[Option<TermId>; 4]>, pub u64);

/// Which of the terms with one operator are meant.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Among {
    All,
    /// Those in this class.
    Class(TermId),
    /// Those whose first argument is in this class.
    Applied(TermId),
}

/// The terms that can be matched.
pub(super) type Index = Map<(Op, Among), smallvec::SmallVec<[TermId; 4]>>;

pub(super) struct Matcher<'a> {
    pub terms: &'a mut Terms,
    pub core: &'a mut Core,
    pub index: &'a Index,
    pub generations: &'a mut Generations,
    /// Whether a closed argument of a pattern matches any term of its sort.
    pub is_loose: bool,
    /// How many partial matches it has tried to extend.
    pub work: u64,
}

impl Matcher<'_> {
    /// Extends each match by each term, of one class or of all, that has the pattern's operator.
    pub fn match_any(
        &mut self,
        pattern: TermId,
        class: Option<TermId>,
        matches: &[Match],
    ) -> Vec<Match> {
        let (op, mut extended) = (self.terms.op(pattern), Vec::new());
        let among = class.map_or(Among::All, Among::Class);
        let Some(mut candidates) = self.index.get(&(op, among)) else { return extended };
        let (sort, parts) = (self.terms.sort(pattern), self.terms.copy_args(pattern));
        // Most terms fail on an argument whose class the pattern fixes.
        let is_fixed = |&own: &TermId| {
            let sort = self.terms.sort(own);
            op != Op::Lambda
                && !self.is_loose
                && !sort.is_numeric()
                && sort != SortId::BOOL
                && self.core.node(own).is_some()
        };
        let fixed = parts.iter().position(is_fixed).map(|at| (at, self.core.class(parts[at])));
        if let (None, Some((0, first))) = (class, fixed) {
            let Some(fewer) = self.index.get(&(op, Among::Applied(first))) else { return extended };
            candidates = fewer;
        }
        for &term in candidates {
            let args = self.terms.args(term);
            self.work += 1;
            if args.len() != parts.len()
                || fixed.is_some_and(|(at, class)| self.core.class(args[at]) != class)
                || self.terms.sort(term) != sort
            {
                continue;
            }
            if extended.len() > MAX_MATCHES || self.terms.poll().is_err() {
                break;
            }
            let mut own = matches.to_vec();
            self.work += own.len() as u64;
            if op == Op::Lambda {
                own.retain_mut(|own| self.match_written(pattern, term, 0, own));
            } else {
                for (&part, arg) in parts.iter().zip(self.terms.copy_args(term)) {
                    own = self.match_class(part, arg, own);
                }
            }
            let age = if own.is_empty() { 0 } else { self.generations.of(self.terms, term) };
            extended.extend(
                own.into_iter().map(|Match(values, oldest)| Match(values, oldest.max(age))),
            );
        }
        extended
    }

    fn match_class(
        &mut self,
        pattern: TermId,
        term: TermId,
        mut matches: Vec<Match>,
    ) -> Vec<Match> {
        let is_known = self.core.node(pattern).is_some()
            || self.terms.args(pattern).is_empty()
            || self.terms.op(pattern) == Op::Add;
        if matches.is_empty() || self.terms.sort(pattern) != self.terms.sort(term) {
            Vec::new()
        } else if self.terms.is_closed(pattern) && self.is_loose {
            matches
        } else if self.terms.is_closed(pattern) && is_known {
            if self.agree(pattern, term) { matches } else { Vec::new() }
        } else if let Op::Bound(variable) = self.terms.op(pattern) {
            matches.retain_mut(|own| self.bind(own, variable, term));
            matches
        } else if let Some((variable, offsets)) = as_offset(self.terms, pattern) {
            let summands: Vec<_> =
                offsets.into_iter().map(|own| (-1, own)).chain([(1, term)]).collect();
            let value = self.core.sum(self.terms, &summands);
            self.match_class(variable, value, matches)
        } else {
            self.match_any(pattern, Some(self.core.class(term)), &matches)
        }
    }

    fn bind(&mut self, Match(values, _): &mut Match, variable: u32, term: TermId) -> bool {
        let bound = *values[variable as usize].get_or_insert(term);
        bound == term || self.agree(bound, term)
    }

    /// Free numbers have no values yet.
    fn agree(&mut self, this: TermId, that: TermId) -> bool {
        let is_free = self.core.is_free_number(this) || self.core.is_free_number(that);
        self.core.class(this) == self.core.class(that)
            || !is_free && self.core.agree(self.terms, this, that)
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
