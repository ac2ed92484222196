//! Answers a run of queries. Clauses and lemmas carry over, and each answer's evidence stands alone.
//!
//! The assertions of the base are unit clauses. Those of a later frame are guarded by its
//! selector, which the search assumes for as long as the frame lives.

use super::cdcl::{Ending, Search};
use super::settings::Settings;
use super::termination;
use crate::backend::interface::Backend;
use crate::base::answer::{Answer, Outcome, Reason};
use crate::base::statistics::{Profile, Statistics};
use crate::model::checker::{Environment, ModelChecker};
use crate::preprocess::passes::{Mark, Preprocessor};
use crate::preprocess::prover::{Fact, Prover};
use crate::proof::export;
use crate::sat::{Lit, Var};
use seqcheck::{Fault, Verdict};
use seqsolve_cert::Evidence;
use seqsolve_ir::{EvalError, Evaluator, Query, Set, TermId, Terms};
use std::collections::BTreeSet;

/// A search is renewed once this many more of its atoms are dead than live.
const MAX_DEAD_ATOMS: usize = 2000;
/// Or once its log has grown by this many steps, beyond doubling.
const MAX_LOG_GROWTH: usize = 1 << 20;

/// A frame after the base.
struct Frame {
    selector: Lit,
    /// How many assertions and roots come before it.
    start: usize,
    roots: usize,
    preprocessed: Mark,
}

/// A search, with the assertions that it holds.
struct Stack {
    search: Search,
    assertions: Vec<TermId>,
    preprocessor: Preprocessor,
    /// What stands for the assertions in the search.
    roots: Vec<TermId>,
    frames: Vec<Frame>,
    dead_atoms: usize,
    /// The backends that have had a say.
    backends: BTreeSet<&'static str>,
    /// The length of the log after the first query.
    first_log: Option<usize>,
}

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
    let mut backends = (settings.backends)();
    let mut backends: Vec<_> =
        backends.iter_mut().map(|own| &mut **own as &mut dyn Backend).collect();
    Engine::default().solve(terms, query, &[], settings, &mut backends)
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
            let mut own = (settings.backends)();
            let mut own: Vec<_> =
                own.iter_mut().map(|own| &mut **own as &mut dyn Backend).collect();
            answered = self.answer(env, query, pushes, settings, &mut own);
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
        let base = stack.frames.first().map_or(stack.assertions.len(), |own| own.start);
        let has_lost_base = !query.assertions.starts_with(&stack.assertions[..base]);
        let core = &stack.search.core;
        self.expects_pops |= has_lost_base;
        if has_lost_base
            || 2 * stack.dead_atoms > core.encoding.atoms.len() + MAX_DEAD_ATOMS
            || stack
                .first_log
                .is_some_and(|own| core.propagators.log.len() > 2 * own + MAX_LOG_GROWTH)
        {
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
        let mut stack = self.stack.take().unwrap_or_else(|| Stack::new(env.terms, settings.seed));
        let mut starts = [pushes, &[query.assertions.len() - query.assumptions]].concat();
        starts.retain(|_| self.expects_pops);
        stack.update(env, &query.assertions, &starts, settings)?;
        let Stack { search, roots, .. } = &mut stack;
        let ending =
            search.run(env, backends, roots, &mut |own| own.find_model(&query.assertions))?;
        let answered = certify(env, query, ending)?;
        stack.backends.extend(&env.statistics.backends);
        if matches!(answered.0, Answer::Unsat) && env.statistics.backends.is_empty() {
            // The lemmas that they gave for earlier queries may have been enough.
            env.statistics.backends.clone_from(&stack.backends);
        }
        stack.first_log.get_or_insert(stack.search.core.propagators.log.len());
        self.stack = (stack.search.blocked == 0).then_some(stack);
        Ok(answered)
    }
}

impl Stack {
    fn new(terms: &Terms, seed: u64) -> Self {
        let (assertions, preprocessor, roots, frames) = Default::default();
        let search = Search::new(terms, Evaluator::default(), seed);
        Self {
            search,
            assertions,
            preprocessor,
            roots,
            frames,
            dead_atoms: 0,
            backends: BTreeSet::new(),
            first_log: None,
        }
    }

    /// Pops and pushes until it holds just these assertions, with a frame from each start on.
    fn update(
        &mut self,
        env: &mut Environment,
        assertions: &[TermId],
        starts: &[usize],
        settings: &Settings,
    ) -> Result<(), Reason> {
        env.profile.switch("internalise");
        let common =
            self.assertions.iter().zip(assertions).take_while(|(old, new)| old == new).count();
        while let Some(frame) = self.frames.pop_if(|_| self.assertions.len() > common) {
            self.dead_atoms += self.search.internalise(env.terms, |own| Ok(own.pop_frame()))?;
            self.assertions.truncate(frame.start);
            self.roots.truncate(frame.roots);
            self.preprocessor.undo(frame.preprocessed);
        }
        let old_atoms = self.search.core.encoding.atoms.len();
        while self.assertions.len() < assertions.len() {
            let start = self.assertions.len();
            if starts.binary_search(&start).is_ok() {
                let selector = self.search.internalise(env.terms, |own| Ok(own.push_frame()))?;
                let (roots, preprocessed) = (self.roots.len(), self.preprocessor.mark());
                self.frames.push(Frame { selector, start, roots, preprocessed });
            }
            let next = starts.get(starts.partition_point(|&own| own <= start));
            let end = next.map_or(assertions.len(), |&own| own.min(assertions.len()));
            self.extend(env, &assertions[start..end], settings)?;
        }
        self.search.internalise(env.terms, |own| own.flush())?;
        let core = &mut self.search.core;
        if old_atoms > 0 {
            core.sat.favour_from(Var(old_atoms as u32));
        }
        core.sat
            .assume(&mut core.propagators, self.frames.iter().map(|own| own.selector).collect());
        Ok(())
    }

    /// Adds assertions to the top frame.
    fn extend(
        &mut self,
        env: &mut Environment,
        new: &[TermId],
        settings: &Settings,
    ) -> Result<(), Reason> {
        env.profile.switch("preprocess");
        let assume = |(position, &formula)| Fact { formula, step: self.search.assume(position) };
        let facts = (self.assertions.len()..).zip(new).map(assume).collect();
        let core = &mut self.search.core;
        let prover = &mut Prover {
            terms: env.terms,
            kernel: &mut core.kernel,
            log: &mut core.propagators.log,
            statistics: env.statistics,
        };
        let facts = self.preprocessor.run(prover, facts, settings.simplify)?;
        env.profile.switch("internalise");
        for Fact { formula, step } in facts {
            self.search.assert(
                env.terms,
                (formula, step),
                self.frames.last().map(|own| own.selector),
            )?;
            self.roots.push(formula);
        }
        self.assertions.extend(new);
        Ok(())
    }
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
