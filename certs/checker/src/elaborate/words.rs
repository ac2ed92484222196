//! A step of the rule `words`, with its automaton, types and splits spelt out.

use super::tables::Writer;
use super::{array, optional, record};
use crate::Fault;
use crate::rules::words::{Numbers, Problem, Step};
use ciborium::Value;
use seqsolve_ir::{Map, Op, TermId};

impl Writer<'_> {
    pub(super) fn words(&mut self, literals: &[TermId], numbers: &[u32]) -> Result<Value, Fault> {
        let (terms, mut numbers) = (self.terms(), Numbers(numbers));
        let problem = Problem::new(terms, literals)?;
        let (types, letters) = numbers.types()?;
        let (untyped, mistyped) = problem.escapes(terms, &types, &letters);
        let guards = problem.guards.iter().map(|&guard| terms.predicate(&[problem.sort], guard));
        let guards = Vec::from_iter(guards);
        let elements = problem.elements.iter().zip(letters).zip(mistyped);
        let elements = array(elements.map(|((&element, letter), mistyped)| {
            list![self.term(element), letter as u32, self.term(mistyped)]
        }));
        let mut splits = Vec::new();
        while !numbers.0.is_empty() {
            splits.push(split(Step::read(&mut numbers)?));
        }
        Ok(record([
            ("literals", self.all(literals)),
            ("guards", self.all(&guards)),
            ("states", self.states(literals, &problem.guards)?),
            ("types", array(types.into_iter().map(array))),
            ("untyped", self.term(untyped).into()),
            ("elements", elements),
            ("splits", array(splits)),
        ]))
    }

    /// The regexes of the memberships, and all that their moves lead to.
    fn states(&mut self, literals: &[TermId], guards: &[TermId]) -> Result<Value, Fault> {
        let guards: Map<TermId, u32> = guards.iter().copied().zip(0..).collect();
        let (mut states, mut places) = (Vec::new(), Map::default());
        let mut place = |states: &mut Vec<TermId>, regex| {
            *places.entry(regex).or_insert_with(|| {
                states.push(regex);
                states.len() as u32 - 1
            })
        };
        for &literal in literals {
            let terms = self.terms();
            let atom = terms.strip_not(literal).0;
            if let (Op::InRe, &[_, regex]) = (terms.op(atom), terms.args(atom)) {
                place(&mut states, regex);
            }
        }
        let mut written = Vec::new();
        while let Some(&state) = states.get(written.len()) {
            let moves = self.terms().moves(state)?;
            let moves = moves
                .iter()
                .map(|step| list![guards[&step.guard], place(&mut states, step.target)]);
            written.push(list![self.term(state), array(moves)]);
        }
        Ok(array(written))
    }
}

/// A certificate may write the last end as any positive number.
fn split(step: Step) -> Value {
    match step {
        Step::Count(equation, letter) => list!["count", equation, optional(letter)],
        Step::Split(equation, [left, right]) => list!["cut", equation, left, right],
        Step::Solve(equation, side) => list!["solve", equation, side],
        Step::Nielsen(equation, end) => list!["nielsen", equation, end.min(1)],
        Step::Choose(variable, matrix) => list!["choose", variable, matrix],
        Step::Narrow(equation) => list!["narrow", equation],
        Step::Empty(variable) => list!["empty", variable],
        Step::Guess(variable, end, letter) => list!["guess", variable, end, letter],
        Step::Pop(variable, end) => list!["pop", variable, end.min(1)],
        Step::Pair(first, second) => list!["pair", first, second],
        Step::Block(letter, ways) => {
            let samples = |way: Vec<Vec<u32>>| array(way.into_iter().map(array));
            list!["block", letter, array(ways.into_iter().map(samples))]
        }
    }
}
