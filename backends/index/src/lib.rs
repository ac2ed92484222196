//! Sequences by their lengths and positions, as an array solver sees them.
//!
//! With the candidate's lengths, each operator identifies stretches of sequences. Only the
//! positions that some term reads are followed, so a length of a billion costs nothing. Where two
//! different elements meet, the steps between them become lemmas over symbolic indices. What
//! depends on a whole sequence is unrolled only when the values violate it, short lengths first.

mod bounds;
mod filler;
mod links;
mod occurrences;
mod positions;
mod reductions;
mod unrolling;

use positions::Positions;
use seqsolve_automata::Classes;
use seqsolve_engine::{Backend, Context, Proposal, Reason, Reply};
use unrolling::Unrolling;

/// The index backend.
#[derive(Default)]
pub struct Index {
    unrolling: Unrolling,
}

impl Backend for Index {
    fn name(&self) -> &'static str {
        "index"
    }

    fn check(&mut self, context: &mut Context) -> Result<Reply, Reason> {
        let mut classes = Classes::default();
        reductions::reduce(context, &mut classes, &self.unrolling)?;
        if context.has_news() {
            return Ok(Reply::Refined);
        }
        let positions = Positions::fill(context)?;
        if !context.has_news() {
            positions.offer_reads(context)?;
        }
        if context.has_news() {
            return Ok(Reply::Refined);
        }
        let mut values = filler::describe(context, &positions);
        values.extend(classes.languages(context));
        context.describe(&values);
        self.unrolling.refine(context, &mut classes, &positions)?;
        Ok(if context.has_news() {
            Reply::Refined
        } else {
            Reply::Proposed(Proposal { values, doubt: None })
        })
    }
}
