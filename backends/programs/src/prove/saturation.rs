//! Closes a stuck goal on an e-graph, where lemmas and the induction hypothesis apply both ways.
//!
//! Rewriting to a normal form cannot use a lemma that only reorders, such as commutativity, together
//! with one that regroups.

use super::Prover;
use crate::rewrite::{Rule, Step, Trace, Use};
use crate::syntax;
use egg::{EGraph, Id, Language, TreeTerm};
use seqsolve_ir::{Args, Map, Op, Set, SortId, TermId, Terms};
use std::rc::Rc;

const MAX_ROUNDS: usize = 8;
/// How many instances of lemmas one goal gets, at the lowest level of effort.
const MAX_INSTANCES: usize = 600;
const WORK_PER_INSTANCE: u64 = 4;

#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
struct Node {
    op: Op,
    sort: SortId,
    /// A lambda is a leaf, told from others by its term.
    lambda: Option<TermId>,
    children: Vec<Id>,
}

impl Language for Node {
    type Discriminant = Op;

    fn discriminant(&self) -> Op {
        self.op
    }

    fn matches(&self, other: &Self) -> bool {
        (self.op, self.sort, self.lambda, self.children.len())
            == (other.op, other.sort, other.lambda, other.children.len())
    }

    fn children(&self) -> &[Id] {
        &self.children
    }

    fn children_mut(&mut self) -> &mut [Id] {
        &mut self.children
    }
}

/// The class of each variable, by de Bruijn index.
type Match = Vec<Option<Id>>;

struct Graph {
    graph: EGraph<Node, ()>,
    ids: Map<TermId, Id>,
    terms: Map<Id, TermId>,
    /// The instances of lemmas. Their unions are named by their positions here.
    steps: Vec<Step>,
}

impl Graph {
    fn new() -> Self {
        let graph =
            EGraph::new(()).with_explanations_enabled().without_explanation_length_optimization();
        Self { graph, ids: Map::default(), terms: Map::default(), steps: Vec::new() }
    }

    fn add(&mut self, terms: &Terms, term: TermId) -> Id {
        if let Some(&id) = self.ids.get(&term) {
            return id;
        }
        let (op, sort) = (terms.op(term), terms.sort(term));
        let lambda = (op == Op::Lambda).then_some(term);
        let args = if lambda.is_some() { &[] } else { terms.args(term) };
        let children = args.iter().map(|&arg| self.add(terms, arg)).collect();
        let id = self.graph.add_uncanonical(Node { op, sort, lambda, children });
        self.terms.entry(id).or_insert(term);
        *self.ids.entry(term).or_insert(id)
    }

    /// The step is why the sides are equal, unless the goal says so.
    fn union(&mut self, terms: &Terms, sides: [TermId; 2], step: Option<Step>) {
        let [left, right] = sides.map(|own| self.add(terms, own));
        if self.graph.find(left) != self.graph.find(right) {
            let name = step.as_ref().map_or("given".into(), |_| self.steps.len().to_string());
            self.graph.union_trusted(left, right, name);
            self.steps.extend(step);
        }
    }

    fn matches(&self, terms: &Terms, pattern: TermId, class: Id, mut own: Match) -> Vec<Match> {
        let class = self.graph.find(class);
        if let Op::Bound(index) = terms.op(pattern) {
            let fits = *own[index as usize].get_or_insert(class) == class;
            return Vec::from_iter(fits.then_some(own));
        }
        let (op, parts) = (terms.op(pattern), terms.args(pattern));
        let is_alike = |node: &&Node| {
            (node.op, node.sort) == (op, terms.sort(pattern))
                && node.lambda.map_or(node.children.len() == parts.len(), |own| own == pattern)
        };
        let below = |node: &Node| {
            node.children.iter().zip(parts).fold(vec![own.clone()], |all, (&child, &part)| {
                let each = all.into_iter().flat_map(|own| self.matches(terms, part, child, own));
                each.take(MAX_INSTANCES).collect()
            })
        };
        self.graph[class]
            .nodes
            .iter()
            .filter(is_alike)
            .flat_map(below)
            .take(MAX_INSTANCES)
            .collect()
    }

    /// The values at which a pattern is in the graph, if it fixes them all.
    fn search(&self, terms: &Terms, pattern: TermId, count: usize) -> Vec<Args> {
        let classes = self.graph.classes_for_op(&terms.op(pattern)).into_iter().flatten();
        let all = classes.flat_map(|own| self.matches(terms, pattern, own, vec![None; count]));
        let values =
            |own: Match| own.into_iter().rev().map(|own| Some(self.terms[&own?])).collect();
        all.filter_map(values).take(MAX_INSTANCES).collect()
    }

    /// The steps that make two terms of one class equal.
    fn explain(&mut self, [left, right]: [Id; 2]) -> Vec<Step> {
        let mut pending: Vec<Rc<TreeTerm<Node>>> =
            self.graph.explain_id_equivalence(left, right).explanation_trees;
        let (mut seen, mut used) = (Map::default(), std::collections::BTreeSet::new());
        while let Some(tree) = pending.pop() {
            if seen.insert(Rc::as_ptr(&tree), Rc::clone(&tree)).is_none() {
                let names = tree.forward_rule.iter().chain(&tree.backward_rule);
                used.extend(names.filter_map(|name| name.as_str().parse::<usize>().ok()));
                pending.extend(tree.child_proofs.iter().flatten().cloned());
            }
        }
        used.into_iter().map(|own| self.steps[own].clone()).collect()
    }
}

impl Prover<'_, '_, '_> {
    /// Tells whether the literals contradict the lemmas, by congruence alone.
    pub(super) fn saturate(&mut self, trace: &mut Trace, literals: &[TermId]) -> bool {
        let (terms, known) = (self.whole.terms(), &mut *self.known);
        let ops: Set<Op> =
            syntax::parts(terms, literals).iter().map(|&own| terms.op(own)).collect();
        let is_equation = |own: &&Rule| own.kind != Use::Bound && own.conditions.is_empty();
        let rules: Vec<&Rule> = known.rules.all().filter(is_equation).collect();
        if !rules.iter().any(|own| own.kind == Use::Reorder && ops.contains(&terms.op(own.subject)))
        {
            return false;
        }
        let (mut graph, mut apart) = (Graph::new(), vec![[TermId::TRUE, TermId::FALSE]]);
        for &literal in literals {
            let (atom, positive) = terms.strip_not(literal);
            match (terms.op(atom), positive) {
                (Op::Eq, true) => graph.union(terms, terms.operands(atom), None),
                (Op::Eq, false) => apart.push(terms.operands(atom)),
                _ => graph.union(terms, [atom, TermId::from_bool(positive)], None),
            }
        }
        let apart: Vec<[Id; 2]> =
            apart.into_iter().map(|pair| pair.map(|own| graph.add(terms, own))).collect();
        let (mut tried, limit) = (Set::default(), MAX_INSTANCES << self.level);
        for round in 0..=MAX_ROUNDS {
            graph.graph.rebuild();
            let has_met = |own: &&[Id; 2]| graph.graph.find(own[0]) == graph.graph.find(own[1]);
            if let Some(&pair) = apart.iter().find(has_met) {
                trace.steps.extend(graph.explain(pair));
                return true;
            }
            let mut found = Vec::new();
            for rule in rules.iter().filter(|_| round < MAX_ROUNDS && tried.len() < limit) {
                let count = syntax::domain(terms, rule.statement).len();
                for side in [rule.subject, rule.conclusion] {
                    found.extend(
                        graph.search(terms, side, count).into_iter().map(|own| (rule, own)),
                    );
                }
            }
            known.work += found.len() as u64 / 2;
            found.retain(|own| {
                tried.len() < limit && tried.insert((own.0.statement, own.1.clone()))
            });
            if found.is_empty() || terms.poll().is_err() {
                break;
            }
            for (rule, values) in found {
                known.work += WORK_PER_INSTANCE;
                let sides =
                    [rule.subject, rule.conclusion].map(|own| terms.substitute(own, &values));
                graph.union(terms, sides, Some(Step::Instance(rule.statement, values)));
            }
        }
        false
    }
}
