//! Picks the steps of recompression (Jeż), so that systems stay within a quadratic size.
//!
//! A pair or block that crosses no variable's edge is compressed, which shrinks the system. If
//! all cross, there are at most two for each occurrence of a variable, so the commonest one
//! shrinks a large system by more than popping grows it. Ends are guessed only as needed.

use seqcheck::rules::words::{Blocks, End, Monoid, Step, Symbol, System};
use seqsolve_engine::{Context, Reason};
use seqsolve_ir::{Map, Rank, TermId};
use std::collections::hash_map::Entry;

/// What one search of the integers counts as, in symbols.
const ARITHMETIC_EFFORT: u64 = 10_000;

/// For each predicate on block lengths, lengths that satisfy it.
#[derive(Default)]
pub(crate) struct Samples(Map<TermId, Option<Vec<u32>>>);

/// The pairs of letters that the equations show, commonest first.
fn shown_pairs(system: &System) -> Vec<[u32; 2]> {
    let mut counts: Map<[u32; 2], usize> = Map::default();
    for pair in system.equations.iter().flatten().flat_map(|side| side.windows(2)) {
        if let [Symbol::Letter(first), Symbol::Letter(second)] = *pair {
            *counts.entry([first, second]).or_default() += 1;
        }
    }
    let mut pairs: Vec<_> = counts.into_iter().collect();
    pairs.rank_by(|&(pair, count)| (std::cmp::Reverse(count), pair[0] == pair[1], pair));
    pairs.into_iter().map(|(pair, _)| pair).collect()
}

/// The end of a symbol, as far as it is known to be one letter.
fn known_end(system: &System, symbol: Symbol, end: usize) -> End {
    match symbol {
        Symbol::Letter(letter) => End::Is(letter),
        Symbol::Variable(index) => system.variables[index as usize].ends[end],
    }
}

/// The neighbours of which one is a variable.
fn edges(system: &System) -> impl Iterator<Item = &[Symbol]> {
    let pairs = system.equations.iter().flatten().flat_map(|side| side.windows(2));
    pairs.filter(|pair| pair.iter().any(|symbol| matches!(symbol, Symbol::Variable(_))))
}

fn is_known_to_cross(system: &System, pair: [u32; 2]) -> bool {
    edges(system).any(|edge| {
        [known_end(system, edge[0], 1), known_end(system, edge[1], 0)] == pair.map(End::Is)
    })
}

fn is_open(end: End, letter: u32) -> bool {
    !matches!(end, End::Is(_)) && end != End::Not(letter)
}

/// The next thing to find out before the pair can be compressed.
fn question(system: &System, [first, second]: [u32; 2]) -> Option<Step> {
    let ask = |symbol: Symbol, end: usize, letter: u32| {
        let Symbol::Variable(index) = symbol else { return None };
        is_open(known_end(system, symbol, end), letter)
            .then_some(Step::Guess(index, end as u32, letter))
    };
    let may_be = |symbol, end, letter| {
        let known = known_end(system, symbol, end);
        known == End::Is(letter) || is_open(known, letter)
    };
    let unfilled = (0..).zip(&system.variables).find(|(_, variable)| !variable.is_filled);
    if let Some((index, _)) = unfilled {
        return Some(Step::Empty(index));
    }
    let at_edges =
        edges(system).filter(|edge| may_be(edge[0], 1, first) && may_be(edge[1], 0, second));
    let mut at_edges = at_edges.map(|edge| ask(edge[0], 1, first).or(ask(edge[1], 0, second)));
    // A variable that gives up a block at one end may be all block, so its other end matters.
    let mut far_ends = (0..)
        .zip(&system.variables)
        .filter(|(_, variable)| first == second && variable.ends.contains(&End::Is(first)));
    (at_edges.find_map(|step| step)).or_else(|| {
        far_ends.find_map(|(index, _)| {
            [0, 1].into_iter().find_map(|end| ask(Symbol::Variable(index), end, first))
        })
    })
}

impl Samples {
    /// Gives nothing if the budget runs out. The samples so far serve the next attempt.
    pub fn step(
        &mut self,
        context: &mut Context,
        monoid: &Monoid,
        system: &System,
        (effort, budget): (&mut u64, u64),
    ) -> Result<Option<Step>, Reason> {
        let pairs = shown_pairs(system);
        let free = pairs.iter().find(|&&pair| !is_known_to_cross(system, pair));
        let Some(&pair @ [first, second]) = free.or(pairs.first()) else {
            return Ok(Some(pop(system)));
        };
        let is_clear = !system.may_cross(pair, u32::MAX)
            && system.variables.iter().all(|variable| variable.ends == [End::Any; 2]);
        if let Some(step) = question(system, pair).filter(|_| !is_clear) {
            return Ok(Some(step));
        }
        if first != second {
            return Ok(Some(Step::Pair(first, second)));
        }
        let ways = system.blocks(monoid, first)?;
        let samples = ways.iter().map(|way| self.cover(context, monoid, way, (effort, budget)));
        Ok(samples.collect::<Result<Option<_>, _>>()?.map(|samples| Step::Block(first, samples)))
    }

    /// Samples until the integer solver finds no lengths that are like none of them.
    fn cover(
        &mut self,
        context: &mut Context,
        monoid: &Monoid,
        way: &Blocks,
        (effort, budget): (&mut u64, u64),
    ) -> Result<Option<Vec<Vec<u32>>>, Reason> {
        let mut samples = Vec::new();
        loop {
            let uncovered = way.uncovered(context.terms, monoid, &samples)?;
            if let Entry::Vacant(slot) = self.0.entry(uncovered) {
                if *effort > budget {
                    return Ok(None);
                }
                *effort += ARITHMETIC_EFFORT;
                let example = context.find_example(uncovered)?;
                let length = |value| context.terms.as_number(value)?.to_i64()?.try_into().ok();
                let sample = example.map(|values| {
                    values.into_iter().take(way.unknowns).map(length).collect::<Option<_>>()
                });
                let too_long = Reason::Incomplete("a block is too long".into());
                slot.insert(sample.map(|sample| sample.ok_or(too_long)).transpose()?);
            }
            let Some(sample) = self.0[&uncovered].clone() else { return Ok(Some(samples)) };
            samples.push(sample);
        }
    }
}

/// With no two letters side by side, the system is small, and a variable gives up a letter.
fn pop(system: &System) -> Step {
    let [left, right] = &system.equations[0];
    let ends = [(left.first(), right.first(), 0), (left.last(), right.last(), 1)];
    let ends =
        ends.into_iter().flat_map(|(this, that, end)| [(this, that, end), (that, this, end)]);
    let variables = ends.filter_map(|(symbol, other, end)| match symbol {
        Some(&Symbol::Variable(index)) => {
            Some((matches!(other, Some(Symbol::Variable(_))), index, end))
        }
        _ => None,
    });
    let (_, variable, end) = variables.min().expect("an end of an equation is a variable");
    Step::Pop(variable, end)
}
