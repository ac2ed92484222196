//! Makes arithmetic and congruence agree on a candidate, by splitting on equations where their
//! models differ (model-based theory combination).

use super::congruence::NodeId;
use super::core::Core;
use super::interface::{Effort, Theory};
use super::relevance::Candidate;
use crate::base::answer::{Reason, Stop};
use crate::base::lemma_kind::LemmaKind;
use seqsolve_cert::Rule;
use seqsolve_ir::{Map, Op, Rational, SortId, TermId, Terms};

/// What tells arguments apart.
#[derive(Clone, PartialEq, Eq, Hash)]
enum Identity {
    Number(Rational),
    Class(NodeId),
}

#[derive(Default)]
pub(crate) struct Combination {
    /// How many nodes have been filed.
    filed: usize,
    numbers: Vec<NodeId>,
    /// The applications of functions to numbers. Congruence sees to the others.
    applications: Vec<NodeId>,
}

impl Theory for Combination {
    fn name(&self) -> &'static str {
        "combination"
    }

    fn checks_at(&self, effort: Effort) -> bool {
        matches!(effort, Effort::Relevant | Effort::Full)
    }

    fn final_check(&mut self, candidate: &mut Candidate, effort: Effort) -> Result<(), Stop> {
        // It pays to look at the relevant terms first where instances are yet to come.
        if effort == Effort::Relevant
            && candidate.relevance.statements(candidate.terms, false).is_empty()
        {
            return Ok(());
        }
        self.file(candidate.core);
        candidate.stage(LemmaKind::Combination, |candidate| {
            let pairs = [
                self.unequal_members(candidate, effort),
                self.unmerged_arguments(candidate, effort),
            ]
            .concat();
            let Candidate { terms, core, .. } = candidate;
            for pair in pairs {
                let [this, that] = pair.map(|node| core.propagators.congruence.nodes[node].term);
                split_on_equation(terms, core, this, that)?;
            }
            Ok(())
        })
    }
}

/// Has both theories decide whether two numbers are equal.
pub(crate) fn split_on_equation(
    terms: &mut Terms,
    core: &mut Core,
    this: TermId,
    that: TermId,
) -> Result<(), Reason> {
    let equation = terms.eq(this, that);
    if core.truth(terms, equation).is_none() {
        core.split(terms, equation, None);
    }
    core.state(terms, Rule::Define, &[equation], &[]).map(drop)
}

impl Combination {
    fn file(&mut self, core: &Core) {
        let nodes = &core.propagators.congruence.nodes;
        for (id, node) in nodes.iter().enumerate().skip(self.filed) {
            let is_function =
                matches!(node.op, Op::Apply(_) | Op::Construct(_) | Op::ArraySelect | Op::Mul)
                    || core.is_replay && node.op != Op::Eq;
            let takes_number = node.args.iter().any(|&arg| nodes[arg].sort.is_numeric());
            self.numbers.extend(node.sort.is_numeric().then_some(id));
            self.applications
                .extend((takes_number && (is_function || node.op.is_partial())).then_some(id));
        }
        self.filed = nodes.len();
    }

    /// The computed terms that congruence makes equal, and arithmetic does not.
    fn unequal_members(
        &self,
        Candidate { terms, core, relevance }: &mut Candidate,
        effort: Effort,
    ) -> Vec<[NodeId; 2]> {
        let (mut pairs, mut representatives) = (Vec::new(), Map::default());
        for &id in &self.numbers {
            let graph = &core.propagators.congruence;
            let term = graph.nodes[id].term;
            let is_skipped = effort == Effort::Relevant && !relevance.contains(terms, term);
            if is_skipped || graph.is_alone(id) || !core.is_live(id) || core.is_free_number(term) {
                continue;
            }
            let other = graph
                .value(id)
                .unwrap_or_else(|| *representatives.entry(graph.root(id)).or_insert(id));
            if other != id && !core.agree(terms, term, graph.nodes[other].term) {
                pairs.push([id, other]);
            }
        }
        pairs
    }

    /// The arguments that only arithmetic makes equal, where the results differ.
    fn unmerged_arguments(
        &self,
        Candidate { terms, core, relevance }: &mut Candidate,
        effort: Effort,
    ) -> Vec<[NodeId; 2]> {
        let mut pairs = Vec::new();
        let mut twins: Map<(Op, SortId, smallvec::SmallVec<[Identity; 2]>), NodeId> =
            Map::default();
        for &id in &self.applications {
            let graph = &core.propagators.congruence;
            let (node, is_alone) = (&graph.nodes[id], graph.is_alone(id));
            let is_idle = effort == Effort::Relevant
                || is_alone && !core.is_replay && !core.encoding.computed.contains(&node.term);
            if is_idle && !relevance.contains(terms, node.term) || !core.is_live(id) {
                continue;
            }
            let (op, sort, args) = (node.op, node.sort, node.args.clone());
            let key =
                (op, sort, args.iter().map(|&arg| identity(terms, core, arg, effort)).collect());
            let twin = *twins.entry(key).or_insert(id);
            if twin != id
                && identity(terms, core, twin, effort) != identity(terms, core, id, effort)
            {
                let graph = &core.propagators.congruence;
                let args =
                    args.iter().zip(&graph.nodes[twin].args).map(|(&own, &other)| [own, other]);
                pairs.extend(args.filter(|&[own, other]| graph.root(own) != graph.root(other)));
            }
        }
        pairs
    }
}

/// Free numbers get their values only at the full effort.
fn identity(terms: &Terms, core: &mut Core, node: NodeId, effort: Effort) -> Identity {
    let graph = &core.propagators.congruence;
    let term =
        graph.nodes[graph.value(node).filter(|_| effort != Effort::Full).unwrap_or(node)].term;
    if graph.nodes[node].sort.is_numeric() && (effort == Effort::Full || !core.is_free_number(term))
    {
        Identity::Number(core.number(terms, term))
    } else {
        Identity::Class(graph.root(node))
    }
}
