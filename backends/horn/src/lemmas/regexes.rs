//! Writes a lemma about positions as regexes, which suit clauses with transducers.
//!
//! What compares two elements becomes a parameter under a quantifier: one element has that value,
//! and the other is compared with it.

use super::rendering::Denial;
use crate::run::interpreter::Interpreter;
use crate::run::value::Value;
use crate::syntax::{self, fresh, replace};
use seqsolve_ir::{Op, Rank, TermId, Terms};
use std::collections::BTreeSet;

const MAX_READS: usize = 4;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Gap {
    None,
    Some,
    Any,
}

/// The elements that are read, in their order, each with a bit for each read of it. Then the gaps around them.
type Pattern = (Vec<u8>, Vec<Gap>);

/// The literals of a denial, by what they speak of.
#[derive(Default)]
struct Sorted {
    /// For each read, those about it alone.
    tests: Vec<Vec<TermId>>,
    /// Those about positions, and those about neither.
    placement: Vec<TermId>,
    outside: Vec<TermId>,
    parameters: Vec<TermId>,
}

impl Sorted {
    fn add(
        &mut self,
        terms: &mut Terms,
        literal: TermId,
        reads: &[TermId],
        positions: &[TermId],
    ) -> Option<()> {
        let reads_in = |terms: &Terms, term| {
            Vec::from_iter(
                (0..reads.len()).filter(|&read| syntax::mentions(terms, term, reads[read])),
            )
        };
        let atom = terms.strip_not(literal).0;
        match reads_in(terms, literal)[..] {
            [] if positions.iter().any(|&position| syntax::mentions(terms, literal, position)) => {
                self.placement.push(literal)
            }
            [] => self.outside.push(literal),
            [only] if terms.op(atom) != Op::Contains => self.tests[only].push(literal),
            ref all => {
                let side = terms
                    .args(atom)
                    .first()
                    .copied()
                    .filter(|&side| all.len() > 1 && reads_in(terms, side).len() == 1);
                let side = side.unwrap_or(reads[all[0]]);
                let parameter = fresh(terms, terms.sort(side));
                self.tests[reads_in(terms, side)[0]].push(terms.eq(side, parameter));
                self.parameters.push(parameter);
                let rest = replace(terms, literal, &[side], &[parameter]);
                (self.parameters.len() <= MAX_READS).then_some(())?;
                self.add(terms, rest, reads, positions)?;
            }
        }
        Some(())
    }
}

pub(super) fn as_regex(terms: &mut Terms, denial: &Denial) -> Option<TermId> {
    let mut reads = terms.subterms(&denial.literals, |_| true);
    reads.retain(|&part| terms.op(part) == Op::Nth);
    let is_plain =
        |&read: &TermId| terms.is_closed(read) && syntax::is_constant(terms, terms.args(read)[0]);
    ((1..=MAX_READS).contains(&reads.len()) && reads.iter().all(is_plain)).then_some(())?;
    reads.rank_by(|&read| terms.args(read)[0]);
    let mut sorted = Sorted { tests: vec![Vec::new(); reads.len()], ..Sorted::default() };
    denial
        .literals
        .iter()
        .try_for_each(|&literal| sorted.add(terms, literal, &reads, &denial.positions))?;
    let (mut memberships, mut first, mut placed) = (Vec::new(), 0, 0);
    for group in
        Vec::from_iter(reads.chunk_by(|&this, &that| terms.args(this)[0] == terms.args(that)[0]))
    {
        let mut positions = syntax::constants(terms, group);
        positions.retain(|position| denial.positions.contains(position));
        let is_placing = |&&literal: &&TermId| {
            positions.iter().any(|&position| syntax::mentions(terms, literal, position))
        };
        let placement = Vec::from_iter(sorted.placement.iter().filter(is_placing).copied());
        memberships.push(membership(
            terms,
            group,
            &sorted.tests[first..first + group.len()],
            &positions,
            &placement,
        )?);
        (first, placed) = (first + group.len(), placed + positions.len());
    }
    // No position may serve two sequences.
    (placed == denial.positions.len()).then_some(())?;
    // The regex says itself that the sequence is long enough.
    sorted.outside.retain(|&literal| {
        !reads.iter().any(|&read| super::rendering::definedness(terms, read).contains(&literal))
    });
    let body = syntax::all_of(terms, &[sorted.outside, memberships].concat());
    let violation = syntax::exists(terms, &sorted.parameters, body);
    Some(terms.not(violation))
}

/// That the one sequence of these reads has elements that pass their tests, in such places.
fn membership(
    terms: &mut Terms,
    reads: &[TermId],
    tests: &[Vec<TermId>],
    positions: &[TermId],
    placement: &[TermId],
) -> Option<TermId> {
    let (sequence, element, mut tests) =
        (terms.args(reads[0])[0], fresh(terms, terms.sort(reads[0])), tests.to_vec());
    for test in tests.iter_mut().flatten() {
        *test = replace(terms, *test, reads, &vec![element; reads.len()]);
        let is_foreign =
            |&part: &TermId| syntax::is_sequence(terms, part) || positions.contains(&part);
        (!syntax::constants(terms, &[*test]).iter().any(is_foreign)).then_some(())?;
    }
    let mut patterns = patterns(terms, (sequence, positions), reads, placement)?;
    patterns.retain(|pattern| {
        let all = pattern.0.iter().map(|&cell| tests_at(cell, &tests));
        all.into_iter().all(|all| all.iter().all(|&test| !all.contains(&terms.not(test))))
    });
    let regexes = Vec::from_iter(
        merged(patterns).iter().map(|pattern| regex(terms, pattern, element, &tests)),
    );
    let union = terms.re_union(terms.sort(element), &regexes);
    Some(terms.in_re(sequence, union))
}

/// How the reads lie in each short sequence that has room for them.
fn patterns(
    terms: &mut Terms,
    (sequence, positions): (TermId, &[TermId]),
    reads: &[TermId],
    placement: &[TermId],
) -> Option<BTreeSet<Pattern>> {
    let (indices, placement) =
        (Vec::from_iter(reads.iter().map(|&read| terms.args(read)[1])), terms.and(placement));
    let (mut interpreter, mut found) = (Interpreter::default(), BTreeSet::new());
    for length in 1..=2 * reads.len() as i64 + 1 {
        interpreter
            .bind(&[sequence], &[Value::Sequence(vec![Value::Unknown; length as usize].into())]);
        for code in 0..(length + 1).pow(positions.len() as u32) {
            let digit = |place| Value::Scalar(code / (length + 1).pow(place) % (length + 1));
            interpreter.bind(positions, &Vec::from_iter((0..positions.len() as u32).map(digit)));
            let places = interpreter
                .values(terms, &indices)
                .iter()
                .map(Value::scalar)
                .collect::<Option<Vec<_>>>()?;
            if interpreter.holds(terms, placement)?
                && places.iter().all(|place| (0..length).contains(place))
            {
                let cells = Vec::from_iter(BTreeSet::from_iter(places.iter().copied()));
                let reads_at = |cell: &i64| {
                    places.iter().rev().fold(0, |bits, place| bits << 1 | u8::from(place == cell))
                };
                let edges = [&[-1], &cells[..], &[length]].concat();
                let gaps = edges
                    .windows(2)
                    .map(|pair| if pair[1] - pair[0] > 1 { Gap::Some } else { Gap::None });
                found.insert((cells.iter().map(reads_at).collect(), gaps.collect()));
            }
        }
    }
    Some(found)
}

fn merged(mut patterns: BTreeSet<Pattern>) -> BTreeSet<Pattern> {
    for gap in 0..=MAX_READS {
        for pattern in
            patterns.clone().into_iter().filter(|pattern| pattern.1.get(gap) == Some(&Gap::None))
        {
            let mut other = pattern.clone();
            other.1[gap] = Gap::Some;
            if patterns.remove(&other) {
                patterns.remove(&pattern);
                other.1[gap] = Gap::Any;
                patterns.insert(other);
            }
        }
    }
    patterns
}

fn regex(
    terms: &mut Terms,
    (cells, gaps): &Pattern,
    element: TermId,
    tests: &[Vec<TermId>],
) -> TermId {
    let ([any, all], mut parts) = (
        [Op::ReAny, Op::ReAll].map(|op| terms.regex_constant(op, terms.sort(element))),
        Vec::new(),
    );
    for (number, gap) in gaps.iter().enumerate() {
        parts.extend(
            (*gap == Gap::Some)
                .then_some(any)
                .into_iter()
                .chain((*gap != Gap::None).then_some(all)),
        );
        if let Some(cell) = cells.get(number) {
            let guard = terms.and(&tests_at(*cell, tests));
            let guard = syntax::lambda(terms, &[element], guard);
            parts.push(terms.make(Op::RePred, &[guard]));
        }
    }
    parts
        .into_iter()
        .rev()
        .reduce(|rest, part| terms.make(Op::ReConcat, &[part, rest]))
        .unwrap_or(all)
}

fn tests_at(cell: u8, tests: &[Vec<TermId>]) -> Vec<TermId> {
    (0..tests.len())
        .filter(|read| cell >> read & 1 == 1)
        .flat_map(|read| tests[read].clone())
        .collect()
}
