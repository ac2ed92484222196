//! Word equations with parametric automata, by type abstraction (sections 4 and 6 of the paper).
//!
//! With the candidate's parameters, the types that elements can have are a finite alphabet, and
//! the automata are NFAs over it. The finite problem is searched as a graph of case splits: by
//! Nielsen's transformation, or by recompression. A solution maps back to a model. A closed graph
//! is a lemma: the constraints imply that some element has a type outside the alphabet.

mod constraints;
mod graph;
mod nielsen;
mod powers;
mod propagation;
mod pumping;
mod recompression;
mod schedule;
mod shortcuts;
mod solution;
mod types;

pub use schedule::Strategy;

use constraints::{Constraints, Part};
use schedule::{Finding, Schedule};
use seqsolve_automata::{Classes, Leaves};
use seqsolve_engine::{Backend, Context, Proposal, Reason, Reply};
use seqsolve_ir::{Map, TermId};
use types::Finite;

/// Lengths are tried modulo these, as regular constraints.
const MODULI: [usize; 3] = [2, 3, 4];

/// The word-equation backend.
#[derive(Default)]
pub struct WordEquations {
    strategy: Strategy,
    leaves: Leaves,
    pumping: pumping::Pumping,
    /// By the literals of a problem and its types.
    schedules: Map<(Vec<TermId>, Vec<u32>), Schedule>,
}

impl WordEquations {
    /// A backend that searches in this way.
    pub fn new(strategy: Strategy) -> Self {
        Self { strategy, ..Self::default() }
    }

    /// Gives values for the variables, or adds the lemma that says why the candidate has none.
    fn solve(
        &mut self,
        context: &mut Context,
        literals: &[TermId],
        is_brief: bool,
    ) -> Result<Vec<(TermId, TermId)>, Reason> {
        let finite = Finite::new(context, literals)?;
        if self.strategy == Strategy::Mixed
            && let Some(values) = propagation::propagate(context, literals)?
        {
            return Ok(values.into_iter().collect());
        }
        let schedule = self.schedules.entry((literals.into(), finite.numbers.clone())).or_default();
        match schedule.search(context, &finite, self.strategy, is_brief)? {
            Finding::Solved(words) => Ok(finite.values(context, &words)),
            Finding::Refuted(steps) => {
                finite.state_lemma(context, literals, &steps).map(|()| Vec::new())
            }
        }
    }

    /// Whether the equations exclude the candidate's lengths by their residues alone.
    fn refute_residues(&mut self, context: &mut Context, part: &Part) -> Result<(), Reason> {
        for modulus in MODULI {
            let residues = part.residues(context, modulus);
            if residues.is_empty() {
                break;
            }
            let mut literals = part.literals.clone();
            literals.extend(residues.iter().map(|residue| residue.membership));
            match self.solve(context, &literals, true) {
                Ok(_) if context.has_news() => {
                    return residues.iter().try_for_each(|residue| residue.define(context));
                }
                Err(Reason::Interrupted) => return Err(Reason::Interrupted),
                _ => {}
            }
        }
        Ok(())
    }
}

impl Backend for WordEquations {
    fn name(&self) -> &'static str {
        "wordeq"
    }

    fn check(&mut self, context: &mut Context) -> Result<Reply, Reason> {
        let mut classes = Classes::default();
        let constraints = Constraints::gather(context, &mut classes)?;
        let mut proposal =
            Proposal { values: classes.languages(context), doubt: constraints.doubt.clone() };
        let mut failure = None;
        for part in constraints.parts(context) {
            if context.has_news() {
                return Ok(Reply::Refined);
            }
            if let Some((sequence, memberships)) = part.as_leaf() {
                proposal.values.extend(
                    self.leaves.solve(context, sequence, memberships)?.map(|word| (sequence, word)),
                );
                continue;
            }
            match self.solve(context, &part.literals, false) {
                Ok(mut values) => {
                    if self.strategy == Strategy::Mixed {
                        self.pumping.stretch(context, &part.literals, &mut values)?;
                    }
                    proposal.values.extend(values);
                }
                // Another part may yet be refuted.
                Err(reason @ Reason::Incomplete(_)) => failure = failure.or(Some(reason)),
                Err(reason) => return Err(reason),
            }
            if !context.has_news() && failure.is_none() {
                self.refute_residues(context, &part)?;
            }
        }
        if context.has_news() {
            return Ok(Reply::Refined);
        }
        failure.map_or(Ok(Reply::Proposed(proposal)), Err)
    }
}
