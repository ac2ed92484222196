//! IC3 with model-based projection, for clauses with any number of premises.
//!
//! An *obligation* is a cube of states from which `false` can be derived. It is either blocked, and a
//! lemma is learned from the reason, or it leads to an obligation for a premise, or it is reached, and
//! gives a *fact*: a cube of reachable states.

mod closure;
mod facts;
mod frames;
mod generalising;
pub(crate) mod hull;
mod pushing;
mod solver;

use crate::bounded::steps::Premise;
use crate::run::samples::Derivation;
use crate::simplify::Simplifier;
use crate::system::System;
use facts::Fact;
use frames::{ALWAYS, Frames};
use seqsolve_engine::Reason;
use seqsolve_ir::{Map, Rank, TermId, Terms};
use solver::{Blocking, ClauseSolver, Query, Reply};
use std::collections::BTreeSet;
use std::rc::Rc;

/// The ticks for a question that must be answered, and for one that may stay open.
const TICKS: u64 = 1_500_000;
const FEW_TICKS: u64 = 30_000;
/// How many visits a guessed obligation gets, with all that it leads to.
const GUESS_VISITS: usize = 12;
/// So many of the latest ranges are tried, each in so many rounds.
const MAX_RANGES: usize = 12;
const RANGE_ROUNDS: usize = 8;
/// A flag in fewer lemmas is not common.
const MIN_FLAGGED: usize = 4;

pub(crate) enum Ending {
    Safe(Vec<Premise>),
    Unsafe(Rc<Derivation>),
    Stuck,
}

#[derive(Clone, Default)]
struct Obligation {
    predicate: usize,
    cube: Vec<TermId>,
    level: usize,
    depth: usize,
    parent: Option<usize>,
    /// Whether an obligation that it led to has been reached.
    has_advanced: bool,
    /// If it stems from a guess, and so need not lead to `false`: which.
    guess: Option<usize>,
}

pub(crate) struct Ic3 {
    system: System,
    /// The ticks for an obligation, which cannot pause.
    patience: u64,
    frames: Frames,
    solvers: Vec<ClauseSolver>,
    /// By predicate, the clauses that conclude it.
    definitions: Vec<Vec<usize>>,
    facts: Vec<Fact>,
    facts_of: Vec<Vec<usize>>,
    obligations: Vec<Obligation>,
    /// The open ones, each after its level and its depth.
    queue: BTreeSet<(usize, usize, usize)>,
    /// The visits that each guess has left.
    guesses: Vec<usize>,
    /// Guesses about ranges of arrays, which are tried in each round: the predicate, the cube, and the rounds left.
    ranges: Vec<(usize, Vec<TermId>, usize)>,
    /// By predicate, what takes a cube to the fewest parameters.
    aliases: Vec<Simplifier>,
    runs: Map<closure::Pattern, closure::Run>,
    /// No derivation of `false` is so low.
    pub bound: usize,
    /// The level whose lemmas are being pushed, and those that are left.
    pushing: Option<(usize, Vec<usize>)>,
}

impl Ic3 {
    pub fn new(terms: &mut Terms, system: &System) -> Self {
        let count = system.predicates.len();
        let mut definitions = vec![Vec::new(); count + 1];
        for (number, clause) in system.clauses.iter().enumerate() {
            definitions[clause.concludes().unwrap_or(count)].push(number);
        }
        definitions
            .iter_mut()
            .for_each(|clauses| clauses.rank_by(|&clause| system.clauses[clause].body.len()));
        let (facts, obligations, queue, guesses, runs, bound, pushing) = Default::default();
        Self {
            system: system.clone(),
            patience: if system
                .predicates
                .iter()
                .flat_map(|predicate| &predicate.parameters)
                .any(|&parameter| crate::functions::is_unbounded(terms, terms.sort(parameter)))
            {
                FEW_TICKS
            } else {
                TICKS
            },
            frames: Frames::new(terms, count),
            solvers: (0..system.clauses.len())
                .map(|clause| ClauseSolver::new(terms, system, clause))
                .collect(),
            definitions,
            facts,
            facts_of: vec![Vec::new(); count + 1],
            obligations,
            queue,
            guesses,
            ranges: Vec::new(),
            runs,
            aliases: (0..count).map(|_| Simplifier::default()).collect(),
            bound,
            pushing,
        }
    }

    /// How many lemmas it has learned.
    pub fn count(&self) -> usize {
        self.frames.lemmas.len()
    }

    /// For each predicate, the flag that most of its lemmas about numbers have in their cubes, unless it is known.
    pub fn common_flags(&self, terms: &Terms, known: &[Premise]) -> Vec<Premise> {
        let common = |(predicate, live): (usize, &Vec<usize>)| {
            let (mut counts, mut total) = (std::collections::BTreeMap::<TermId, usize>::new(), 0);
            for lemma in live
                .iter()
                .map(|&lemma| &self.frames.lemmas[lemma])
                .filter(|lemma| lemma.level < ALWAYS)
            {
                let flags = Vec::from_iter(
                    lemma
                        .cube
                        .iter()
                        .filter(|&&literal| terms.args(terms.strip_not(literal).0).is_empty()),
                );
                if flags.len() < lemma.cube.len() {
                    total += 1;
                    flags.into_iter().for_each(|&flag| *counts.entry(flag).or_default() += 1);
                }
            }
            counts.retain(|&flag, count| {
                *count >= MIN_FLAGGED.max(total / 3) && !known.contains(&(predicate, flag))
            });
            counts.into_iter().max_by_key(|entry| entry.1).map(|entry| (predicate, entry.0))
        };
        self.frames.live.iter().enumerate().filter_map(common).collect()
    }

    /// Takes a formula that holds of all reachable states.
    pub fn accept(&mut self, terms: &mut Terms, (predicate, formula): Premise) {
        let mut denial = terms.not(formula);
        if terms.op(denial) == seqsolve_ir::Op::Exists {
            let lambda = terms.args(denial)[0];
            let Some(Ok(body)) = self
                .frames
                .positions
                .get(..terms.domain(lambda).len())
                .map(|positions| terms.beta(lambda, positions))
            else {
                return;
            };
            denial = body;
        }
        if crate::syntax::parts(terms, denial)
            .iter()
            .all(|&part| terms.op(part) != seqsolve_ir::Op::Lambda)
        {
            let cube = crate::syntax::conjuncts(terms, denial);
            self.frames.add(terms, predicate, &cube, ALWAYS);
        }
    }

    pub fn step(&mut self, terms: &mut Terms) -> Result<Option<Ending>, Reason> {
        let query = self.system.predicates.len();
        if self.frames.excluded_up_to(terms, query, &[]) == ALWAYS {
            return Ok(Some(Ending::Safe(self.needed_lemmas(terms)?)));
        } else if let Some(&fact) = self.facts_of[query].first() {
            let run = self.derivation(terms, fact, Vec::new(), &mut Map::default())?;
            return Ok(Some(run.map_or(Ending::Stuck, Ending::Unsafe)));
        } else if let Some((.., obligation)) = self.queue.pop_first() {
            return Ok(self.visit(terms, obligation)?.is_none().then_some(Ending::Stuck));
        } else if self.pushing.is_some() {
            self.push(terms)?;
        } else {
            self.bound = self.frames.excluded_up_to(terms, query, &[]);
            self.obligations.clear();
            self.open(Obligation {
                predicate: query,
                level: self.bound + 1,
                ..Obligation::default()
            });
            self.pushing = Some((0, Vec::new()));
            let mut ranges = std::mem::take(&mut self.ranges);
            ranges.retain(|range| {
                range.2 > 0 && self.frames.excluded_up_to(terms, range.0, &range.1) < ALWAYS
            });
            for (predicate, cube, rounds) in ranges.into_iter().rev().take(MAX_RANGES).rev() {
                self.guess(predicate, cube.clone(), self.bound, 3 * GUESS_VISITS);
                self.ranges.push((predicate, cube, rounds - 1));
            }
        }
        Ok(None)
    }

    fn open(&mut self, obligation: Obligation) {
        self.obligations.push(obligation);
        self.enqueue(self.obligations.len() - 1);
    }

    fn guess(&mut self, predicate: usize, cube: Vec<TermId>, level: usize, visits: usize) {
        self.guesses.push(visits);
        self.open(Obligation {
            predicate,
            cube,
            level,
            guess: Some(self.guesses.len() - 1),
            ..Obligation::default()
        });
    }

    /// Guesses a range, if an obligation reads an array as earlier ones did, but further on.
    fn widen(&mut self, terms: &mut Terms, predicate: usize, cube: &[TermId], level: usize) {
        let reads = terms
            .subterms(cube, |_| true)
            .iter()
            .any(|&part| terms.op(part) == seqsolve_ir::Op::ArraySelect);
        let range = (reads && self.frames.arity(terms, cube) == 0)
            .then(|| self.closure(terms, predicate, cube, true))
            .flatten();
        if let Some(range) = range.filter(|range| {
            self.ranges.iter().all(|known| (known.0, &known.1) != (predicate, range))
        }) {
            self.guess(predicate, range.clone(), level, 3 * GUESS_VISITS);
            self.ranges.push((predicate, range, RANGE_ROUNDS));
        }
    }

    fn enqueue(&mut self, number: usize) {
        self.queue.insert((self.obligations[number].level, self.obligations[number].depth, number));
    }

    fn check(&mut self, terms: &mut Terms, clause: usize, query: &Query) -> Result<Reply, Reason> {
        self.solvers[clause].check(terms, &self.system, &self.frames, query)
    }

    /// Why no clause leads into the cube, or else one that does, unless that is open.
    fn block(
        &mut self,
        terms: &mut Terms,
        predicate: usize,
        query: &Query,
    ) -> Result<Result<Blocking, Option<usize>>, Reason> {
        let mut all = Blocking::default();
        for position in 0..self.definitions[predicate].len() {
            let clause = self.definitions[predicate][position];
            match self.check(terms, clause, query)? {
                Reply::Blocked(Blocking { core, levels, sums }) => {
                    // A literal that is in no sum is needed as it is.
                    let alone = core
                        .iter()
                        .filter(|literal| !sums.iter().any(|sum| sum.0.contains(literal)));
                    all.sums.extend(alone.map(|&literal| (vec![literal], literal)));
                    all.core.extend(core);
                    all.levels.extend(levels);
                    all.sums.extend(sums);
                }
                Reply::Reached => return Ok(Err(Some(clause))),
                Reply::Open => return Ok(Err(None)),
            }
        }
        all.core.sort_unstable();
        all.core.dedup();
        Ok(Ok(all))
    }

    /// Gives nothing if the search cannot go on.
    fn visit(&mut self, terms: &mut Terms, number: usize) -> Result<Option<()>, Reason> {
        let Obligation { predicate, cube, level, has_advanced, guess, .. } =
            self.obligations[number].clone();
        if let Some(guess) = guess {
            let Some(left) = self.guesses[guess].checked_sub(1) else { return Ok(Some(())) };
            self.guesses[guess] = left;
        }
        self.obligations[number].has_advanced = false;
        if has_advanced && self.reach_from_facts(terms, number)? {
            return Ok(Some(()));
        }
        let mut excluded = self.frames.excluded_up_to(terms, predicate, &cube);
        if excluded < level {
            let ticks = if guess.is_some() { FEW_TICKS } else { self.patience };
            match self.block(
                terms,
                predicate,
                &Query { cube: &cube, level: level - 1, is_inductive: false, given: &[], ticks },
            )? {
                Ok(blocking) => excluded = self.learn(terms, number, blocking)?,
                Err(Some(clause)) => {
                    return Ok(self.descend(terms, number, clause)?.or(guess.map(drop)));
                }
                Err(None) => return Ok(guess.map(drop)),
            }
        }
        // Trying it again higher up finds runs that are longer than the bound.
        if guess.is_none() && excluded <= self.bound {
            self.obligations[number].level = excluded + 1;
            self.enqueue(number);
        }
        Ok(Some(()))
    }

    /// Adds a lemma that excludes an obligation, and gives its level.
    fn learn(
        &mut self,
        terms: &mut Terms,
        number: usize,
        blocking: Blocking,
    ) -> Result<usize, Reason> {
        let Obligation { predicate, level, .. } = self.obligations[number];
        let (cube, reached) = self.generalise(terms, predicate, level, blocking)?;
        let is_new = self
            .frames
            .add(terms, predicate, &cube, reached)
            .is_some_and(|lemma| lemma + 1 == self.frames.lemmas.len());
        if let Some(cube) = is_new.then(|| self.closure(terms, predicate, &cube, false)).flatten() {
            let query = Query {
                cube: &cube,
                level: level - 1,
                is_inductive: true,
                given: &[],
                ticks: FEW_TICKS,
            };
            if let Ok(blocking) = self.block(terms, predicate, &query)? {
                let (cube, reached) = self.generalise(terms, predicate, level, blocking)?;
                self.frames.add(terms, predicate, &cube, reached);
            } else {
                self.guess(predicate, cube, level, GUESS_VISITS);
            }
        }
        Ok(reached)
    }
}
