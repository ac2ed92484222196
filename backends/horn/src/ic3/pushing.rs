//! Moves lemmas to higher levels. When a level is left empty, those above it are an invariant.

use super::frames::{ALWAYS, Frames, Lemma, Obstacle};
use super::solver::{ClauseSolver, Query};
use super::{FEW_TICKS, Ic3, TICKS};
use crate::bounded::steps::Premise;
use crate::run::interpreter::Interpreter;
use crate::run::value::Value;
use seqsolve_engine::Reason;
use seqsolve_ir::{Rank, Terms};

impl Ic3 {
    fn at_level(&self, level: usize) -> Vec<usize> {
        self.frames.all().filter(|&lemma| self.frames.lemmas[lemma].level == level).collect()
    }

    /// Tries one lemma.
    pub(super) fn push(&mut self, terms: &mut Terms) -> Result<(), Reason> {
        let Some((level, mut pending)) = self.pushing.take() else { return Ok(()) };
        let Some(number) = pending.pop() else {
            if level > 0 && self.at_level(level).is_empty() {
                for lemma in Vec::from_iter(
                    self.frames.all().filter(|&lemma| self.frames.lemmas[lemma].level > level),
                ) {
                    let Lemma { predicate, cube, .. } = self.frames.lemmas[lemma].clone();
                    self.frames.add(terms, predicate, &cube, ALWAYS);
                }
            }
            self.pushing = (level <= self.bound).then(|| (level + 1, self.at_level(level + 1)));
            return Ok(());
        };
        self.pushing = Some((level, pending));
        if !self.frames.lemmas[number].is_live || self.is_obstructed(terms, number) {
            return Ok(());
        }
        let Lemma { predicate, cube, .. } = self.frames.lemmas[number].clone();
        match self.block(
            terms,
            predicate,
            &Query { cube: &cube, level, is_inductive: false, given: &[], ticks: 4 * FEW_TICKS },
        )? {
            Ok(blocking) => _ = self.frames.add(terms, predicate, &blocking.core, blocking.level()),
            Err(clause) => {
                let states = clause.and_then(|clause| {
                    let state = |premise: &crate::system::Application| {
                        let values = self.solvers[clause].values(terms, &premise.args)?;
                        Some((
                            premise.predicate,
                            values.into_iter().map(|value| Value::of(terms, value)).collect(),
                        ))
                    };
                    self.system.clauses[clause].body.iter().map(state).collect()
                });
                self.frames.lemmas[number].obstacle =
                    states.map(|states| Obstacle { time: self.frames.log.len(), states });
            }
        }
        Ok(())
    }

    /// Whether no newer lemma excludes the states that kept this one back.
    fn is_obstructed(&mut self, terms: &mut Terms, number: usize) -> bool {
        let Some(Obstacle { time, states }) = self.frames.lemmas[number].obstacle.take() else {
            return false;
        };
        let (level, mut interpreter) = (self.frames.lemmas[number].level, Interpreter::default());
        for (predicate, state) in &states {
            interpreter.bind(&self.system.predicates[*predicate].parameters, state);
            let newer = self.frames.log[time..].iter().map(|&lemma| &self.frames.lemmas[lemma]);
            for lemma in newer.filter(|lemma| {
                lemma.predicate == *predicate && lemma.level >= level && lemma.is_live
            }) {
                if lemma
                    .cube
                    .iter()
                    .all(|&literal| interpreter.holds(terms, literal) != Some(false))
                {
                    return false;
                }
            }
        }
        self.frames.lemmas[number].obstacle =
            Some(Obstacle { time: self.frames.log.len(), states });
        true
    }

    /// All lemmas that hold of all reachable states.
    pub fn invariants(&self, terms: &mut Terms) -> Vec<Premise> {
        let lemmas = self
            .at_level(ALWAYS)
            .into_iter()
            .filter(|&lemma| self.frames.lemmas[lemma].predicate < self.system.predicates.len());
        lemmas
            .map(|lemma| (self.frames.lemmas[lemma].predicate, self.frames.formula(terms, lemma)))
            .collect()
    }

    /// Those that the claims rest on. Each gets a level of its own, so that a core names it.
    pub(super) fn needed_lemmas(&mut self, terms: &mut Terms) -> Result<Vec<Premise>, Reason> {
        let (all, mut frames) =
            (self.invariants(terms), Frames::new(terms, self.system.predicates.len()));
        let mut numbers = self.at_level(ALWAYS);
        numbers.rank_by(|&lemma| std::cmp::Reverse(self.frames.lemmas[lemma].cube.len()));
        for (number, lemma) in
            numbers.into_iter().map(|lemma| &self.frames.lemmas[lemma]).enumerate()
        {
            frames.lemmas.push(Lemma { level: number + 1, ..lemma.clone() });
            frames.live[lemma.predicate].push(number);
            frames.log.push(number);
        }
        // Lemmas of one literal are tried alone first, as one of them often does the work of many others.
        let units = 1 + frames.lemmas.partition_point(|lemma| lemma.cube.len() > 1);
        frames.positions = self.frames.positions.clone();
        self.frames = frames;
        self.solvers = (0..self.solvers.len())
            .map(|clause| ClauseSolver::new(terms, &self.system, clause))
            .collect();
        let (mut needed, mut next) = (self.frames.live[self.system.predicates.len()].clone(), 0);
        while let Some(Lemma { predicate, cube, .. }) =
            needed.get(next).map(|&lemma| self.frames.lemmas[lemma].clone())
        {
            next += 1;
            let query =
                |level, ticks| Query { cube: &cube, level, is_inductive: false, given: &[], ticks };
            let mut outcome = self.block(terms, predicate, &query(units, FEW_TICKS))?;
            if outcome.is_err() {
                outcome = self.block(terms, predicate, &query(1, TICKS))?;
            }
            let Ok(blocking) = outcome else { return Ok(all) };
            for level in blocking.levels {
                needed.extend((!needed.contains(&(level - 1))).then_some(level - 1));
            }
        }
        Ok(needed[1..]
            .iter()
            .map(|&lemma| (self.frames.lemmas[lemma].predicate, self.frames.formula(terms, lemma)))
            .collect())
    }
}
