//! Sets of terms that only ever merge.

use seqsolve_ir::{Map, TermId};

/// Terms, in sets that only ever merge.
#[derive(Default)]
pub struct UnionFind(Map<TermId, TermId>);

impl UnionFind {
    /// The representative of the term's set.
    pub fn find(&mut self, mut term: TermId) -> TermId {
        while let Some(&parent) = self.0.get(&term) {
            let Some(&next) = self.0.get(&parent) else { return parent };
            self.0.insert(term, next);
            term = next;
        }
        term
    }

    /// Merges the sets of two terms. The second keeps its representative.
    pub fn union(&mut self, this: TermId, that: TermId) {
        let (this, that) = (self.find(this), self.find(that));
        if this != that {
            self.0.insert(this, that);
        }
    }
}
