//! Turns a candidate's values into definitions for its symbols.

use crate::{Context, Reason};
use seqsolve_ir::{EvalError, Evaluator, Map, Model, Op, SymbolId, TermId};
use std::collections::BTreeMap;

/// A function's values at some arguments.
#[derive(Default)]
struct Table {
    rows: Vec<(Vec<TermId>, TermId)>,
    /// By arguments: the first application that has them, and its value.
    sources: Map<Vec<TermId>, (TermId, TermId)>,
}

impl Context<'_> {
    /// As much of a model as guards need while the sequences have no values yet.
    pub(crate) fn tentative_model(&mut self) -> Result<Model, Reason> {
        let applications = if self.has_open_calls { self.all_terms() } else { Vec::new() };
        self.model_of(&applications, 0)
    }

    /// The model of the candidate. Where a function would have two values, the search gets news.
    pub(crate) fn model(&mut self) -> Result<Model, Reason> {
        let atoms = self.literals().iter().map(|&(atom, _)| atom);
        let mut applications: Vec<TermId> = atoms.chain(self.relevant_terms().to_vec()).collect();
        let binding = applications.len();
        if self.has_open_calls {
            applications.extend(self.all_terms());
        }
        self.separate_constructors()?;
        self.model_of(&applications, binding)
    }

    /// Different classes of a datatype must get different values, though they hold sequences.
    fn separate_constructors(&mut self) -> Result<(), Reason> {
        let mut by_value = Map::default();
        for term in self.relevant_terms().to_vec() {
            if let Op::Construct(_) = self.terms.op(term) {
                let twin = *by_value.entry(self.resolve(term)?).or_insert(term);
                self.separate(term, twin);
            }
        }
        Ok(())
    }

    pub(crate) fn all_terms(&self) -> Vec<TermId> {
        self.theories.congruence.nodes.iter().map(|node| node.term).collect()
    }

    /// Only the first `binding` applications must get their values.
    fn model_of(&mut self, applications: &[TermId], binding: usize) -> Result<Model, Reason> {
        let mut tables: BTreeMap<SymbolId, Table> = BTreeMap::new();
        let mut evaluator = Evaluator::default();
        for (index, &term) in applications.iter().enumerate() {
            let symbol = self.terms.symbol_of(term).filter(|_| self.ground_value(term).is_none());
            let Some(symbol) = symbol else { continue };
            let args = self.terms.args(term).to_vec().into_iter().map(|arg| self.resolve(arg));
            let args = args.collect::<Result<Vec<_>, _>>()?;
            if self.terms.op(term).is_partial() {
                let instance = self.terms.with_args(term, &args);
                if !matches!(evaluator.value(self.terms, instance), Err(EvalError::NeedsModel(_))) {
                    continue;
                }
            }
            let (value, table) = (self.resolve(term)?, tables.entry(symbol).or_default());
            match table.sources.get(&args) {
                Some(&(source, other)) if other != value && index < binding => {
                    self.separate(term, source);
                }
                Some(_) => {}
                None => {
                    table.sources.insert(args.clone(), (term, value));
                    table.rows.push((args, value));
                }
            }
        }
        let mut model = Model { universes: self.valuation.universes.clone(), ..Model::default() };
        for (symbol, table) in tables {
            model.definitions.insert(symbol, self.definition(symbol, &table.rows)?);
        }
        Ok(model)
    }

    /// A chain of `ite`. The commonest value stands for all other arguments.
    fn definition(
        &mut self,
        symbol: SymbolId,
        rows: &[(Vec<TermId>, TermId)],
    ) -> Result<TermId, Reason> {
        let mut counts: Map<TermId, usize> = Map::default();
        rows.iter().for_each(|&(_, value)| *counts.entry(value).or_default() += 1);
        let values = rows.iter().map(|&(_, value)| value);
        let common = values.max_by_key(|value| counts[value]).expect("a table has a row");
        let (domain, mut body) = (self.terms.symbol(symbol).domain.clone(), common);
        if domain.is_empty() {
            return Ok(body);
        }
        for (args, value) in rows.iter().rev().filter(|&&(_, value)| value != common) {
            let mut tests = Vec::new();
            for (index, &arg) in (0..).zip(args.iter().rev()) {
                let variable = self.terms.bound(index, self.terms.sort(arg));
                tests.push(self.terms.eq(variable, arg));
            }
            let test = self.terms.and(&tests);
            body = self.terms.make(Op::Ite, &[test, *value, body]);
        }
        self.terms.lambda(&domain, body).map_err(|error| Reason::Incomplete(error.to_string()))
    }
}
