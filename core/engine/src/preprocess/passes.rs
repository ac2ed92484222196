//! The list of passes, and what they know of the frames below.

use super::cases::add_common_equations;
use super::conjunctions::conjuncts;
use super::dictionaries::as_memberships;
use super::prover::{Fact, Prover};
use super::rewriter::Rewriter;
use super::simplifier::{Definitions, Simplifier};
use super::solved_equations::substitute;
use crate::base::answer::Reason;

#[derive(Default)]
pub(crate) struct Preprocessor {
    rewriter: Rewriter,
    definitions: Definitions,
}

/// A point to which [`Preprocessor::undo`] can return.
#[derive(Clone, Copy)]
pub(crate) struct Mark([usize; 3]);

impl Preprocessor {
    /// Facts that say the same as these new ones of the top frame, given all earlier ones.
    pub fn run(
        &mut self,
        prover: &mut Prover,
        facts: Vec<Fact>,
        simplifier: Option<&Simplifier>,
    ) -> Result<Vec<Fact>, Reason> {
        let facts = conjuncts(prover, facts);
        let facts = substitute(prover, &mut self.rewriter, facts)?;
        let facts = add_common_equations(prover, facts);
        let facts = as_memberships(prover, facts);
        match simplifier {
            Some(simplifier) => self.definitions.simplify(prover, facts, simplifier),
            None => Ok(facts),
        }
    }

    pub fn mark(&self) -> Mark {
        Mark([self.rewriter.solved.len(), self.rewriter.visits.len(), self.definitions.0.len()])
    }

    /// Forgets what it has learnt from the facts since the mark.
    pub fn undo(&mut self, Mark([solved, visits, definitions]): Mark) {
        self.rewriter.solved.truncate(solved);
        self.rewriter.visits.truncate(visits);
        self.definitions.0.truncate(definitions);
    }
}
