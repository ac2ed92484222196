//! The values of a candidate's terms.

use crate::congruence::NodeId;
use crate::internalise::is_structural;
use crate::{Context, Reason};
use seqsolve_ir::{Evaluator, Map, Op, Rational, Sort, SortId, TermId};

#[derive(Default)]
pub(crate) struct Valuation {
    /// By column.
    solution: Vec<Rational>,
    /// By class of a declared sort.
    elements: Map<NodeId, u32>,
    pub universes: Map<SortId, u32>,
    /// By class, from a backend.
    descriptions: Map<NodeId, TermId>,
    /// `None` while a term's value is being computed.
    values: Map<TermId, Option<TermId>>,
    /// By class of a datatype.
    pub constructors: Map<TermId, TermId>,
    pub arrays: crate::arrays::Arrays,
    pub normaliser: Evaluator,
    /// Like the candidate's evaluator, with the sequences as last described.
    pub plain: Option<Evaluator>,
}

impl Context<'_> {
    /// Reads the values off the theories.
    pub(crate) fn take_values(&mut self) {
        let solution = self.theories.arithmetic.solution();
        self.valuation = Valuation { solution, ..Valuation::default() };
        self.candidate = None;
        let graph = &self.theories.congruence;
        for (id, node) in graph.nodes.iter().enumerate() {
            if let Op::Construct(_) = node.op {
                self.valuation
                    .constructors
                    .entry(graph.nodes[graph.root(id)].term)
                    .or_insert(node.term);
            }
            if graph.root(id) == id && matches!(self.terms.sort_kind(node.sort), Sort::Declared(..))
            {
                let size = self.valuation.universes.entry(node.sort).or_default();
                self.valuation.elements.insert(id, *size);
                *size += 1;
            }
        }
    }

    /// A value of a declared sort that is none of these. The universe grows if it must and can.
    pub fn unused_element(&mut self, sort: SortId, used: &[TermId]) -> Option<TermId> {
        let limit =
            self.judge.kernel.evaluator.model().map_or(u32::MAX, |model| model.universe(sort));
        let index = (0..limit).find(|&index| !used.contains(&self.terms.element(index, sort)))?;
        let size = self.valuation.universes.entry(sort).or_default();
        *size = (*size).max(index + 1);
        Some(self.terms.element(index, sort))
    }

    /// Sets the values of the sequences, as a [`crate::Proposal`] does.
    pub fn describe(&mut self, descriptions: &[(TermId, TermId)]) {
        let class = |term| Some(self.theories.congruence.root(*self.nodes.get(term)?));
        let by_class = descriptions.iter().filter_map(|(term, by)| Some((class(term)?, *by)));
        self.valuation.descriptions = by_class.collect();
        self.valuation.values.clear();
        self.valuation.plain = None;
    }

    /// The candidate's value for a numeric term, by its linear sum.
    pub fn number(&mut self, term: TermId) -> Rational {
        if let Some(&column) = self.columns.get(&term) {
            return self.valuation.solution.get(column).cloned().unwrap_or_default();
        }
        let sum = self.judge.kernel.lineariser.sum(self.terms, term);
        let mut total = sum.constant.clone();
        for (part, factor) in &sum.parts {
            let value = self.columns.get(part).and_then(|&at| self.valuation.solution.get(at));
            total += &(factor * value.unwrap_or(&Rational::ZERO));
        }
        total
    }

    /// The value of a term, with sequences as they were last described.
    pub fn resolve(&mut self, term: TermId) -> Result<TermId, Reason> {
        match self.valuation.values.get(&term) {
            Some(&Some(value)) => return Ok(value),
            Some(None) => return Err(Reason::Incomplete("a value would contain itself".into())),
            None => self.valuation.values.insert(term, None),
        };
        let value = self.compute(term)?;
        self.valuation.values.insert(term, Some(value));
        Ok(value)
    }

    fn compute(&mut self, term: TermId) -> Result<TermId, Reason> {
        let sort = self.terms.sort(term);
        let node = self.nodes.get(&term).copied();
        let is_power = self.terms.op(term) == Op::Power && node.is_none();
        let is_value =
            node.is_none() && matches!(self.terms.op(term), Op::ArrayConst | Op::ArrayStore);
        if is_structural(self.terms, term) || is_power || is_value || !self.terms.is_closed(term) {
            return self.assemble(term);
        }
        if sort.is_numeric() {
            let number = self.number(term);
            return Ok(self.terms.number(number, sort));
        }
        if let Some((_, element)) = self.terms.array_parts(sort) {
            return self.array_value(term, element);
        }
        if sort == SortId::BOOL {
            return Ok(TermId::from_bool(self.truth(term) == Some(true)));
        }
        if let Some(&constructor) = self.valuation.constructors.get(&self.class(term)) {
            return self.resolve(constructor);
        }
        let graph = &self.theories.congruence;
        if let Some(value) = node.and_then(|node| graph.value(node)) {
            return Ok(graph.nodes[value].term);
        }
        let class = node.map(|node| graph.root(node));
        if let Some(&index) = class.and_then(|class| self.valuation.elements.get(&class)) {
            return Ok(self.terms.element(index, sort));
        }
        match class.and_then(|class| self.valuation.descriptions.get(&class)) {
            Some(&description) => self.assemble(description),
            None => Ok(self.ground_value(term).unwrap_or_else(|| self.terms.default_value(sort))),
        }
    }

    fn assemble(&mut self, term: TermId) -> Result<TermId, Reason> {
        let mut args = self.terms.copy_args(term);
        for arg in &mut args {
            *arg = self.resolve(*arg)?;
        }
        let value = self.terms.with_args(term, &args);
        if self.terms.is_closed(term) && matches!(self.terms.op(term), Op::Concat | Op::Power) {
            return Ok(self.valuation.normaliser.value(self.terms, value)?);
        }
        Ok(value)
    }

    /// The term with each witness replaced by its value.
    pub(crate) fn without_witnesses(
        &mut self,
        term: TermId,
        done: &mut Map<TermId, TermId>,
    ) -> Result<TermId, Reason> {
        if let Some(&known) = done.get(&term) {
            return Ok(known);
        }
        let result = if matches!(self.terms.op(term), Op::Witness(_)) && self.terms.is_closed(term)
        {
            self.resolve(term)?
        } else {
            let mut args = self.terms.copy_args(term);
            for arg in &mut args {
                *arg = self.without_witnesses(*arg, done)?;
            }
            self.terms.with_args(term, &args)
        };
        done.insert(term, result);
        Ok(result)
    }

    /// An evaluator in which every known term that is not a sequence has its candidate value.
    pub(crate) fn candidate_evaluator(&mut self) -> Result<Evaluator, Reason> {
        let model = match self.judge.kernel.evaluator.model() {
            Some(model) => model.clone(),
            None => self.tentative_model()?,
        };
        let mut evaluator = Evaluator::new(model);
        for term in self.all_terms() {
            if !is_structural(self.terms, term) && !self.shape(self.terms.sort(term)).has_sequences
            {
                evaluator.assume(term, self.resolve(term)?);
            }
        }
        Ok(evaluator)
    }

    /// An evaluator for operators on values. Only the guards of machines need more than a model.
    pub(crate) fn described_evaluator(&mut self) -> Result<Evaluator, Reason> {
        let mut evaluator = Evaluator::new(match self.judge.kernel.evaluator.model() {
            Some(model) => model.clone(),
            None => self.tentative_model()?,
        });
        for parameter in self.parameters.values().flat_map(|all| all.to_vec()).collect::<Vec<_>>() {
            evaluator.assume(parameter, self.resolve(parameter)?);
        }
        Ok(evaluator)
    }
}
