//! Proves the steps that hold on short sequences.

use super::{BOUNDS, Ending, Learner};
use crate::bounded::steps::{Counterexample, Outcome, Premise, Question};
use crate::lemmas::obligations::{Obligation, Strength};
use crate::proof::{Invariant, Prover, Verdict};
use crate::syntax;
use crate::variant::Variant;
use seqsolve_engine::Reason;
use seqsolve_ir::{Op, Rank, TermId, Terms};

impl Learner {
    /// A lemma as it stands in the model.
    pub(super) fn written(&self, terms: &mut Terms, variant: &Variant, lemma: Premise) -> Premise {
        let formula = self.lemmas[&lemma].regex.filter(|_| self.uses_regexes).unwrap_or(lemma.1);
        variant.unscaled(terms, (lemma.0, formula))
    }

    pub(super) fn try_proof(
        &mut self,
        terms: &mut Terms,
        variant: &Variant,
        prover: &mut Prover,
        obligation @ (clause, goal): Obligation,
        premises: &[Premise],
    ) -> Result<Verdict, Reason> {
        let written =
            Vec::from_iter(premises.iter().map(|&premise| self.written(terms, variant, premise)));
        let goal = goal.map(|lemma| self.written(terms, variant, lemma).1);
        let is_local = self.is_local(obligation)
            || variant.system.clauses[clause]
                .variables
                .iter()
                .all(|&variable| !syntax::is_sequence(terms, variable));
        prover.prove_step(
            terms,
            clause,
            &Question { premises: &written, goal, is_local },
            self.effort.step_ticks / 2,
        )
    }

    pub(super) fn prove(
        &mut self,
        terms: &mut Terms,
        variant: &mut Variant,
        prover: &mut Prover,
        obligation: Obligation,
        mut all: Vec<Premise>,
    ) -> Result<Option<Ending>, Reason> {
        all.retain(|lemma| {
            variant.system.clauses[obligation.0]
                .body
                .iter()
                .any(|premise| premise.predicate == lemma.0)
        });
        let (strength, mut premises) =
            (self.obligations.strength(obligation), self.obligations.premises(obligation).to_vec());
        premises.extend(obligation.1.filter(|goal| {
            strength == Strength::Open && all.contains(goal) && !premises.contains(goal)
        }));
        loop {
            let counterexample =
                match self.try_proof(terms, variant, prover, obligation, &premises)? {
                    Verdict::Proved(step) => {
                        self.proofs.insert(obligation, step);
                        self.obligations.set(obligation, Strength::Proved, premises);
                        return Ok(None);
                    }
                    Verdict::Fails(counterexample) => variant.scaled(counterexample),
                    Verdict::Open
                        if strength > Strength::Open
                            && !self.is_local(obligation)
                            && !self.switches.contains_key(&obligation) =>
                    {
                        self.switch(obligation);
                        return Ok(None);
                    }
                    Verdict::Open => {
                        if strength > Strength::Open
                            && let Outcome::Fails(counterexample) =
                                self.check(terms, variant, obligation, &all, BOUNDS[2])?
                        {
                            return Ok(self.exclude(terms, variant, obligation, counterexample));
                        } else if premises.len() == all.len() {
                            return Ok(self.give_up(terms, obligation));
                        }
                        premises = all.clone();
                        continue;
                    }
                };
            let clause = &variant.system.clauses[obligation.0];
            let is_violated = |lemma: &&Premise| {
                !premises.contains(lemma)
                    && clause.body.iter().zip(&counterexample.premises).any(|(premise, state)| {
                        self.interpreter.bindings.clear();
                        self.interpreter
                            .bind(&variant.system.predicates[premise.predicate].parameters, state);
                        premise.predicate == lemma.0
                            && self.interpreter.holds(terms, lemma.1) != Some(true)
                    })
            };
            match all.iter().find(is_violated) {
                Some(&lemma) => premises.push(lemma),
                None => {
                    self.obligations.set(obligation, Strength::Open, premises);
                    self.obligations.distrust_cores(obligation);
                    return Ok(self.exclude(terms, variant, obligation, counterexample));
                }
            }
        }
    }

    /// A step can be neither proved nor refuted. Other forms of the lemmas, or other lemmas, may be easier.
    pub(super) fn give_up(&mut self, terms: &Terms, obligation: Obligation) -> Option<Ending> {
        let involved = Vec::from_iter(
            self.obligations.premises(obligation).iter().copied().chain(obligation.1),
        );
        if !self.has_tried_both_forms
            && involved.iter().any(|lemma| self.lemmas[lemma].regex.is_some())
        {
            (self.has_tried_both_forms, self.uses_regexes) = (true, !self.uses_regexes);
            self.obligations.forget_proofs(Strength::Bounded(BOUNDS[1]));
            return None;
        }
        self.broken = Some((obligation, Counterexample::default()));
        let dearest = involved.into_iter().max_by_key(|lemma| {
            (
                has_measure(terms, lemma.1),
                self.lemmas[lemma].cube.as_ref().map_or(0, |cube| cube.cost),
            )
        });
        dearest.map(|lemma| self.drop_lemma(lemma)).is_none().then_some(Ending::Stuck)
    }

    pub(super) fn invariant(
        &self,
        terms: &mut Terms,
        variant: &Variant,
        lemmas: &[Premise],
        obligations: &[Obligation],
    ) -> Invariant {
        let mut lemmas = lemmas.to_vec();
        lemmas.rank_by(|lemma| self.lemmas[lemma].cube.as_ref().map_or(0, |cube| cube.cost));
        Invariant::new(
            lemmas.into_iter().map(|lemma| self.written(terms, variant, lemma)).collect(),
            obligations.iter().map(|obligation| self.proofs[obligation].clone()).collect(),
        )
    }

    /// The lemmas that all clauses are proved to keep, though they may not exclude the queries.
    pub fn salvage(
        &mut self,
        terms: &mut Terms,
        variant: &Variant,
        prover: &mut Prover,
        ticks: u64,
    ) -> Result<Vec<Premise>, Reason> {
        let (mut proved, last, mut candidates) = (
            Vec::new(),
            terms.meter().ticks() + ticks,
            Vec::from_iter(self.lemmas.keys().copied()),
        );
        candidates.rank_by(|lemma| {
            (self.lemmas[lemma].cube.as_ref().map_or(0, |cube| cube.cost), *lemma)
        });
        'lemmas: for lemma in candidates {
            let (lemmas, obligations) = self.obligations.closure(&variant.system, &[Some(lemma)]);
            if proved.contains(&lemma)
                || obligations
                    .iter()
                    .any(|&obligation| self.obligations.strength(obligation) == Strength::Open)
            {
                continue;
            }
            for obligation in obligations {
                let premises = self.obligations.premises(obligation).to_vec();
                if terms.meter().ticks() > last
                    || !matches!(
                        self.try_proof(terms, variant, prover, obligation, &premises)?,
                        Verdict::Proved(_)
                    )
                {
                    continue 'lemmas;
                }
            }
            proved.extend(
                lemmas.into_iter().filter(|lemma| !proved.contains(lemma)).collect::<Vec<_>>(),
            );
        }
        Ok(proved.into_iter().map(|lemma| self.written(terms, variant, lemma)).collect())
    }
}

fn has_measure(terms: &Terms, formula: TermId) -> bool {
    syntax::parts(terms, formula).iter().any(|&part| terms.op(part) == Op::Fold)
}
