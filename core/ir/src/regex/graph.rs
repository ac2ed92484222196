//! What needs all the states of a regex: splitting it in two, and reading it backwards.

use super::Move;
use crate::{EvalError, Map, Op, Set, TermId, Terms};
use std::sync::Arc;

/// The states that moves reach from a root.
pub(super) struct Graph {
    /// In the order of a breadth-first search.
    states: Vec<TermId>,
    /// For each state, the moves into it, turned round.
    back: Map<TermId, Vec<Move>>,
}

impl Terms {
    pub(super) fn reach(&mut self, from: TermId, to: TermId) -> TermId {
        self.make(Op::Reach(from, to), &[])
    }

    fn graph(&mut self, root: TermId) -> Result<Arc<Graph>, EvalError> {
        if let Some(known) = self.regexes.graphs.get(&root) {
            return Ok(Arc::clone(known));
        }
        let mut graph = Graph { states: vec![root], back: Map::from_iter([(root, Vec::new())]) };
        let mut next = 0;
        while let Some(&state) = graph.states.get(next) {
            next += 1;
            self.check_listed(graph.states.len())?;
            for &Move { guard, target } in self.moves(state)?.iter() {
                let back = graph.back.entry(target).or_insert_with(|| {
                    graph.states.push(target);
                    Vec::new()
                });
                back.push(Move { guard, target: state });
            }
        }
        let graph = Arc::new(graph);
        self.regexes.graphs.insert(root, Arc::clone(&graph));
        Ok(graph)
    }

    /// The regex as the paths from a root to some final states.
    fn paths(&mut self, regex: TermId) -> Result<(Arc<Graph>, Vec<TermId>), EvalError> {
        if let Op::Reach(from, to) = self.op(regex) {
            return Ok((self.graph(from)?, vec![to]));
        }
        let graph = self.graph(regex)?;
        let mut finals = Vec::new();
        for &state in &graph.states {
            finals.extend(self.nullable(state)?.then_some(state));
        }
        Ok((graph, finals))
    }

    /// Pairs of regexes such that `x.y` is in `regex` exactly when, for some pair, `x` is in the
    /// first and `y` in the second. There is one for each state on an accepting path.
    pub fn splits(&mut self, regex: TermId) -> Result<Vec<(TermId, TermId)>, EvalError> {
        let (graph, mut pending) = self.paths(regex)?;
        let mut live: Set<TermId> = pending.iter().copied().collect();
        while let Some(state) = pending.pop() {
            let sources = graph.back.get(&state).into_iter().flatten().map(|step| step.target);
            pending.extend(sources.filter(|&source| live.insert(source)));
        }
        let split = |&middle: &TermId| {
            let rest =
                if let Op::Reach(_, to) = self.op(regex) { self.reach(middle, to) } else { middle };
            (self.reach(graph.states[0], middle), rest)
        };
        Ok(graph.states.iter().filter(|state| live.contains(state)).map(split).collect())
    }

    /// The last moves of the accepting paths, each followed by the path before it, reversed.
    pub(super) fn reversed_moves(&mut self, regex: TermId) -> Result<Vec<Move>, EvalError> {
        let (graph, finals) = self.paths(regex)?;
        let last_moves = finals.iter().filter_map(|state| graph.back.get(state)).flatten();
        let reversed = |step: &Move| {
            let before = self.reach(graph.states[0], step.target);
            Move { guard: step.guard, target: self.make(Op::ReReverse, &[before]) }
        };
        Ok(last_moves.map(reversed).collect())
    }
}
