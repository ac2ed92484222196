//! Writes demands as the literals of a network, each definition before its first use.

use crate::constraints::{Bound, Demand};
use crate::definitions::{Definition, Definitions, How};
use seqsolve_ir::{Map, Op, Rational, TermId, Terms};

#[derive(Default)]
pub(crate) struct Problem {
    pub literals: Vec<TermId>,
    /// The bound of each counter, in the order of their cells.
    pub bounds: Vec<Bound>,
    /// By class, the term that stands for it.
    pub names: Map<TermId, TermId>,
}

struct Writer<'a> {
    terms: &'a mut Terms,
    definitions: &'a Definitions,
    problem: Problem,
    /// The terms that have a node.
    known: seqsolve_ir::Set<TermId>,
}

impl Problem {
    pub fn new(terms: &mut Terms, definitions: &Definitions, demands: &[&Demand]) -> Self {
        let mut writer =
            Writer { terms, definitions, problem: Self::default(), known: Default::default() };
        demands.iter().for_each(|demand| writer.demand(demand));
        writer.problem
    }
}

impl Writer<'_> {
    fn demand(&mut self, demand: &Demand) {
        let literal = match *demand {
            Demand::Defined(sequence) => return self.name(sequence),
            Demand::Equal(ref other) => {
                let name = self.class(other.term);
                other.sources.iter().for_each(|&source| self.name(source));
                match other.how {
                    How::Function(function) => {
                        self.known.insert(function);
                        self.terms.make(Op::Eq, &[name, function])
                    }
                    How::Run(atom) => {
                        self.name(other.term);
                        atom
                    }
                    How::Input => return,
                }
            }
            Demand::Differ(sides) => {
                sides.iter().for_each(|&side| self.name(side));
                let equation = self.terms.make(Op::Eq, &sides);
                self.terms.not(equation)
            }
            Demand::Member { sequence, regex, is_inside } => {
                self.name(sequence);
                let membership = self.terms.in_re(sequence, regex);
                self.terms.signed(membership, is_inside)
            }
            Demand::Length(ref bound) => {
                let mut summands = vec![self.terms.int(Rational::ZERO)];
                for (factor, sequence) in &bound.parts {
                    self.name(*sequence);
                    let product =
                        [self.terms.int(factor.clone()), self.terms.make(Op::Length, &[*sequence])];
                    summands.push(self.terms.make(Op::Mul, &product));
                }
                self.problem.bounds.push(bound.clone());
                let (sum, most) =
                    (self.terms.make(Op::Add, &summands), self.terms.int(bound.most.clone()));
                self.terms.le(sum, most)
            }
        };
        self.problem.literals.push(literal);
    }

    /// Gives the term a node that writes its class.
    fn name(&mut self, term: TermId) {
        let name = self.class(term);
        let is_own = self.definitions.is_function(term)
            && self.definitions.others.iter().any(|own| own.how == How::Function(term));
        if is_own && !self.known.contains(&term) {
            // As another name for the class, it could no longer be compared with it.
            let other = self.definitions.others.iter().find(|own| own.term == term);
            other.into_iter().flat_map(|own| &own.sources).for_each(|&source| self.name(source));
        }
        if self.known.insert(term) && !is_own {
            self.problem.literals.push(self.terms.make(Op::Eq, &[term, name]));
        }
    }

    /// Defines the term's class, and gives the term that stands for it.
    fn class(&mut self, term: TermId) -> TermId {
        let Definition { term: name, how, ref sources } = *self.definitions.chosen(term);
        let class = self.definitions.class(term);
        if self.problem.names.contains_key(&class) {
            return name;
        }
        sources.iter().for_each(|&source| self.name(source));
        match how {
            How::Function(function) => {
                self.known.insert(function);
                self.problem.literals.push(self.terms.make(Op::Eq, &[name, function]));
            }
            How::Run(atom) => self.problem.literals.push(atom),
            How::Input => self.problem.literals.push(self.terms.make(Op::Eq, &[name, name])),
        }
        self.known.insert(name);
        self.problem.names.insert(class, name);
        name
    }
}
