//! A map that can go back to an earlier size.

use crate::base::term_map::TermMap;
use seqsolve_ir::TermId;

pub(super) struct Trailed<Value> {
    map: TermMap<Value>,
    trail: Vec<TermId>,
}

impl<Value> Default for Trailed<Value> {
    fn default() -> Self {
        Self { map: TermMap::default(), trail: Vec::new() }
    }
}

impl<Value: Copy> Trailed<Value> {
    pub fn get(&self, key: TermId) -> Option<Value> {
        self.map.get(&key).copied()
    }

    /// The first value of a key stays.
    pub fn insert(&mut self, key: TermId, value: Value) {
        self.map.slot(key).get_or_insert_with(|| {
            self.trail.push(key);
            value
        });
    }

    pub fn len(&self) -> usize {
        self.trail.len()
    }

    pub fn truncate(&mut self, size: usize) {
        self.trail.drain(size..).for_each(|key| *self.map.slot(key) = None);
    }
}
