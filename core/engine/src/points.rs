//! Compares terms with what their operators give on the candidate's values.
//!
//! As a last resort, one that differs is tied to its operator at that one point. This settles any
//! operator whose arguments the rest of the problem pins down.

use crate::context::Task;
use crate::internalise::is_structural;
use crate::{Context, Reason};
use seqsolve_cert::Rule;
use seqsolve_ir::{EvalError, Op, SortId, TermId};

/// A search gets this many points before it gives up.
const MAX_POINTS: usize = 200;

impl Context<'_> {
    /// What the term's operator gives on the values of its arguments, as last described.
    pub fn compute_from_arguments(&mut self, term: TermId) -> Result<TermId, Reason> {
        let on_values = self.on_values(term)?;
        let mut evaluator = match self.valuation.plain.take() {
            Some(evaluator) => evaluator,
            None => self.described_evaluator()?,
        };
        let value = evaluator.value(self.terms, on_values);
        self.valuation.plain = Some(evaluator);
        Ok(value?)
    }

    /// The term's operator on the values of its arguments, as last described.
    pub fn on_values(&mut self, term: TermId) -> Result<TermId, Reason> {
        let args = self.terms.args(term).to_vec().into_iter().map(|arg| self.resolve(arg));
        let args = args.collect::<Result<Vec<_>, _>>()?;
        Ok(self.terms.with_args(term, &args))
    }

    /// Whether the term's value, as last described, is not what its operator gives.
    pub fn is_violated(&mut self, term: TermId) -> Result<bool, Reason> {
        let computed = if self.terms.op(term).is_partial() {
            let on_values = self.on_values(term)?;
            match self.valuation.normaliser.value(self.terms, on_values) {
                Err(EvalError::NeedsModel(_)) => return Ok(false),
                outcome => outcome?,
            }
        } else {
            self.compute_from_arguments(term)?
        };
        let own = self.resolve(term)?;
        Ok(!self.valuation.normaliser.equal(self.terms, own, computed)?)
    }

    /// The relevant terms and atoms that are violated, equations between sequences included.
    pub(crate) fn violated_terms(&mut self) -> Result<Vec<TermId>, Reason> {
        let mut terms = self.relevant_terms().to_vec();
        terms.extend(self.literals().iter().map(|&(atom, _)| atom));
        let mut violated = Vec::new();
        for term in terms {
            let is_settled = match self.terms.op(term) {
                Op::Eq => {
                    self.terms.seq_element(self.terms.sort(self.terms.args(term)[0])).is_none()
                }
                Op::Apply(_) => {
                    self.terms.recursion(term).is_none() || self.ground_value(term).is_some()
                }
                Op::Witness(_) | Op::Ite | Op::Select(..) => true,
                Op::ArraySelect | Op::ArrayStore | Op::ArrayConst => true,
                Op::Le | Op::Exists | Op::Is(_) | Op::InSet(_) => true,
                _ => is_structural(self.terms, term) || self.ground_value(term).is_some(),
            };
            violated.extend((!is_settled && self.is_violated(term)?).then_some(term));
        }
        Ok(violated)
    }

    /// Ties violated operators to their values.
    pub(crate) fn add_points(&mut self, violated: &[TermId]) -> Result<(), Reason> {
        for &term in violated {
            if self.terms.op(term) != Op::Eq && self.pointed.len() < MAX_POINTS {
                self.add_point(term)?;
            }
        }
        Ok(())
    }

    fn add_point(&mut self, term: TermId) -> Result<(), Reason> {
        let (op, mut args) = (self.terms.op(term), self.terms.args(term).to_vec());
        // A product or a quotient is linear once all but its first argument are fixed.
        let kept = usize::from(matches!(op, Op::Mul | Op::Div | Op::Mod | Op::RealDiv));
        let mut equations = Vec::new();
        for arg in args.iter_mut().skip(kept) {
            let sort = self.terms.sort(*arg);
            if self.shape(sort).has_declared && !self.judge.has_model() {
                return Ok(());
            }
            if sort != SortId::BOOL
                && self.terms.signature(sort).is_none()
                && self.terms.regex_element(sort).is_none()
            {
                let value = self.resolve(*arg)?;
                let old = std::mem::replace(arg, value);
                equations.extend((old != value).then(|| self.terms.eq(old, value)));
            }
        }
        let point = self.terms.with_args(term, &args);
        if point == term || !self.pointed.insert((term, point)) {
            return Ok(());
        }
        let same = self.terms.eq(term, point);
        let mut step: Vec<TermId> = equations.iter().map(|&own| self.terms.not(own)).collect();
        step.extend([same, term, point, same, TermId::TRUE]);
        self.state(Rule::Congruence, &step, &[equations.len() as u32 + 1])?;
        for equation in equations {
            self.keep(equation);
            self.tasks.push_back(Task::Decide(equation, Some(true)));
        }
        Ok(())
    }
}
