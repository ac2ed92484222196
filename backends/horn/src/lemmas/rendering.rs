//! Writes a cube as the formula that denies it.

use super::cubes::Cube;
use super::vocabulary::Vocabulary;
use crate::linear::{Linear, collected};
use crate::syntax::{self, conjuncts};
use seqsolve_ir::{Op, Rank, TermId, Terms};

/// A conjunction, in which every read is in range.
#[derive(Clone)]
pub(super) struct Denial {
    pub positions: Vec<TermId>,
    /// The bounds on positions come first.
    pub literals: Vec<TermId>,
}

impl Denial {
    pub fn new(terms: &mut Terms, vocabulary: &Vocabulary, cube: &Cube) -> Self {
        let (mut guards, mut literals) = (Vec::new(), Vec::new());
        for literal in &cube.literals {
            let atom = vocabulary.formula(
                terms,
                literal.atom,
                literal.at.map(|at| vocabulary.positions[usize::from(at)]),
            );
            let atom = shortest(terms, atom);
            guards.extend(definedness(terms, atom));
            let formula = terms.signed(atom, literal.truth);
            literals.extend(conjuncts(terms, formula));
        }
        let mut all = [guards, literals].concat();
        let has_read = |terms: &Terms, &literal: &TermId| {
            syntax::parts(terms, literal)
                .iter()
                .any(|&part| matches!(terms.op(part), Op::Nth | Op::ArraySelect))
        };
        all.rank_by(|literal| has_read(terms, literal));
        for position in (0..all.len()).rev() {
            let literal = all.remove(position);
            if !all.contains(&literal) && !follows(terms, literal, &all) {
                all.insert(position, literal);
            }
        }
        Self { positions: vocabulary.positions[..cube.arity].into(), literals: all }
    }

    pub fn lemma(&self, terms: &mut Terms) -> TermId {
        let body = syntax::all_of(terms, &self.literals);
        let statement = syntax::exists(terms, &self.positions, body);
        terms.not(statement)
    }
}

/// The atom, or a smaller one that the e-graph finds equal to it.
fn shortest(terms: &mut Terms, atom: TermId) -> TermId {
    let atom = collected(terms, atom);
    let rewritten = seqsolve_simplify::simplify(terms, &[atom])
        .pop()
        .flatten()
        .map(|rewritten| rewritten.formula);
    rewritten
        .filter(|&other| syntax::parts(terms, other).len() < syntax::parts(terms, atom).len())
        .unwrap_or(atom)
}

/// What makes the reads and selectors in an atom specified, the innermost first.
pub(crate) fn definedness(terms: &mut Terms, atom: TermId) -> Vec<TermId> {
    let mut found = Vec::new();
    for part in terms.subterms(&[atom], |part| terms.op(part) != Op::Lambda).into_iter().rev() {
        match (terms.op(part), terms.args(part)) {
            (Op::Nth, &[sequence, index]) => {
                let (zero, length) = (terms.int(0), syntax::length(terms, sequence));
                for bound in [terms.le(zero, index), terms.lt(index, length)] {
                    let sum = Linear::of_bound(terms, bound).unwrap_or_default();
                    if sum.as_constant().is_none_or(|slack| slack < 0) {
                        let is_plain =
                            sum.factors.len() <= 2 && !matches!(terms.op(index), Op::Add);
                        let [high, low] = sum.shifted(1).sides(terms);
                        found.push(if is_plain { bound } else { terms.lt(low, high) });
                    }
                }
            }
            (Op::Select(constructor, _), &[value])
                if terms.constructors(terms.sort(value)).len() > 1 =>
            {
                found.push(terms.make(Op::Is(constructor), &[value]));
            }
            _ => {}
        }
    }
    found
}

/// Whether a bound is the sum of at most three others, and perhaps weaker.
fn follows(terms: &Terms, literal: TermId, others: &[TermId]) -> bool {
    fn is_covered(rest: Linear, bounds: &[Linear], count: usize) -> bool {
        rest.as_constant().is_some_and(|slack| slack >= 0)
            || count > 0
                && (0..bounds.len()).any(|next| {
                    is_covered(rest.clone().minus(&bounds[next]), &bounds[next + 1..], count - 1)
                })
    }
    let bounds = Vec::from_iter(others.iter().filter_map(|&other| Linear::of_bound(terms, other)));
    Linear::of_bound(terms, literal).is_some_and(|sum| is_covered(sum, &bounds, 3))
}
