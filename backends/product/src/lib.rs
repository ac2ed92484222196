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
use seqsolve_automata::{Distances, Intersection, Membership, Solution};
use seqsolve_engine::{Backend, Context, Proposal, Reason, Reply};
use seqsolve_ir::{Map, TermId};
use transducers::Demands;
use values::Values;

/// The product backend.
#[derive(Default)]
pub struct Product {
    distances: Distances,
    /// The last word found for each sequence. It often suits the next candidate too.
    words: Map<TermId, Vec<TermId>>,
    cuts: Cuts,
    demands: Demands,
    /// That of the last proposal.
    network: Network,
}

impl Backend for Product {
    fn name(&self) -> &'static str {
        "product"
    }

    fn check(&mut self, context: &mut Context) -> Result<Reply, Reason> {
        let mut network = pushing::push_down(context, &self.cuts, &self.demands)?;
        if context.has_news() {
            return Ok(Reply::Refined);
        }
        let mut values = Values::default();
        for (sequence, memberships) in network.leaves(context) {
            let word = self.solve_leaf(context, sequence, memberships)?;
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
        self.network = network;
        Ok(if context.has_news() { Reply::Refined } else { Reply::Proposed(proposal) })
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

impl Product {
    /// Gives a word for the sequence, or adds the lemma that says why the candidate has none.
    fn solve_leaf(
        &mut self,
        context: &mut Context,
        sequence: TermId,
        memberships: Vec<Membership>,
    ) -> Result<Option<TermId>, Reason> {
        if memberships.is_empty() {
            return Ok(Some(lengths::filler(context, sequence)));
        }
        let element = context.terms.element_sort(sequence);
        let mut intersection = Intersection::new(context, &mut self.distances, element)?;
        match intersection.solve(memberships, self.words.get(&sequence))? {
            Solution::Word(letters) => {
                let word = context.terms.word(element, &letters);
                self.words.insert(sequence, letters);
                Ok(Some(word))
            }
            Solution::Closed(closed) => closed.state(context, sequence).map(|()| None),
        }
    }
}
