//! Finds the literals on which a candidate's truth rests. Backends see only these.

use crate::context::Task;
use crate::internalise::is_connective;
use crate::{Context, Reason};
use seqsolve_cert::Rule;
use seqsolve_ir::{Op, Set, SortId, TermId, Terms};

#[derive(Clone, Default)]
pub(crate) struct Relevance {
    seen: Set<TermId>,
    pub literals: Vec<(TermId, bool)>,
    pub terms: Vec<TermId>,
    pub lengths: Vec<TermId>,
}

impl Relevance {
    /// Adds what is relevant to another.
    pub fn absorb(&mut self, other: &Self) {
        self.literals.extend(other.literals.iter().filter(|(atom, _)| !self.seen.contains(atom)));
        self.terms.extend(other.terms.iter().filter(|term| !self.seen.contains(term)));
        self.seen.extend(&other.seen);
    }

    /// Just these terms and atoms, with the constants that they hold.
    pub fn restricted(&self, terms: &Terms, items: &[TermId], constants: &Set<TermId>) -> Self {
        let mut kept: Set<TermId> = items.iter().copied().collect();
        let own = kept.clone();
        let below = terms.subterms(items, |part| own.contains(&part) || constants.contains(&part));
        kept.extend(below.into_iter().filter(|part| constants.contains(part)));
        let mut part = self.clone();
        part.seen.retain(|term| kept.contains(term) || !constants.contains(term));
        part.literals.retain(|(atom, _)| kept.contains(atom));
        part.terms.retain(|term| kept.contains(term));
        part
    }
}

impl Context<'_> {
    /// Makes a formula relevant, and gives its truth value. One that has none yet enters the
    /// search.
    pub fn require(&mut self, formula: TermId) -> Result<Option<bool>, Reason> {
        let truth = self.truth(formula);
        let (atom, positive) = self.terms.strip_not(formula);
        if self.relevance.seen.insert(atom) {
            match truth {
                Some(truth) => self.justify(atom, truth == positive)?,
                None => self.tasks.push_back(Task::Decide(atom, None)),
            }
        }
        Ok(truth)
    }

    /// Whether the formula or term is relevant.
    pub fn is_relevant(&self, term: TermId) -> bool {
        self.relevance.seen.contains(&self.terms.strip_not(term).0)
    }

    pub(crate) fn justify_clause(&mut self, clause: &[TermId]) -> Result<(), Reason> {
        self.justify_one(clause, true)
    }

    /// Picks one of the formulas that have this truth value, if possible one that costs nothing.
    fn justify_one(&mut self, formulas: &[TermId], truth: bool) -> Result<(), Reason> {
        let mut fitting = formulas.iter().copied().filter(|&part| self.truth(part) == Some(truth));
        let chosen = fitting.clone().find(|&part| self.is_relevant(part)).or(fitting.next());
        chosen.map_or(Ok(()), |chosen| self.require(chosen).map(drop))
    }

    fn justify(&mut self, atom: TermId, truth: bool) -> Result<(), Reason> {
        let (op, args) = (self.terms.op(atom), self.terms.copy_args(atom));
        if matches!((op, truth), (Op::And, false) | (Op::Or, true)) {
            return self.justify_one(&args, truth);
        }
        if self.ground.contains_key(&atom) || matches!(op, Op::True | Op::False) {
            return Ok(());
        }
        if !is_connective(self.terms, atom) {
            self.relevance.literals.push((atom, truth));
        }
        match op {
            Op::Ite => self.follow_branch(&args),
            Op::Exists if truth => self.apply(Rule::Define, &[atom], &[]).map(drop),
            Op::Exists => self.require_instances(atom),
            _ => {
                args.iter().try_for_each(|&arg| self.track(arg))?;
                if op == Op::Eq && self.terms.regex_element(self.terms.sort(args[0])).is_some() {
                    self.apply(Rule::Define, &[atom], &[])?;
                }
                self.follow_model(atom)
            }
        }
    }

    fn follow_branch(&mut self, args: &[TermId]) -> Result<(), Reason> {
        let condition = self.require(args[0])?;
        condition.map_or(Ok(()), |holds| self.track(args[if holds { 1 } else { 2 }]))
    }

    /// Under a model, an application stands for the body of its definition.
    fn follow_model(&mut self, term: TermId) -> Result<(), Reason> {
        if self.judge.has_model() && self.terms.symbol_of(term).is_some() {
            self.apply(Rule::Interpret, &[term], &[])?;
        }
        Ok(())
    }

    /// Makes a term relevant. One that the search does not know enters it.
    pub fn track(&mut self, term: TermId) -> Result<(), Reason> {
        if self.terms.sort(term) == SortId::BOOL {
            return self.require(term).map(drop);
        }
        if !self.relevance.seen.insert(term) {
            return Ok(());
        }
        self.terms.poll()?;
        if let Some(parts) = self.summands(term) {
            return parts.into_iter().try_for_each(|part| self.track(part));
        }
        if !self.nodes.contains_key(&term) {
            self.tasks.push_back(Task::Track(term));
            return Ok(());
        }
        let args = self.terms.copy_args(term);
        match (self.ground_value(term), self.terms.op(term)) {
            (Some(value), _) => self.track(value)?,
            (_, Op::Ite) => self.follow_branch(&args)?,
            (_, Op::Lambda | Op::Witness(_)) => {}
            _ => {
                args.iter().try_for_each(|&arg| self.track(arg))?;
                self.follow_model(term)?;
            }
        }
        self.parameters_of(term).iter().try_for_each(|&parameter| self.track(parameter))?;
        self.relevance.terms.push(term);
        if self.terms.op(term) == Op::Length && self.ground_value(term).is_none() {
            self.relevance.lengths.push(term);
            for (rule, terms, numbers) in self.length_lemmas(term) {
                self.apply(rule, &terms, &numbers)?;
            }
        }
        self.follow_constructor(term)
    }
}
