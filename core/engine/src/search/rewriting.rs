//! Replaces an assertion by a simpler one, with a proof by congruence from valid equations.

use crate::base::answer::Reason;
use crate::proof::log::{Entry, Inference};
use crate::sat::{StepId, Var};
use crate::theory::congruence::{Congruence, Node, NodeId};
use crate::theory::core::Core;
use seqsolve_ir::{Map, Op, SortId, TermId, Terms};
use std::sync::Arc;

/// A formula that is equivalent to an assertion.
#[derive(Clone, Debug)]
pub struct Rewritten {
    /// The formula.
    pub formula: TermId,
    /// Rules whose first clause is one equation. Congruence leads from these to the formula.
    pub equations: Vec<Inference>,
}

/// A graph in which congruence enters every term but a lambda.
#[derive(Default)]
struct Graph {
    congruence: Congruence,
    nodes: Map<TermId, NodeId>,
}

impl Graph {
    fn add(&mut self, terms: &Terms, term: TermId) -> NodeId {
        if let Some(&node) = self.nodes.get(&term) {
            return node;
        }
        let (op, sort) = (terms.op(term), terms.sort(term));
        let args = if op == Op::Lambda { &[] } else { terms.args(term) };
        let args = args.iter().map(|&arg| self.add(terms, arg)).collect();
        let lit = (sort == SortId::BOOL).then(|| Var(self.nodes.len() as u32).lit(true));
        let node = self.congruence.add(Node { term, op, sort, args, lit });
        self.nodes.insert(term, node);
        node
    }

    fn assume(&mut self, terms: &Terms, formula: TermId, truth: bool) {
        let node = self.add(terms, formula);
        self.congruence.note_fact(node, truth);
    }
}

/// Proves the rewritten formula from the step that assumes the assertion.
pub(crate) fn prove_rewritten(
    terms: &mut Terms,
    core: &mut Core,
    (assertion, assumed): (TermId, StepId),
    rewritten: &Rewritten,
) -> Result<StepId, Reason> {
    let (mut graph, mut hints, log) = (Graph::default(), vec![assumed], &mut core.propagators.log);
    graph.add(terms, TermId::TRUE);
    graph.add(terms, TermId::FALSE);
    for inference in &rewritten.equations {
        let equation =
            core.kernel.apply(terms, inference.rule, &inference.terms, &inference.numbers)?[0][0];
        graph.assume(terms, equation, true);
        hints.push(log.add(Entry::Stated(Arc::new(inference.clone()), 0)));
    }
    graph.assume(terms, assertion, true);
    graph.assume(terms, rewritten.formula, false);
    let Err(clash) = graph.congruence.check(&mut Vec::new()) else {
        return Err(Reason::Uncertified("a rewrite does not follow from its equations".into()));
    };
    hints.push(log.add(Entry::Congruence { facts: clash.facts, pairs: clash.pairs }));
    Ok(log.add(Entry::Derived { clause: vec![rewritten.formula], hints }))
}
