//! What a term costs the backends.

use crate::graph::Node;
use egg::{CostFunction, Id};
use seqsolve_ir::Op;

/// A function on a sequence is a definition that memberships must be pulled through, and that
/// leaves the decidable fragments when it meets an equation. It outweighs much plain structure,
/// and the more so the larger its argument, which pushes functions towards the variables.
pub(crate) struct Weight;

impl CostFunction<Node> for Weight {
    type Cost = u64;

    fn cost<C: FnMut(Id) -> u64>(&mut self, node: &Node, mut costs: C) -> u64 {
        let below =
            node.children.iter().fold(0, |sum: u64, &child| sum.saturating_add(costs(child)));
        let (own, factor) = match node.op {
            Op::Filter | Op::Map | Op::Update => (8, 3),
            Op::Reverse => (4, 4),
            Op::ReReverse => (2, 2),
            _ => (1, 1),
        };
        below.saturating_mul(factor).saturating_add(own)
    }
}
