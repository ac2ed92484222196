//! Finds a cube that holds in a state and in no sample.

use super::{Knowledge, Learner};
use crate::lemmas::cubes::{Cube, Search};
use crate::lemmas::obligations::{Obligations, Strength};
use crate::lemmas::table::{Literal, View, WIDTH, positions_of};
use crate::run::interpreter::Interpreter;
use crate::run::value::Value;
use crate::variant::Variant;
use seqsolve_ir::{Rank, Terms};

/// So many samples that break a cube are added to the table at once.
const ADDED_SAMPLES: usize = 4;

/// A cube may cost so much more for each doubling of the earlier targets that it holds in, of the latest few.
const COVERAGE_BONUS: f64 = 5.0;
const MAX_SLACK: u32 = 14;
const MAX_TARGETS: usize = 64;

impl Learner {
    /// A cube that holds in the state, and in no sample.
    pub(super) fn separate(
        &mut self,
        terms: &mut Terms,
        variant: &Variant,
        predicate: usize,
        (state, positions): (&[Value], Option<&[i64]>),
        max_cost: u32,
    ) -> Option<Cube> {
        let known = &mut self.knowledge[predicate];
        let targets = known.views(terms, &mut self.interpreter, state, positions, 0);
        let max_arity = if known.vocabulary.has_arrays(terms) { 2 } else { self.effort.max_arity };
        let (meter, last_tick) =
            (terms.meter().clone(), terms.meter().ticks() + 4 * self.effort.cube_ticks);
        known.targets.push(targets);
        let slack = (2 * known.targets.len() as u32 - 2).min(MAX_SLACK);
        loop {
            let (vocabulary, samples, banned) =
                (&known.vocabulary, &known.table[..], &known.banned);
            let last_tick = last_tick.min(meter.ticks() + self.effort.cube_ticks);
            let search = Search {
                vocabulary,
                samples,
                banned,
                meter: meter.clone(),
                last_tick,
                found: Vec::new(),
                max_cost,
            };
            let mut cubes = search.run(known.targets.last()?, max_arity, slack);
            meter.spend(30 * (cubes.len() * known.targets.len().min(MAX_TARGETS)) as u64);
            cubes.rank_by(|cube| {
                8 * cube.cost as i64
                    - (8.0 * COVERAGE_BONUS * (known.coverage(cube).len() as f64).log2()) as i64
            });
            let (before, least) = (known.table.len(), cubes.iter().map(|cube| cube.cost).min()?);
            for cube in cubes.into_iter().filter(|cube| cube.cost <= least + slack) {
                let is_refuted = known.table[before..]
                    .iter()
                    .any(|view| view.witness(&cube.literals, cube.arity).is_some());
                if !is_refuted
                    && !known.add_violators(
                        terms,
                        &mut self.interpreter,
                        &variant.samples.states[predicate],
                        (&cube, self.effort.cube_ticks / 8),
                    )
                {
                    return Some(cube);
                }
            }
        }
    }

    /// Sets aside the lemmas whose targets a new cube holds in, and in more.
    pub(super) fn retire(&mut self, variant: &Variant, predicate: usize, cube: &Cube) {
        let (known, lemmas) =
            (&self.knowledge[predicate], self.obligations.closure(&variant.system, &[None]).0);
        let covered = known.coverage(cube);
        for lemma in lemmas.into_iter().filter(|lemma| lemma.0 == predicate) {
            let Some(old) = self.lemmas[&lemma].cube.as_ref().map(|cube| known.coverage(cube))
            else {
                continue;
            };
            let is_kept = Obligations::of(&variant.system, Some(lemma))
                .all(|obligation| self.obligations.strength(obligation) > Strength::Open);
            if !is_kept
                && (1..covered.len()).contains(&old.len())
                && old.iter().all(|target| covered.contains(target))
                && self.retired.insert(lemma)
            {
                self.obligations.withdraw(lemma);
            }
        }
    }
}

impl Knowledge {
    /// The latest targets in which the cube holds.
    fn coverage(&self, cube: &Cube) -> Vec<usize> {
        let holds = |&target: &usize| {
            self.targets[target]
                .iter()
                .any(|view| view.witness(&cube.literals, cube.arity).is_some())
        };
        (self.targets.len().saturating_sub(MAX_TARGETS)..self.targets.len()).filter(holds).collect()
    }

    /// At these positions, or else at all that matter.
    pub(super) fn views(
        &self,
        terms: &mut Terms,
        interpreter: &mut Interpreter,
        state: &[Value],
        positions: Option<&[i64]>,
        seed: usize,
    ) -> Vec<View> {
        interpreter.bind(&self.vocabulary.parameters, state);
        let sets = match positions {
            Some(positions) => {
                let first = if self.vocabulary.has_arrays(terms) { i64::MIN } else { 0 };
                vec![
                    positions
                        .iter()
                        .copied()
                        .filter(|&position| position >= first)
                        .take(WIDTH)
                        .collect(),
                ]
            }
            None => positions_of(terms, &self.vocabulary, interpreter, seed),
        };
        let atoms = Vec::from_iter(0..self.vocabulary.atoms.len());
        sets.iter()
            .map(|positions| View::new(terms, &self.vocabulary, interpreter, positions, &atoms))
            .collect()
    }

    /// Adds some samples in which the cube holds, and tells whether there are any.
    fn add_violators(
        &mut self,
        terms: &mut Terms,
        interpreter: &mut Interpreter,
        samples: &[std::rc::Rc<crate::run::samples::Derivation>],
        (cube, ticks): (&Cube, u64),
    ) -> bool {
        let atoms = Vec::from_iter(cube.literals.iter().map(|literal| literal.atom));
        let literals = Vec::from_iter(
            (0..).zip(&cube.literals).map(|(atom, &literal)| Literal { atom, ..literal }),
        );
        let (before, last) = (self.table.len(), terms.meter().ticks() + ticks);
        // Each search starts elsewhere, and neighbours are alike.
        for number in (0..samples.len()).map(|step| (before + step * 4099) % samples.len()) {
            interpreter.bind(&self.vocabulary.parameters, &samples[number].state);
            let sets = if cube.arity == 0 {
                vec![Vec::new()]
            } else {
                positions_of(terms, &self.vocabulary, interpreter, number)
            };
            let holds = |positions: &Vec<i64>| {
                View::new(terms, &self.vocabulary, interpreter, positions, &atoms)
                    .witness(&literals, cube.arity)
                    .is_some()
            };
            if sets.iter().any(holds) {
                let views = self.views(terms, interpreter, &samples[number].state, None, number);
                self.table.extend(views);
            }
            if self.table.len() >= before + ADDED_SAMPLES || terms.meter().ticks() > last {
                break;
            }
        }
        self.table.len() > before
    }
}
