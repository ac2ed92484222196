//! Tries automata against the samples, then by running the clauses on what they accept, and last by proof.

use super::alphabet::Alphabet;
use super::dfa::{Dfa, Word};
use super::identification::{Identification, Implication, Outcome};
use super::reachable::{Reachable, merged};
use super::rendering::Renderer;
use crate::bounded::steps::Question;
use crate::proof::{Invariant, Prover, Verdict};
use crate::run::value::Value;
use crate::variant::Variant;
use rand::Rng;
use rand::seq::IndexedRandom;
use seqsolve_engine::Reason;
use seqsolve_ir::{Rank, Set, Terms};

const MAX_STATES: usize = 64;
/// The most reachable words that are listed, and their greatest length.
const MAX_WORDS: usize = 40_000;
const MAX_LISTED_LENGTH: usize = 20;
const MAX_LETTERS: usize = 48;
const MAX_CONTROLS: usize = 64;
/// The implications that one automaton is answered with.
const BATCH: usize = 4;
/// How many words are run before a proof is tried, and the greatest length among them.
const TESTS: usize = 250;
const MAX_LENGTH: usize = 12;
const SOLVING_TICKS: u64 = 20_000;
/// The search for the smallest automaton has so many ticks to itself.
const LISTING_DELAY: u64 = 40_000;
const STEP_TICKS: u64 = 400_000;

pub(crate) enum Ending {
    Proved(Invariant),
    /// These letters cannot tell the states apart, or a step cannot be decided.
    Stuck,
}

pub(crate) struct Learner {
    alphabet: Alphabet,
    /// Of the samples, shortest first.
    reachable: Vec<Word>,
    /// By control, some samples. Their other arguments go with any word.
    settings: Vec<Vec<Vec<Value>>>,
    /// By predicate and tape, elements of the samples.
    elements: Vec<Vec<Vec<Value>>>,
    implications: Vec<Implication>,
    /// How many of them the present automaton was made to satisfy.
    known: usize,
    identification: Identification,
    listed: Reachable,
    /// The ticks of the search for the smallest automaton, and of that by listing, which may end.
    spent: [u64; 2],
    /// The names of the script, which no automaton may have.
    taken: Set<String>,
}

impl Learner {
    pub fn new(
        terms: &mut Terms,
        variant: &mut Variant,
        choice: Option<usize>,
        taken: Set<String>,
    ) -> Option<Self> {
        let (mut alphabet, mut reachable, mut seen) =
            (Alphabet::new(terms, variant, choice)?, Vec::new(), Set::default());
        let (mut settings, mut elements) = (Vec::new(), Vec::new());
        for (predicate, samples) in variant.samples.states.iter().enumerate() {
            let mut met =
                vec![std::collections::BTreeSet::new(); alphabet.readings[predicate].tapes.len()];
            for sample in samples.iter().take(600) {
                let word = alphabet.word(terms, predicate, &sample.state);
                settings.resize(alphabet.controls.len(), Vec::new());
                settings[word.control].push(sample.state.clone());
                reachable.extend(seen.insert(word.clone()).then_some(word));
                for (met, tape) in met.iter_mut().zip(&alphabet.readings[predicate].tapes) {
                    met.extend(
                        sample.state[tape.position].elements().into_iter().flatten().cloned(),
                    );
                }
            }
            elements.push(met.into_iter().map(Vec::from_iter).collect());
        }
        reachable.rank_by(|word| word.letters.len());
        let identification = Identification::new(terms.meter(), [2, 0, 0]);
        Some(Self {
            alphabet,
            reachable,
            settings,
            elements,
            implications: Vec::new(),
            known: 0,
            identification,
            listed: Reachable::default(),
            spent: [0, LISTING_DELAY],
            taken,
        })
    }

    pub fn step(
        &mut self,
        terms: &mut Terms,
        variant: &mut Variant,
        prover: &mut Prover,
    ) -> Result<Option<Ending>, Reason> {
        let (before, lists) = (terms.meter().ticks(), self.spent[1] / 2 < self.spent[0]);
        self.known = self.implications.len();
        let ending = if lists {
            self.try_reachable(terms, variant, prover)
        } else {
            self.try_smallest(terms, variant, prover)
        };
        let spent = &mut self.spent[usize::from(lists)];
        *spent = spent.saturating_add(terms.meter().ticks() - before);
        ending
    }

    fn try_reachable(
        &mut self,
        terms: &mut Terms,
        variant: &mut Variant,
        prover: &mut Prover,
    ) -> Result<Option<Ending>, Reason> {
        if self.listed.words.len() > MAX_WORDS || self.listed.length > MAX_LISTED_LENGTH {
            self.spent[1] = u64::MAX;
            return Ok(None);
        } else if !self.listed.close(terms, variant, &mut self.alphabet, SOLVING_TICKS) {
            return Ok(None);
        }
        terms.meter().spend(2000 * self.listed.words.len() as u64);
        let size = [MAX_STATES, self.alphabet.controls.len(), self.alphabet.letters.len()];
        let dfa = merged(self.listed.words.iter(), self.listed.length, size);
        self.listed.lengthen(terms, variant, &mut self.alphabet);
        let Some(dfa) = dfa.filter(|dfa| self.reachable.iter().all(|word| dfa.accepts(word)))
        else {
            return Ok(None);
        };
        self.judge(terms, variant, prover, &dfa)
    }

    fn judge(
        &mut self,
        terms: &mut Terms,
        variant: &mut Variant,
        prover: &mut Prover,
        dfa: &Dfa,
    ) -> Result<Option<Ending>, Reason> {
        self.test(terms, variant, dfa);
        if self.implications.len() > self.known {
            Ok(None)
        } else {
            self.prove(terms, variant, prover, dfa)
        }
    }

    fn try_smallest(
        &mut self,
        terms: &mut Terms,
        variant: &mut Variant,
        prover: &mut Prover,
    ) -> Result<Option<Ending>, Reason> {
        let size = [
            self.identification.size[0],
            self.alphabet.controls.len(),
            self.alphabet.letters.len(),
        ];
        if size[0] > MAX_STATES || size[1] > MAX_CONTROLS || size[2] > MAX_LETTERS {
            return Ok(Some(Ending::Stuck));
        } else if size != self.identification.size {
            self.identification = Identification::new(terms.meter(), size);
        }
        let dfa = match self.identification.solve(&self.implications, SOLVING_TICKS) {
            Outcome::Found(dfa) => dfa,
            Outcome::Paused => return Ok(None),
            Outcome::TooFewStates => {
                self.identification =
                    Identification::new(terms.meter(), [size[0] + 1, size[1], size[2]]);
                return Ok(self.is_contradictory().then_some(Ending::Stuck));
            }
        };
        let missed = self.reachable.iter().filter(|word| !dfa.accepts(word)).take(BATCH / 2);
        self.implications.extend(
            missed.map(|word| Implication { premises: Vec::new(), conclusion: Some(word.clone()) }),
        );
        terms.meter().spend(40 * self.reachable.len() as u64);
        self.judge(terms, variant, prover, &dfa)
    }

    /// Whether no automaton at all satisfies the implications.
    fn is_contradictory(&self) -> bool {
        let mut accepted = Set::from_iter(self.reachable.iter().map(Some));
        loop {
            let (before, is_due) = (accepted.len(), |implication: &&Implication| {
                implication.premises.iter().all(|word| accepted.contains(&Some(word)))
            });
            accepted.extend(Vec::from_iter(
                self.implications
                    .iter()
                    .filter(is_due)
                    .map(|implication| implication.conclusion.as_ref()),
            ));
            if accepted.len() == before {
                return accepted.contains(&None);
            }
        }
    }

    /// A random state whose word is accepted and has this length.
    fn accepted_state(
        &mut self,
        terms: &mut Terms,
        variant: &mut Variant,
        dfa: &Dfa,
        predicate: usize,
        length: usize,
    ) -> Option<Vec<Value>> {
        let dice = &mut variant.samples.firing.choices.dice;
        let controls = Vec::from_iter(
            (0..self.settings.len())
                .filter(|&control| self.alphabet.controls[control].0 == predicate),
        );
        let control = *controls.choose(dice)?;
        let mut state = self.settings[control].choose(dice)?.clone();
        // Each place of the word, with the letters that may stand there. All but a separator has a tape and an element.
        let (mut places, mut left) = (Vec::new(), length);
        for (tape, elements) in self.elements[predicate].iter().enumerate() {
            let position = self.alphabet.readings[predicate].tapes[tape].position;
            let mut pool = Vec::from_iter(elements.choose_multiple(dice, 12).cloned());
            pool.extend(state[position].elements()?.iter().take(4).cloned());
            let letters = self.alphabet.letters_of(terms, (predicate, tape), &state, &pool);
            let count = if tape + 1 == self.elements[predicate].len() {
                left
            } else {
                dice.random_range(0..=left)
            };
            places
                .extend((tape > 0).then(|| vec![(self.alphabet.separator(predicate, tape), None)]));
            let choices = Vec::from_iter(
                letters.into_iter().zip(pool.into_iter().map(|element| Some((position, element)))),
            );
            places.extend(std::iter::repeat_n(choices, count));
            (state[position], left) = (Value::Sequence([].into()), left - count);
        }
        // For each count of last places, the states from which they can be accepted.
        let mut ends = vec![Vec::from_iter((0..dfa.size()).map(|end| dfa.is_final(control, end)))];
        for (count, choices) in places.iter().rev().enumerate() {
            ends.push(
                (0..dfa.size())
                    .map(|from| choices.iter().any(|choice| ends[count][dfa.next(from, choice.0)]))
                    .collect(),
            );
        }
        terms.meter().spend(2000 + 40 * (places.len() * dfa.size()) as u64);
        let mut current = Some(dfa.initial(control)).filter(|&start| ends[places.len()][start])?;
        for (choices, ends) in places.iter().zip(ends.iter().rev().skip(1)) {
            let (letter, element) =
                Vec::from_iter(choices.iter().filter(|choice| ends[dfa.next(current, choice.0)]))
                    .choose(dice)
                    .copied()?;
            current = dfa.next(current, *letter);
            if let Some((position, element)) = element {
                state[*position] = Value::Sequence(
                    state[*position].elements()?.iter().chain([element]).cloned().collect(),
                );
            }
        }
        Some(state)
    }

    fn test(&mut self, terms: &mut Terms, variant: &mut Variant, dfa: &Dfa) {
        let mut seen = Set::default();
        for test in 0..TESTS {
            if self.implications.len() >= self.known + BATCH || terms.poll().is_err() {
                return;
            }
            let predicate = test % self.elements.len();
            let length = variant.samples.firing.choices.dice.random_range(0..=2)
                + (MAX_LENGTH - 2) * test / TESTS;
            let Some(state) = self
                .accepted_state(terms, variant, dfa, predicate, length)
                .filter(|state| seen.insert((predicate, state.clone())))
            else {
                continue;
            };
            for index in 0..variant.system.clauses.len() {
                let body = Vec::from_iter(
                    variant.system.clauses[index].body.iter().map(|premise| premise.predicate),
                );
                if body.first() != Some(&predicate) {
                    continue;
                }
                let others = body[1..].iter().map(|&other| {
                    self.accepted_state(terms, variant, dfa, other, test % (length + 1))
                });
                let Some(states) =
                    [Some(state.clone())].into_iter().chain(others).collect::<Option<Vec<_>>>()
                else {
                    continue;
                };
                let lent = Vec::from_iter(states.iter().map(|state| &state[..]));
                if let Some(conclusion) =
                    variant.samples.firing.fire(terms, &variant.system.clauses[index], &lent)
                {
                    self.note(terms, variant, dfa, index, (&states, &conclusion));
                }
            }
        }
    }

    /// Adds the implication of a step, if the automaton does not satisfy it.
    fn note(
        &mut self,
        terms: &mut Terms,
        variant: &Variant,
        dfa: &Dfa,
        clause: usize,
        (states, result): (&[Vec<Value>], &[Value]),
    ) {
        let clause = &variant.system.clauses[clause];
        let conclusion =
            clause.concludes().map(|predicate| self.alphabet.word(terms, predicate, result));
        if !conclusion.as_ref().is_some_and(|word| dfa.accepts(word)) {
            let premises = clause
                .body
                .iter()
                .zip(states)
                .map(|(premise, state)| self.alphabet.word(terms, premise.predicate, state))
                .collect();
            let implication = Implication { premises, conclusion };
            if implication.premises.iter().all(|word| dfa.accepts(word))
                && !self.implications[self.known..].contains(&implication)
            {
                self.implications.push(implication);
            }
        }
    }

    fn prove(
        &mut self,
        terms: &mut Terms,
        variant: &mut Variant,
        prover: &mut Prover,
        dfa: &Dfa,
    ) -> Result<Option<Ending>, Reason> {
        let (alphabet, system, names) = (&self.alphabet, &variant.system, self.taken.clone());
        let lemmas = Renderer { alphabet, dfa, system, names, memberships: Default::default() }
            .lemmas(terms);
        let mut steps = Vec::new();
        for index in 0..variant.system.clauses.len() {
            let goal = variant.system.clauses[index]
                .concludes()
                .map(|predicate| lemmas.iter().find(|lemma| lemma.0 == predicate));
            if goal == Some(None) {
                continue;
            }
            let question = Question {
                premises: &lemmas,
                goal: goal.flatten().map(|lemma| lemma.1),
                is_local: false,
            };
            match prover.prove_step(terms, index, &question, STEP_TICKS)? {
                Verdict::Proved(step) => steps.push(step),
                Verdict::Open => return Ok(Some(Ending::Stuck)),
                Verdict::Fails(counterexample) => {
                    self.note(
                        terms,
                        variant,
                        dfa,
                        index,
                        (&counterexample.premises, &counterexample.conclusion),
                    );
                    variant.follow(terms, index, &counterexample);
                    let is_informed = self.implications.len() > self.known;
                    return Ok((!is_informed).then_some(Ending::Stuck));
                }
            }
        }
        Ok(Some(Ending::Proved(Invariant::new(lemmas, steps))))
    }
}
