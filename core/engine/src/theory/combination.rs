//! Makes arithmetic and congruence agree on a candidate, by splitting on equations where their
//! models differ (model-based theory combination).

use super::congruence::NodeId;
use super::core::Core;
use super::interface::{Effort, Theory};
use super::relevance::Candidate;
use crate::base::answer::Stop;
use crate::base::lemma_kind::LemmaKind;
use seqsolve_ir::{Map, Op, Rational, SortId, Terms};

/// What tells arguments apart.
#[derive(Clone, PartialEq, Eq, Hash)]
enum Identity {
    Number(Rational),
    Class(NodeId),
}

#[derive(Default)]
pub(crate) struct Combination;

impl Theory for Combination {
    fn name(&self) -> &'static str {
        "combination"
    }

    fn effort(&self) -> Option<Effort> {
        Some(Effort::Full)
    }

    fn final_check(&mut self, candidate: &mut Candidate) -> Result<(), Stop> {
        candidate.stage(LemmaKind::Combination, |Candidate { terms, core, .. }| {
            for pair in disagreements(terms, core) {
                let [this, that] = pair.map(|node| core.propagators.congruence.nodes[node].term);
                let equation = terms.eq(this, that);
                core.split(terms, equation, None);
            }
            Ok(())
        })
    }
}

fn disagreements(terms: &Terms, core: &mut Core) -> Vec<[NodeId; 2]> {
    let count = core.propagators.congruence.nodes.len();
    let identities: Vec<Identity> = (0..count).map(|node| identity(terms, core, node)).collect();
    let graph = &core.propagators.congruence;
    let (mut pairs, mut first_live) = (Vec::new(), Map::default());
    let mut applications: Map<(Op, SortId, smallvec::SmallVec<[&Identity; 4]>), NodeId> =
        Map::default();
    for id in core.live_nodes() {
        let (node, mut representative) =
            (&graph.nodes[id], graph.value(id).unwrap_or(graph.root(id)));
        if !core.is_live(representative) {
            representative = *first_live.entry(representative).or_insert(id);
        }
        if identities[id] != identities[representative] {
            pairs.push([id, representative]);
        }
        let is_function =
            matches!(node.op, Op::Apply(_) | Op::Construct(_) | Op::ArraySelect | Op::Mul);
        if !node.args.is_empty() && (is_function || node.op.is_partial()) {
            let args = node.args.iter().map(|&arg| &identities[arg]).collect();
            let twin = *applications.entry((node.op, node.sort, args)).or_insert(id);
            if identities[twin] != identities[id] {
                let args = node.args.iter().zip(&graph.nodes[twin].args).map(|(&a, &b)| [a, b]);
                pairs.extend(args.filter(|&[own, other]| graph.root(own) != graph.root(other)));
            }
        }
    }
    pairs
}

fn identity(terms: &Terms, core: &mut Core, node: NodeId) -> Identity {
    let graph = &core.propagators.congruence;
    if graph.nodes[node].sort.is_numeric() && core.is_live(node) {
        Identity::Number(core.number(terms, graph.nodes[node].term))
    } else {
        Identity::Class(graph.root(node))
    }
}
