//! What the search for an invariant asks of a network.

use super::Network;
use super::stages::Stage;
use crate::error::Fault;
use seqsolve_ir::{TermId, Terms};

impl Network {
    /// Whether the term is a function that reads one sequence from left to right.
    pub fn is_stage(terms: &mut Terms, term: TermId) -> Result<bool, Fault> {
        Ok(Stage::of_function(terms, term)?.is_some())
    }

    /// Each node's sources and cells.
    pub fn layout(&self) -> impl Iterator<Item = (&[usize], std::ops::Range<usize>)> {
        self.nodes.iter().map(|node| (&node.sources[..], node.cells.clone()))
    }
}
