//! Gives formulas their literals, and terms their nodes and columns.

use crate::arith::{Column, Form};
use crate::congruence::{Node, NodeId};
use crate::sat::Lit;
use crate::{Context, Reason};
use seqsolve_cert::Rule;
use seqsolve_ir::{EvalError, MachineId, Op, Rational, Sort, SortId, TermId, Terms};
use std::rc::Rc;

/// What may hold closed terms that are not its arguments.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Holder {
    Lambda(TermId),
    Machine(MachineId),
}

/// Whether the formula is settled by the truth values of its arguments.
pub(crate) fn is_connective(terms: &Terms, formula: TermId) -> bool {
    match terms.op(formula) {
        Op::Not | Op::And | Op::Or => true,
        Op::Eq | Op::Ite => terms.sort(terms.args(formula)[1]) == SortId::BOOL,
        _ => false,
    }
}

/// Whether the term's value is put together from those of its arguments, with nothing computed.
pub(crate) fn is_structural(terms: &Terms, term: TermId) -> bool {
    match terms.op(term) {
        Op::True | Op::False | Op::Number(_) | Op::Element(_) => true,
        Op::Word | Op::Concat | Op::Lambda | Op::Construct(_) => true,
        op => !op.is_opaque() && terms.regex_element(terms.sort(term)).is_some(),
    }
}

impl Context<'_> {
    /// Makes `true` and `false` the first literals and nodes.
    pub(crate) fn add_truth_values(&mut self) -> Result<(), Reason> {
        let truth = self.new_atom(TermId::TRUE);
        self.lits.insert(TermId::FALSE, !truth);
        self.node(TermId::TRUE)?;
        self.node(TermId::FALSE)?;
        self.state(Rule::Evaluate, &[TermId::TRUE], &[]).map(drop)
    }

    fn new_atom(&mut self, atom: TermId) -> Lit {
        let lit = self.sat.new_var().lit(true);
        self.atoms.push(atom);
        self.theories.preferred.push(None);
        self.lits.insert(atom, lit);
        lit
    }

    pub(crate) fn literal(&mut self, formula: TermId) -> Result<Lit, Reason> {
        let (atom, positive) = self.terms.strip_not(formula);
        let lit = match self.lits.get(&atom) {
            Some(&lit) => lit,
            None => {
                let lit = self.new_atom(atom);
                self.explain_atom(atom, lit)?;
                lit
            }
        };
        Ok(if positive { lit } else { !lit })
    }

    fn explain_atom(&mut self, atom: TermId, lit: Lit) -> Result<(), Reason> {
        if is_connective(self.terms, atom) {
            return self.define(atom);
        }
        if self.evaluate(atom)?.is_some() {
            self.state(Rule::Evaluate, &[atom], &[])?;
        }
        match self.terms.op(atom) {
            Op::Le => self.add_inequality(atom, lit),
            Op::Exists => Ok(()),
            Op::InSet(_) => self.define(atom),
            Op::Eq | Op::Is(_) => self.node(atom).and_then(|_| self.define(atom)),
            _ => self.node(atom).map(drop),
        }
    }

    fn define(&mut self, term: TermId) -> Result<(), Reason> {
        self.state(Rule::Define, &[term], &[]).map(drop)
    }

    fn evaluate(&mut self, term: TermId) -> Result<Option<TermId>, Reason> {
        if self.terms.array_parts(self.terms.sort(term)).is_some() {
            return Ok(None);
        }
        match self.judge.kernel.evaluator.value(self.terms, term) {
            Ok(value) => {
                self.ground.insert(term, value);
                Ok(Some(value))
            }
            Err(EvalError::Interrupted) => Err(Reason::Interrupted),
            Err(_) => Ok(None),
        }
    }

    fn add_inequality(&mut self, atom: TermId, lit: Lit) -> Result<(), Reason> {
        let [left, right] = self.terms.operands(atom);
        let sum = self.judge.kernel.lineariser.difference(self.terms, left, right);
        let mut form = Form::new();
        for (part, factor) in sum.parts {
            form.push((self.column(part)?, factor));
        }
        let conflicts = if form.is_empty() {
            vec![vec![(if sum.constant.is_positive() { lit } else { !lit }, Rational::ONE)]]
        } else {
            self.theories.arithmetic.add_atom(lit.var(), form, &sum.constant)
        };
        for conflict in conflicts {
            let clause = self.theories.farkas(conflict);
            self.sat.add_clause(&mut self.theories, clause);
        }
        Ok(())
    }

    /// The column of a numeric term that is not linear.
    fn column(&mut self, term: TermId) -> Result<Column, Reason> {
        if let Some(&column) = self.columns.get(&term) {
            return Ok(column);
        }
        let column = self.theories.arithmetic.add_variable(self.terms.sort(term) != SortId::REAL);
        self.columns.insert(term, column);
        self.node(term).map(|_| column)
    }

    /// The terms that a numeric term is a linear sum of, unless that is just itself.
    pub(crate) fn summands(&mut self, term: TermId) -> Option<Vec<TermId>> {
        let parts = &self.terms.sort(term).is_numeric().then(|| self.linear(term))?.parts;
        (!parts.contains_key(&term)).then(|| parts.keys().copied().collect())
    }

    pub(crate) fn node(&mut self, term: TermId) -> Result<NodeId, Reason> {
        if let Some(&node) = self.nodes.get(&term) {
            return Ok(node);
        }
        self.terms.poll()?;
        let (op, sort) = (self.terms.op(term), self.terms.sort(term));
        let lit = if sort == SortId::BOOL { Some(self.literal(term)?) } else { None };
        let mut args = Vec::new();
        if self.is_entered(term)? {
            for arg in self.terms.copy_args(term) {
                args.push(self.node(arg)?);
            }
        }
        // Making the literal may have made the node.
        if let Some(&node) = self.nodes.get(&term) {
            return Ok(node);
        }
        let node = self.theories.congruence.add(Node { term, op, sort, args, lit });
        self.nodes.insert(term, node);
        self.explain_term(term).map(|()| node)
    }

    /// Whether congruence looks at the term's arguments.
    fn is_entered(&mut self, term: TermId) -> Result<bool, Reason> {
        Ok(match self.terms.op(term) {
            Op::Le | Op::InSet(_) | Op::Exists | Op::Ite | Op::Lambda | Op::Witness(_) => false,
            _ if self.terms.sort(term) == SortId::BOOL => !is_connective(self.terms, term),
            _ if is_structural(self.terms, term) => true,
            _ if self.summands(term).is_some() => false,
            _ => self.evaluate(term).map(|_| true)?,
        })
    }

    #[inline(never)]
    fn explain_term(&mut self, term: TermId) -> Result<(), Reason> {
        for &parameter in self.parameters_of(term).iter() {
            self.node(parameter)?;
        }
        if let Some(parts) = self.summands(term) {
            return parts.into_iter().try_for_each(|part| self.column(part).map(drop));
        }
        let (op, sort) = (self.terms.op(term), self.terms.sort(term));
        if sort.is_numeric() {
            self.column(term)?;
        }
        if let Some(value) = self.ground_value(term) {
            if sort == SortId::BOOL {
                return Ok(());
            }
            let equation = self.terms.eq(term, value);
            return self.literal(equation).map(drop);
        }
        if sort.is_code() || matches!(op, Op::Ite | Op::Div | Op::Mod | Op::ToInt | Op::Height) {
            self.define(term)?;
        }
        if op == Op::Length {
            for (rule, terms, numbers) in self.length_lemmas(term) {
                self.state(rule, &terms, &numbers)?;
            }
        }
        self.explain_datatype(term)?;
        if self.judge.has_model() {
            if self.terms.symbol_of(term).is_some() {
                self.state(Rule::Interpret, &[term], &[])?;
            }
            let is_declared = matches!(self.terms.sort_kind(sort), Sort::Declared(..));
            if is_declared && !matches!(op, Op::Element(_)) {
                self.state(Rule::Universe, &[term], &[])?;
            }
        }
        Ok(())
    }

    /// The largest closed terms, numerals aside, in a lambda or in the guards of a machine.
    pub(crate) fn parameters_of(&mut self, term: TermId) -> Rc<[TermId]> {
        let key = match self.terms.op(term) {
            Op::Lambda => Holder::Lambda(term),
            Op::State(machine, _) | Op::Preimage(machine, _) => Holder::Machine(machine),
            _ => return Rc::default(),
        };
        if let Some(known) = self.parameters.get(&key) {
            return Rc::clone(known);
        }
        let terms = &*self.terms;
        let lambdas = match key {
            Holder::Lambda(lambda) => vec![lambda],
            Holder::Machine(machine) => terms.machine(machine).lambdas(),
        };
        let is_open = |part: TermId| !terms.is_closed(part) || terms.op(part) == Op::Lambda;
        let mut parts = terms.subterms(&lambdas, is_open);
        let is_call = |part| matches!(terms.op(part), Op::Apply(_)) || terms.op(part).is_partial();
        self.has_open_calls |= parts.iter().any(|&part| is_open(part) && is_call(part));
        parts.retain(|&part| !is_open(part) && terms.as_number(part).is_none());
        Rc::clone(self.parameters.entry(key).or_insert(parts.into()))
    }
}
