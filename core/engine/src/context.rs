//! The state of one search, and the view of it that backends get.

use crate::arith::Column;
use crate::congruence::NodeId;
use crate::internalise::Holder;
use crate::judge::Judge;
use crate::matching::Matching;
use crate::proof::{Entry, Inference, Proof};
use crate::quantifiers::Quantifiers;
use crate::relevance::Relevance;
use crate::sat::{Lit, Proved, Solver};
use crate::theories::Theories;
use crate::valuation::Valuation;
use crate::{Reason, Settings, Shape, Statistics};
use seqcheck::linear::Linear;
use seqcheck::rules::Clause;
use seqsolve_cert::Rule;
use seqsolve_ir::{Evaluator, Map, Set, SortId, TermId, Terms};
use std::collections::VecDeque;
use std::rc::Rc;

/// What is yet to enter the search. Nothing does while a candidate is being looked at.
pub(crate) enum Task {
    Lemma(Rc<Inference>, Rc<[Clause]>),
    /// A formula to decide, with the value to try first.
    Decide(TermId, Option<bool>),
    Track(TermId),
    /// Formulas to decide before all others.
    TryFirst(Vec<TermId>),
    /// Nothing: a backend has changed its own mind.
    Retry,
    /// A formula, with a refutation of its negation.
    Proved(TermId, Proof),
}

/// A search, stopped at a candidate: a truth value for every formula, classes of equal terms,
/// and a value for every term that is not a sequence.
pub struct Context<'a> {
    /// The store.
    pub terms: &'a mut Terms,
    /// Counts for `--stats`.
    pub statistics: &'a mut Statistics,
    pub(crate) settings: &'a Settings<'a>,
    pub(crate) judge: &'a mut Judge,
    pub(crate) sat: Solver,
    pub(crate) theories: Theories,
    /// By variable.
    pub(crate) atoms: Vec<TermId>,
    pub(crate) lits: Map<TermId, Lit>,
    pub(crate) nodes: Map<TermId, NodeId>,
    pub(crate) columns: Map<TermId, Column>,
    /// The terms that evaluation settles, with their values.
    pub(crate) ground: Map<TermId, TermId>,
    /// The closed terms inside each lambda and machine.
    pub(crate) parameters: Map<Holder, Rc<[TermId]>>,
    /// Whether a lambda or a machine applies a declared function to its own variables.
    pub(crate) has_open_calls: bool,
    lemmas: Map<Rc<Inference>, Rc<[Clause]>>,
    pub(crate) tasks: VecDeque<Task>,
    /// What every candidate must justify: the assertions, and the equations split on.
    pub(crate) roots: Vec<TermId>,
    pub(crate) shapes: Map<SortId, Shape>,
    /// Each term that is tied to a point, with that point.
    pub(crate) pointed: Set<(TermId, TermId)>,
    tried_first: Vec<TermId>,
    /// How many candidates the backends have seen.
    pub(crate) rounds: u64,
    /// Whether a backend has put off work on this candidate.
    pub(crate) is_deferred: bool,
    /// Whether no other backend could help with the last candidate.
    pub(crate) is_last_hope: bool,
    pub(crate) extra_work: u64,
    /// In a side proof, how many candidates the search may see.
    pub(crate) budget: Option<u64>,
    pub(crate) shares: crate::candidate::Shares,
    pub(crate) matching: Matching,
    pub(crate) quantifiers: Quantifiers,
    pub(crate) relevance: Relevance,
    pub(crate) valuation: Valuation,
    pub(crate) candidate: Option<Evaluator>,
}

impl<'a> Context<'a> {
    pub(crate) fn new(
        terms: &'a mut Terms,
        judge: &'a mut Judge,
        settings: &'a Settings,
        statistics: &'a mut Statistics,
    ) -> Self {
        let mut theories = Theories { interrupt: terms.interrupt_flag(), ..Theories::default() };
        theories.arithmetic.watch(terms.interrupt_flag());
        Self {
            terms,
            statistics,
            settings,
            judge,
            sat: Solver::new(settings.seed),
            theories,
            atoms: Vec::new(),
            lits: Map::default(),
            nodes: Map::default(),
            columns: Map::default(),
            ground: Map::default(),
            parameters: Map::default(),
            has_open_calls: false,
            lemmas: Map::default(),
            tasks: VecDeque::new(),
            roots: Vec::new(),
            shapes: Map::default(),
            pointed: Set::default(),
            tried_first: Vec::new(),
            rounds: 0,
            is_deferred: false,
            is_last_hope: false,
            extra_work: 0,
            budget: None,
            shares: Default::default(),
            matching: Matching::default(),
            quantifiers: Quantifiers::default(),
            relevance: Relevance::default(),
            valuation: Valuation::default(),
            candidate: None,
        }
    }

    /// The seed for any random choice.
    pub fn seed(&self) -> u64 {
        self.settings.seed
    }

    /// Whether something new is waiting to enter the search.
    pub fn has_news(&self) -> bool {
        !self.tasks.is_empty()
    }

    /// The atoms on which the truth of the assertions rests, with their truth values. The list
    /// grows as lemmas and formulas are made relevant.
    pub fn literals(&self) -> &[(TermId, bool)] {
        &self.relevance.literals
    }

    /// The terms in those atoms, arguments first. Formulas and linear sums are left out.
    pub fn relevant_terms(&self) -> &[TermId] {
        &self.relevance.terms
    }

    /// The candidate's truth value for a formula that the search knows.
    pub fn truth(&self, formula: TermId) -> Option<bool> {
        let (atom, positive) = self.terms.strip_not(formula);
        Some(self.sat.value(*self.lits.get(&atom)?)? == positive)
    }

    /// The one term that stands for all that the candidate makes equal to this one.
    pub fn class(&self, term: TermId) -> TermId {
        let graph = &self.theories.congruence;
        self.nodes.get(&term).map_or(term, |&node| graph.nodes[graph.root(node)].term)
    }

    /// The value of a term that needs no candidate to have one.
    pub fn ground_value(&self, term: TermId) -> Option<TermId> {
        self.ground.get(&term).copied()
    }

    /// The candidate's value for a closed term that is not a sequence.
    pub fn value(&mut self, term: TermId) -> Result<TermId, Reason> {
        self.value_at(term, &[])
    }

    /// As [`Context::value`], with these values for the loose variables.
    pub fn value_at(&mut self, term: TermId, variables: &[TermId]) -> Result<TermId, Reason> {
        let mut candidate = match self.candidate.take() {
            Some(candidate) => candidate,
            None => self.candidate_evaluator()?,
        };
        let value = candidate.value_at(self.terms, term, variables);
        self.candidate = Some(candidate);
        Ok(value?)
    }

    /// The terms of a sort that the search knows, relevant or not.
    pub fn known_terms(&self, sort: SortId) -> Vec<TermId> {
        let nodes = self.theories.congruence.nodes.iter();
        nodes.filter(|node| node.sort == sort).map(|node| node.term).collect()
    }

    /// A numeric term as a linear sum.
    pub fn linear(&mut self, term: TermId) -> &Linear {
        self.judge.kernel.lineariser.sum(self.terms, term)
    }

    /// Gives the clauses of a rule. If they are new, they enter the search; if not, what makes
    /// them true becomes relevant.
    pub fn apply(
        &mut self,
        rule: Rule,
        terms: &[TermId],
        numbers: &[u32],
    ) -> Result<Rc<[Clause]>, Reason> {
        let (clauses, is_new) = self.state(rule, terms, numbers)?;
        if !is_new {
            clauses.iter().try_for_each(|clause| self.justify_clause(clause))?;
        }
        Ok(clauses)
    }

    /// Gives the clauses of a rule and whether they are new. New ones enter the search.
    pub fn state(
        &mut self,
        rule: Rule,
        terms: &[TermId],
        numbers: &[u32],
    ) -> Result<(Rc<[Clause]>, bool), Reason> {
        let inference = Inference { rule, terms: terms.into(), numbers: numbers.into() };
        if let Some(clauses) = self.lemmas.get(&inference) {
            return Ok((Rc::clone(clauses), false));
        }
        let clauses: Rc<[Clause]> =
            self.judge.kernel.apply(self.terms, rule, terms, numbers)?.into();
        let inference = Rc::new(inference);
        self.lemmas.insert(Rc::clone(&inference), Rc::clone(&clauses));
        let is_new = !clauses.is_empty();
        self.tasks.extend(is_new.then(|| Task::Lemma(inference, Rc::clone(&clauses))));
        Ok((clauses, is_new))
    }

    /// Has the search decide a formula, trying `first` first. Gives its truth value, and makes it
    /// relevant, once it has one.
    pub fn split(&mut self, formula: TermId, first: bool) -> Result<Option<bool>, Reason> {
        if self.truth(formula).is_none() {
            self.tasks.push_back(Task::Decide(formula, Some(first)));
            return Ok(None);
        }
        self.require(formula)
    }

    /// Has the search assume these formulas for as long as it can, in place of those given
    /// before. Tells whether that is new.
    pub fn try_first(&mut self, formulas: &[TermId]) -> bool {
        let is_new = self.tried_first != formulas;
        if is_new {
            self.tried_first = formulas.into();
            self.tasks.push_back(Task::TryFirst(formulas.into()));
        }
        is_new
    }

    /// Asks for the candidate again, after a change in the backend's own state.
    pub fn retry(&mut self) {
        self.tasks.push_back(Task::Retry);
    }

    /// A measure of all that the search has done, which is the same on every run.
    pub fn work(&self) -> u64 {
        let counts = self.sat.statistics();
        counts.propagations
            + counts.decisions
            + 30 * self.theories.arithmetic.pivots()
            + self.extra_work
            + 4 * self.terms.count() as u64
    }

    /// Says that the backend, though it gives up now, could go on if no other can.
    pub fn defer(&mut self) {
        self.is_deferred = true;
    }

    /// Whether a backend that deferred should go on, as no other could.
    pub fn is_last_hope(&self) -> bool {
        self.is_last_hope
    }

    /// Has the search give a formula a truth value, without making it relevant.
    pub fn observe(&mut self, formula: TermId) {
        self.tasks.extend(self.truth(formula).is_none().then_some(Task::Decide(formula, None)));
    }

    /// Makes a formula relevant to every later candidate. Tells whether that is new.
    pub fn keep(&mut self, formula: TermId) -> bool {
        let is_new = !self.roots.contains(&formula);
        self.roots.extend(is_new.then_some(formula));
        is_new
    }

    /// Whether the candidate gives two terms one value. Terms of different classes have
    /// different values, unless they are numbers or formulas.
    pub fn agree(&mut self, this: TermId, that: TermId) -> bool {
        match self.terms.sort(this) {
            SortId::BOOL => self.truth(this) == self.truth(that),
            sort if sort.is_numeric() => self.number(this) == self.number(that),
            _ => self.class(this) == self.class(that),
        }
    }

    /// A new constant that has this value under the candidate. It may enter no lemma.
    pub fn marker(&mut self, value: TermId) -> Result<TermId, Reason> {
        let symbol = self.terms.declare("marker", &[], self.terms.sort(value));
        let marker = self.terms.make(seqsolve_ir::Op::Apply(symbol), &[]);
        self.value(TermId::TRUE)?;
        self.candidate.iter_mut().for_each(|candidate| candidate.assume(marker, value));
        Ok(marker)
    }

    /// Lets all that is waiting enter the search.
    pub(crate) fn flush(&mut self) -> Result<(), Reason> {
        while let Some(task) = self.tasks.pop_front() {
            self.terms.poll()?;
            match task {
                Task::Lemma(inference, clauses) => {
                    for (choice, clause) in (0..).zip(clauses.iter()) {
                        self.add_clause(clause, Entry::Stated(Rc::clone(&inference), choice))?;
                    }
                }
                Task::Decide(formula, first) => {
                    let lit = self.literal(formula)?;
                    let preferred = &mut self.theories.preferred[lit.var().index()];
                    *preferred = first.map(|first| first == lit.is_positive()).or(*preferred);
                }
                Task::TryFirst(formulas) => {
                    let lits =
                        formulas.iter().map(|&own| self.literal(own)).collect::<Result<_, _>>()?;
                    self.sat.decide_first(&mut self.theories, lits);
                }
                Task::Retry => {}
                Task::Proved(formula, proof) => {
                    self.add_clause(&[formula], Entry::Side(formula, proof))?
                }
                Task::Track(term) => drop(self.node(term)?),
            }
        }
        Ok(())
    }

    pub(crate) fn add_clause(&mut self, clause: &[TermId], entry: Entry) -> Result<(), Reason> {
        let lits = clause.iter().map(|&formula| self.literal(formula)).collect::<Result<_, _>>()?;
        let step = self.theories.log.add(entry);
        self.sat.add_clause(&mut self.theories, Proved { lits, step });
        Ok(())
    }
}
