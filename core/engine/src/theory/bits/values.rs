//! Replaces the simplex's values by those of the bits, and finds the atoms that this makes false.

use super::network::is_comparison;
use crate::base::answer::Reason;
use crate::theory::state::sink::Sink;
use seqsolve_ir::{Map, Op, Rank, Rational, Set, SortId, TermId, Terms};

/// The terms that were set anew, with the values that the simplex gave them.
#[derive(Default)]
pub(super) struct Overruled {
    old: Map<TermId, Rational>,
    changed: Set<TermId>,
}

impl Overruled {
    /// Sets these bit-vectors, and the quotients, remainders and choices that depend on them.
    pub fn new(
        terms: &Terms,
        sink: &mut Sink,
        vectors: &[TermId],
        bits: &Map<TermId, Vec<TermId>>,
    ) -> Result<Self, Reason> {
        let mut overruled = Self::default();
        for &vector in vectors {
            terms.poll()?;
            let mut value = Rational::ZERO;
            for (at, &bit) in (0..).zip(&bits[&vector]) {
                if sink.truth(terms, bit) == Some(true) {
                    value += &Rational::power_of_two(at);
                }
            }
            overruled.set(sink, vector, value);
        }
        let mut integers = sink.all_terms();
        integers.retain(|&integer| terms.sort(integer) == SortId::INT);
        integers.rank_by(|&integer| terms.depth(integer));
        for term in integers {
            terms.poll()?;
            let Some(source) = source(terms, sink, term) else { continue };
            let mut value = sink.number(terms, source);
            if let Some(divisor) = divisor(terms, term) {
                let (quotient, remainder) = value.div_mod(divisor);
                value = if terms.op(term) == Op::Div { quotient } else { remainder };
            }
            overruled.set(sink, term, value);
        }
        Ok(overruled)
    }

    fn set(&mut self, sink: &mut Sink, term: TermId, value: Rational) {
        if let Some(&column) = sink.encoding.columns.get(&term) {
            self.changed.extend((sink.numbers[column] != value).then_some(term));
            self.old.insert(term, sink.set_number(column, value));
        }
    }

    /// The value that the simplex gave a term, if that was set anew.
    pub fn old(&self, term: TermId) -> Option<&Rational> {
        self.old.get(&term)
    }

    /// The inequalities that have lost their truth values.
    pub fn violated(&self, terms: &Terms, sink: &mut Sink) -> Result<Vec<TermId>, Reason> {
        let mut found = Vec::new();
        for index in 0..sink.encoding.atoms.len() {
            terms.poll()?;
            let atom = sink.encoding.atoms[index];
            if terms.op(atom) == Op::Le && is_comparison(terms, sink, atom) {
                let [left, right] = terms.operands(atom);
                let holds = sink.number(terms, left) <= sink.number(terms, right);
                found.extend((sink.truth(terms, atom) == Some(!holds)).then_some(atom));
            }
        }
        Ok(found)
    }

    /// The bit-vectors whose changes reach these inequalities.
    pub fn strays(
        &self,
        terms: &Terms,
        sink: &mut Sink,
        atoms: &[TermId],
    ) -> Result<Vec<TermId>, Reason> {
        let mut sums: Vec<_> = atoms.iter().flat_map(|&atom| terms.copy_args(atom)).collect();
        let (mut strays, mut seen) = (Vec::new(), Set::default());
        while let Some(sum) = sums.pop() {
            terms.poll()?;
            let parts = sink.summands(terms, sum).unwrap_or_else(|| [sum].into_iter().collect());
            for part in parts.into_iter().filter(|&part| seen.insert(part)) {
                if self.changed.contains(&part) && terms.sort(part) == SortId::INT {
                    sums.extend(source(terms, sink, part));
                } else if self.changed.contains(&part) {
                    strays.push(part);
                }
            }
        }
        Ok(strays)
    }
}

/// The constant by which a `div` or a `mod` divides.
fn divisor(terms: &Terms, term: TermId) -> Option<&Rational> {
    let (Op::Div | Op::Mod, &[_, divisor]) = (terms.op(term), terms.args(term)) else {
        return None;
    };
    terms.as_number(divisor).filter(|number| !number.is_zero())
}

/// The one term on which an integer's value depends: a dividend, or the branch that is taken.
fn source(terms: &Terms, sink: &Sink, term: TermId) -> Option<TermId> {
    match (terms.op(term), terms.args(term)) {
        _ if sink.ground_value(term).is_some() => None,
        (Op::Ite, &[condition, then, other]) => {
            sink.truth(terms, condition).map(|holds| if holds { then } else { other })
        }
        (_, args) => divisor(terms, term).map(|_| args[0]),
    }
}
