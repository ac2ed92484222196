//! One attempt to learn an invariant from one vocabulary.

mod proving;
mod separating;

use super::cubes::{Cube, Signature, signature};
use super::guessing::Guesser;
use super::obligations::{Obligation, Obligations, Strength};
use super::rendering::Denial;
use super::table::View;
use super::vocabulary::{Breadth, Vocabulary};
use crate::bounded::steps::{Counterexample, Outcome, Premise, Question, StepChecker};
use crate::instances::is_positional;
use crate::proof::{Invariant, Prover, Step};
use crate::run::interpreter::Interpreter;
use crate::syntax;
use crate::variant::Variant;
use rand::seq::IndexedRandom;
use seqsolve_engine::Reason;
use seqsolve_ir::{Map, Op, Rank, Set, TermId, Terms};

/// The bounds on lengths: for the search, for a look before the proof, and after a proof has failed.
const BOUNDS: [usize; 3] = [3, 4, 6];
/// How many samples of a predicate suggest atoms, and how many start its table.
const GUESSING_SAMPLES: usize = 120;
const FIRST_SAMPLES: usize = 60;

/// The limits of one attempt.
#[derive(Clone, Copy)]
pub(crate) struct Effort {
    pub breadth: Breadth,
    pub max_cost: u32,
    pub max_arity: usize,
    /// The ticks for one cube, and for one step's check or proof.
    pub cube_ticks: u64,
    pub step_ticks: u64,
}

/// What is known of one predicate.
struct Knowledge {
    vocabulary: Vocabulary,
    /// States that every lemma must allow.
    table: Vec<View>,
    /// The states that lemmas were sought against.
    targets: Vec<Vec<View>>,
    banned: Set<Signature>,
}

#[derive(Clone)]
struct Lemma {
    /// A hint has none.
    cube: Option<Cube>,
    regex: Option<TermId>,
}

pub(crate) enum Ending {
    Proved(Invariant),
    /// A query can be violated from a state that no lemma excludes.
    Stuck,
}

pub(crate) struct Learner {
    effort: Effort,
    knowledge: Vec<Knowledge>,
    lemmas: Map<Premise, Lemma>,
    /// Each is set aside only once.
    retired: Set<Premise>,
    /// They are assumed until they are broken.
    hints: Vec<Premise>,
    obligations: Obligations,
    checkers: Map<(usize, usize), StepChecker>,
    proofs: Map<Obligation, Step>,
    /// By clause, whether its obligations are checked at the indices that it reads, unless they are switched.
    is_local: Vec<bool>,
    /// How often each has been switched between that and all positions.
    switches: Map<Obligation, u8>,
    /// The bound at which counterexamples are sought.
    bound: usize,
    uses_regexes: bool,
    has_tried_both_forms: bool,
    is_minimal: bool,
    interpreter: Interpreter,
    /// The last step that broke a lemma for good: its clause, the lemma, and the states.
    pub broken: Option<(Obligation, Counterexample)>,
}

impl Learner {
    pub fn new(
        terms: &mut Terms,
        variant: &mut Variant,
        hints: &[Premise],
        effort: Effort,
    ) -> Self {
        let mut knowledge = Vec::new();
        for (predicate, states) in variant.samples.states.iter().enumerate() {
            let (survey, breadth) = (&mut variant.survey, effort.breadth);
            let mut vocabulary = Vocabulary::new(
                terms,
                survey,
                predicate,
                &variant.system.predicates[predicate].parameters,
                breadth,
            );
            let chosen = states.choose_multiple(
                &mut variant.samples.firing.choices.dice,
                GUESSING_SAMPLES << breadth.level.min(2),
            );
            let states = Vec::from_iter(chosen.map(|derivation| &derivation.state[..]));
            Guesser { terms, survey, vocabulary: &mut vocabulary, states: states.clone(), breadth }
                .guess();
            let mut known = Knowledge {
                vocabulary,
                table: Vec::new(),
                targets: Vec::new(),
                banned: Set::default(),
            };
            for (seed, state) in states.into_iter().take(FIRST_SAMPLES).enumerate() {
                let views = known.views(terms, &mut Interpreter::default(), state, None, seed);
                known.table.extend(views);
            }
            knowledge.push(known);
        }
        let (obligations, checkers, proofs, mut interpreter): (_, _, _, Interpreter) =
            Default::default();
        let mut kept = hints.to_vec();
        kept.retain(|&(predicate, hint)| {
            variant.samples.states[predicate].iter().take(GUESSING_SAMPLES).all(|sample| {
                interpreter.bind(&variant.system.predicates[predicate].parameters, &sample.state);
                interpreter.holds(terms, hint) != Some(false)
            })
        });
        Self {
            effort,
            knowledge,
            lemmas: hints.iter().map(|&hint| (hint, Lemma { cube: None, regex: None })).collect(),
            retired: Set::default(),
            hints: kept,
            obligations,
            checkers,
            proofs,
            is_local: variant
                .system
                .clauses
                .iter()
                .map(|clause| is_positional(terms, clause, false))
                .collect(),
            switches: Map::default(),
            bound: BOUNDS[0],
            uses_regexes: variant.survey.has_memberships,
            has_tried_both_forms: false,
            is_minimal: false,
            interpreter,
            broken: None,
        }
    }

    /// Works on one obligation.
    pub fn step(
        &mut self,
        terms: &mut Terms,
        variant: &mut Variant,
        prover: &mut Prover,
    ) -> Result<Option<Ending>, Reason> {
        let (lemmas, obligations) = self.obligations.closure(&variant.system, &[None]);
        // A fact refutes a lemma soonest.
        let urgency = |&obligation: &Obligation| {
            (
                self.obligations.strength(obligation),
                !variant.system.clauses[obligation.0].body.is_empty(),
            )
        };
        let next = obligations
            .iter()
            .copied()
            .min_by_key(urgency)
            .filter(|&next| self.obligations.strength(next) < Strength::Proved);
        let Some(obligation) = next else {
            return Ok(Some(Ending::Proved(self.invariant(terms, variant, &lemmas, &obligations))));
        };
        let mut premises = lemmas.clone();
        premises.extend(self.hints.iter().filter(|hint| !lemmas.contains(hint)));
        let bound = match self.obligations.strength(obligation) {
            Strength::Bounded(bound) if bound >= BOUNDS[1] && !self.is_minimal => {
                self.is_minimal = true;
                return self.minimise(terms, variant, &lemmas).map(|()| None);
            }
            Strength::Bounded(bound) if bound >= BOUNDS[1] => {
                return self.prove(terms, variant, prover, obligation, premises);
            }
            Strength::Bounded(_) => BOUNDS[1],
            _ => self.bound,
        };
        let earlier = self.obligations.premises(obligation).to_vec();
        let mut outcome = Outcome::Open;
        if self.obligations.strength(obligation) > Strength::Open {
            outcome = self.check(terms, variant, obligation, &earlier, bound)?;
        }
        if !matches!(outcome, Outcome::Holds(_)) {
            outcome = self.check(terms, variant, obligation, &premises, bound)?;
        }
        let is_global = |terms: &Terms, lemmas: &[Premise]| {
            lemmas.iter().chain(&obligation.1).any(|lemma| speaks_of_wholes(terms, lemma.1))
        };
        if matches!(outcome, Outcome::Fails(_))
            && self.is_local(obligation)
            && !self.switches.contains_key(&obligation)
            && is_global(terms, &premises)
        {
            // What is said of a whole sequence may need instances anywhere.
            self.switches.insert(obligation, 1);
            match self.check(terms, variant, obligation, &premises, bound)? {
                Outcome::Holds(core) if is_global(terms, &core) => outcome = Outcome::Holds(core),
                _ => drop(self.switches.remove(&obligation)),
            }
        }
        match outcome {
            Outcome::Holds(core) => self.obligations.set_core(obligation, bound, core),
            Outcome::Fails(counterexample) => {
                self.bound = bound;
                return Ok(self.exclude(terms, variant, obligation, counterexample));
            }
            Outcome::Open => return self.prove(terms, variant, prover, obligation, premises),
        }
        Ok(None)
    }

    fn check(
        &mut self,
        terms: &mut Terms,
        variant: &Variant,
        (clause, goal): Obligation,
        premises: &[Premise],
        bound: usize,
    ) -> Result<Outcome, Reason> {
        let (system, applied) = (&variant.system, &variant.system.clauses[clause]);
        let has_sequences =
            applied.variables.iter().any(|&variable| syntax::is_sequence(terms, variable));
        let bound = if has_sequences { bound } else { BOUNDS[0] };
        let question = Question {
            premises,
            goal: goal.map(|lemma| lemma.1),
            is_local: has_sequences && self.is_local((clause, goal)),
        };
        let checker = self
            .checkers
            .entry((clause, bound))
            .or_insert_with(|| StepChecker::new(terms, applied, bound));
        checker.check(terms, system, applied, &question, self.effort.step_ticks)
    }

    fn is_local(&self, obligation: Obligation) -> bool {
        self.is_local[obligation.0] != (self.switches.get(&obligation) == Some(&1))
    }

    /// Has the obligation checked in the other way.
    fn switch(&mut self, obligation: Obligation) {
        *self.switches.entry(obligation).or_default() += 1;
        self.obligations.set(
            obligation,
            Strength::Open,
            self.obligations.premises(obligation).to_vec(),
        );
    }

    /// Takes out each lemma that the others can do without.
    fn minimise(
        &mut self,
        terms: &mut Terms,
        variant: &Variant,
        lemmas: &[Premise],
    ) -> Result<(), Reason> {
        let mut order = lemmas.to_vec();
        order.rank_by(|lemma| {
            std::cmp::Reverse(self.lemmas[lemma].cube.as_ref().map_or(0, |cube| cube.cost))
        });
        'lemmas: for lemma in order {
            let (mut others, mut users) = self.obligations.closure(&variant.system, &[None]);
            others.retain(|&other| other != lemma);
            users.retain(|&user| {
                user.1 != Some(lemma) && self.obligations.premises(user).contains(&lemma)
            });
            let mut cores = Vec::new();
            for user in users {
                let Outcome::Holds(core) =
                    self.check(terms, variant, user, &others, self.bound.max(BOUNDS[1]))?
                else {
                    continue 'lemmas;
                };
                cores.push((user, core));
            }
            cores
                .into_iter()
                .for_each(|(user, core)| self.obligations.set_core(user, BOUNDS[1], core));
        }
        // A needless measure makes a proof far harder.
        for obligation in self.obligations.closure(&variant.system, &[None]).1 {
            for premise in self
                .obligations
                .premises(obligation)
                .to_vec()
                .into_iter()
                .filter(|premise| speaks_of_wholes(terms, premise.1))
                .collect::<Vec<_>>()
            {
                let mut others = self.obligations.premises(obligation).to_vec();
                others.retain(|&other| other != premise);
                if self.obligations.strength(obligation) < Strength::Proved
                    && let Outcome::Holds(core) =
                        self.check(terms, variant, obligation, &others, BOUNDS[1])?
                {
                    self.obligations.set_core(obligation, BOUNDS[1], core);
                }
            }
        }
        Ok(())
    }

    fn drop_lemma(&mut self, lemma: Premise) {
        if let Some(cube) = &self.lemmas[&lemma].cube {
            self.knowledge[lemma.0].banned.insert(signature(&cube.literals));
        }
        self.hints.retain(|&hint| hint != lemma);
        self.obligations.withdraw(lemma);
    }

    /// Adds a lemma against a premise of the counterexample, or else drops the lemma that it breaks.
    fn exclude(
        &mut self,
        terms: &mut Terms,
        variant: &mut Variant,
        obligation: Obligation,
        counterexample: Counterexample,
    ) -> Option<Ending> {
        self.is_minimal = false;
        let (clause, mut best) =
            (variant.system.clauses[obligation.0].clone(), None::<(usize, Cube)>);
        for (premise, state) in clause.body.iter().zip(&counterexample.premises) {
            let max_cost =
                best.as_ref().map_or(self.effort.max_cost, |best| best.1.cost.saturating_sub(1));
            let cube = self.separate(
                terms,
                variant,
                premise.predicate,
                (state, counterexample.positions.as_deref()),
                max_cost,
            );
            best = cube.map(|cube| (premise.predicate, cube)).or(best);
        }
        if let Some((predicate, cube)) = best {
            self.retire(variant, predicate, &cube);
            let denial = Denial::new(terms, &self.knowledge[predicate].vocabulary, &cube);
            let (lemma, mut premises) =
                ((predicate, denial.lemma(terms)), self.obligations.premises(obligation).to_vec());
            let regex = variant
                .survey
                .has_memberships
                .then(|| super::regexes::as_regex(terms, &denial))
                .flatten();
            self.lemmas.insert(lemma, Lemma { cube: Some(cube), regex });
            if premises.contains(&lemma) {
                // It was assumed, and so does not exclude what it seems to.
                self.drop_lemma(lemma);
            } else {
                premises.push(lemma);
                self.obligations.set(obligation, Strength::Open, premises);
            }
            return None;
        }
        variant.follow(terms, obligation.0, &counterexample);
        let has_sequences =
            counterexample.premises.iter().flatten().any(|value| value.elements().is_some());
        if has_sequences && counterexample.positions.is_some() && self.is_local(obligation) {
            self.switch(obligation);
            return None;
        }
        let Some(lemma) = obligation.1 else {
            self.broken = self.broken.take().or(Some((obligation, counterexample)));
            return Some(Ending::Stuck);
        };
        let known = &mut self.knowledge[lemma.0];
        let positions =
            counterexample.positions.as_deref().filter(|_| known.vocabulary.has_arrays(terms));
        let views =
            known.views(terms, &mut self.interpreter, &counterexample.conclusion, positions, 0);
        known.table.extend(views);
        self.drop_lemma(lemma);
        self.broken = Some((obligation, counterexample));
        None
    }

    /// How many lemmas it has tried.
    pub fn count(&self) -> usize {
        self.lemmas.len()
    }

    /// The hints that some step has broken.
    pub fn dropped_hints(&self) -> Vec<Premise> {
        let is_dropped = |(hint, lemma): (&Premise, &Lemma)| {
            (lemma.cube.is_none() && !self.hints.contains(hint)).then_some(*hint)
        };
        self.lemmas.iter().filter_map(is_dropped).collect()
    }
}

/// Whether a formula has more of a sequence than its length and the elements at its own positions.
fn speaks_of_wholes(terms: &Terms, formula: TermId) -> bool {
    let is_whole = |&part: &TermId| {
        !matches!(terms.op(part), Op::Nth | Op::Length)
            && terms.args(part).iter().any(|&arg| syntax::is_sequence(terms, arg))
    };
    let (parts, denial) = (syntax::parts(terms, formula), terms.strip_not(formula).0);
    parts.iter().any(|part| is_whole(part) || terms.op(*part) == Op::Exists && *part != denial)
}
