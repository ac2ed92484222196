//! Answers a run of queries. Clauses and lemmas carry over, and each answer's evidence stands alone.

use super::cdcl::Ending;
use super::last_candidate::LastCandidate;
use super::settings::{Settings, with_backends};
use super::stack::Stack;
use super::termination;
use crate::backend::interface::Backend;
use crate::backend::whole_query::{Progress, WholeQuery};
use crate::base::answer::{Answer, Outcome, Reason};
use crate::base::statistics::{CurrentPhase, Profile, Statistics};
use crate::model::checker::{Environment, ModelChecker};
use crate::proof::export;
use crate::quantifiers::policy::Policy;
use crate::sat::Demand;
use seqcheck::{Fault, Verdict};
use seqsolve_cert::Evidence;
use seqsolve_ir::{EvalError, Evaluator, Query, Set, TermId, Terms};

/// The work after which the search first pauses for a fresh one. Each turn is half as long again.
const FIRST_TURN: u64 = 200_000;
/// The search gets this many times the work of the fresh ones.
const MAIN_SHARE: u64 = 3;
/// If instances flood it, so many fresh searches follow each turn, with different policies.
const ATTEMPTS_IF_FLOODED: u64 = 5;
/// While backends have searches of their own, each turn of the main search is cut into so many.
const SLICES: u64 = 8;

/// Decides queries over one store, and keeps what it learns.
#[derive(Default)]
pub struct Engine {
    stack: Option<Stack>,
    /// Until something is popped, all assertions go into the base, where they cost least.
    expects_pops: bool,
    profile: Profile,
    is_matching_only: bool,
    left: LastCandidate,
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
        profile.current = self.profile.current.take();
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
        if is_warm
            && !self.is_matching_only
            && answered.as_ref().is_err_and(|why| *why != Reason::Interrupted)
        {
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

    /// Keeps this up to date during the next query.
    pub fn report_phase(&mut self, current: Option<CurrentPhase>) {
        self.profile.current = current;
    }

    /// Without model-based instantiation, a query with quantifiers ends once E-matching is done.
    pub fn set_model_based(&mut self, is_on: bool) {
        self.is_matching_only = !is_on;
    }

    /// The candidate at which the last query ended.
    pub fn take_candidate(&mut self) -> LastCandidate {
        std::mem::take(&mut self.left)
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
        let whole = &mut WholeQuery { env, query, seed: settings.seed, work: 0 };
        let (mut takers, mut turn) =
            ((0..backends.len()).filter(|&own| backends[own].takes_turns()).collect(), FIRST_TURN);
        if let Some(ending) = take_turns(whole, backends, &mut takers, turn / SLICES)? {
            return certify(whole, backends, ending);
        }
        let new = || Stack::new(whole.env.terms, settings.seed, Demand::IfNeeded);
        let mut stack = self.stack.take().unwrap_or_else(new);
        let mut starts = [pushes, &[query.assertions.len() - query.assumptions]].concat();
        starts.retain(|_| self.expects_pops);
        stack.start(whole.env, &query.assertions, &starts, settings)?;
        stack.search.is_matching_only = self.is_matching_only;
        stack.search.set_policy(if self.is_matching_only {
            Policy::DEEPENING
        } else {
            Policy::default()
        });
        let (mut attempts, mut left) = (0, turn);
        let reason = loop {
            let slice = if takers.is_empty() { left } else { left.min(turn.div_ceil(SLICES)) };
            let before = stack.search.work(whole.env.terms);
            match stack.resume(whole.env, backends, slice) {
                Ok(Some(ending)) => {
                    let answered = certify(whole, backends, ending)?;
                    self.left = std::mem::take(&mut stack.search.left);
                    self.stack = stack.finish(whole.env, matches!(answered.0, Answer::Unsat));
                    return Ok(answered);
                }
                // One candidate may then cost more than a whole turn.
                Ok(None) if stack.search.is_flooded() => {
                    let done = stack.search.work(whole.env.terms) - before;
                    (left, turn) = (left.saturating_sub(done.max(slice)), turn.max(done));
                }
                Ok(None) => left -= slice,
                Err(reason) => break reason,
            }
            let ending = match take_turns(whole, backends, &mut takers, slice)? {
                None if left > 0 => continue,
                None if self.is_matching_only => Ok(None),
                None => {
                    let count = if stack.search.is_flooded() { ATTEMPTS_IF_FLOODED } else { 1 };
                    attempts += count;
                    let fresh =
                        |own| try_afresh(whole.env, query, settings, own, turn / MAIN_SHARE);
                    let is_final =
                        |own: &Result<_, _>| matches!(own, Ok(Some(_)) | Err(Reason::Interrupted));
                    (attempts + 1 - count..=attempts).map(fresh).find(is_final).unwrap_or(Ok(None))
                }
                ending => Ok(ending),
            };
            match ending {
                Ok(Some(ending)) => return certify(whole, backends, ending),
                Err(Reason::Interrupted) => return Err(Reason::Interrupted),
                _ => turn = turn.saturating_add(turn / 2),
            }
            left = turn;
        };
        while reason.is_incompleteness() && !takers.is_empty() && !self.is_matching_only {
            if let Some(ending) = take_turns(whole, backends, &mut takers, turn)? {
                return certify(whole, backends, ending);
            }
        }
        self.left = std::mem::take(&mut stack.search.left);
        Err(reason)
    }
}

/// Gives a turn to each of these backends' own searches, and drops those that have ended.
fn take_turns(
    whole: &mut WholeQuery,
    backends: &mut [&mut dyn Backend],
    takers: &mut Vec<usize>,
    work: u64,
) -> Result<Option<Ending<ModelChecker>>, Reason> {
    for position in std::mem::take(takers) {
        let backend = &mut *backends[position];
        let phase = whole.env.profile.switch(backend.name());
        let progress = backend.take_turn(whole, work);
        whole.env.profile.switch(phase);
        let ending = match progress? {
            Progress::Refuted(own) => own.refutation(&whole.query.assertions).map(Ending::Refuted),
            Progress::Satisfied(model) => Some(Ending::Found(*model.0)),
            Progress::Paused => {
                takers.push(position);
                None
            }
            Progress::Ended => None,
        };
        if ending.is_some() {
            whole.env.statistics.backends.insert(backend.name());
            return Ok(ending);
        }
    }
    Ok(None)
}

/// Lemmas can lead a search ever deeper into a branch without a model, which no restart undoes.
/// A short search with other choices often finds one at once.
fn try_afresh(
    env: &mut Environment,
    query: &Query,
    settings: &Settings,
    attempt: u64,
    work: u64,
) -> Result<Option<Ending<ModelChecker>>, Reason> {
    env.statistics.add("fresh-searches", 1);
    let demand = if attempt % 2 == 1 { Demand::Always } else { Demand::IfNeeded };
    let mut stack = Stack::new(env.terms, settings.seed.wrapping_add(attempt / 2), demand);
    stack.search.set_policy(Policy::of_attempt(attempt));
    stack.start(env, &query.assertions, &[], settings)?;
    with_backends(settings, |backends| stack.resume(env, backends, work))
}

/// Writes the evidence, and has the checker verify it.
fn certify(
    whole: &mut WholeQuery,
    backends: &mut [&mut dyn Backend],
    ending: Ending<ModelChecker>,
) -> Result<(Answer, Evidence), Reason> {
    whole.env.profile.switch("evidence");
    let termination = match ending {
        Ending::Found(_) => termination::prove(whole, backends)?,
        Ending::Refuted(_) => None,
    };
    let (env, query) = (&mut *whole.env, whole.query);
    env.profile.switch("evidence");
    let (answer, evidence) = match ending {
        Ending::Refuted(proof) => {
            env.statistics.add("proof-steps", proof.len() as u64);
            (Answer::Unsat, export::refutation(env.terms, &proof))
        }
        Ending::Found(ModelChecker { evaluator, claims, .. }) => {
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
