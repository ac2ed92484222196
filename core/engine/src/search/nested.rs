//! Searches that serve another: side proofs, and quantified statements under a model.

use super::cdcl::{Ending, Goal, Search};
use super::settings::{Settings, with_backends};
use crate::base::answer::Reason;
use crate::model::checker::{Environment, ModelChecker, Subsolver};
use crate::proof::log::{Claim, Proof};
use seqsolve_ir::{Evaluator, TermId};

/// How many candidates a side proof may see. A wrong guess then costs the main search little.
const BUDGET: u64 = 400;
/// And about how much work it may do.
const MAX_WORK: u64 = 150_000;

impl Subsolver for Settings<'_> {
    fn decide(
        &self,
        env: &mut Environment,
        checker: &mut ModelChecker,
        statement: TermId,
    ) -> Result<Claim, Reason> {
        let mut search = Search::new(env.terms, std::mem::take(&mut checker.evaluator), self.seed);
        let ending =
            run(self, env, &mut search, statement, &mut |own| own.find_example(checker, statement));
        checker.evaluator = search.core.kernel.evaluator;
        Ok(match ending?.expect("it has no limit of work") {
            Ending::Found(values) => Claim::Holds(statement, values),
            Ending::Refuted(proof) => Claim::Fails(statement, proof),
        })
    }

    fn refute(
        &self,
        env: &mut Environment,
        evaluator: Evaluator,
        formula: TermId,
    ) -> Result<Option<Proof>, Reason> {
        let mut search = Search::new(env.terms, evaluator, self.seed);
        search.budget = Some(BUDGET);
        match run(self, env, &mut search, formula, &mut |own| own.find_model(&[formula])) {
            Ok(Some(Ending::Refuted(proof))) => Ok(Some(proof)),
            Err(Reason::Interrupted) => Err(Reason::Interrupted),
            _ => Ok(None),
        }
    }
}

fn run<Found>(
    settings: &Settings,
    env: &mut Environment,
    search: &mut Search,
    formula: TermId,
    goal: &mut Goal<Found>,
) -> Result<Option<Ending<Found>>, Reason> {
    let assumed = search.assume(0);
    search.assert(env.terms, (formula, assumed), None)?;
    search.start(env, &[formula]);
    let work = search.budget.map_or(u64::MAX, |_| MAX_WORK);
    with_backends(settings, |backends| search.resume(env, backends, goal, work))
}
