//! The main loop: find a candidate, then refine it or prove it a model.

use super::final_check::FinalCheck;
use super::last_candidate::LastCandidate;
use super::model_check::ModelCheck;
use crate::backend::context::Context;
use crate::backend::interface::Backend;
use crate::backend::scheduler::Scheduler;
use crate::base::answer::{Reason, Stop};
use crate::base::lemma_kind::LemmaKind;
use crate::model::checker::Environment;
use crate::model::valuation::Valuation;
use crate::proof::log::{Entry, Inference, Proof};
use crate::quantifiers::matching::Matching;
use crate::quantifiers::policy::Policy;
use crate::sat::{Lit, Status, StepId};
use crate::theory::arrays::Arrays;
use crate::theory::bits::Bits;
use crate::theory::combination::Combination;
use crate::theory::core::{Core, Roots};
use crate::theory::datatypes::Datatypes;
use crate::theory::definitions::Definitions;
use crate::theory::equalities::Equalities;
use crate::theory::integers::Integers;
use crate::theory::interface::{Effort, Theory};
use crate::theory::internalise::Internaliser;
use crate::theory::nonlinear::Nonlinear;
use crate::theory::relevance::{Candidate, Relevance};
use crate::theory::sequences::Sequences;
use seqsolve_cert::Rule;
use seqsolve_ir::{Evaluator, TermId, Terms};
use std::sync::Arc;

/// How many candidates may be blocked before a search ends that has met an unsupported operator,
/// or that serves another. Any other goes on while it has candidates, as one may be a model.
const MAX_BLOCKED: u32 = 64;
/// A search does not pause before it has seen this many candidates.
const MIN_CANDIDATES: u64 = 64;
const MANY_INSTANCES: usize = 1500;

#[derive(Default)]
struct Theories {
    definitions: Definitions,
    sequences: Sequences,
    integers: Integers,
    bits: Bits,
    datatypes: Datatypes,
    equalities: Equalities,
    combination: Combination,
    arrays: Arrays,
    matching: Matching,
    nonlinear: Nonlinear,
}

impl Theories {
    /// In the order of their final checks.
    fn all(&mut self) -> [&mut dyn Theory; 10] {
        let Self {
            definitions,
            sequences,
            integers,
            bits,
            datatypes,
            equalities,
            combination,
            arrays,
            matching,
            nonlinear,
        } = self;
        [
            definitions,
            sequences,
            integers,
            bits,
            datatypes,
            equalities,
            combination,
            arrays,
            matching,
            nonlinear,
        ]
    }
}

/// How a search ends, if it does not give up.
pub(crate) enum Ending<Found> {
    Refuted(Proof),
    Found(Found),
}

/// Accepts the values of a candidate, or stops it.
pub(crate) type Goal<'a, Found> = dyn FnMut(&mut ModelCheck) -> Result<Found, Stop> + 'a;

/// How far the search of one query has come.
#[derive(Default)]
struct Progress {
    scheduler: Scheduler,
    candidates: u64,
    /// Why the first candidate was blocked.
    first_reason: Option<Reason>,
    /// The backtracks before the last candidate, if that ended in the middle of matching.
    marked: Option<u64>,
}

pub(crate) struct Search {
    pub core: Core,
    theories: Theories,
    relevance: Relevance,
    final_check: FinalCheck,
    seed: u64,
    /// In a side proof, how many more candidates it may see.
    pub budget: Option<u64>,
    /// How many candidates it has blocked by a clause without proof.
    pub blocked: u32,
    /// Whether it ends at the first candidate that E-matching leaves, and not with a model.
    pub is_matching_only: bool,
    /// The first candidate that it gave up on, or the last that it made a model of.
    pub left: LastCandidate,
    progress: Progress,
    /// The counts that the statistics have had.
    reported: [u64; 6],
}

impl Search {
    pub fn new(terms: &Terms, evaluator: Evaluator, seed: u64) -> Self {
        let (theories, relevance, final_check) = Default::default();
        let core = Core::new(terms, evaluator, seed);
        Self {
            core,
            theories,
            relevance,
            final_check,
            seed,
            budget: None,
            blocked: 0,
            is_matching_only: false,
            left: LastCandidate::default(),
            progress: Progress::default(),
            reported: [0; 6],
        }
    }

    pub fn internalise<T>(
        &mut self,
        terms: &mut Terms,
        work: impl FnOnce(&mut Internaliser) -> Result<T, Reason>,
    ) -> Result<T, Reason> {
        let (core, theories) = (&mut self.core, &mut self.theories.all());
        let mut internaliser = Internaliser { terms, core, theories };
        if internaliser.core.encoding.atoms.is_empty() {
            internaliser.add_truth_values()?;
        }
        work(&mut internaliser)
    }

    /// The step that assumes the assertion at this position.
    pub fn assume(&mut self, position: usize) -> StepId {
        let assumed = Inference::new(Rule::Assume, &[], &[position as u32]);
        self.core.propagators.log.add(Entry::Stated(Arc::new(assumed), 0))
    }

    /// Adds a proved formula to the newest frame, which has this selector unless it is the base.
    pub fn assert(
        &mut self,
        terms: &mut Terms,
        (formula, step): (TermId, StepId),
        selector: Option<Lit>,
    ) -> Result<(), Reason> {
        self.internalise(terms, |own| {
            own.terms.poll()?;
            own.core.frames.current = own.core.frames.top();
            let lits =
                [own.literal(formula)?].into_iter().chain(selector.map(|own| !own)).collect();
            own.add_clause(lits, step);
            Ok(())
        })
    }

    /// Begins the search for a candidate that justifies these formulas.
    pub fn start(&mut self, env: &mut Environment, roots: &[TermId]) {
        env.statistics.add("searches", 1);
        (self.core.roots, self.progress) = (Roots::default(), Progress::default());
        roots.iter().for_each(|&root| _ = self.core.roots.add(root));
        self.core.sat.decide_first(&mut self.core.propagators, Vec::new());
        self.theories.matching.next_query();
        self.theories.nonlinear.next_query();
        self.left = LastCandidate::default();
        self.final_check.next_query();
    }

    /// Goes on until a candidate's values meet the goal, or pauses after about this much work.
    pub fn resume<Found>(
        &mut self,
        env: &mut Environment,
        backends: &mut [&mut dyn Backend],
        goal: &mut Goal<Found>,
        work: u64,
    ) -> Result<Option<Ending<Found>>, Reason> {
        let phase = env.profile.switch(None);
        let ending = self.refine(env, backends, goal, self.work(env.terms).saturating_add(work));
        env.profile.switch(phase);
        self.report(env);
        ending
    }

    pub fn work(&self, terms: &Terms) -> u64 {
        self.progress.scheduler.work(terms, &self.core) + self.theories.matching.work
    }

    pub fn set_policy(&mut self, policy: Policy) {
        self.theories.matching.policy = policy;
    }

    /// Whether matching has made so many instances that it may well be running away.
    pub fn is_flooded(&self) -> bool {
        self.theories.matching.instances() > MANY_INSTANCES
    }

    fn refine<Found>(
        &mut self,
        env: &mut Environment,
        backends: &mut [&mut dyn Backend],
        goal: &mut Goal<Found>,
        limit: u64,
    ) -> Result<Option<Ending<Found>>, Reason> {
        while self.progress.candidates < MIN_CANDIDATES && !self.is_flooded()
            || self.work(env.terms) < limit
        {
            env.profile.switch("internalise");
            self.internalise(env.terms, |own| own.flush())?;
            env.profile.switch("cdcl");
            match self.core.sat.solve(&mut self.core.propagators) {
                Status::Interrupted => return Err(Reason::Interrupted),
                Status::Refuted(last) => {
                    env.profile.switch("evidence");
                    let proof =
                        self.core.propagators.log.trim(env.terms, &self.core.encoding.atoms, last);
                    env.terms.poll()?;
                    let reason = || {
                        self.progress
                            .first_reason
                            .take()
                            .expect("only a blocked candidate leaves a step unproved")
                    };
                    return proof.map(|own| Some(Ending::Refuted(own))).ok_or_else(reason);
                }
                Status::Satisfied => env.statistics.add("candidates", 1),
            }
            self.progress.candidates += 1;
            if let Some(left) = &mut self.budget {
                *left = left
                    .checked_sub(1)
                    .ok_or(Reason::Incomplete("a side proof is too long".into()))?;
            }
            let checked = self.check_theories(env);
            match checked.and_then(|()| self.check_sequences(env, backends, goal)) {
                Ok(found) => return Ok(Some(Ending::Found(found))),
                Err(Stop::Refined) => {}
                Err(Stop::GaveUp(reason))
                    if !reason.is_incompleteness()
                        || self.budget.is_some()
                        || self.is_matching_only =>
                {
                    return Err(reason);
                }
                Err(Stop::GaveUp(reason)) => {
                    let is_limited =
                        self.core.has_model() || matches!(reason, Reason::Unsupported(_));
                    self.blocked += 1;
                    if is_limited && self.blocked >= MAX_BLOCKED {
                        return Err(reason);
                    }
                    self.progress.first_reason.get_or_insert(reason);
                    self.block(env.terms)?;
                }
            }
        }
        Ok(None)
    }

    fn check_theories(&mut self, env: &mut Environment) -> Result<(), Stop> {
        let marked = self.progress.marked.take();
        self.check_at(env, Effort::Integral)?;
        self.check_at(env, Effort::Assigned)?;
        if self.core.is_replay {
            self.check_at(env, Effort::Full)?;
            return Err(Reason::Incomplete("the hints are not enough".into()).into());
        }
        let outcome = self.check_relevant(env, marked);
        if outcome.is_err() && self.theories.matching.is_under_way() {
            self.progress.marked = Some(self.core.sat.backtracks());
        }
        outcome.and_then(|()| self.check_at(env, Effort::Full))
    }

    /// Most candidates of a run of instances differ little from the last. What was relevant then
    /// is tried first, with the cheapest check first.
    fn check_relevant(&mut self, env: &mut Environment, marked: Option<u64>) -> Result<(), Stop> {
        let (terms, core, relevance) = (&mut *env.terms, &mut self.core, &mut self.relevance);
        let candidate = &mut Candidate { terms, core, relevance };
        env.profile.switch("relevance");
        candidate.relevance.is_for_matching = marked.is_some();
        if marked == Some(candidate.core.sat.backtracks()) {
            let old = candidate.relevance.mark();
            unless_refined(candidate.extend_relevant())?;
            if candidate.relevance.mark() == old {
                env.profile.switch("combination");
                self.theories.combination.final_check(candidate, Effort::Relevant)?;
            }
        } else {
            unless_refined(candidate.mark_relevant())?;
        }
        self.check_at(env, Effort::Relevant)?;
        if marked.is_some() { self.check_relevant(env, None) } else { Ok(()) }
    }

    fn check_at(&mut self, env: &mut Environment, effort: Effort) -> Result<(), Stop> {
        let mut candidate =
            Candidate { terms: env.terms, core: &mut self.core, relevance: &mut self.relevance };
        for theory in self.theories.all().into_iter().filter(|own| own.checks_at(effort)) {
            env.profile.switch(theory.name());
            unless_refined(theory.final_check(&mut candidate, effort))?;
        }
        candidate.core.lemmas.outcome()
    }

    fn check_sequences<Found>(
        &mut self,
        env: &mut Environment,
        backends: &mut [&mut dyn Backend],
        goal: &mut Goal<Found>,
    ) -> Result<Found, Stop> {
        env.profile.switch("components");
        let context = &mut Context {
            valuation: &mut Valuation::new(env.terms, &self.core),
            terms: env.terms,
            statistics: env.statistics,
            profile: env.profile,
            subsolver: env.subsolver,
            core: &mut self.core,
            relevance: &mut self.relevance,
            arrays: &mut self.theories.arrays,
            matching: &mut self.theories.matching,
            scheduler: &mut self.progress.scheduler,
            seed: self.seed,
            is_side_proof: self.budget.is_some(),
        };
        let outcome = self.final_check.run(context, backends).and_then(|proposal| {
            context.profile.switch("model");
            context.describe(&proposal.values);
            let check = &mut ModelCheck {
                context,
                backends,
                value_lemmas: &mut self.final_check.value_lemmas,
            };
            if self.is_matching_only && !check.context.statements(false).is_empty() {
                return Err(check.end_matching());
            }
            goal(check).map_err(|stop| match stop {
                Stop::GaveUp(reason) => reason.or_caused_by(proposal.doubt.as_ref()).into(),
                Stop::Refined => stop,
            })
        });
        match &outcome {
            _ if context.is_nested() => {}
            Ok(_) => self.left = LastCandidate::of(context, false),
            Err(Stop::GaveUp(why)) if why.is_incompleteness() && self.left.model.is_none() => {
                self.left = LastCandidate::of(context, true);
            }
            Err(_) => {}
        }
        outcome
    }

    /// Steers the search away from a candidate that no backend could solve.
    fn block(&mut self, terms: &mut Terms) -> Result<(), Reason> {
        let literals = self.relevance.items.literals.iter();
        let clause: Vec<TermId> =
            literals.map(|&(atom, truth)| terms.signed(atom, !truth)).collect();
        self.core.frames.current = self.core.frames.top();
        self.internalise(terms, |own| own.add_lemma(&clause, Entry::Unproved, None))
    }

    fn report(&mut self, env: &mut Environment) {
        let (sat, arithmetic) = (self.core.sat.statistics(), &self.core.propagators.arithmetic);
        let totals = [
            ("conflicts", sat.conflicts),
            ("decisions", sat.decisions),
            ("propagations", sat.propagations),
            ("restarts", sat.restarts),
            ("pivots", arithmetic.pivots()),
            ("integer-splits", arithmetic.splits()),
        ];
        for ((name, total), reported) in totals.into_iter().zip(&mut self.reported) {
            env.statistics.add(name, total - std::mem::replace(reported, total));
        }
        for (kind, count) in self.core.lemmas.take_counts() {
            env.statistics.add(kind.name(), count);
            if matches!(kind, LemmaKind::Matching | LemmaKind::ModelBased) {
                env.statistics.add("instances", count);
            }
        }
    }
}

/// A candidate costs a pass over all that is relevant, so each theory gets to add its lemmas.
fn unless_refined(outcome: Result<(), Stop>) -> Result<(), Stop> {
    outcome.or_else(|stop| if matches!(stop, Stop::Refined) { Ok(()) } else { Err(stop) })
}
