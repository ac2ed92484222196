//! Atoms that the samples suggest: linear equations, bounds and residues.

use super::table::positions_of;
use super::vocabulary::{Breadth, SUGGESTED, Survey, Vocabulary};
use crate::linear::{Linear, gcd};
use crate::run::interpreter::Interpreter;
use crate::run::value::Value;
use crate::syntax::{self, fresh, integer, length, replace};
use seqsolve_ir::{Op, Rank, Rational, Set, SortId, TermId, Terms};

const MAX_MEASURES: usize = 20;
const MAX_CONDITIONS: usize = 24;
const MAX_ROWS: usize = 250;
/// Elimination makes the numbers grow with the columns.
const MAX_COLUMNS: usize = 56;
/// The ticks for the equations among some groups of terms.
const EQUATION_TICKS: u64 = 300_000;
/// An equation needs so many more distinct rows than it has columns.
const SPARE_ROWS: usize = 3;
const MAX_FACTOR: i64 = 12;

/// The values of some terms in some states.
pub(super) struct Columns {
    terms: Vec<TermId>,
    pub rows: Vec<Vec<Value>>,
}

pub(super) struct Guesser<'a> {
    pub terms: &'a mut Terms,
    pub survey: &'a mut Survey,
    pub vocabulary: &'a mut Vocabulary,
    pub states: Vec<&'a [Value]>,
    pub breadth: Breadth,
}

impl Guesser<'_> {
    pub fn guess(&mut self) {
        let mut numbers = [
            &self.vocabulary.scalars[..],
            &self
                .vocabulary
                .sequences(self.terms)
                .into_iter()
                .map(|sequence| length(self.terms, sequence))
                .collect::<Vec<_>>(),
        ]
        .concat();
        numbers.retain(|&number| self.terms.sort(number) == SortId::INT);
        // Where all numbers are positions and the clauses read at them, nothing is likely to be counted.
        let counts = self.survey.moves_elements
            || self.vocabulary.scalars.iter().any(|scalar| {
                numbers.contains(scalar) && !self.vocabulary.indices.contains(scalar)
            });
        let measures = if counts || self.breadth.level > 0 { self.measures() } else { Vec::new() };
        let products = self.products(&numbers, &numbers);
        let conditions = self.conditions(0);
        self.equations(&conditions, &[numbers.clone(), [&products[..], &numbers].concat()], false);
        let conditions = &conditions[..if self.breadth.level > 0 { conditions.len() } else { 1 }];
        self.equations(conditions, &[[&measures[..], &numbers].concat()], false);
        self.bounds(&numbers, &measures);
        self.residues(&[&numbers[..], &measures].concat());
        self.shapes();
        if !self.breadth.is_regular {
            self.equations_of_reads(&numbers);
        }
    }

    pub(super) fn columns(&mut self, terms: &[TermId], has_position: bool) -> Columns {
        let (mut interpreter, mut rows) = (Interpreter::default(), Vec::new());
        for (number, state) in self.states.iter().enumerate() {
            interpreter.bind(&self.vocabulary.parameters, state);
            let positions = if has_position {
                positions_of(self.terms, self.vocabulary, &mut interpreter, number).swap_remove(0)
            } else {
                vec![0]
            };
            for position in positions {
                interpreter.bindings.insert(self.vocabulary.positions[0], Value::Scalar(position));
                rows.push(interpreter.values(self.terms, terms));
            }
        }
        Columns { terms: terms.into(), rows }
    }

    fn products(&mut self, these: &[TermId], those: &[TermId]) -> Vec<TermId> {
        let mut found = Vec::new();
        for &this in these
            .iter()
            .filter(|_| (self.survey.has_products || self.breadth.level > 1) && those.len() <= 6)
        {
            for &that in those.iter().filter(|&&that| that >= this || !these.contains(&that)) {
                found.push(self.terms.make(Op::Mul, &[this, that]));
            }
        }
        found
    }

    /// Counts and sums, over whole sequences and up to their counters.
    fn measures(&mut self) -> Vec<TermId> {
        let (terms, vocabulary) = (&mut *self.terms, &mut *self.vocabulary);
        let ([zero, one], position, mut all) =
            ([0, 1].map(|number| terms.int(number)), vocabulary.positions[0], Vec::new());
        for sequence in vocabulary.sequences(terms) {
            let element = terms.make(Op::Nth, &[sequence, position]);
            let is_field = |&read: &TermId| {
                terms.sort(read) == SortId::INT && syntax::mentions(terms, read, element)
            };
            let mut summands = Vec::from_iter(vocabulary.reads.iter().copied().filter(is_field));
            let mut tests = vocabulary.tests_of_element(terms, sequence);
            tests.retain(|&test| {
                vocabulary.atoms[test].relation == Op::Eq
                    || vocabulary.atoms[test].cost == SUGGESTED
            });
            for test in tests {
                let test = vocabulary.formula(terms, test, [position; 2]);
                summands.push(terms.make(Op::Ite, &[test, one, zero]));
            }
            let mut parts = vec![sequence];
            let counters = vocabulary
                .indices
                .iter()
                .filter(|index| vocabulary.scalars.contains(index))
                .take(2);
            parts.extend(
                counters.map(|&counter| terms.make(Op::Extract, &[sequence, zero, counter])),
            );
            let variables = [fresh(terms, SortId::INT), fresh(terms, terms.sort(element))];
            for (rank, summand) in summands.into_iter().enumerate() {
                let summand = replace(terms, summand, &[element], &variables[1..]);
                let sum = terms.make(Op::Add, &[variables[0], summand]);
                let step = syntax::lambda(terms, &variables, sum);
                all.extend(
                    parts.iter().map(|&part| (rank, terms.make(Op::Fold, &[step, zero, part]))),
                );
            }
        }
        all.rank_by(|measure| measure.0);
        let Columns { rows, .. } =
            self.columns(&Vec::from_iter(all.iter().map(|measure| measure.1)), false);
        let mut columns = Set::from_iter([vec![&Value::Scalar(0); rows.len()]]);
        for measure in std::mem::take(&mut all).into_iter().enumerate() {
            all.extend(
                columns
                    .insert(rows.iter().map(|row| &row[measure.0]).collect())
                    .then_some(measure.1),
            );
        }
        all.into_iter()
            .map(|measure| measure.1)
            .take(MAX_MEASURES << self.breadth.level.min(1))
            .collect()
    }

    /// The literals that split the samples into cases, among those with these positions and no read.
    fn conditions(&mut self, positions: u8) -> Vec<TermId> {
        let (terms, vocabulary, mut found) =
            (&mut *self.terms, &*self.vocabulary, vec![TermId::TRUE]);
        for (number, atom) in vocabulary
            .atoms
            .iter()
            .enumerate()
            .filter(|(_, atom)| atom.positions == positions && atom.reads == 0)
        {
            let sort = terms.sort(vocabulary.features[atom.sides[0]].term);
            let is_finite = sort == SortId::BOOL || syntax::is_enumeration(terms, sort);
            if is_finite || atom.cost == SUGGESTED || positions > 0 && atom.relation == Op::Le {
                let formula = vocabulary.formula(terms, number, [vocabulary.positions[0]; 2]);
                found.push(formula);
                found.extend(atom.sign.is_none().then(|| terms.not(formula)));
            }
        }
        found.truncate(MAX_CONDITIONS);
        found
    }

    fn equations_of_reads(&mut self, numbers: &[TermId]) {
        let (position, mut reads) = (self.vocabulary.positions[0], self.vocabulary.reads.clone());
        reads.retain(|&read| {
            self.terms.sort(read) == SortId::INT
                && self.vocabulary.positions_in(self.terms, read) == 1
        });
        reads.truncate(8);
        let others = [&[position], numbers].concat();
        let others = [self.products(&[position], &others), others].concat();
        let is_plain = |&read: &TermId| {
            syntax::parts(self.terms, read).iter().all(|&part| self.terms.op(part) != Op::Add)
        };
        let mut groups = vec![Vec::from_iter(reads.iter().copied().filter(is_plain))];
        for (count, &read) in reads.iter().enumerate() {
            groups.push(vec![read]);
            groups.extend(reads[..count].iter().map(|&other| vec![read, other]));
        }
        // An element may be a sum of neighbours in another container.
        for &read in groups[0].clone().iter().filter(|_| self.breadth.level > 0) {
            let is_elsewhere =
                |&other: &TermId| self.terms.args(other).first() != self.terms.args(read).first();
            groups.push(reads.iter().copied().filter(is_elsewhere).chain([read]).collect());
        }
        let mut conditions = self.conditions(1);
        if self.vocabulary.has_arrays(self.terms) {
            let is_range = |&formula: &TermId| self.terms.op(formula) == Op::And;
            let (ranges, bounds): (Vec<_>, Vec<_>) =
                conditions.iter().partition(|formula| is_range(formula));
            conditions = ranges
                .iter()
                .flat_map(|&range| bounds.iter().map(move |&bound| [range, bound]))
                .map(|pair| self.terms.and(&pair))
                .collect();
        }
        if !reads.is_empty() {
            self.equations(
                &conditions,
                &Vec::from_iter(groups.into_iter().map(|group| [group, others.clone()].concat())),
                true,
            );
        }
    }

    /// The equations among each group of terms, where each condition holds.
    fn equations(&mut self, conditions: &[TermId], groups: &[Vec<TermId>], has_position: bool) {
        let (mut all, mut seen) = ([conditions, &groups.concat()].concat(), Set::default());
        all.retain(|&term| seen.insert(term));
        let Columns { terms: all, rows } = self.columns(&all, has_position);
        let column = |term: &TermId| all.iter().position(|other| other == term).unwrap_or(0);
        let (mut cases, last) = (Set::default(), self.terms.meter().ticks() + EQUATION_TICKS);
        for condition in conditions.iter().map(column) {
            let chosen = Vec::from_iter(
                (0..rows.len()).filter(|&row| rows[row][condition].truth() == Some(true)),
            );
            for group in
                groups.iter().filter(|group| !cases.contains(&chosen) && group.len() <= MAX_COLUMNS)
            {
                if self.terms.poll().is_err() || self.terms.meter().ticks() > last {
                    return;
                }
                let (columns, mut seen) =
                    (Vec::from_iter(group.iter().map(column)), Set::default());
                let numbers = chosen.iter().filter_map(|&row| {
                    columns
                        .iter()
                        .map(|&column| {
                            rows[row][column]
                                .scalar()
                                .filter(|number| number.unsigned_abs() < 1 << 24)
                        })
                        .collect::<Option<Vec<_>>>()
                });
                let numbers =
                    Vec::from_iter(numbers.filter(|row| seen.insert(row.clone())).take(MAX_ROWS));
                self.terms
                    .meter()
                    .spend((numbers.len() * columns.len() * columns.len().max(10) * 6) as u64);
                for equation in sparse_equations(&numbers, columns.len()) {
                    self.add_equation(group, &equation, has_position, numbers.len());
                }
            }
            cases.insert(chosen);
        }
    }

    fn add_equation(
        &mut self,
        columns: &[TermId],
        equation: &[i64],
        needs_read: bool,
        rows: usize,
    ) {
        let mut sum = Linear::default().shifted(equation[columns.len()]);
        columns.iter().zip(equation).for_each(|(&column, &factor)| sum.add_part(column, factor));
        let has_measure = sum.factors.keys().any(|&part| self.terms.op(part) == Op::Fold);
        if has_measure && !self.is_conservation(&sum) {
            return;
        }
        let mut is_read = |part: &TermId| {
            let feature = self.vocabulary.feature(self.terms, *part);
            self.vocabulary.features[feature].reads > 0
        };
        let is_small = sum.factors.values().all(|factor| factor.abs() <= MAX_FACTOR);
        if is_small
            && rows >= sum.factors.len() + SPARE_ROWS
            && (!needs_read || sum.factors.keys().any(&mut is_read))
        {
            let (cost, sides) = (self.cost(&sum), sum.sides(self.terms));
            let add = if has_measure { Vocabulary::equate } else { Vocabulary::compare };
            add(self.vocabulary, self.terms, sides, cost);
        }
    }

    /// Whether an equation with measures is worth their proofs: it ties one to a counter, or to another
    /// sequence. What it says of one sequence alone, positions mostly say better.
    fn is_conservation(&self, sum: &Linear) -> bool {
        let terms = &*self.terms;
        let (measures, others): (Vec<TermId>, Vec<_>) =
            sum.factors.keys().partition(|&&part| terms.op(part) == Op::Fold);
        let measured = Vec::from_iter(measures.iter().map(|&measure| terms.args(measure)[2]));
        let is_extent = |&part: &TermId| {
            measured.iter().any(|&sequence| {
                terms.args(part) == [sequence] || terms.args(sequence).last() == Some(&part)
            })
        };
        let is_sum = |&measure: &TermId| {
            syntax::parts(terms, terms.args(measure)[0])
                .iter()
                .all(|&part| terms.op(part) != Op::Ite)
        };
        !others.iter().all(is_extent)
            || measured.iter().any(|&sequence| sequence != measured[0])
            || measures.iter().any(is_sum)
            || (self.breadth.level > 0 || !self.survey.has_reads)
                && measures.len() > 1
                && others.is_empty()
    }

    /// A measure is cheap beside a number that is no position, which then likely counts it.
    fn cost(&self, sum: &Linear) -> u8 {
        let count =
            |op| sum.factors.keys().filter(|&&part| self.terms.op(part) == op).count().min(4) as u8;
        let is_counter = |part: &TermId| {
            self.vocabulary.scalars.contains(part) && !self.vocabulary.indices.contains(part)
        };
        let is_dear =
            count(Op::Fold) > 0 && self.survey.has_reads && !sum.factors.keys().any(is_counter);
        SUGGESTED
            + 5 * count(Op::Fold)
            + 2 * count(Op::Mul)
            + if is_dear { 24 } else { 0 }
            + sum.factors.len().saturating_sub(3).min(9) as u8
    }

    /// Bounds on a number by one or two others, which the samples reach.
    fn bounds(&mut self, numbers: &[TermId], measures: &[TermId]) {
        let all = [
            &numbers[..numbers.len().min(10)],
            if self.breadth.level > 1 { measures } else { &[] },
        ]
        .concat();
        let (Columns { rows, .. }, count) = (self.columns(&all, false), numbers.len().min(10));
        let mut sums: Vec<Vec<(usize, i64)>> = Vec::new();
        for first in 0..all.len() {
            sums.push(vec![(first, 1)]);
            for second in (0..count).filter(|&second| second != first) {
                sums.extend((second < first).then(|| vec![(first, 1), (second, -1)]));
                if first < count && count <= 6 {
                    sums.push(vec![(first, 1), (second, -2)]);
                    sums.extend(
                        (0..second)
                            .filter(|&third| third != first)
                            .map(|third| vec![(first, 1), (second, -1), (third, -1)]),
                    );
                }
            }
        }
        for (parts, sign) in sums.iter().flat_map(|parts| [(parts, 1), (parts, -1)]) {
            let total = |row: &Vec<Value>| {
                parts.iter().try_fold(0i64, |sum, &(column, factor)| {
                    sum.checked_add(row[column].scalar()?.checked_mul(sign * factor)?)
                })
            };
            let totals = Vec::from_iter(rows.iter().filter_map(total));
            self.terms.meter().spend(10 * rows.len() as u64);
            let Some(&most) = totals.iter().max().filter(|most| (-2..=2).contains(*most)) else {
                continue;
            };
            if 12 * totals.iter().filter(|&&total| total == most).count() >= totals.len() {
                let mut sum = Linear::default().shifted(-most);
                parts.iter().for_each(|&(column, factor)| sum.add_part(all[column], sign * factor));
                let (cost, [left, right]) =
                    (self.cost(&sum) + 1 + parts.len() as u8, sum.sides(self.terms));
                let bound = self.terms.le(left, right);
                self.vocabulary.add_formula(self.terms, bound, cost);
            }
        }
    }

    /// The residues of a number that misses some, and of two whose sum or difference has only one.
    fn residues(&mut self, numbers: &[TermId]) {
        let numerals = self
            .survey
            .kinds
            .parts
            .iter()
            .flatten()
            .filter(|&&part| self.terms.sort(part) == SortId::INT);
        let mut moduli = Vec::from_iter(
            numerals
                .filter_map(|&part| integer(self.terms, part))
                .filter(|number| (4..=16).contains(number)),
        );
        moduli.extend([2, 3]);
        moduli.sort_unstable();
        moduli.dedup();
        let Columns { rows, .. } = self.columns(&numbers[..numbers.len().min(16)], false);
        let mut constant = Set::default();
        let pairs = (0..numbers.len().min(16))
            .flat_map(|first| (0..=first).rev().map(move |second| (first, second)));
        for ((first, second), sign) in pairs.flat_map(|pair| [(pair, -1), (pair, 1)]) {
            let sign = if first == second { (sign + 1) / 2 - 1 } else { sign };
            let value = |row: &Vec<Value>| {
                row[first].scalar()?.checked_add(row[second].scalar()?.checked_mul(sign)?)
            };
            let values = Set::from_iter(rows.iter().filter_map(value));
            self.terms.meter().spend(20 * rows.len() as u64);
            let least = values.iter().copied().min().unwrap_or(0);
            let period = values.iter().fold(0, |period, value| gcd(period, value.abs_diff(least)));
            let period = i64::try_from(period)
                .ok()
                .filter(|&period| period > 3 && values.len() > SPARE_ROWS);
            let has_measure =
                [first, second].iter().any(|&column| self.terms.op(numbers[column]) == Op::Fold);
            let enough =
                2 + usize::from(first != second) + usize::from(has_measure && first != second);
            for &modulus in
                period.iter().chain(moduli.iter().take(4)).filter(|_| values.len() >= enough)
            {
                let residues = Set::from_iter(values.iter().map(|value| value.rem_euclid(modulus)));
                let is_telling = match first == second {
                    true => {
                        residues.len() == 1
                            || residues.len() < modulus as usize
                                && values.len() > modulus as usize + 1
                    }
                    false => {
                        residues.len() == 1
                            && !constant.contains(&(first, modulus))
                            && (modulus > 2 || sign < 0)
                    }
                };
                if is_telling {
                    constant.extend(
                        (first == second && residues.len() == 1).then_some((first, modulus)),
                    );
                    let mut sum = Linear::of(self.terms, numbers[first]);
                    sum.add_part(numbers[second], sign);
                    let args = [sum.term(self.terms), self.terms.int(modulus)];
                    let (remainder, cost) = (self.terms.make(Op::Mod, &args), self.cost(&sum) + 4);
                    let telling = match residues.len() {
                        1 => Vec::from_iter(residues),
                        _ => (0..modulus).filter(|residue| !residues.contains(residue)).collect(),
                    };
                    for residue in telling {
                        let residue = self.terms.int(residue);
                        self.vocabulary.equate(self.terms, [remainder, residue], cost);
                    }
                }
            }
        }
    }
}

/// A basis of the equations that all rows satisfy, and those sums of two that have fewer parts.
fn sparse_equations(rows: &[Vec<i64>], width: usize) -> Vec<Vec<i64>> {
    let exact = Vec::from_iter(
        rows.iter().map(|row| Vec::from_iter(row.iter().map(|&number| Rational::from(number)))),
    );
    let small = |relation: Vec<Rational>| {
        relation
            .iter()
            .map(|factor| factor.to_i64().filter(|factor| factor.abs() < 1 << 20))
            .collect::<Option<Vec<_>>>()
    };
    let mut all = Vec::from_iter(
        seqsolve_programs::linear_equations(&exact, width).into_iter().filter_map(small),
    );
    let parts = |equation: &[i64]| equation[..width].iter().filter(|&&factor| factor != 0).count();
    for this in (0..all.len()).rev().filter(|_| rows.len() > SPARE_ROWS) {
        for (that, sign) in
            (0..all.len()).filter(|&that| that != this).flat_map(|that| [(that, 1), (that, -1)])
        {
            let sum = Vec::from_iter(
                all[this].iter().zip(&all[that]).map(|(this, that)| this + sign * that),
            );
            if (1..parts(&all[this])).contains(&parts(&sum)) {
                all[this] = sum;
            }
        }
    }
    all.retain(|equation| parts(equation) > 0);
    all
}
