//! Answers a run of queries. Clauses and lemmas carry over, and each answer's evidence stands alone.

use super::cdcl::Ending;
use super::settings::{Settings, with_backends};
use super::stack::Stack;
use super::termination;
use crate::backend::interface::Backend;
use crate::base::answer::{Answer, Outcome, Reason};
use crate::base::statistics::{Profile, Statistics};
use crate::model::checker::{Environment, ModelChecker};
use crate::proof::export;
use crate::sat::Demand;
use seqcheck::{Fault, Verdict};
use seqsolve_cert::Evidence;
use seqsolve_ir::{EvalError, Evaluator, Query, Set, TermId, Terms};

/// The work after which the search first pauses for a fresh one. Each turn is half as long again.
const FIRST_TURN: u64 = 200_000;
/// The search gets this many times the work of the fresh ones.
const MAIN_SHARE: u64 = 3;

/// Decides queries over one store, and keeps what it learns.
#[derive(Default)]
pub struct Engine {
    stack: Option<Stack>,
    /// Until something is popped, all assertions go into the base, where they cost least.
    expects_pops: bool,
    profile: Profile,
}

/// Decides one query, and checks the evidence. Deep terms need [`seqsolve_ir::with_deep_stack`].
pub fn solve(terms: &mut Terms, query: &Query, settings: &Settings) -> Outcome {
    with_backends(settings, |backends| {
        Engine::default().solve(terms, query, &[], settings, backends)
    })
}

/// The value of a closed term in the evaluator's model, with its quantifiers settled by search.
pub fn evaluate(
    terms: &mut Terms,
    evaluator: &mut Evaluator,
    term: TermId,
    settings: &Settings,
) -> Result<TermId, Reason> {
    let mut checker = ModelChecker::new(std::mem::take(evaluator));
    let (statistics, profile) = &mut Default::default();
    let value =
        checker.value(&mut Environment { terms, statistics, profile, subsolver: settings }, term);
    *evaluator = checker.evaluator;
    value
}

impl Engine {
    /// Decides a query with these backends, and checks the evidence. `pushes` has, in order, the
    /// number of assertions before each open `push`. It only tells what is likely to be popped.
    pub fn solve(
        &mut self,
        terms: &mut Terms,
        query: &Query,
        pushes: &[usize],
        settings: &Settings,
        backends: &mut [&mut dyn Backend],
    ) -> Outcome {
        let (mut statistics, mut profile) = (Statistics::default(), Profile::default());
        let env = &mut Environment {
            terms,
            statistics: &mut statistics,
            profile: &mut profile,
            subsolver: settings,
        };
        self.drop_if_stale(query);
        let is_warm = self.stack.is_some();
        let mut answered = self.answer(env, query, pushes, settings, backends);
        // What earlier queries left may have led astray, or into symbols that are out of scope.
        if is_warm && answered.as_ref().is_err_and(|why| *why != Reason::Interrupted) {
            env.statistics.add("cold-retries", 1);
            answered =
                with_backends(settings, |own| self.answer(env, query, pushes, settings, own));
        }
        profile.switch(None);
        self.profile = profile;
        let (answer, evidence) =
            answered.unwrap_or_else(|why| (Answer::Unknown(why), Evidence::Unknown));
        Outcome { answer, evidence, statistics }
    }

    /// Where the time of the last query went.
    pub fn profile(&self) -> &Profile {
        &self.profile
    }

    /// Forgets all terms, so that the next query may be over another store.
    pub fn clear(&mut self) {
        self.stack = None;
    }

    fn drop_if_stale(&mut self, query: &Query) {
        let Some(stack) = &self.stack else { return };
        let has_lost_base = !stack.has_base_of(&query.assertions);
        self.expects_pops |= has_lost_base;
        if has_lost_base || stack.is_stale() {
            self.stack = None;
        }
    }

    fn answer(
        &mut self,
        env: &mut Environment,
        query: &Query,
        pushes: &[usize],
        settings: &Settings,
        backends: &mut [&mut dyn Backend],
    ) -> Result<(Answer, Evidence), Reason> {
        let new = || Stack::new(env.terms, settings.seed, Demand::IfNeeded);
        let mut stack = self.stack.take().unwrap_or_else(new);
        let mut starts = [pushes, &[query.assertions.len() - query.assumptions]].concat();
        starts.retain(|_| self.expects_pops);
        stack.start(env, &query.assertions, &starts, settings)?;
        let (mut attempt, mut turn) = (0, FIRST_TURN);
        loop {
            if let Some(ending) = stack.resume(env, backends, turn)? {
                let answered = certify(env, query, ending)?;
                self.stack = stack.finish(env, matches!(answered.0, Answer::Unsat));
                return Ok(answered);
            }
            attempt += 1;
            match try_afresh(env, query, settings, attempt, turn / MAIN_SHARE) {
                Ok(Some(answered)) => return Ok(answered),
                Err(Reason::Interrupted) => return Err(Reason::Interrupted),
                _ => turn = turn.saturating_add(turn / 2),
            }
        }
    }
}

/// Lemmas can lead a search ever deeper into a branch without a model, which no restart undoes.
/// A short search with other choices often finds one at once.
fn try_afresh(
    env: &mut Environment,
    query: &Query,
    settings: &Settings,
    attempt: u64,
    work: u64,
) -> Result<Option<(Answer, Evidence)>, Reason> {
    env.statistics.add("fresh-searches", 1);
    let demand = if attempt % 2 == 1 { Demand::Always } else { Demand::IfNeeded };
    let mut stack = Stack::new(env.terms, settings.seed.wrapping_add(attempt / 2), demand);
    stack.start(env, &query.assertions, &[], settings)?;
    let ending = with_backends(settings, |backends| stack.resume(env, backends, work))?;
    ending.map(|own| certify(env, query, own)).transpose()
}

/// Writes the evidence, and has the checker verify it.
fn certify(
    env: &mut Environment,
    query: &Query,
    ending: Ending<ModelChecker>,
) -> Result<(Answer, Evidence), Reason> {
    env.profile.switch("evidence");
    let (answer, evidence) = match ending {
        Ending::Refuted(proof) => {
            env.statistics.add("proof-steps", proof.len() as u64);
            (Answer::Unsat, export::refutation(env.terms, &proof))
        }
        Ending::Found(ModelChecker { evaluator, claims, .. }) => {
            let termination = termination::prove(env, &query.recursive)?;
            let (mut model, terms) = (evaluator.model().cloned().unwrap_or_default(), &*env.terms);
            let in_scope: Set<_> = query.symbols.iter().collect();
            model
                .definitions
                .retain(|own, _| in_scope.contains(own) || terms.symbol(*own).completes.is_some());
            (
                Answer::Sat(evaluator.into()),
                export::model(terms, &model, &claims, termination.as_ref()),
            )
        }
    };
    env.profile.switch("check");
    let Verdict::Rejected(rejection) = seqcheck::check(env.terms, query, &evidence) else {
        return Ok((answer, evidence));
    };
    env.terms.poll()?;
    Err(match rejection.fault {
        Fault::Eval(error @ (EvalError::TooLarge | EvalError::TooDeep)) => error.into(),
        _ => Reason::Uncertified(rejection.to_string()),
    })
}
