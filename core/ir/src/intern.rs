//! Gives equal values one index.

use crate::Map;
use std::hash::Hash;

pub(crate) struct Interner<T> {
    values: Vec<T>,
    indices: Map<T, u32>,
}

impl<T> Default for Interner<T> {
    fn default() -> Self {
        Self { values: Vec::new(), indices: Map::default() }
    }
}

impl<T: Clone + Eq + Hash> Interner<T> {
    pub(crate) fn intern(&mut self, value: T) -> u32 {
        *self.indices.entry(value).or_insert_with_key(|value| {
            self.values.push(value.clone());
            next_index(self.values.len() - 1)
        })
    }

    pub(crate) fn get(&self, index: u32) -> &T {
        &self.values[index as usize]
    }
}

/// Memory runs out long before a table has 2^32 entries.
pub(crate) fn next_index(length: usize) -> u32 {
    u32::try_from(length).expect("a table has fewer than 2^32 entries")
}
