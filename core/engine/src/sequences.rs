//! What backends ask of lengths, axioms and sequence values.

use crate::context::Task;
use crate::{Context, Reason};
use seqcheck::linear::Linear;
use seqcheck::rules::axioms;
use seqsolve_cert::Rule;
use seqsolve_ir::{Op, Rational, TermId};

/// The number by which a step names an axiom.
///
/// # Panics
/// If no axiom has this name.
pub fn axiom_position(name: &str) -> u32 {
    axioms::position(name).unwrap_or_else(|| panic!("there is no axiom {name}"))
}

impl Context<'_> {
    /// As [`Context::apply`], for the axiom with this name.
    pub fn axiom(&mut self, name: &str, terms: &[TermId]) -> Result<(), Reason> {
        self.apply(Rule::Axiom, terms, &[axiom_position(name)]).map(drop)
    }

    /// As [`Context::state`], for the axiom with this name. Gives the instance.
    pub fn state_axiom(&mut self, name: &str, terms: &[TermId]) -> Result<TermId, Reason> {
        Ok(self.state(Rule::Axiom, terms, &[axiom_position(name)])?.0[0][0])
    }

    /// An instance of the axiom with this name, which does not enter the search.
    pub fn axiom_instance(&mut self, name: &str, terms: &[TermId]) -> Result<TermId, Reason> {
        Ok(self.judge.kernel.apply(self.terms, Rule::Axiom, terms, &[axiom_position(name)])?[0][0])
    }

    /// The lemmas that give a length from those of the sequence's arguments.
    pub(crate) fn length_lemmas(&self, length: TermId) -> Vec<(Rule, Vec<TermId>, Vec<u32>)> {
        let sequence = self.terms.args(length)[0];
        let mut args = self.terms.args(sequence).to_vec();
        let axiom = match self.terms.op(sequence) {
            Op::Extract => Some("length-extract"),
            Op::Reverse => Some("length-reverse"),
            Op::Update => Some("length-update"),
            Op::Map => Some("length-map"),
            Op::Filter => Some("length-filter"),
            Op::MapIndexed => Some("length-indexed"),
            Op::ToLower => Some("length-lower"),
            Op::ToUpper => Some("length-upper"),
            Op::Power => Some("length-power"),
            _ => None,
        };
        if matches!(self.terms.op(sequence), Op::Map | Op::Filter | Op::MapIndexed) {
            args.rotate_right(1);
        }
        let by_operator = axiom.map(|name| (Rule::Axiom, args, vec![axiom_position(name)]));
        [(Rule::Define, vec![length], Vec::new())].into_iter().chain(by_operator).collect()
    }

    /// Makes a sequence's length relevant, and gives it once the search has one.
    pub fn length(&mut self, sequence: TermId) -> Result<Option<Rational>, Reason> {
        let length = self.terms.make(Op::Length, &[sequence]);
        self.track(length)?;
        Ok(self.columns.contains_key(&length).then(|| self.number(length)))
    }

    /// The candidate's length for the sequence's class, if one is relevant.
    pub fn measured_length(&mut self, sequence: TermId) -> Option<Rational> {
        let is_its_length = |&&term: &&TermId| {
            self.terms.op(term) == Op::Length
                && self.class(self.terms.args(term)[0]) == self.class(sequence)
        };
        let length = *self.relevance.lengths.iter().find(is_its_length)?;
        Some(self.number(length))
    }

    /// Makes the lengths of two equal sequences relevant, and lets arithmetic know they are equal.
    pub fn equate_lengths(&mut self, this: TermId, that: TermId) -> Result<(), Reason> {
        let (own, other) = (self.length(this)?, self.length(that)?);
        if own.is_none() || other.is_none() {
            let [this, that] = [this, that].map(|own| self.terms.make(Op::Length, &[own]));
            let equation = self.terms.eq(this, that);
            self.tasks.push_back(Task::Decide(equation, None));
        }
        Ok(())
    }

    /// The sum of multiples of integer terms, written alike for equal sums. The length of a word
    /// is a numeral in it.
    pub fn sum(&mut self, summands: &[(i32, TermId)]) -> TermId {
        let mut total = Linear::default();
        for &(factor, mut term) in summands {
            if let (Op::Length, &[word]) = (self.terms.op(term), self.terms.args(term))
                && self.terms.op(word) == Op::Word
            {
                term = self.terms.int(self.terms.args(word).len());
            }
            total.add(&factor.into(), self.linear(term));
        }
        self.write_sum(total)
    }

    /// An integer sum as a term.
    pub(crate) fn write_sum(&mut self, sum: Linear) -> TermId {
        let mut parts = Vec::new();
        for (mut part, factor) in sum.parts {
            if self.terms.sort(part).is_code() {
                part = self.terms.make(Op::CharCode, &[part]);
            }
            if factor != Rational::ONE {
                let factor = self.terms.int(factor);
                part = self.terms.make(Op::Mul, &[factor, part]);
            }
            parts.push(part);
        }
        if parts.is_empty() || !sum.constant.is_zero() {
            parts.push(self.terms.int(sum.constant));
        }
        if let [only] = parts[..] { only } else { self.terms.make(Op::Add, &parts) }
    }

    /// The elements of a sequence value.
    pub fn elements(&mut self, value: TermId) -> Result<Vec<TermId>, Reason> {
        Ok(self.valuation.normaliser.elements(self.terms, value)?)
    }

    /// The length of a sequence value.
    pub fn length_of_value(&mut self, value: TermId) -> Result<Rational, Reason> {
        let length = self.terms.make(Op::Length, &[value]);
        let length = self.valuation.normaliser.value(self.terms, length)?;
        Ok(self.terms.as_number(length).cloned().unwrap_or_default())
    }
}
