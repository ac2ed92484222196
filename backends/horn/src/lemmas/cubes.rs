//! Finds the cheapest conjunctions of literals that hold somewhere in one state and nowhere in any sample.
//!
//! Each sample at each tuple of positions gives a set of literals, those that it makes false, and the
//! cube must hit them all. Only the sets that some candidate has missed are ever written down.

use super::table::{Literal, View};
use super::vocabulary::{SUGGESTED, Vocabulary};
use seqsolve_ir::{Meter, Rank, Set};

/// What a cube costs for having no position, one, two or three.
const ARITY_COSTS: [u32; 4] = [0, 1, 4, 14];
/// What it costs more if it has displaced reads, however many.
const DISPLACEMENT_COST: u32 = 12;
const LEAST_COST: u32 = SUGGESTED as u32 - 1;
/// Each pass allows this much more.
const COST_STEP: u32 = 7;
/// So many samples that a candidate holds in are looked at, to find one that is near the target.
const RIVALS: usize = 5;
/// The limits on the search for cubes beyond the cheapest.
const MAX_CUBES: usize = 200;
const SLACK_TICKS: u64 = 4_000;

#[derive(Clone)]
pub(super) struct Cube {
    pub literals: Vec<Literal>,
    pub arity: usize,
    pub cost: u32,
}

/// A cube's atoms with their signs, by which it is known at whatever positions.
pub(super) type Signature = Vec<(usize, bool)>;

pub(super) fn signature(literals: &[Literal]) -> Signature {
    let mut signature =
        Vec::from_iter(literals.iter().map(|literal| (literal.atom, literal.truth)));
    signature.sort_unstable();
    signature
}

type Bits = Vec<u64>;

fn has(set: &Bits, bit: usize) -> bool {
    set[bit / 64] >> (bit % 64) & 1 == 1
}

/// The target at one tuple of positions.
struct Problem {
    arity: usize,
    /// That of a cube without literals.
    cost: u32,
    /// Those that hold there, cheapest first, with their costs.
    literals: Vec<(u32, Literal)>,
    sets: Vec<Bits>,
    /// Those found so far. One that has more literals says less.
    cubes: Vec<Vec<usize>>,
    is_hopeless: bool,
}

fn base_cost((arity, is_displaced): (usize, bool)) -> u32 {
    ARITY_COSTS[arity] + u32::from(is_displaced) * DISPLACEMENT_COST
}

impl Problem {
    fn new(
        vocabulary: &Vocabulary,
        target: &View,
        tuple: [usize; 3],
        (arity, is_displaced): (usize, bool),
    ) -> Self {
        let mut literals = Vec::new();
        for (number, atom) in vocabulary
            .atoms
            .iter()
            .enumerate()
            .filter(|(_, atom)| is_displaced || !atom.is_displaced)
        {
            let count = arity as u8;
            let pairs = (0..count.max(1))
                .flat_map(|first| (0..count.max(1)).map(move |second| [first, second]));
            let fits = |at: &[u8; 2]| match atom.positions {
                0 => *at == [0, 0],
                1 => count > 0 && at[0] == at[1],
                _ => at[0] != at[1],
            };
            for (at, truth) in pairs.filter(fits).flat_map(|at| [(at, true), (at, false)]) {
                let literal = Literal { atom: number, truth, at };
                // A weaker literal gives a stronger lemma.
                let is_strong = truth == (atom.relation == seqsolve_ir::Op::Eq);
                if target.holds(literal, tuple) && atom.sign != Some(!truth) {
                    literals.push((u32::from(atom.cost) + u32::from(is_strong), literal));
                }
            }
        }
        literals.rank_by(|entry| entry.0);
        let mut problem = Self {
            arity,
            cost: base_cost((arity, is_displaced)),
            literals,
            sets: Vec::new(),
            cubes: Vec::new(),
            is_hopeless: false,
        };
        if is_displaced {
            problem.add(problem.set(|literal| vocabulary.atoms[literal.atom].is_displaced));
        }
        for position in 0..arity as u8 {
            let reads = |literal: Literal| {
                (0..2).any(|side| {
                    literal.at[side] == position
                        && vocabulary.atoms[literal.atom].reads >> side & 1 == 1
                })
            };
            problem.add(problem.set(reads));
        }
        problem
    }

    fn set(&self, is_member: impl Fn(Literal) -> bool) -> Bits {
        let word = |chunk: &[(u32, Literal)]| {
            chunk.iter().rev().fold(0, |word, entry| word << 1 | u64::from(is_member(entry.1)))
        };
        self.literals.chunks(64).map(word).collect()
    }

    fn add(&mut self, set: Bits) {
        self.is_hopeless |= set.iter().all(|&word| word == 0);
        self.sets.push(set);
    }
}

pub(super) struct Search<'a> {
    pub vocabulary: &'a Vocabulary,
    pub samples: &'a [View],
    pub banned: &'a Set<Signature>,
    pub meter: Meter,
    /// The count of ticks at which it ends.
    pub last_tick: u64,
    /// The cubes so far. The search goes on a little after the first.
    pub found: Vec<Cube>,
    pub max_cost: u32,
}

impl Search<'_> {
    pub fn run(mut self, targets: &[View], max_arity: usize, slack: u32) -> Vec<Cube> {
        let (mut problems, mut limit, mut bound) = (Vec::new(), self.max_cost, LEAST_COST);
        let has_displaced = self.vocabulary.atoms.iter().any(|atom| atom.is_displaced);
        let mut forms = Vec::from_iter(
            (0..=max_arity)
                .flat_map(|arity| [(arity, false), (arity, true)])
                .filter(|form| has_displaced || !form.1),
        );
        while bound < limit && !self.is_spent() {
            bound = (bound + COST_STEP).min(limit);
            self.max_cost = bound;
            for form in forms.extract_if(.., |form| {
                base_cost(*form) + LEAST_COST * form.0.max(1) as u32 <= bound
            }) {
                for target in targets.iter().take(if form.0 == 0 { 1 } else { usize::MAX }) {
                    for tuple in tuples(target.width, form.0) {
                        problems.push(Problem::new(self.vocabulary, target, tuple, form));
                        self.meter.spend(25 * (self.vocabulary.atoms.len() * (1 + form.0)) as u64);
                    }
                }
            }
            for problem in &mut problems {
                let allowed = vec![u64::MAX; problem.literals.len().div_ceil(64)];
                self.extend(problem, &mut Vec::new(), allowed, problem.cost);
            }
            problems.retain(|problem| !problem.is_hopeless);
            if let Some(least) = self.found.iter().map(|cube| cube.cost).min() {
                limit = limit.min(least + slack);
                self.last_tick = self.last_tick.min(self.meter.ticks() + SLACK_TICKS);
            }
        }
        self.found
    }

    fn is_spent(&self) -> bool {
        self.found.len() >= MAX_CUBES
            || self.meter.ticks() > self.last_tick
            || self.meter.must_stop()
    }

    fn extend(
        &mut self,
        problem: &mut Problem,
        chosen: &mut Vec<usize>,
        mut allowed: Bits,
        cost: u32,
    ) {
        let is_missed = |set: &&Bits, chosen: &[usize]| !chosen.iter().any(|&bit| has(set, bit));
        self.meter.spend(60 + 4 * problem.sets.len() as u64);
        if problem.is_hopeless
            || !problem.sets.iter().any(|set| is_missed(&set, chosen))
                && !self.refute(problem, chosen, cost)
        {
            return;
        }
        let Some(left) = self.max_cost.checked_sub(cost).filter(|&left| left >= LEAST_COST) else {
            return;
        };
        let missed = problem.sets.iter().filter(|set| is_missed(set, chosen));
        let mut branches = allowed.clone();
        let narrow = |branches: &mut Bits, set: &Bits| {
            branches.iter_mut().zip(set).fold(0, |any, (word, other)| {
                *word &= other;
                any | *word
            })
        };
        if left < 2 * LEAST_COST {
            if missed.into_iter().any(|set| narrow(&mut branches, set) == 0) {
                return;
            }
        } else {
            let size = |set: &&Bits| {
                set.iter()
                    .zip(&allowed)
                    .map(|(word, other)| (word & other).count_ones())
                    .sum::<u32>()
            };
            self.meter.spend(2 * (problem.sets.len() * allowed.len()) as u64);
            missed.min_by_key(size).map(|smallest| narrow(&mut branches, smallest));
        }
        for (number, mut word) in branches.into_iter().enumerate() {
            while word != 0 {
                let bit = 64 * number + word.trailing_zeros() as usize;
                word &= word - 1;
                let cost = cost + problem.literals[bit].0;
                if cost > self.max_cost || self.is_spent() {
                    return;
                }
                allowed[number] &= !(1 << (bit % 64));
                chosen.push(bit);
                self.extend(problem, chosen, allowed.clone(), cost);
                chosen.pop();
            }
        }
    }

    /// Adds the set of a sample in which the cube holds. If there is none, the cube is the best so far.
    fn refute(&mut self, problem: &mut Problem, chosen: &[usize], cost: u32) -> bool {
        if problem.cubes.iter().any(|cube| cube.iter().all(|bit| chosen.contains(bit))) {
            return false;
        }
        let literals = Vec::from_iter(chosen.iter().map(|&bit| problem.literals[bit].1));
        // The newest samples were added for being near some target.
        let mut looked_at = 0;
        let rivals = self
            .samples
            .iter()
            .rev()
            .inspect(|_| looked_at += 1)
            .filter_map(|view| Some((view, view.witness(&literals, problem.arity)?)));
        let sets = rivals
            .take(RIVALS)
            .map(|(view, tuple)| problem.set(|literal| !view.holds(literal, tuple)));
        let smallest = sets.min_by_key(|set| set.iter().map(|word| word.count_ones()).sum::<u32>());
        self.meter.spend(
            14 * looked_at * (1 + problem.arity as u64 / 3 * 3)
                + 3 * (RIVALS * problem.literals.len()) as u64,
        );
        if let Some(set) = smallest {
            problem.add(set);
            return true;
        } else if !self.banned.contains(&signature(&literals)) {
            problem.cubes.push(chosen.to_vec());
            self.found.push(Cube { literals, arity: problem.arity, cost });
        }
        false
    }
}

/// The increasing tuples of so many positions. A pair may have one twice.
fn tuples(width: usize, arity: usize) -> impl Iterator<Item = [usize; 3]> {
    let range = move |number: usize| 0..if number < arity { width } else { 1 };
    let all = range(0).flat_map(move |first| {
        range(1).flat_map(move |second| range(2).map(move |third| [first, second, third]))
    });
    all.filter(move |tuple| {
        arity < 2 || tuple[..arity].is_sorted() && (arity < 3 || tuple[0] < tuple[2])
    })
}
