//! Parametric automata and transducers on straight-line constraints.
//!
//! Memberships are pushed through definitions, as pre-images, down to the sequences that have
//! none. With the candidate's values for the parameters, the automata on each of those are
//! ordinary ones, and a lazy search of their product finds a word or a closed set of states. Such
//! a set is a lemma about all values of the parameters.

mod disguises;
mod lengths;
mod naming;
mod network;
mod pushing;
mod transducers;
mod values;

use lengths::Cuts;
use network::Network;
use seqsolve_automata::Leaves;
use seqsolve_engine::{Backend, Context, Proposal, Reason, Reply};
use seqsolve_ir::TermId;
use transducers::Demands;
use values::Values;

/// The product backend.
#[derive(Default)]
pub struct Product {
    leaves: Leaves,
    cuts: Cuts,
    demands: Demands,
    /// The memberships behind the last proposals.
    network: Network,
    is_sure: bool,
}

impl Backend for Product {
    fn name(&self) -> &'static str {
        "product"
    }

    fn check(&mut self, context: &mut Context) -> Result<Reply, Reason> {
        let mut network = pushing::push_down(context, &self.cuts, &self.demands)?;
        self.is_sure = network.doubt.is_none() && self.cuts.is_empty();
        if context.has_news() {
            return Ok(Reply::Refined);
        }
        let mut values = Values::default();
        for (sequence, memberships) in network.leaves(context) {
            let word = self.leaves.solve(context, sequence, memberships)?;
            values.leaves.extend(word.map(|word| (context.class(sequence), word)));
        }
        if context.has_news() {
            return Ok(Reply::Refined);
        }
        let described = values.describe(context, &mut network, &mut self.demands);
        let described = described.map_err(|reason| network.excuse(reason))?;
        if network.doubt.is_none() && !context.has_news() {
            self.cuts.refine(context, &mut network, &mut values)?;
        }
        let proposal = Proposal { values: described, doubt: network.doubt.clone() };
        self.network.memberships.extend(network.memberships);
        Ok(if context.has_news() { Reply::Refined } else { Reply::Proposed(proposal) })
    }

    fn is_sure(&self) -> bool {
        self.is_sure
    }

    fn name_example(
        &mut self,
        context: &mut Context,
        statement: TermId,
        values: &[TermId],
    ) -> Result<Vec<Option<TermId>>, Reason> {
        naming::name_example(context, &mut self.network, statement, values)
    }
}
