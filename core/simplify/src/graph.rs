//! The e-graph, in which every node stands for one term of the store.

use crate::cost::Weight;
use crate::rules::{Pattern, Rules};
use egg::{EGraph, Extractor, Id, Language, TreeTerm};
use seqcheck::rules::Kernel;
use seqsolve_cert::Rule;
use seqsolve_engine::{Inference, Rewritten};
use seqsolve_ir::{Evaluator, Map, Op, Set, SortId, TermId, Terms};
use std::rc::Rc;

/// Longer words and concatenations are not taken apart.
const MAX_PARTS: usize = 16;

#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Node {
    pub op: Op,
    sort: SortId,
    /// A lambda is a leaf, told from others by its term.
    lambda: Option<TermId>,
    pub children: Vec<Id>,
}

impl Language for Node {
    type Discriminant = Op;

    fn discriminant(&self) -> Op {
        self.op
    }

    fn matches(&self, other: &Self) -> bool {
        (self.op, self.sort, self.lambda) == (other.op, other.sort, other.lambda)
            && self.children.len() == other.children.len()
    }

    fn children(&self) -> &[Id] {
        &self.children
    }

    fn children_mut(&mut self) -> &mut [Id] {
        &mut self.children
    }
}

/// The class of each of a pattern's variables.
type Match = Vec<Option<Id>>;

pub(crate) struct Graph {
    graph: EGraph<Node, ()>,
    ids: Map<TermId, Id>,
    terms: Map<Id, TermId>,
    /// The unions are named by their positions here.
    equations: Vec<Inference>,
    /// The words and concatenations that have not yet been given their binary form.
    long: Vec<TermId>,
    kernel: Kernel,
}

impl Graph {
    pub fn new() -> Self {
        let graph =
            EGraph::new(()).with_explanations_enabled().without_explanation_length_optimization();
        let (ids, terms, equations, long) = Default::default();
        Self {
            graph,
            ids,
            terms,
            equations,
            long,
            kernel: Kernel::new(Vec::new(), Evaluator::default()),
        }
    }

    pub fn add(&mut self, terms: &Terms, term: TermId) -> Id {
        if let Some(&id) = self.ids.get(&term) {
            return id;
        }
        let (op, sort) = (terms.op(term), terms.sort(term));
        let lambda = (op == Op::Lambda).then_some(term);
        let args = if lambda.is_some() { &[] } else { terms.args(term) };
        let is_long = op == Op::Word && args.len() > 1 || op == Op::Concat && args.len() > 2;
        self.long.extend((is_long && args.len() <= MAX_PARTS).then_some(term));
        let children = args.iter().map(|&arg| self.add(terms, arg)).collect();
        let id = self.graph.add_uncanonical(Node { op, sort, lambda, children });
        self.ids.insert(term, id);
        self.terms.entry(id).or_insert(term);
        id
    }

    /// Applies every rule that matches. Tells whether that was worth another round.
    pub fn rewrite(&mut self, terms: &mut Terms, rules: &mut Rules, limit: usize) -> bool {
        let before = self.equations.len();
        while let Some(term) = self.long.pop() {
            self.unite(
                terms,
                Inference { rule: Rule::Define, terms: vec![term], numbers: Vec::new() },
            );
        }
        self.graph.rebuild();
        let mut found = Vec::new();
        for pattern in rules.patterns(terms) {
            for class in self.graph.classes_for_op(&terms.op(pattern.left)).into_iter().flatten() {
                let start = vec![None; pattern.variables.len()];
                for classes in self.matches(terms, pattern, pattern.left, class, start) {
                    let values = classes.into_iter().flatten().map(|class| self.terms[&class]);
                    found.push(Inference {
                        rule: Rule::Axiom,
                        terms: values.collect(),
                        numbers: vec![pattern.axiom],
                    });
                }
            }
        }
        for inference in found {
            if self.equations.len() < limit && !self.equations.contains(&inference) {
                self.unite(terms, inference);
            }
        }
        self.graph.rebuild();
        self.equations.len() > before
    }

    /// Sorts are left out of matching: an instance that is ill sorted is no equation.
    fn matches(
        &self,
        terms: &Terms,
        pattern: &Pattern,
        part: TermId,
        class: Id,
        mut so_far: Match,
    ) -> Vec<Match> {
        let class = self.graph.find(class);
        if let Some(index) = pattern.variables.iter().position(|&variable| variable == part) {
            return if *so_far[index].get_or_insert(class) == class {
                vec![so_far]
            } else {
                Vec::new()
            };
        }
        let (op, args) = (terms.op(part), terms.args(part));
        let mut all = Vec::new();
        for node in
            self.graph[class].iter().filter(|node| node.op == op && node.len() == args.len())
        {
            let descend = |partial: Vec<Match>, (&arg, &child): (&TermId, &Id)| {
                partial
                    .into_iter()
                    .flat_map(|own| self.matches(terms, pattern, arg, child, own))
                    .collect()
            };
            all.extend(args.iter().zip(&node.children).fold(vec![so_far.clone()], descend));
        }
        all
    }

    fn unite(&mut self, terms: &mut Terms, inference: Inference) {
        let Inference { rule, terms: args, numbers } = &inference;
        let Ok(clauses) = self.kernel.apply(terms, *rule, args, numbers) else { return };
        if let (Op::Eq, &[left, right]) = (terms.op(clauses[0][0]), terms.args(clauses[0][0])) {
            let (left, right) = (self.add(terms, left), self.add(terms, right));
            // egg would note a needless union too, and might explain with it.
            if self.graph.find(left) != self.graph.find(right) {
                self.graph.union_trusted(left, right, self.equations.len().to_string());
                self.equations.push(inference);
            }
        }
    }

    /// The cheapest form of a term, unless that is no cheaper than the term.
    pub fn cheaper(&mut self, terms: &mut Terms, term: TermId) -> Option<Rewritten> {
        let root = self.ids[&term];
        let (cost, best) = Extractor::new(&self.graph, Weight).find_best(root);
        if cost >= egg::CostFunction::cost_rec(&mut Weight, &self.graph.id_to_expr(root)) {
            return None;
        }
        let mut built: Vec<TermId> = Vec::new();
        for Node { op, sort, lambda, children } in best.iter() {
            let args: Vec<TermId> =
                children.iter().map(|&child| built[usize::from(child)]).collect();
            built.push(lambda.or_else(|| terms.app_as(*op, &args, *sort).ok())?);
        }
        let formula = built.pop()?;
        let simplified = self.add(terms, formula);
        self.graph.rebuild();
        let explanation = self.graph.explain_id_equivalence(root, simplified);
        let used = used_unions(&explanation.explanation_trees);
        Some(Rewritten {
            formula,
            equations: used.into_iter().map(|index| self.equations[index].clone()).collect(),
        })
    }
}

fn used_unions(trees: &[Rc<TreeTerm<Node>>]) -> std::collections::BTreeSet<usize> {
    let (mut pending, mut seen) = (trees.to_vec(), Set::default());
    let mut used = std::collections::BTreeSet::new();
    while let Some(tree) = pending.pop() {
        if seen.insert(Rc::as_ptr(&tree)) {
            let names = tree.forward_rule.iter().chain(&tree.backward_rule);
            used.extend(names.filter_map(|name| name.as_str().parse::<usize>().ok()));
            pending.extend(tree.child_proofs.iter().flatten().cloned());
        }
    }
    used
}
