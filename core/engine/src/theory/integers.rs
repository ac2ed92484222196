//! Splits where an integer has a fractional value.

use super::core::write_sum;
use super::interface::{Effort, Theory};
use super::relevance::Candidate;
use crate::base::answer::Stop;
use crate::base::lemma_kind::LemmaKind;

#[derive(Default)]
pub(crate) struct Integers;

impl Theory for Integers {
    fn name(&self) -> &'static str {
        "integers"
    }

    fn checks_at(&self, effort: Effort) -> bool {
        effort == Effort::Integral
    }

    fn final_check(&mut self, candidate: &mut Candidate, _: Effort) -> Result<(), Stop> {
        candidate.stage(LemmaKind::IntegerSplit, |Candidate { terms, core, .. }| {
            let split = core.propagators.arithmetic.split();
            terms.poll()?;
            match split {
                Some((sum, floor)) => {
                    // Towards zero first, where solutions are small.
                    let (first, sum) = (!floor.is_negative(), write_sum(terms, sum));
                    let floor = terms.int(floor);
                    let atom = terms.le(sum, floor);
                    core.split(terms, atom, Some(first));
                }
                None => core.numbers = core.propagators.arithmetic.solution(),
            }
            Ok(())
        })
    }
}
