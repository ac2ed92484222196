//! Reachable states, from random walks. Each knows how it was derived.

use super::choices::Choices;
use super::firing::Firing;
use super::value::Value;
use crate::system::System;
use rand::Rng;
use rand::seq::{IndexedRandom, SliceRandom};
use seqsolve_ir::{Op, Rank, Set, Terms};
use std::hash::BuildHasher;
use std::rc::Rc;

/// The most states of one predicate that are kept, and of all that are known to have been seen.
const MAX_KEPT: usize = 4000;
const MAX_SEEN: usize = 1 << 21;
const SIZES: [usize; 12] = [0, 1, 2, 2, 3, 3, 3, 4, 4, 5, 5, 6];
/// One walk in so many is larger, and longer.
const LONG_WALKS: u64 = 48;
/// The most clauses that are tried backwards for the premises of one step.
const MAX_CALLS: usize = 200;
const MAX_SIZE: usize = 2000;

/// One application of a clause.
pub(crate) struct Derivation {
    pub clause: usize,
    pub premises: Vec<Rc<Derivation>>,
    /// Those of the clause's variables.
    pub values: Vec<Value>,
    /// The arguments of its head.
    pub state: Vec<Value>,
    /// The steps of the whole tree.
    pub steps: usize,
    /// If there is one, it stands for many steps, and has no values.
    pub repetition: Option<Box<Repetition>>,
}

/// Many turns of a loop, whose values are polynomials in their number.
pub(crate) struct Repetition {
    pub count: seqsolve_ir::Rational,
    /// The first three.
    pub turns: Vec<Rc<Derivation>>,
}

impl Derivation {
    pub fn new(
        clause: usize,
        premises: Vec<Rc<Self>>,
        values: Vec<Value>,
        state: Vec<Value>,
    ) -> Rc<Self> {
        let steps = premises.iter().fold(1, |sum, premise| premise.steps.saturating_add(sum));
        Rc::new(Self { clause, premises, values, state, steps, repetition: None })
    }

    /// Its distinct steps, each after those that it uses.
    pub fn in_order(last: &Rc<Self>) -> Vec<&Rc<Self>> {
        let (mut pending, mut order, mut seen) = (vec![(last, false)], Vec::new(), Set::default());
        while let Some((step, is_ready)) = pending.pop() {
            if is_ready {
                order.push(step);
            } else if seen.insert(Rc::as_ptr(step)) {
                pending.push((step, true));
                pending.extend(step.premises.iter().rev().map(|premise| (premise, false)));
            }
        }
        order
    }
}

pub(crate) struct Samples {
    pub firing: Firing,
    /// By predicate, some of its distinct states.
    pub states: Vec<Vec<Rc<Derivation>>>,
    /// A derivation of `false`.
    pub failure: Option<Rc<Derivation>>,
    /// How many distinct states have been met.
    pub count: usize,
    seen: Set<u64>,
    /// By predicate, the clauses that have it as a premise, each with its position there.
    uses: Vec<Vec<(usize, usize)>>,
    /// By predicate, the clauses that conclude it.
    definitions: Vec<Vec<usize>>,
    longest_literal: usize,
    walks: u64,
    /// A walk that has gone far past the ticks of its turn ends.
    last_tick: u64,
}

impl Samples {
    pub fn new(terms: &Terms, system: &System, seed: u64) -> Self {
        let mut uses = vec![Vec::new(); system.predicates.len()];
        let mut definitions = vec![Vec::new(); uses.len()];
        for (index, clause) in system.clauses.iter().enumerate() {
            clause.concludes().into_iter().for_each(|predicate| definitions[predicate].push(index));
            for (position, premise) in clause.body.iter().enumerate() {
                uses[premise.predicate].push((index, position));
            }
        }
        let words = system.parts(terms).into_iter().filter(|&part| terms.op(part) == Op::Word);
        Self {
            firing: Firing::new(Choices::new(terms, system, seed)),
            states: vec![Vec::new(); uses.len()],
            failure: None,
            count: 0,
            seen: Set::default(),
            uses,
            definitions,
            longest_literal: words.map(|word| terms.args(word).len()).max().unwrap_or(0),
            walks: 0,
            last_tick: u64::MAX,
        }
    }

    /// Walks for about so many ticks, or until `false` is derived.
    pub fn explore(&mut self, terms: &mut Terms, system: &System, ticks: u64) {
        let last = terms.meter().ticks() + ticks;
        self.last_tick = last + ticks;
        let facts = Vec::from_iter(
            (0..system.clauses.len()).filter(|&clause| system.clauses[clause].body.is_empty()),
        );
        while self.failure.is_none() && terms.meter().ticks() < last && terms.poll().is_ok() {
            self.walks += 1;
            let dice = &mut self.firing.choices.dice;
            let size = match self.walks % LONG_WALKS {
                0 => {
                    (4 << (self.walks / LONG_WALKS).trailing_zeros().min(9)).min(MAX_SIZE)
                        + dice.random_range(3..8)
                }
                _ => SIZES[dice.random_range(0..SIZES.len())],
            };
            let earlier = self.states.choose(dice).and_then(|states| states.choose(dice)).cloned();
            let (earlier, fact) =
                (earlier.filter(|_| size < 7 && dice.random_bool(0.5)), facts.choose(dice));
            self.firing.choices.vary(size);
            if let Some(start) = earlier.or_else(|| self.derive(terms, system, *fact?, Vec::new()))
            {
                self.walk(terms, system, start, 10 + 12 * size);
            }
        }
        self.last_tick = u64::MAX;
    }

    /// Follows random clauses. Each walk has its own favourites, so that some go far in one direction.
    pub fn walk(
        &mut self,
        terms: &mut Terms,
        system: &System,
        mut state: Rc<Derivation>,
        steps: usize,
    ) {
        let max_size = self.firing.choices.size + 3 + 2 * self.longest_literal;
        let (mut weights, mut repeats) = (Vec::new(), 0);
        for _ in 0..steps {
            let Some(predicate) = system.clauses[state.clause].concludes() else { return };
            let is_new = self.keep(predicate, &state);
            repeats = if is_new { 0 } else { repeats + 1 };
            if repeats > 30 || terms.meter().ticks() > self.last_tick || terms.poll().is_err() {
                return;
            }
            let (mut uses, dice) = (self.uses[predicate].clone(), &mut self.firing.choices.dice);
            if weights.is_empty() || dice.random_ratio(1, 12) {
                weights = (0..system.clauses.len().min(64))
                    .map(|_| 1 << (2 * dice.random_range(0..3)))
                    .collect();
            }
            uses.shuffle(dice);
            uses.retain(|&(clause, _)| {
                is_new || system.clauses[clause].head.is_some() || dice.random_ratio(1, 4)
            });
            uses.rank_by(|&(clause, _)| match system.clauses[clause].head {
                None => 0,
                Some(_) => 1 + dice.random_range(0..1024u32) * weights[clause % weights.len()],
            });
            let next = uses.into_iter().find_map(|(clause, position)| {
                let next = self.follow(terms, system, clause, position, &state)?;
                let is_small = next.state.iter().all(|value| value.size() <= max_size);
                (is_small
                    && (next.state != state.state
                        || system.clauses[clause].concludes() != Some(predicate)))
                .then_some(next)
            });
            let Some(next) = next else { return };
            state = next;
        }
    }

    /// Applies a clause with the state as its premise at this position.
    fn follow(
        &mut self,
        terms: &mut Terms,
        system: &System,
        clause: usize,
        position: usize,
        state: &Rc<Derivation>,
    ) -> Option<Rc<Derivation>> {
        self.firing.interpreter.bindings.clear();
        self.firing.interpreter.bind(&system.clauses[clause].body[position].args, &state.state);
        self.finish(terms, system, clause, Some((position, state)), &mut { MAX_CALLS })
    }

    /// Finds the clause's other premises and variables, given the values that the interpreter holds.
    fn finish(
        &mut self,
        terms: &mut Terms,
        system: &System,
        clause: usize,
        given: Option<(usize, &Rc<Derivation>)>,
        calls: &mut usize,
    ) -> Option<Rc<Derivation>> {
        let (applied, mut premises) = (&system.clauses[clause], Vec::new());
        for (position, premise) in applied.body.iter().enumerate() {
            if let Some((_, state)) = given.filter(|given| given.0 == position) {
                premises.push(Rc::clone(state));
                continue;
            }
            self.firing.propagate(terms, applied).then_some(())?;
            let (wanted, bindings) = (
                self.firing.interpreter.values(terms, &premise.args),
                std::mem::take(&mut self.firing.interpreter.bindings),
            );
            let found = self.call(terms, system, premise.predicate, &wanted, calls)?;
            self.firing.interpreter.bindings = bindings;
            self.firing.interpreter.bind(&premise.args, &found.state);
            premises.push(found);
        }
        let state = self.firing.complete(terms, applied)?;
        Some(self.derived(terms, system, clause, premises, state))
    }

    /// A state that has the values which are known, as a procedure would compute it from its inputs.
    fn call(
        &mut self,
        terms: &mut Terms,
        system: &System,
        predicate: usize,
        wanted: &[Value],
        calls: &mut usize,
    ) -> Option<Rc<Derivation>> {
        let fits = |found: &Rc<Derivation>| {
            found
                .state
                .iter()
                .zip(wanted)
                .all(|(value, wanted)| value.equals(wanted) != Some(false))
        };
        let (states, dice) = (&self.states[predicate], &mut self.firing.choices.dice);
        // The first states are the smallest, and most likely to fit.
        let sample = |_| states[..states.len().min(1 << dice.random_range(0..12))].choose(dice);
        if let Some(found) = (0..8).filter_map(sample).find(|found| fits(found)) {
            return Some(Rc::clone(found));
        }
        let mut clauses = self.definitions[predicate].clone();
        clauses.shuffle(&mut self.firing.choices.dice);
        clauses.into_iter().find_map(|clause| {
            *calls = calls.checked_sub(1).filter(|_| terms.meter().ticks() <= self.last_tick)?;
            self.firing.interpreter.bindings.clear();
            let mut args = system.clauses[clause].head.as_ref()?.args.iter().zip(wanted);
            args.all(|(&arg, value)| !value.is_known() || self.firing.require(terms, arg, value))
                .then_some(())?;
            self.finish(terms, system, clause, None, calls).filter(fits)
        })
    }

    /// Applies a clause to these premises, if values for its other variables are found.
    pub fn derive(
        &mut self,
        terms: &mut Terms,
        system: &System,
        clause: usize,
        premises: Vec<Rc<Derivation>>,
    ) -> Option<Rc<Derivation>> {
        let states = Vec::from_iter(premises.iter().map(|premise| &premise.state[..]));
        let state = self.firing.fire(terms, &system.clauses[clause], &states)?;
        Some(self.derived(terms, system, clause, premises, state))
    }

    /// The same, with these values for as many variables as the premises leave open.
    pub fn repeat(
        &mut self,
        terms: &mut Terms,
        system: &System,
        clause: usize,
        premises: Vec<Rc<Derivation>>,
        values: &[Value],
    ) -> Option<Rc<Derivation>> {
        let (interpreter, applied) = (&mut self.firing.interpreter, &system.clauses[clause]);
        interpreter.bindings.clear();
        interpreter.bind(&applied.variables, values);
        applied
            .body
            .iter()
            .zip(&premises)
            .for_each(|(premise, from)| interpreter.bind(&premise.args, &from.state));
        let state = self.firing.complete(terms, applied)?;
        Some(self.derived(terms, system, clause, premises, state))
    }

    fn derived(
        &mut self,
        terms: &mut Terms,
        system: &System,
        clause: usize,
        premises: Vec<Rc<Derivation>>,
        state: Vec<Value>,
    ) -> Rc<Derivation> {
        terms.meter().spend(900 + 15 * state.iter().map(Value::weight).sum::<u64>());
        let values = self.firing.interpreter.values(terms, &system.clauses[clause].variables);
        let derivation = Derivation::new(clause, premises, values, state);
        if system.clauses[clause].head.is_none()
            && self.failure.as_ref().is_none_or(|known| derivation.steps < known.steps)
        {
            self.failure = Some(Rc::clone(&derivation));
        }
        derivation
    }

    /// Tells whether the state is new.
    pub fn keep(&mut self, predicate: usize, derivation: &Rc<Derivation>) -> bool {
        if self.seen.len() >= MAX_SEEN {
            self.seen.clear();
        }
        if !self.seen.insert(rustc_hash::FxBuildHasher.hash_one((predicate, &derivation.state))) {
            return false;
        }
        self.count += 1;
        let (states, dice) = (&mut self.states[predicate], &mut self.firing.choices.dice);
        // A long walk would crowd out the others.
        if derivation.steps > 40 && !dice.random_ratio(40, derivation.steps.min(1 << 20) as u32) {
        } else if states.len() < MAX_KEPT {
            states.push(Rc::clone(derivation));
        } else if dice.random_ratio(1, 4) {
            states[dice.random_range(MAX_KEPT / 4..MAX_KEPT)] = Rc::clone(derivation);
        }
        true
    }
}
