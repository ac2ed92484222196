//! Writes each sequence as its known elements, with a filler between them.

use crate::links::length;
use crate::positions::Positions;
use seqsolve_engine::Context;
use seqsolve_ir::{Map, Op, Rational, Set, SortId, TermId};

/// Gaps up to this length are written out.
const SHORT_GAP: usize = 64;

pub(crate) fn describe(context: &mut Context, positions: &Positions) -> Vec<(TermId, TermId)> {
    let (mut described, mut fillers) = (Map::default(), Map::default());
    for &sequence in &positions.sequences {
        let (class, sort) = (context.class(sequence), context.terms.element_sort(sequence));
        if context.ground_value(sequence).is_some() {
            described.insert(class, sequence);
        }
        let filler = *fillers.entry(sort).or_insert_with(|| filler(context, positions, sort));
        described.entry(class).or_insert_with(|| fill(context, positions, sequence, filler));
    }
    described.into_iter().collect()
}

/// If something is searched for, an element that no sequence is known to hold.
fn filler(context: &mut Context, positions: &Positions, sort: SortId) -> TermId {
    let is_search = |own| {
        matches!(
            context.terms.op(own),
            Op::Contains | Op::IndexOf | Op::LastIndexOf | Op::ReplaceAll
        )
    };
    let atoms = context.literals().iter().map(|&(atom, _)| atom);
    let is_searched = atoms.chain(context.relevant_terms().iter().copied()).any(is_search);
    let mut held = Vec::new();
    for &sequence in positions
        .sequences
        .iter()
        .filter(|&&own| is_searched && context.terms.element_sort(own) == sort)
    {
        held.extend(positions.known(context, sequence).map(|(_, element)| element));
    }
    let held: Set<Rational> =
        held.into_iter().filter(|_| sort.is_numeric()).map(|own| context.number(own)).collect();
    let first = if sort == SortId::CHAR { i32::from(b'a') } else { 0 };
    match (first..)
        .map(Rational::from)
        .find(|own| !held.contains(own))
        .filter(|own| sort.admits(own))
    {
        Some(number) => context.terms.number(number, sort),
        None => context.terms.default_value(sort),
    }
}

fn fill(context: &mut Context, positions: &Positions, sequence: TermId, filler: TermId) -> TermId {
    let (sort, end) = (context.terms.element_sort(sequence), length(context, sequence));
    let known: Vec<_> =
        positions.known(context, sequence).map(|(at, own)| (at.clone(), Some(own))).collect();
    let terms = &mut *context.terms;
    let (mut parts, mut word, mut next) = (Vec::new(), Vec::new(), Rational::ZERO);
    for (position, element) in known.into_iter().chain([(end, None)]) {
        let gap = &position - &next;
        if let Some(gap) = gap.to_usize().filter(|&gap| gap <= SHORT_GAP) {
            word.extend(std::iter::repeat_n(filler, gap));
        } else {
            let (unit, copies) = (terms.word(sort, &[filler]), terms.int(gap));
            parts.extend([
                terms.word(sort, &std::mem::take(&mut word)),
                terms.make(Op::Power, &[unit, copies]),
            ]);
        }
        word.extend(element);
        next = &position + &Rational::ONE;
    }
    parts.push(terms.word(sort, &word));
    terms.concat(sort, &parts)
}
