//! Parametric automata and regexes on straight-line constraints.
//!
//! Memberships are pushed through definitions down to the sequences that have none. With the
//! candidate's values for the parameters, the automata on each of those are ordinary ones, and a
//! lazy search of their product finds a word or a closed set of states. Such a set is a lemma
//! about all values of the parameters.

mod alphabet;
mod classes;
mod distance;
mod intersection;
mod letters;
mod pushing;
mod search;

use classes::Classes;
use distance::Distances;
use intersection::{Intersection, Membership, Solution};
use seqsolve_cert::Rule;
use seqsolve_engine::{Backend, Context, Proposal, Reason, Reply};
use seqsolve_ir::{Map, TermId};

/// The product backend.
#[derive(Default)]
pub struct Product {
    distances: Distances,
    /// The last word found for each sequence. It often suits the next candidate too.
    words: Map<TermId, Vec<TermId>>,
}

impl Backend for Product {
    fn name(&self) -> &'static str {
        "product"
    }

    fn check(&mut self, context: &mut Context) -> Result<Reply, Reason> {
        let mut classes = Classes::default();
        let pushed = pushing::push_down(context, &mut classes)?;
        if context.has_news() {
            return Ok(Reply::Refined);
        }
        let mut proposal = Proposal { values: classes.descriptions(context), doubt: pushed.doubt };
        proposal.values.extend(pushed.languages);
        for (sequence, memberships) in pushed.leaves {
            let word = self.solve_leaf(context, sequence, memberships)?;
            proposal.values.extend(word.map(|word| (sequence, word)));
        }
        Ok(if context.has_news() { Reply::Refined } else { Reply::Proposed(proposal) })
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
        let element = context.terms.element_sort(sequence);
        let mut intersection = Intersection::new(context, &mut self.distances, element)?;
        match intersection.solve(memberships, self.words.get(&sequence))? {
            Solution::Word(letters) => {
                let word = context.terms.word(element, &letters);
                self.words.insert(sequence, letters);
                Ok(Some(word))
            }
            Solution::Closed(closed) => {
                context.statistics.add("closures", 1);
                let terms = [&[sequence], &closed.regexes[..]].concat();
                if context.state(Rule::Closure, &terms, &closed.sizes)?.1 {
                    return Ok(None);
                }
                Err(Reason::Incomplete("a guard lies outside the element theories".into()))
            }
        }
    }
}
