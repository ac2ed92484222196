//! Looks at one candidate: asks the backends, and judges what they propose.

use crate::judge::{Judge, Workshop};
use crate::quantifiers::Violation;
use crate::relevance::Relevance;
use crate::search::Ending;
use crate::{Backend, Context, Proposal, Reason, Reply};
use seqsolve_ir::smtlib::operator_name;
use seqsolve_ir::{Evaluator, Op, TermId};

/// The work after which a backend that keeps refining lets the others go first, as it may never
/// end. One that was first to have news gets three turns to their one.
const TURN: u64 = 60_000;

/// How much work each backend's news has caused.
#[derive(Default)]
pub(crate) struct Shares {
    spent: Vec<u64>,
    favourite: Option<usize>,
    /// The backend that had news last, and the work done until then.
    last: Option<(usize, u64)>,
}

impl Shares {
    fn order(&mut self, count: usize, work: u64) -> Vec<usize> {
        self.spent.resize(count, 0);
        if let Some((backend, before)) = self.last.take() {
            let weight = if *self.favourite.get_or_insert(backend) == backend { 1 } else { 3 };
            self.spent[backend] += weight * work.saturating_sub(before);
        }
        let mut order: Vec<usize> = (0..count).collect();
        order.sort_by_key(|&backend| self.spent[backend] / TURN);
        order
    }
}

impl Context<'_> {
    /// Gives an ending, or leaves news for the search.
    pub(crate) fn examine(
        &mut self,
        backends: &mut [Box<dyn Backend>],
        assertions: &[TermId],
    ) -> Result<Option<Ending>, Reason> {
        self.split_integers();
        self.terms.poll()?;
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
        if !self.has_news() {
            self.saturate_arrays()?;
        }
        if !self.has_news() {
            self.match_triggers()?;
        }
        if self.has_news() {
            return Ok(None);
        }
        self.rounds += 1;
        self.extra_work += self.theories.congruence.nodes.len() as u64;
        self.is_deferred = false;
        let outcome = self.settle_parts(backends);
        self.is_last_hope = self.is_deferred
            && matches!(outcome, Err(Reason::Incomplete(_) | Reason::Unsupported(_)));
        match outcome {
            _ if self.is_last_hope => Ok(None),
            Ok(Some(proposal)) => self
                .try_proposal(&proposal, assertions, backends)
                .map_err(|reason| proposal.excuse(reason)),
            outcome => outcome.map(|_| None),
        }
    }

    /// Finds values for each part. A part that fails has no say while another has news.
    fn settle_parts(
        &mut self,
        backends: &mut [Box<dyn Backend>],
    ) -> Result<Option<Proposal>, Reason> {
        let mut parts = self.parts();
        let (mut proposal, mut failure, mut settled) =
            (Proposal::default(), None, self.relevance.clone());
        let turn = self.rounds as usize % parts.len().max(1);
        parts.rotate_left(turn);
        for part in parts {
            match self.settle(&part, backends) {
                Ok(Some(own)) => {
                    proposal.values.extend(own.values);
                    proposal.doubt = proposal.doubt.or(own.doubt);
                    settled.absorb(&self.relevance);
                }
                Ok(None) => {}
                Err(reason @ (Reason::Unsupported(_) | Reason::Incomplete(_))) => {
                    failure = failure.or(Some(reason))
                }
                Err(reason) => return Err(reason),
            }
            if self.has_news() {
                return Ok(None);
            }
        }
        self.relevance = settled;
        failure.map_or(Ok(Some(proposal)), Err)
    }

    /// Asks each backend, until one has news or values that meet the part's constraints.
    fn settle(
        &mut self,
        part: &Relevance,
        backends: &mut [Box<dyn Backend>],
    ) -> Result<Option<Proposal>, Reason> {
        let (mut first_reason, mut nearest) = (None, None);
        let (work, mut part) = (self.work(), std::borrow::Cow::Borrowed(part));
        for position in self.shares.order(backends.len(), work) {
            let backend = &mut backends[position];
            self.relevance = Relevance::clone(&part);
            self.describe(&[]);
            let outcome = backend.check(self).and_then(|reply| match reply {
                Reply::Proposed(proposal) if !self.has_news() => {
                    self.describe(&proposal.values);
                    let found = self.violated_terms().map_err(|reason| proposal.excuse(reason))?;
                    let Some(&term) = found.first() else { return Ok(proposal) };
                    let reason = proposal.doubt.clone().unwrap_or_else(|| self.blame(term));
                    if proposal.doubt.is_none() {
                        nearest = Some((proposal.values, found));
                    }
                    Err(reason)
                }
                Reply::Passed if !self.has_news() => {
                    // A side proof wants no model, so the others should see all that was unfolded.
                    if self.budget.is_some() {
                        *part.to_mut() = self.relevance.clone();
                    }
                    Err(Reason::Incomplete(String::new()))
                }
                _ => Err(Reason::Incomplete(format!("the {} backend is stuck", backend.name()))),
            });
            match outcome {
                Err(Reason::Unsupported(_) | Reason::Incomplete(_)) if self.has_news() => {}
                Err(reason @ (Reason::Unsupported(_) | Reason::Incomplete(_))) => {
                    first_reason = first_reason
                        .or(Some(reason).filter(|own| *own != Reason::Incomplete(String::new())));
                    continue;
                }
                Err(reason) => return Err(reason),
                Ok(_) => {}
            }
            self.shares.last = (self.has_news() && !backend.is_sure()).then_some((position, work));
            self.statistics.backends.insert(backend.name());
            return Ok(outcome.ok());
        }
        if let Some((values, violated)) = nearest {
            self.describe(&values);
            self.add_points(&violated)?;
        }
        Err(first_reason.unwrap_or(Reason::Incomplete("there is no backend".into())))
    }

    fn try_proposal(
        &mut self,
        proposal: &Proposal,
        assertions: &[TermId],
        backends: &mut [Box<dyn Backend>],
    ) -> Result<Option<Ending>, Reason> {
        if self.budget.is_some() && self.statements(false).is_empty() {
            self.describe(&proposal.values);
            self.model()?;
            return if self.has_news() {
                Ok(None)
            } else {
                Err(Reason::Incomplete("there may be a model".into()))
            };
        }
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
                self.repair(&violations, backends)?;
                let violated = if self.has_news() { Vec::new() } else { self.violated_terms()? };
                self.add_points(&violated)?;
                let plain = Reason::Incomplete("the values found are no model".into());
                if self.has_news() {
                    Ok(None)
                } else {
                    Err(violated.first().map_or(plain, |&term| self.blame(term)))
                }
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

    /// Why values that violate a term are no model.
    fn blame(&self, term: TermId) -> Reason {
        let name = operator_name(self.terms, term);
        match self.terms.op(term) {
            Op::Mul | Op::Div | Op::Mod | Op::RealDiv => {
                Reason::Unsupported(format!("{name} (not linear)"))
            }
            Op::Eq | Op::InRe | Op::Length | Op::Nth => {
                Reason::Incomplete(format!("the values found violate {name}"))
            }
            _ => Reason::Unsupported(name),
        }
    }
}
