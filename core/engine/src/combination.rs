//! Makes arithmetic and congruence agree on a candidate, by splitting on equations where their
//! models differ (model-based theory combination).

use crate::Context;
use crate::congruence::NodeId;
use crate::context::Task;
use seqcheck::linear::Linear;
use seqsolve_ir::{Map, Op, Rational, SortId, TermId};

/// What tells arguments apart.
#[derive(Clone, PartialEq, Eq, Hash)]
enum Identity {
    Number(Rational),
    Class(NodeId),
}

impl Context<'_> {
    /// Splits where an integer has a fractional value.
    pub(crate) fn split_integers(&mut self) {
        let Some((form, floor)) = self.theories.arithmetic.split() else { return };
        let parts: Map<_, _> = self.columns.iter().map(|(&term, &column)| (column, term)).collect();
        let parts = form.into_iter().map(|(column, factor)| (parts[&column], factor)).collect();
        let sum = self.write_sum(Linear { parts, ..Linear::default() });
        // Towards zero first, where solutions are small.
        let first = !floor.is_negative();
        let floor = self.terms.int(floor);
        let atom = self.terms.le(sum, floor);
        self.tasks.push_back(Task::Decide(atom, Some(first)));
    }

    pub(crate) fn combine_theories(&mut self) {
        let count = self.theories.congruence.nodes.len();
        let identities: Vec<Identity> = (0..count).map(|node| self.identity(node)).collect();
        let graph = &self.theories.congruence;
        let mut pairs = Vec::new();
        let mut applications: Map<(Op, SortId, smallvec::SmallVec<[&Identity; 4]>), NodeId> =
            Map::default();
        for (id, node) in graph.nodes.iter().enumerate() {
            let leader = graph.value(id).unwrap_or(graph.root(id));
            if identities[id] != identities[leader] {
                pairs.push((id, leader));
            }
            let is_function =
                matches!(node.op, Op::Apply(_) | Op::Construct(_) | Op::ArraySelect | Op::Mul);
            if !node.args.is_empty() && (is_function || node.op.is_partial()) {
                let args = node.args.iter().map(|&arg| &identities[arg]).collect();
                let twin = *applications.entry((node.op, node.sort, args)).or_insert(id);
                if identities[twin] != identities[id] {
                    let args = node.args.iter().copied().zip(graph.nodes[twin].args.clone());
                    pairs.extend(args.filter(|&(own, other)| graph.root(own) != graph.root(other)));
                }
            }
        }
        for (this, that) in pairs {
            let equation = self.terms.eq(graph.nodes[this].term, graph.nodes[that].term);
            self.tasks.push_back(Task::Decide(equation, None));
        }
    }

    fn identity(&mut self, node: NodeId) -> Identity {
        let graph = &self.theories.congruence;
        if graph.nodes[node].sort.is_numeric() {
            Identity::Number(self.number(graph.nodes[node].term))
        } else {
            Identity::Class(graph.root(node))
        }
    }

    /// Splits on the arguments of two applications that got equal arguments and different values.
    pub fn separate(&mut self, this: TermId, that: TermId) {
        for (own, other) in
            self.terms.args(this).to_vec().into_iter().zip(self.terms.args(that).to_vec())
        {
            if self.class(own) == self.class(other) || self.terms.op(own) == Op::Lambda {
                continue;
            }
            let equation = self.terms.eq(own, other);
            if !self.roots.contains(&equation) {
                self.roots.push(equation);
                self.tasks.push_back(Task::Decide(equation, None));
            }
        }
    }
}
