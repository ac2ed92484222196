//! Looks at one candidate: asks the backends, and judges what they propose.

use crate::judge::{Judge, Workshop};
use crate::quantifiers::Violation;
use crate::relevance::Relevance;
use crate::search::Ending;
use crate::{Backend, Context, Proposal, Reason, Reply};
use seqsolve_ir::smtlib::operator_name;
use seqsolve_ir::{Evaluator, Op, Sort, TermId};

/// The first backend that refines has this many candidates to itself. After that the others get
/// to go first in turn, as it may never end.
const HEAD_START: u64 = 300;
/// How many candidates a turn lasts.
const TURN: u64 = 100;

impl Context<'_> {
    /// Gives an ending, or leaves news for the search.
    pub(crate) fn examine(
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
            return self.try_proposal(&Proposal::default(), assertions, None, true);
        }
        let (mut first_reason, relevance) = (None, self.relevance.clone());
        self.rounds += 1;
        let first = (self.rounds.saturating_sub(HEAD_START - TURN) / TURN) as usize;
        for turn in 0..backends.len() {
            let is_last = turn + 1 == backends.len();
            let backend = &mut *backends[(first + turn) % backends.len()];
            if turn > 0 {
                self.relevance = relevance.clone();
                self.describe(&[]);
            }
            let outcome = backend.check(self).and_then(|reply| match reply {
                _ if self.has_news() => Ok(None),
                Reply::Proposed(proposal) => {
                    let outcome = self.try_proposal(&proposal, assertions, Some(backend), is_last);
                    outcome.map_err(|reason| match reason {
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
        backend: Option<&mut dyn Backend>,
        is_last: bool,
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
                // Where a backend left constraints aside, its values say little.
                if proposal.doubt.is_none() || is_last {
                    self.repair(&violations, backend)?;
                }
                if is_last && proposal.doubt.is_none() && !self.has_news() {
                    self.add_points()?;
                }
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
