//! All clauses in one vector, so that propagation reads a clause with one cache miss.

use super::literal::Lit;
use super::theory::StepId;

/// Where a clause starts in its arena.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct ClauseRef(u32);

// A clause is these header words, then its literals.
const LENGTH: usize = 0;
const STEP: usize = 1;
const USED: usize = 2;
const RESUME: usize = 3;
const HEADER: usize = 4;

#[derive(Default)]
pub(super) struct Arena {
    words: Vec<u32>,
}

impl Arena {
    pub fn add(&mut self, lits: impl ExactSizeIterator<Item = Lit>, step: StepId) -> ClauseRef {
        let start = u32::try_from(self.words.len()).expect("the clauses fit in 2^32 words");
        self.words.extend([lits.len() as u32, step.0, 0, 2]);
        self.words.extend(lits.map(Lit::code));
        ClauseRef(start)
    }

    pub fn copy_to(&self, clause: ClauseRef, target: &mut Self) -> ClauseRef {
        target.add(self.lits(clause), self.step(clause))
    }

    pub fn len(&self, clause: ClauseRef) -> usize {
        self.words[clause.0 as usize + LENGTH] as usize
    }

    pub fn step(&self, clause: ClauseRef) -> StepId {
        StepId(self.words[clause.0 as usize + STEP])
    }

    /// Whether the clause took part in a conflict since it was last copied.
    pub fn was_used(&self, clause: ClauseRef) -> bool {
        self.words[clause.0 as usize + USED] != 0
    }

    pub fn mark_used(&mut self, clause: ClauseRef) {
        self.words[clause.0 as usize + USED] = 1;
    }

    pub fn lit(&self, clause: ClauseRef, position: usize) -> Lit {
        Lit::from_code(self.words[clause.0 as usize + HEADER + position])
    }

    pub fn lits(&self, clause: ClauseRef) -> impl ExactSizeIterator<Item = Lit> {
        self.words[clause.0 as usize + HEADER..][..self.len(clause)]
            .iter()
            .map(|&code| Lit::from_code(code))
    }

    /// The codes of the clause's literals, to reorder them, and where the last search for a watch ended.
    pub fn codes_mut(&mut self, clause: ClauseRef) -> (&mut [u32], &mut u32) {
        let length = self.len(clause);
        let (header, codes) = self.words[clause.0 as usize..].split_at_mut(HEADER);
        (&mut codes[..length], &mut header[RESUME])
    }
}
