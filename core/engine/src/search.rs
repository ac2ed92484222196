//! The main loop: find a candidate, then refine it or prove it a model.

use crate::judge::{Judge, Workshop};
use crate::proof::{Entry, Inference, Proof};
use crate::quantifiers::Violation;
use crate::relevance::Relevance;
use crate::sat::Status;
use crate::{Answer, Backend, Context, Outcome, Proposal, Reason, Reply, Statistics, export};
use seqcheck::{Fault, Verdict};
use seqsolve_cert::{Evidence, Rule};
use seqsolve_ir::smtlib::operator_name;
use seqsolve_ir::{EvalError, Evaluator, Op, Query, Sort, TermId, Terms};
use std::rc::Rc;

/// How many candidates may be set aside before the search ends. Another may still be a model.
const MAX_GIVE_UPS: u32 = 64;

/// How to search.
pub struct Settings<'a> {
    /// Makes the backends, in the order in which they are asked. Every search gets its own.
    pub backends: &'a dyn Fn() -> Vec<Box<dyn Backend>>,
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
    let (answer, evidence) = match search(shop, &mut judge, &query.assertions)? {
        Ending::Refuted(proof) => {
            shop.statistics.add("proof-steps", proof.len() as u64);
            (Answer::Unsat, export::refutation(shop.terms, &proof))
        }
        Ending::Model(judge) => {
            let model = judge.kernel.evaluator.model().expect("the judge has the model");
            let evidence = export::model(shop.terms, model, &judge.claims);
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
) -> Result<Ending, Reason> {
    let mut context = Context::new(shop.terms, judge, shop.settings, shop.statistics);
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
        for (index, &assertion) in (0..).zip(assertions) {
            let assumed = Inference { rule: Rule::Assume, terms: Vec::new(), numbers: vec![index] };
            self.add_clause(&[assertion], Entry::Stated(Rc::new(assumed), 0))?;
        }
        self.roots = assertions.into();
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
            match self.examine(&mut backends, assertions) {
                Ok(Some(ending)) => return Ok(ending),
                Ok(None) => {}
                Err(reason @ (Reason::Interrupted | Reason::Uncertified(_))) => return Err(reason),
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

    fn set_aside(&mut self) -> Result<(), Reason> {
        let literals = std::mem::take(&mut self.relevance.literals).into_iter();
        let clause: Vec<TermId> =
            literals.map(|(atom, truth)| self.terms.signed(atom, !truth)).collect();
        self.add_clause(&clause, Entry::Unproved)
    }

    /// Gives an ending, or leaves news for the search.
    fn examine(
        &mut self,
        backends: &mut [Box<dyn Backend>],
        assertions: &[TermId],
    ) -> Result<Option<Ending>, Reason> {
        self.split_integers();
        if self.has_news() {
            return Ok(None);
        }
        self.take_values();
        self.combine_theories();
        if self.has_news() {
            return Ok(None);
        }
        self.relevance = Relevance::default();
        for index in 0..self.roots.len() {
            self.require(self.roots[index])?;
        }
        if self.has_news() {
            return Ok(None);
        }
        let is_sequential = |&term: &TermId| {
            matches!(self.terms.sort_kind(self.terms.sort(term)), Sort::Seq(_) | Sort::Regex(_))
        };
        if !self.relevant_terms().iter().any(is_sequential) {
            return self.try_proposal(&Proposal::default(), assertions);
        }
        let mut first_reason = None;
        for backend in backends {
            let outcome = backend.check(self).and_then(|reply| match reply {
                _ if self.has_news() => Ok(None),
                Reply::Proposed(proposal) => {
                    self.try_proposal(&proposal, assertions).map_err(|reason| match reason {
                        Reason::Incomplete(_) => proposal.doubt.unwrap_or(reason),
                        _ => reason,
                    })
                }
                Reply::Refined => Err(Reason::Incomplete(format!("{} is stuck", backend.name()))),
            });
            match outcome {
                Err(Reason::Unsupported(_) | Reason::Incomplete(_)) if self.has_news() => {
                    return Ok(None);
                }
                Err(reason @ (Reason::Unsupported(_) | Reason::Incomplete(_))) => {
                    first_reason.get_or_insert(reason);
                }
                outcome => return outcome,
            }
        }
        Err(first_reason.unwrap_or(Reason::Incomplete("there is no backend".into())))
    }

    fn try_proposal(
        &mut self,
        proposal: &Proposal,
        assertions: &[TermId],
    ) -> Result<Option<Ending>, Reason> {
        self.describe(&proposal.values);
        let is_nested = self.judge.has_model();
        let mut judge = if is_nested {
            std::mem::replace(self.judge, Judge::new(Evaluator::default()))
        } else {
            Judge::new(Evaluator::new(self.model()?))
        };
        let verdict = self.judge_candidate(&mut judge, assertions, is_nested);
        let own = if is_nested {
            *self.judge = judge;
            None
        } else {
            Some(judge)
        };
        match (verdict?, own) {
            (None, Some(judge)) => Ok(Some(Ending::Model(judge.into()))),
            (None, None) => Ok(Some(Ending::Example(self.witness_values(assertions[0])?))),
            (Some(violations), _) => {
                self.repair(&violations)?;
                if self.has_news() { Ok(None) } else { Err(self.blame()) }
            }
        }
    }

    /// Gives nothing for a model, and else the universal statements that it violates.
    fn judge_candidate(
        &mut self,
        judge: &mut Judge,
        assertions: &[TermId],
        is_nested: bool,
    ) -> Result<Option<Vec<Violation>>, Reason> {
        self.give_hints(judge)?;
        let values = if is_nested { self.witness_values(assertions[0])? } else { Vec::new() };
        let Self { terms, settings, statistics, .. } = self;
        let mut shop = Workshop { terms, settings, statistics };
        for &assertion in assertions {
            let holds = if is_nested {
                judge.is_example(&mut shop, assertion, &values)?
            } else {
                judge.holds(&mut shop, assertion)?
            };
            if !holds {
                return self.violations(judge).map(Some);
            }
        }
        Ok(None)
    }

    /// Why a proposal was no model.
    fn blame(&self) -> Reason {
        let is_nonlinear = |&&term: &&TermId| match (self.terms.op(term), self.terms.args(term)) {
            _ if self.ground_value(term).is_some() => false,
            (Op::Div | Op::Mod | Op::RealDiv, &[_, by]) => self.terms.as_number(by).is_none(),
            (op, _) => op == Op::Mul,
        };
        let nonlinear = self.relevant_terms().iter().find(is_nonlinear);
        let named = |&term| format!("{} (not linear)", operator_name(self.terms, term));
        let plain = Reason::Incomplete("the values found are no model".into());
        nonlinear.map(named).map_or(plain, Reason::Unsupported)
    }
}
