//! Instantiates the universal statements that a candidate's model violates.

use crate::judge::{Judge, Workshop};
use crate::{Backend, Context, Reason};
use seqsolve_cert::Rule;
use seqsolve_ir::{Evaluator, Map, Model, Op, SortId, TermId};

/// A statement that must be false, with values that make its body true.
pub(crate) type Violation = (TermId, Vec<TermId>);

#[derive(Default)]
pub(crate) struct Quantifiers {
    /// For each existential statement, the instances of its body that imply it.
    instances: Map<TermId, Vec<TermId>>,
}

impl Context<'_> {
    pub(crate) fn require_instances(&mut self, statement: TermId) -> Result<(), Reason> {
        let instances = self.quantifiers.instances.get(&statement).cloned().unwrap_or_default();
        instances.into_iter().try_for_each(|instance| self.require(instance).map(drop))
    }

    /// Adds that these terms are no example of a statement that is false. Tells if that is new.
    pub fn instantiate(&mut self, statement: TermId, values: &[TermId]) -> Result<bool, Reason> {
        let (clauses, is_new) =
            self.state(Rule::Instance, &[&[statement], values].concat(), &[])?;
        if is_new {
            self.statistics.add("instances", 1);
            self.quantifiers.instances.entry(statement).or_default().push(clauses[0][1]);
        }
        Ok(is_new)
    }

    /// The relevant existential statements with this truth value.
    pub fn statements(&self, truth: bool) -> Vec<TermId> {
        let fits =
            |&&(atom, own): &&(TermId, bool)| own == truth && self.terms.op(atom) == Op::Exists;
        self.literals().iter().filter(fits).map(|&(atom, _)| atom).collect()
    }

    /// Values that satisfy a closed predicate which holds no symbol, by a search of its own.
    pub fn find_example(&mut self, predicate: TermId) -> Result<Option<Vec<TermId>>, Reason> {
        let statement = self.terms.make(Op::Exists, &[predicate]);
        let mut judge = Judge::new(Evaluator::new(Model::default()));
        let Self { terms, settings, statistics, .. } = self;
        judge.example(&mut Workshop { terms, settings, statistics }, statement)
    }

    /// The values of the tuple chosen for a statement.
    pub(crate) fn witness_values(&mut self, statement: TermId) -> Result<Vec<TermId>, Reason> {
        let [lambda] = self.terms.operands(statement);
        self.terms.witnesses(lambda).into_iter().map(|witness| self.resolve(witness)).collect()
    }

    /// Tells the judge which values the candidate has for the statements that it makes true.
    pub(crate) fn give_hints(&mut self, judge: &mut Judge) -> Result<(), Reason> {
        let mut done = Map::default();
        for statement in self.statements(true) {
            let values = self.witness_values(statement)?;
            judge.hints.insert(self.without_witnesses(statement, &mut done)?, values);
        }
        Ok(())
    }

    /// For each statement that the candidate makes false and the judge's model true, an example.
    pub(crate) fn violations(&mut self, judge: &mut Judge) -> Result<Vec<Violation>, Reason> {
        let (mut found, mut done) = (Vec::new(), Map::default());
        for statement in self.statements(false) {
            let ground = self.without_witnesses(statement, &mut done)?;
            let Self { terms, settings, statistics, .. } = self;
            let example = judge.example(&mut Workshop { terms, settings, statistics }, ground)?;
            found.extend(example.map(|values| (statement, values)));
        }
        Ok(found)
    }

    /// Instantiates with terms that have the examples' values, as that excludes more candidates.
    pub(crate) fn repair(
        &mut self,
        violations: &[Violation],
        backends: &mut [Box<dyn Backend>],
    ) -> Result<(), Reason> {
        let mut names = if violations.is_empty() { Map::default() } else { self.names()? };
        for (statement, values) in violations {
            let plain: Vec<TermId> = values.iter().map(|&v| self.name(v, &mut names)).collect();
            let mut chosen = vec![None; values.len()];
            for backend in backends.iter_mut() {
                let names = backend.name_example(self, *statement, values)?;
                chosen.iter_mut().zip(names).for_each(|(own, name)| *own = own.or(name));
            }
            let chosen: Vec<TermId> =
                chosen.iter().zip(&plain).map(|(own, &or)| own.unwrap_or(or)).collect();
            if !self.instantiate(*statement, &chosen)? {
                self.instantiate(*statement, &plain)?;
            }
        }
        Ok(())
    }

    /// For each value, the plainest term that has it.
    fn names(&mut self) -> Result<Map<TermId, TermId>, Reason> {
        let mut known = self.all_terms();
        known.retain(|&term| {
            let sort = self.terms.sort(term);
            let is_declared = self.valuation.universes.contains_key(&sort);
            let is_plain = sort == SortId::BOOL || self.terms.signature(sort).is_some();
            !is_plain && (is_declared || self.is_relevant(term))
        });
        known.sort_by_key(|&term| (self.terms.as_number(term).is_some(), self.terms.depth(term)));
        let mut names = Map::default();
        for term in known {
            names.entry(self.resolve(term)?).or_insert(term);
        }
        Ok(names)
    }

    /// The relevant constants and witnesses that have this value.
    pub fn constants_with_value(&mut self, value: TermId) -> Result<Vec<TermId>, Reason> {
        let mut found = Vec::new();
        for term in self.relevant_terms().to_vec() {
            let is_constant = matches!(self.terms.op(term), Op::Apply(_) | Op::Witness(_));
            if is_constant
                && self.terms.sort(term) == self.terms.sort(value)
                && self.resolve(term)? == value
            {
                found.push(term);
            }
        }
        Ok(found)
    }

    /// A term for a value. Outside a model it may hold no element of a declared sort.
    fn name(&mut self, value: TermId, names: &mut Map<TermId, TermId>) -> TermId {
        if let Some(&term) = names.get(&value) {
            return term;
        }
        let term = if matches!(self.terms.op(value), Op::Element(_)) && !self.judge.has_model() {
            let anything = self.terms.exists(&[self.terms.sort(value)], TermId::TRUE);
            self.terms.witnesses(self.terms.args(anything)[0])[0]
        } else {
            let mut args = self.terms.args(value).to_vec();
            args.iter_mut().for_each(|arg| *arg = self.name(*arg, names));
            self.terms.with_args(value, &args)
        };
        *names.entry(value).or_insert(term)
    }
}
