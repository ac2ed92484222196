//! Solves a sequence that nothing defines: its memberships, and its length if that matters.

use crate::lengths::{Fit, fit_length};
use crate::{Distances, Intersection, Membership, Solution};
use seqsolve_engine::{Context, Reason};
use seqsolve_ir::{Map, Op, Rational, TermId};

/// What is remembered from one candidate to the next.
#[derive(Default)]
pub struct Leaves {
    distances: Distances,
    /// The last word found for each sequence. It often suits the next candidate too.
    words: Map<TermId, Vec<TermId>>,
}

impl Leaves {
    /// Gives a value for the sequence, or adds the lemma that says why the candidate has none.
    /// The value may miss the candidate's length if the product is too large to list.
    pub fn solve(
        &mut self,
        context: &mut Context,
        sequence: TermId,
        memberships: Vec<Membership>,
    ) -> Result<Option<TermId>, Reason> {
        context.terms.poll()?;
        let (element, length) =
            (context.terms.element_sort(sequence), context.measured_length(sequence));
        if memberships.is_empty() {
            let terms = &mut *context.terms;
            let (letter, copies) =
                (terms.default_value(element), terms.int(length.unwrap_or(Rational::ZERO)));
            let unit = terms.word(element, &[letter]);
            return Ok(Some(terms.make(Op::Power, &[unit, copies])));
        }
        let mut space = Intersection::new(context, &mut self.distances, element)?;
        let letters = match space.solve(memberships.clone(), self.words.get(&sequence))? {
            Solution::Word(letters) => letters,
            Solution::Closed(closed) => return closed.state(context, sequence).map(|()| None),
        };
        let word = space.context.terms.word(element, &letters);
        let length = length.filter(|length| *length != letters.len().into());
        self.words.insert(sequence, letters);
        Ok(
            match length
                .map(|length| fit_length(&mut space, sequence, memberships, &length))
                .transpose()?
            {
                None | Some(Fit::Unknown) => Some(word),
                Some(Fit::Value(value)) => Some(value),
                Some(Fit::Excluded) => None,
            },
        )
    }
}
