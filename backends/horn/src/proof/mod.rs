//! Proves what the searches find: that each clause keeps each lemma, or that a run derives `false`.

mod conditions;
mod definitions;
mod model;
mod refutation;
mod repetition;

use crate::bounded::steps::{Counterexample, Premise, Question};
use crate::instances::tuples;
use crate::reading::Written;
use crate::run::value::Value;
use crate::syntax::{self, replace};
use crate::system::{Normal, System};
use crate::{Solvers, SolversFor};
use conditions::{Condition, Draft};
use seqsolve_cert::Rule;
use seqsolve_engine::{Backend, Hint, Inference, Reason, Settings, Theorem, Truth, WholeQuery};
use seqsolve_ir::{Evaluator, Map, Model, Op, Query, Rank, SortId, TermId, Terms};

/// The work for joining the steps of one assertion, or for one step of a run. Both need only propagation.
const JOINING_WORK: u64 = 5_000_000;
/// The ticks for a quantified guard in a run, or for a premise of a law.
const GUARD_TICKS: u64 = 500_000;
const MAX_SPLITS: usize = 3;

/// That a clause keeps a lemma.
#[derive(Clone)]
pub(crate) struct Step {
    clause: usize,
    /// Each with the theorem that its statement is false.
    cases: Vec<(Condition, Theorem)>,
}

#[derive(Clone)]
pub(crate) enum Verdict {
    Proved(Step),
    Fails(Counterexample),
    Open,
}

pub(crate) struct Invariant {
    pub lemmas: Vec<Premise>,
    steps: Vec<Step>,
    inlined: Map<usize, Vec<definitions::Case>>,
}

impl Invariant {
    pub fn new(lemmas: Vec<Premise>, steps: Vec<Step>) -> Self {
        Self { lemmas, steps, inlined: Map::default() }
    }
}

pub(crate) struct Prover {
    /// Its clauses are the normal ones.
    pub system: System,
    pub written: Vec<Written>,
    normal: Vec<Normal>,
    /// It gives the constants their values.
    model: Model,
    /// What is in scope, with no assertion.
    scope: Query,
    solvers: SolversFor,
    seed: u64,
    /// The predicates that the model defines by their clauses.
    inlined: Map<usize, Vec<definitions::Case>>,
    /// Each with the ticks that it had.
    verdicts: Map<TermId, (Verdict, u64)>,
}

fn step(rule: Rule, terms: Vec<TermId>) -> Hint {
    Hint::Step(Inference { rule, terms, numbers: Vec::new() })
}

impl Prover {
    pub fn new(
        whole: &WholeQuery,
        system: System,
        clauses: (Vec<Written>, Vec<Normal>),
        model: Model,
        solvers: SolversFor,
    ) -> Self {
        let scope = Query {
            assertions: Vec::new(),
            labels: vec![None],
            assumptions: 0,
            ..whole.query.clone()
        };
        let (written, normal) = clauses;
        Self {
            system,
            written,
            normal,
            model,
            scope,
            solvers,
            seed: whole.seed,
            inlined: Map::default(),
            verdicts: Map::default(),
        }
    }

    /// One for other clauses. Its steps tell what can be proved, and enter no model.
    pub fn for_system(&self, system: System, assertions: impl Iterator<Item = usize>) -> Self {
        let written = system.clauses.iter().zip(assertions).map(|(clause, assertion)| Written {
            clause: clause.clone(),
            assertion,
            binders: Vec::new(),
        });
        let normal = system.clauses.iter().map(|clause| Normal {
            clause: clause.clone(),
            written_variables: clause.variables.clone(),
        });
        let (written, normal, model, inlined, verdicts) =
            (written.collect(), normal.collect(), Model::default(), Map::default(), Map::default());
        Self {
            system,
            written,
            normal,
            model,
            scope: self.scope.clone(),
            solvers: self.solvers.clone(),
            seed: self.seed,
            inlined,
            verdicts,
        }
    }

    /// Proves that all clauses keep the lemmas, where these other predicates are what their clauses derive.
    /// Else gives the first clause that is not proved to. The claims come first.
    pub fn prove_invariant(
        &mut self,
        terms: &mut Terms,
        lemmas: Vec<Premise>,
        inlined: &[usize],
        ticks: u64,
    ) -> Result<Result<Invariant, (usize, Verdict)>, Reason> {
        self.inlined = inlined
            .iter()
            .map(|&predicate| {
                (predicate, definitions::cases(terms, &self.system, &self.written, predicate))
            })
            .collect();
        let mut steps = Vec::new();
        let mut order = Vec::from_iter(0..self.written.len());
        order.rank_by(|&clause| {
            self.written[clause]
                .clause
                .concludes()
                .is_some_and(|head| !lemmas.contains(&(head, TermId::FALSE)))
        });
        for clause in order {
            let head = self.written[clause].clause.concludes();
            let about_head =
                lemmas.iter().filter(|lemma| Some(lemma.0) == head).map(|lemma| lemma.1);
            let (quantified, plain): (Vec<_>, Vec<_>) =
                about_head.partition(|&lemma| terms.op(terms.strip_not(lemma).0) == Op::Exists);
            let plain = (!plain.is_empty() || head.is_none())
                .then(|| head.map(|_| syntax::all_of(terms, &plain)));
            for goal in plain.into_iter().chain(quantified.into_iter().map(Some)) {
                match self.prove_step(
                    terms,
                    clause,
                    &Question { premises: &lemmas, goal, is_local: true },
                    ticks,
                )? {
                    Verdict::Proved(step) => steps.push(step),
                    verdict => return Ok(Err((clause, verdict))),
                }
            }
        }
        Ok(Ok(Invariant { lemmas, steps, inlined: self.inlined.clone() }))
    }

    fn settle(&self, terms: &mut Terms, formula: TermId, ticks: u64) -> Result<Truth, Reason> {
        let query = Query { assertions: vec![formula], ..self.scope.clone() };
        let Solvers { nested, mut backends, simplify } = (self.solvers)(terms, &query);
        let settings = Settings { backends: &*nested, simplify, seed: self.seed };
        let mut backends =
            Vec::from_iter(backends.iter_mut().map(|backend| &mut **backend as &mut dyn Backend));
        seqsolve_engine::settle(terms, &query, &settings, &mut backends, ticks)
    }

    /// Whether the premises imply the goal. It is first tried without sums, and without quantifiers if it is local.
    pub fn prove_step(
        &mut self,
        terms: &mut Terms,
        clause: usize,
        question: &Question,
        ticks: u64,
    ) -> Result<Verdict, Reason> {
        let draft = Draft::new(terms, self, clause, question);
        if let Some(condition) = draft.clone().by_laws(terms, ticks / 2)?
            && let verdict @ Verdict::Proved(_) = self.decide(terms, clause, condition, ticks)?
        {
            return Ok(verdict);
        }
        if let Some(condition) = question
            .is_local
            .then(|| draft.clone().local(terms))
            .filter(|local| local.indices.is_some())
        {
            match self.decide(terms, clause, condition, ticks)? {
                Verdict::Open => {}
                verdict => return Ok(verdict),
            }
        }
        let mut cases = Vec::new();
        for case in self.cases(terms, clause, question) {
            let condition = draft.clone().in_case(terms, &case);
            match self.decide(terms, clause, condition, ticks)? {
                Verdict::Proved(step) => cases.extend(step.cases),
                verdict => return Ok(verdict),
            }
        }
        Ok(Verdict::Proved(Step { clause, cases }))
    }

    /// An automaton follows a slice only at a fixed offset, so a goal about one is split on the choices among offsets.
    fn cases(&self, terms: &mut Terms, clause: usize, question: &Question) -> Vec<Vec<TermId>> {
        let goal = question.goal.map_or(Vec::new(), |goal| syntax::parts(terms, goal));
        let has = |op| goal.iter().any(|&part| terms.op(part) == op);
        let args = self.written[clause]
            .clause
            .head
            .iter()
            .filter(|_| has(Op::InRe) && !has(Op::Exists))
            .flat_map(|head| head.args.clone());
        let mut choices =
            terms.subterms(&Vec::from_iter(args), |part| terms.op(part) != Op::Lambda);
        choices.retain(|&part| terms.op(part) == Op::Ite && terms.sort(part) == SortId::INT);
        let tests = std::collections::BTreeSet::from_iter(
            choices.into_iter().map(|choice| terms.strip_not(terms.args(choice)[0]).0),
        );
        let both = Vec::from_iter(
            tests.into_iter().take(MAX_SPLITS).map(|test| vec![test, terms.not(test)]),
        );
        tuples(&both).unwrap_or_default()
    }

    fn decide(
        &mut self,
        terms: &mut Terms,
        clause: usize,
        condition: Condition,
        ticks: u64,
    ) -> Result<Verdict, Reason> {
        let statement = condition.statement;
        match self.verdicts.get(&statement) {
            Some((Verdict::Open, given)) if *given < ticks => {}
            Some((verdict, _)) => return Ok(verdict.clone()),
            None => {}
        }
        let verdict = match self.settle(terms, statement, ticks)? {
            Truth::Fails(denial) => {
                Verdict::Proved(Step { clause, cases: vec![(condition, denial)] })
            }
            Truth::Holds(model, values) => {
                Verdict::Fails(self.counterexample(terms, clause, &condition, model, &values))
            }
            Truth::Open => Verdict::Open,
        };
        self.verdicts.insert(statement, (verdict.clone(), ticks));
        Ok(verdict)
    }

    fn counterexample(
        &self,
        terms: &mut Terms,
        clause: usize,
        condition: &Condition,
        model: Model,
        values: &[TermId],
    ) -> Counterexample {
        let (written, mut evaluator) = (&self.written[clause].clause, Evaluator::new(model));
        let variables = &condition.variables;
        let mut value = |&term: &TermId| {
            let closed = replace(terms, term, variables, values);
            evaluator.value(terms, closed).map_or(Value::Unknown, |value| Value::of(terms, value))
        };
        let premises = Vec::from_iter(
            written.body.iter().map(|premise| Vec::from_iter(premise.args.iter().map(&mut value))),
        );
        let conclusion = written.head.iter().flat_map(|head| &head.args).map(&mut value).collect();
        let normal = &self.normal[clause].clause;
        let args = Map::from_iter(
            normal.body.iter().flat_map(|premise| &premise.args).zip(premises.iter().flatten()),
        );
        let values = normal
            .variables
            .iter()
            .map(|variable| {
                args.get(variable).map_or_else(|| value(variable), |&known| known.clone())
            })
            .collect();
        let mut position = |index: &TermId| value(index).scalar();
        let positions = condition.indices.as_ref().map(|indices| {
            Vec::from_iter(std::collections::BTreeSet::from_iter(
                indices.iter().filter_map(&mut position),
            ))
        });
        Counterexample { premises, conclusion, values, positions }
    }
}
