//! A finite set of elements that stands for all of them, under one candidate.
//!
//! It holds the points at which the guards met so far change their truth, and the elements that
//! earlier lemmas chose. It need not be complete: if a kind of element is missing, the lemma's
//! witness is one, and the next candidate has it.

use crate::letters::Letters;
use seqsolve_engine::{Context, Reason};
use seqsolve_ir::{Map, Op, Rational, Set, Sort, SortId, TermId};
use std::collections::BTreeSet;

/// Values of one element sort, with the guards that each satisfies.
pub struct Alphabet {
    sort: SortId,
    /// The values. The list only grows.
    pub letters: Vec<TermId>,
    present: Set<TermId>,
    /// For each guard, the letters that satisfy it, and how many have been tried.
    guards: Map<TermId, (Letters, usize)>,
    scanned: Set<TermId>,
    /// Where guards over the reals change.
    thresholds: BTreeSet<Rational>,
}

impl Alphabet {
    /// The first letters, before any guard is scanned.
    pub fn new(context: &mut Context, sort: SortId) -> Result<Self, Reason> {
        let (letters, present, guards, scanned, thresholds) = Default::default();
        let mut alphabet = Self { sort, letters, present, guards, scanned, thresholds };
        if !crate::is_flat(context, sort) {
            return Err(Reason::Incomplete(
                "an automaton reads elements that hold sequences".into(),
            ));
        }
        match context.terms.sort_kind(sort) {
            Sort::Bool => alphabet.add(TermId::TRUE),
            // Where any character will do, these read best.
            Sort::Char => "aA0 ".chars().for_each(|c| alphabet.add(context.terms.char(c.into()))),
            _ => {}
        }
        alphabet.add(context.terms.default_value(sort));
        for term in if sort.is_numeric() {
            context.known_witnesses(sort)
        } else {
            context.known_terms(sort)
        } {
            alphabet.add(context.value(term)?);
        }
        Ok(alphabet)
    }

    fn add(&mut self, letter: TermId) {
        if self.present.insert(letter) {
            self.letters.push(letter);
        }
    }

    fn add_number(&mut self, context: &mut Context, number: Rational) {
        if self.sort.admits(&number) {
            self.add(context.terms.number(number, self.sort));
        }
    }

    /// Adds the letters that the guard may tell apart.
    pub fn scan(&mut self, context: &mut Context, guard: TermId) -> Result<(), Reason> {
        if context.terms.is_closed(guard) || !self.sort.is_numeric() || !self.scanned.insert(guard)
        {
            return Ok(());
        }
        let args = context.terms.copy_args(guard);
        match context.terms.op(guard) {
            Op::InSet(set) if self.sort == SortId::CHAR => {
                for (low, high) in context.terms.charset(set).ranges().to_vec() {
                    self.add_number(context, i64::from(low).into());
                    self.add_number(context, (i64::from(high) + 1).into());
                }
            }
            Op::Le | Op::Eq if context.terms.sort(args[0]).is_numeric() => {
                if let Some(root) = self.root(context, args[0], args[1])? {
                    self.add_around(context, root);
                }
            }
            Op::Lambda => return Ok(()),
            _ => {}
        }
        args.into_iter().try_for_each(|arg| self.scan(context, arg))
    }

    /// Where two terms meet, if they are linear in the element.
    fn root(
        &self,
        context: &mut Context,
        left: TermId,
        right: TermId,
    ) -> Result<Option<Rational>, Reason> {
        let mut gaps = [Rational::ZERO, Rational::ONE];
        for gap in &mut gaps {
            let point = [context.terms.number(gap.clone(), self.sort)];
            let sides = [context.value_at(left, &point)?, context.value_at(right, &point)?];
            let [Some(left), Some(right)] = sides.map(|side| context.terms.as_number(side)) else {
                return Ok(None);
            };
            *gap = left - right;
        }
        let fall = &gaps[0] - &gaps[1];
        Ok((!fall.is_zero()).then(|| &gaps[0] / &fall))
    }

    fn add_around(&mut self, context: &mut Context, root: Rational) {
        let (below, above) = (&root.ceil() - &Rational::ONE, &root.floor() + &Rational::ONE);
        let points = if self.sort != SortId::REAL {
            [root.floor(), below, above]
        } else if self.thresholds.contains(&root) {
            return;
        } else {
            let middle = |next: &Rational| &(next + &root) / &2.into();
            let before = self.thresholds.range(..&root).next_back().filter(|&next| *next >= below);
            let after = self.thresholds.range(&root..).next().filter(|&next| *next <= above);
            let points = [root.clone(), before.map_or(below, middle), after.map_or(above, middle)];
            self.thresholds.insert(root);
            points
        };
        points.into_iter().for_each(|point| self.add_number(context, point));
    }

    /// Tries the guard on the letters that it has not met yet.
    pub fn update(&mut self, context: &mut Context, guard: TermId) -> Result<(), Reason> {
        let (allowed, tried) = self.guards.entry(guard).or_default();
        for (index, &letter) in self.letters.iter().enumerate().skip(*tried) {
            if allows(context, guard, letter)? {
                allowed.insert(index);
            }
        }
        *tried = self.letters.len();
        Ok(())
    }

    /// The letters that satisfy a guard, as of its last update.
    pub fn allowed(&self, guard: TermId) -> &Letters {
        &self.guards[&guard].0
    }
}

/// Whether a value satisfies a guard, under the candidate.
pub fn allows(context: &mut Context, guard: TermId, letter: TermId) -> Result<bool, Reason> {
    if let (Some(set), Some(code)) = (context.terms.guard_set(guard), context.terms.as_char(letter))
    {
        return Ok(set.contains(code));
    }
    Ok(context.value_at(guard, &[letter])? == TermId::TRUE)
}
