//! The main loop: find a candidate, then refine it or prove it a model.

use crate::judge::{Judge, Workshop};
use crate::proof::{Entry, Inference, Proof};
use crate::sat::{Proved, Status};
use crate::{Answer, Backend, Context, Outcome, Reason, Rewritten, Statistics, export};
use seqcheck::{Fault, Verdict};
use seqsolve_cert::{Evidence, Rule};
use seqsolve_ir::{EvalError, Evaluator, Query, TermId, Terms};
use std::rc::Rc;

/// How many candidates may be set aside before the search ends. Another may still be a model.
const MAX_GIVE_UPS: u32 = 64;

/// Rewrites assertions.
pub type Simplifier = dyn Fn(&mut Terms, &[TermId]) -> Vec<Option<Rewritten>>;

/// How to search.
pub struct Settings<'a> {
    /// Makes the backends, in the order in which they are asked. Every search gets its own.
    pub backends: &'a dyn Fn() -> Vec<Box<dyn Backend>>,
    /// For each assertion, a simpler one if it knows one.
    pub simplify: Option<&'a Simplifier>,
    /// Seeds every random choice.
    pub seed: u64,
}

/// How a search ends, if it does not give up.
pub(crate) enum Ending {
    Refuted(Proof),
    /// A model of the assertions.
    Model(Box<Judge>),
    /// Under a model, the one assertion is existential: these values make its body true.
    Example(Vec<TermId>),
}

/// Decides a query, and checks the evidence. Deep terms need [`seqsolve_ir::with_deep_stack`].
pub fn solve(terms: &mut Terms, query: &Query, settings: &Settings) -> Outcome {
    let mut statistics = Statistics::default();
    let mut shop = Workshop { terms, settings, statistics: &mut statistics };
    let (answer, evidence) = certified_answer(&mut shop, query)
        .unwrap_or_else(|reason| (Answer::Unknown(reason), Evidence::Unknown));
    Outcome { answer, evidence, statistics }
}

/// The value of a closed term in the evaluator's model, with its quantifiers settled by search.
pub fn evaluate(
    terms: &mut Terms,
    evaluator: &mut Evaluator,
    term: TermId,
    settings: &Settings,
) -> Result<TermId, Reason> {
    let mut judge = Judge::new(std::mem::take(evaluator));
    let mut statistics = Statistics::default();
    let value = judge.value(&mut Workshop { terms, settings, statistics: &mut statistics }, term);
    *evaluator = judge.kernel.evaluator;
    value
}

fn certified_answer(shop: &mut Workshop, query: &Query) -> Result<(Answer, Evidence), Reason> {
    let mut judge = Judge::new(Evaluator::default());
    let (answer, evidence) = match search(shop, &mut judge, &query.assertions, None)? {
        Ending::Refuted(proof) => {
            shop.statistics.add("proof-steps", proof.len() as u64);
            (Answer::Unsat, export::refutation(shop.terms, &proof))
        }
        Ending::Model(judge) => {
            let model = judge.kernel.evaluator.model().expect("the judge has the model");
            let termination = crate::termination::prove(shop, &query.recursive)?;
            let evidence = export::model(shop.terms, model, &judge.claims, termination.as_ref());
            (Answer::Sat(Box::new(judge.kernel.evaluator)), evidence)
        }
        Ending::Example(_) => unreachable!("only a search under a model gives an example"),
    };
    match seqcheck::check(shop.terms, query, &evidence) {
        Verdict::Rejected(rejection) => {
            shop.terms.poll()?;
            Err(match rejection.fault {
                Fault::Eval(error @ EvalError::TooLarge) => error.into(),
                _ => Reason::Uncertified(rejection.to_string()),
            })
        }
        _ => Ok((answer, evidence)),
    }
}

pub(crate) fn search(
    shop: &mut Workshop,
    judge: &mut Judge,
    assertions: &[TermId],
    budget: Option<u64>,
) -> Result<Ending, Reason> {
    let mut context = Context::new(shop.terms, judge, shop.settings, shop.statistics);
    context.budget = budget;
    let ending = context.run(assertions);
    let (counts, arithmetic) = (context.sat.statistics(), &context.theories.arithmetic);
    for (name, count) in [
        ("searches", 1),
        ("conflicts", counts.conflicts),
        ("decisions", counts.decisions),
        ("propagations", counts.propagations),
        ("restarts", counts.restarts),
        ("pivots", arithmetic.pivots()),
        ("integer-splits", arithmetic.splits),
    ] {
        context.statistics.add(name, count);
    }
    ending
}

impl Context<'_> {
    fn run(&mut self, assertions: &[TermId]) -> Result<Ending, Reason> {
        self.add_truth_values()?;
        self.assume(assertions)?;
        let mut backends = (self.settings.backends)();
        let (mut first_reason, mut give_ups) = (None, 0);
        loop {
            self.flush()?;
            match self.sat.solve(&mut self.theories) {
                Status::Interrupted => return Err(Reason::Interrupted),
                Status::Refuted(last) => {
                    let proof = self.theories.log.trim(self.terms, &self.atoms, last);
                    let reason = || first_reason.expect("only giving up leaves a step unproved");
                    return proof.map(Ending::Refuted).ok_or_else(reason);
                }
                Status::Satisfied => self.statistics.add("candidates", 1),
            }
            if let Some(left) = &mut self.budget {
                *left = left
                    .checked_sub(1)
                    .ok_or(Reason::Incomplete("a side proof is too long".into()))?;
            }
            match self.examine(&mut backends, assertions) {
                Ok(Some(ending)) => return Ok(ending),
                Ok(None) => {}
                Err(reason @ (Reason::Interrupted | Reason::Uncertified(_))) => return Err(reason),
                Err(reason) if self.budget.is_some() => return Err(reason),
                Err(reason) => {
                    let reason = first_reason.get_or_insert(reason);
                    give_ups += 1;
                    if give_ups == MAX_GIVE_UPS {
                        return Err(reason.clone());
                    }
                    self.set_aside()?;
                }
            }
        }
    }

    fn assume(&mut self, assertions: &[TermId]) -> Result<(), Reason> {
        let simplify = self.settings.simplify.filter(|_| !self.is_nested());
        let mut rewritten =
            simplify.map_or(Vec::new(), |simplify| simplify(self.terms, assertions));
        rewritten.resize(assertions.len(), None);
        for ((index, &assertion), rewritten) in (0..).zip(assertions).zip(rewritten) {
            self.terms.poll()?;
            let assumed = Inference { rule: Rule::Assume, terms: Vec::new(), numbers: vec![index] };
            let (mut formula, mut step) =
                (assertion, self.theories.log.add(Entry::Stated(Rc::new(assumed), 0)));
            if let Some(rewritten) = rewritten {
                self.statistics.add("rewrites", rewritten.equations.len() as u64);
                (formula, step) =
                    (rewritten.formula, self.prove_rewritten(assertion, step, &rewritten)?);
            }
            let lits = vec![self.literal(formula)?];
            self.sat.add_clause(&mut self.theories, Proved { lits, step });
            self.roots.push(formula);
        }
        Ok(())
    }

    fn set_aside(&mut self) -> Result<(), Reason> {
        let literals = std::mem::take(&mut self.relevance.literals).into_iter();
        let clause: Vec<TermId> =
            literals.map(|(atom, truth)| self.terms.signed(atom, !truth)).collect();
        self.add_clause(&clause, Entry::Unproved)
    }
}
