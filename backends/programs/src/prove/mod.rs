//! Proves statements false by rewriting, cases and induction, with lemmas that it finds itself.
//!
//! A proof is first sketched, where a dead end costs microseconds. Only the lemmas that the
//! final proof needs are then replayed by the engine, which writes their certificates.

mod accumulators;
mod attempt;
mod candidates;
mod cases;
mod coroutine;
mod failures;
mod goal;
mod hypothesis;
mod instances;
mod lemmas;
mod premises;
mod products;
mod ranges;
mod replay;
mod saturation;
mod scope;
mod search;
mod steps;

use crate::discover::Discovery;
use crate::program::Program;
use crate::rewrite::{Rewriter, Rules, Trace};
use crate::run::Tester;
use crate::syntax::{self, Variables};
pub(crate) use coroutine::{Coroutine, ProofSearch};
pub(crate) use lemmas::Proof;
pub(crate) use search::Refutation;
use seqsolve_engine::{Theorem, WholeQuery};
use seqsolve_ir::{Args, Evaluator, Map, Op, Rank, Set, SortId, SymbolId, TermId, Terms};

/// So many steps of a run take as long as one unit of work.
const STEPS_PER_WORK: u64 = 40;
/// And a unit of the engine's work, on goals as small as these, takes as long as so many.
const ENGINE_WEIGHT: u64 = 2;
/// The work that one visit to a goal may take.
const REWRITING_WORK: u64 = 30_000;

/// All that is known of one program.
pub(crate) struct Knowledge {
    pub program: Program,
    pub variables: Variables,
    pub rules: Rules,
    pub tester: Tester,
    pub discovery: Discovery,
    /// By the statement that each denies.
    pub lemmas: Map<TermId, Proof>,
    /// Those that were proved by induction, oldest first.
    pub inductive: Vec<TermId>,
    /// By name and sorts.
    laws: Map<(&'static str, Vec<SortId>), Option<Theorem>>,
    failures: Map<TermId, failures::Failure>,
    /// The statements that the engine could not refute on its own, with the effort.
    beyond_engine: Map<TermId, u32>,
    /// The declared functions that axioms constrain, and that no sample therefore fits.
    constrained: Set<SymbolId>,
    /// The first group of recursive functions whose definitions may not be used.
    hidden: Option<SymbolId>,
    /// For each function that the prover itself has defined, a lambda that equals it.
    pub encodings: Map<SymbolId, TermId>,
    /// The first goal of the outermost proof that no lemma helped with.
    pub stuck: Option<TermId>,
    pub work: u64,
    /// How much of the work outside the engine has been counted in ticks.
    metered: u64,
}

/// How hard each attempt tries.
#[derive(Clone, Copy)]
pub(crate) struct Effort {
    /// How deeply lemmas may need lemmas.
    pub depth: u32,
    /// Each step doubles the work of an attempt.
    pub level: u32,
}

pub(crate) struct Prover<'a, 'b, 'c> {
    pub whole: &'a mut WholeQuery<'b, 'c>,
    pub known: &'a mut Knowledge,
    course: Course,
}

/// Where a search for a proof stands, and what it may still spend.
#[derive(Clone, Default)]
struct Course {
    /// The work at which the attempt under way ends.
    limit: u64,
    level: u32,
    /// The work that no attempt is charged with: that between turns, and some of the engine's.
    excused: u64,
    /// How much more of the engine's may be excused.
    engine_allowance: u64,
    /// The statements whose proofs are under way.
    open: Vec<TermId>,
}

impl Knowledge {
    pub fn new(terms: &Terms, program: Program, hidden: Option<SymbolId>, seed: u64) -> Self {
        let (
            variables,
            rules,
            discovery,
            lemmas,
            inductive,
            laws,
            failures,
            beyond_engine,
            constrained,
        ) = Default::default();
        let tester = Tester::new(terms, &program, seed);
        Self {
            program,
            variables,
            rules,
            tester,
            discovery,
            lemmas,
            inductive,
            laws,
            failures,
            beyond_engine,
            constrained,
            hidden,
            encodings: Map::default(),
            stuck: None,
            work: 0,
            metered: 0,
        }
    }

    fn evaluator(&self) -> Evaluator {
        self.hidden.map_or_else(Evaluator::default, Evaluator::blind_from)
    }
}

impl<'a, 'b, 'c> Prover<'a, 'b, 'c> {
    /// One that stops after about this much work.
    pub fn new(whole: &'a mut WholeQuery<'b, 'c>, known: &'a mut Knowledge, work: u64) -> Self {
        let mut prover = Self { whole, known, course: Course::default() };
        prover.course.limit = prover.work().saturating_add(work);
        prover
    }

    pub fn terms(&mut self) -> &mut Terms {
        self.whole.terms()
    }

    pub fn work(&self) -> u64 {
        self.known.work
            + self.known.tester.machine.steps() / STEPS_PER_WORK
            + ENGINE_WEIGHT * self.whole.work
    }

    fn charged(&self) -> u64 {
        self.work() - self.course.excused
    }

    /// Counts the work outside the engine in ticks.
    pub fn charge_meter(&mut self) {
        let work = self.known.work + self.known.tester.machine.steps() / STEPS_PER_WORK;
        let new = work - std::mem::replace(&mut self.known.metered, work);
        self.whole.add_work(new / ENGINE_WEIGHT);
    }

    pub fn is_spent(&mut self) -> bool {
        self.charge_meter();
        self.charged() >= self.course.limit || self.terms().poll().is_err()
    }

    /// Leaves no more than this much work, at the present level. Gives the limit to go back to.
    fn narrow(&mut self, work: u64) -> u64 {
        let outer = self.course.limit;
        self.course.limit = outer.min(self.charged() + (work << self.course.level));
        outer
    }

    /// Runs a search with no more than this much of the work that is left.
    pub fn within<T>(&mut self, work: u64, search: impl FnOnce(&mut Self) -> T) -> T {
        let outer = self.narrow(work);
        let outcome = search(self);
        self.course.limit = outer;
        outcome
    }

    pub fn rewriter<'short>(&'short mut self, trace: &'short mut Trace) -> Rewriter<'short> {
        self.rewriter_with(trace, REWRITING_WORK << self.course.level)
    }

    pub fn rewriter_with<'short>(
        &'short mut self,
        trace: &'short mut Trace,
        work: u64,
    ) -> Rewriter<'short> {
        let Knowledge { program, variables, rules, work: spent, .. } = &mut *self.known;
        Rewriter::new((self.whole.terms(), variables, trace), (program, rules), spent, work)
    }

    /// The statement that some values satisfy the literals, with the variables that it binds.
    pub fn closure(&mut self, literals: &[TermId]) -> (TermId, Args) {
        let terms = self.whole.terms();
        // Goals that differ only in their names should be one statement.
        let in_order = |&literal: &TermId| {
            let (atom, positive) = terms.strip_not(literal);
            let mut sides = terms.copy_args(atom);
            if terms.op(atom) == Op::Eq {
                let kind = |term| (!self.known.variables.contains(term)).then(|| terms.op(term));
                sides.rank_by(|&side| std::cmp::Reverse((syntax::size(terms, side), kind(side))));
            }
            let atom = terms.with_args(atom, &sides);
            terms.signed(atom, positive)
        };
        let literals = &literals.iter().map(in_order).collect::<Vec<_>>();
        let mut variables = self.known.variables.of(terms, literals);
        let statement = syntax::statement(terms, literals, &variables);
        variables.extend(variables.is_empty().then_some(TermId::TRUE));
        (statement, variables.into())
    }

    /// Whether samples can tell anything of these terms.
    pub fn is_testable(&mut self, roots: &[TermId]) -> bool {
        let (terms, constrained) = (self.whole.terms(), &self.known.constrained);
        let is_constrained = |term: TermId| matches!(terms.op(term), Op::Apply(symbol) if constrained.contains(&symbol));
        !self.known.program.has_recurrence(terms, roots)
            && (constrained.is_empty()
                || !terms.subterms(roots, |_| true).into_iter().any(is_constrained))
    }

    /// Whether a sample shows that the statement cannot be denied.
    pub fn has_example(&mut self, statement: TermId) -> bool {
        self.is_testable(&[statement])
            && self.known.tester.has_example(self.whole.terms(), &self.known.program, statement)
    }
}
