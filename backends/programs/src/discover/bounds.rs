//! Guesses linear equations and bounds for an integer pattern, in its variables and their extents.

use super::Guess;
use crate::prove::Prover;
use crate::relations::{self, Relation};
use crate::rewrite::{Sum, Use};
use crate::syntax::{self, abstracted, extent};
use seqsolve_ir::{Op, Rank, Rational, SortId, TermId};
use std::cmp::Ordering;

const SAMPLES: usize = 120;
const STEPS: u64 = 2000;
const MAX_COLUMNS: usize = 4;
/// Fewer samples than this show nothing.
const MIN_ROWS: usize = 16;

/// The pattern's value, then that of each column.
pub(super) type Row = Vec<Rational>;

impl Prover<'_, '_, '_> {
    pub(super) fn bounds(&mut self, pattern: TermId) -> Vec<Guess> {
        let (terms, known) = (self.whole.terms(), &mut *self.known);
        if terms.sort(pattern) != SortId::INT {
            return Vec::new();
        }
        let is_measure = matches!(terms.op(pattern), Op::Length | Op::Height);
        if !is_measure && known.program.has_call(terms, terms.args(pattern)) {
            return Vec::new();
        }
        let variables = known.variables.of(terms, &[pattern]);
        let numbers: Vec<TermId> = variables
            .iter()
            .copied()
            .filter(|&variable| terms.sort(variable) == SortId::INT)
            .collect();
        let extents: Vec<TermId> =
            variables.iter().filter_map(|&variable| extent(terms, variable)).collect();
        let (zero, two) = (terms.int(0), terms.int(2));
        let mut columns = [&extents[..], &numbers].concat();
        if let [only] = columns[..] {
            columns.push(terms.make(Op::Div, &[only, two]));
        }
        columns.truncate(MAX_COLUMNS);
        let mut premises = vec![Vec::new()];
        for &number in &numbers {
            let is_natural = terms.le(zero, number);
            premises.push(vec![is_natural]);
            premises
                .extend(extents.iter().map(|&extent| vec![is_natural, terms.le(number, extent)]));
        }
        if let [low, high] = numbers[..] {
            premises.extend([vec![terms.le(low, high)], vec![terms.le(high, low)]]);
        }
        let mut found: Vec<Guess> = Vec::new();
        for conditions in premises {
            let rows =
                self.rows(&variables, &conditions, &[&[pattern], &columns[..]].concat(), SAMPLES);
            let terms = self.whole.terms();
            for (sum, relation) in comparisons(&rows, &columns) {
                let other = sum.write(terms);
                let (conclusion, kind) = match relation {
                    Ordering::Equal => (other, Use::Rewrite),
                    _ if !conditions.is_empty() => continue,
                    Ordering::Less => (terms.le(pattern, other), Use::Bound),
                    Ordering::Greater => (terms.le(other, pattern), Use::Bound),
                };
                if found.iter().all(|guess| guess.conclusion != conclusion) {
                    found.push(Guess {
                        conditions: conditions.clone(),
                        conclusion,
                        kind,
                        is_sure: is_measure,
                    });
                }
            }
        }
        found.rank_by(|guess| guess.kind == Use::Bound);
        found
    }

    /// The values of some terms on the samples that meet the conditions.
    pub(super) fn rows(
        &mut self,
        variables: &[TermId],
        conditions: &[TermId],
        columns: &[TermId],
        samples: usize,
    ) -> Vec<Row> {
        let (terms, known) = (self.whole.terms(), &mut *self.known);
        let roots: Vec<TermId> = conditions
            .iter()
            .chain(columns)
            .map(|&condition| abstracted(terms, condition, variables))
            .collect();
        let (code, sorts) = (
            known.tester.machine.compile(terms, &known.program, &roots),
            syntax::sorts(terms, variables),
        );
        let row = |number| {
            let sample = known.tester.sample(terms, &sorts, number);
            let mut values = (0..roots.len()).map(|root| {
                known.tester.machine.run(terms, (&code, root), &sample, STEPS)?.as_int()
            });
            values.by_ref().take(conditions.len()).all(|value| value == Some(1)).then_some(())?;
            values
                .map(|value| value.filter(|number| number.abs() < 1 << 32).map(Rational::from))
                .collect()
        };
        (0..samples).filter_map(row).collect()
    }
}

/// A sum that the pattern equals.
pub(super) fn equation(rows: &[Row], columns: &[TermId]) -> Option<Sum> {
    (rows.len() >= MIN_ROWS).then_some(())?;
    solved(relations::equations(rows, columns.len() + 1).first()?, columns)
}

/// Such a sum. Or else the simplest ones that it is at most, and at least, and often meets.
pub(super) fn comparisons(rows: &[Row], columns: &[TermId]) -> Vec<(Sum, Ordering)> {
    if rows.len() < MIN_ROWS {
        return Vec::new();
    }
    let width = columns.len() + 1;
    if let Some(sum) = equation(rows, columns) {
        return vec![(sum, Ordering::Equal)];
    }
    let comparison = |bound: &Relation| {
        let side = if bound[0].is_negative() { Ordering::Less } else { Ordering::Greater };
        Some((solved(bound, columns)?, side))
    };
    relations::sum_bounds(rows, width).iter().filter_map(comparison).collect()
}

/// The pattern's value at which the relation's sum is zero, if that takes no division.
fn solved(relation: &Relation, columns: &[TermId]) -> Option<Sum> {
    let sign = relation[0].to_i64().filter(|factor| matches!(factor, -1 | 1))?;
    let moved = |factor: &Rational| factor.to_i64()?.checked_mul(-sign);
    let constant = Sum::constant(moved(relation.last()?)?);
    let mut parts = columns.iter().zip(&relation[1..]);
    parts.try_fold(constant, |sum, (&term, factor)| sum.plus(moved(factor)?, &Sum::atom(term)))
}
