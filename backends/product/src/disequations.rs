//! Of many words that a sequence must differ from, only those that it has hit become automata.

use seqsolve_engine::{Context, Reason};
use seqsolve_ir::{Set, TermId};

/// So many are taken at once.
const FEW: usize = 8;
/// After so many hits, the values keep running into the words, and all are taken.
const MAX_HITS: usize = 16;

/// The false equations that some value has made true.
#[derive(Default)]
pub(crate) struct Disequations(Set<TermId>);

impl Disequations {
    pub fn can_wait(&self, equation: TermId, taken: usize) -> bool {
        taken >= FEW && self.0.len() < MAX_HITS && !self.0.contains(&equation)
    }

    /// Has the backend start again if its values violate one that waited.
    pub fn check(
        &mut self,
        context: &mut Context,
        waiting: &[TermId],
        values: &[(TermId, TermId)],
    ) -> Result<(), Reason> {
        context.describe(values);
        for &equation in waiting {
            if context.is_violated(equation)? && self.0.insert(equation) {
                context.retry();
            }
        }
        Ok(())
    }
}
