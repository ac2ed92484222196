//! Evaluates formulas in a model. A quantified statement is settled by a search of its own.

use crate::proof::Proof;
use crate::search::{Ending, search};
use crate::{Reason, Settings, Statistics};
use seqcheck::rules::Kernel;
use seqsolve_ir::{EvalError, Evaluator, Map, TermId, Terms};

/// The truth value of an existential statement, with its evidence.
pub(crate) enum Claim {
    Holds(TermId, Vec<TermId>),
    Fails(TermId, Proof),
}

/// The proof rules, with the model that they may use, and what is established in that model.
pub(crate) struct Judge {
    pub kernel: Kernel,
    pub claims: Vec<Claim>,
    /// Values that are likely to make a statement's body true. They spare a search.
    pub hints: Map<TermId, Vec<TermId>>,
    examples: Map<TermId, Option<Vec<TermId>>>,
}

/// What a search works with, besides its judge.
pub(crate) struct Workshop<'a> {
    pub terms: &'a mut Terms,
    pub settings: &'a Settings<'a>,
    pub statistics: &'a mut Statistics,
}

impl Judge {
    pub fn new(evaluator: Evaluator) -> Self {
        let kernel = Kernel::new(Vec::new(), evaluator);
        Self { kernel, claims: Vec::new(), hints: Map::default(), examples: Map::default() }
    }

    pub fn has_model(&self) -> bool {
        self.kernel.evaluator.model().is_some()
    }

    pub fn value(&mut self, shop: &mut Workshop, term: TermId) -> Result<TermId, Reason> {
        loop {
            match self.kernel.evaluator.value(shop.terms, term) {
                Err(EvalError::Undecided(statement)) => drop(self.example(shop, statement)?),
                outcome => return Ok(outcome?),
            }
        }
    }

    pub fn holds(&mut self, shop: &mut Workshop, formula: TermId) -> Result<bool, Reason> {
        Ok(self.value(shop, formula)? == TermId::TRUE)
    }

    pub fn is_example(
        &mut self,
        shop: &mut Workshop,
        statement: TermId,
        values: &[TermId],
    ) -> Result<bool, Reason> {
        let body = shop.terms.args(shop.terms.args(statement)[0])[0];
        let instance = shop.terms.substitute(body, values);
        self.holds(shop, instance)
    }

    /// Values that make the body of an existential statement true, if there are any.
    pub fn example(
        &mut self,
        shop: &mut Workshop,
        statement: TermId,
    ) -> Result<Option<Vec<TermId>>, Reason> {
        if let Some(known) = self.examples.get(&statement) {
            return Ok(known.clone());
        }
        let ending = match self.hints.remove(&statement) {
            Some(values) if self.is_example(shop, statement, &values)? => Ending::Example(values),
            _ => search(shop, self, &[statement], None)?,
        };
        let (claim, example) = match ending {
            Ending::Example(values) => (Claim::Holds(statement, values.clone()), Some(values)),
            Ending::Refuted(proof) => (Claim::Fails(statement, proof), None),
            Ending::Model(_) => unreachable!("a search under a model makes no other"),
        };
        self.claims.push(claim);
        self.kernel.evaluator.assume(statement, TermId::from_bool(example.is_some()));
        self.examples.insert(statement, example.clone());
        Ok(example)
    }
}
