//! The e-graph, in which every node stands for one term of the store.

use crate::cost::{Weight, cost};
use crate::folding::{is_literal, settle, with_literals};
use crate::rules::{Pattern, Rules};
use egg::{EGraph, Extractor, Id, Language, TreeTerm};
use seqcheck::rules::Kernel;
use seqsolve_cert::Rule;
use seqsolve_engine::{Inference, Rewritten};
use seqsolve_ir::{Evaluator, Map, Op, Set, SortId, TermId, Terms};
use std::rc::Rc;

/// Longer words and concatenations are not taken apart.
const MAX_PARTS: usize = 16;
/// Known values are put this deep into a sum.
const MAX_SUM_DEPTH: u32 = 4;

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
    tried: Set<Inference>,
    /// The terms, arguments first.
    order: Vec<TermId>,
    /// The words and concatenations that have not yet been given their binary form.
    long: Vec<TermId>,
    kernel: Kernel,
}

impl Graph {
    pub fn new() -> Self {
        let graph =
            EGraph::new(()).with_explanations_enabled().without_explanation_length_optimization();
        let (ids, terms, equations, tried, order, long) = Default::default();
        Self {
            graph,
            ids,
            terms,
            equations,
            tried,
            order,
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
        self.order.push(term);
        self.terms.entry(id).or_insert(term);
        id
    }

    pub fn rewrites(&self) -> usize {
        self.equations.len()
    }

    /// Learns the equation that is the assertion at this position.
    pub fn assume(&mut self, terms: &Terms, equation: TermId, position: usize) {
        let assumed =
            Inference { rule: Rule::Assume, terms: Vec::new(), numbers: vec![position as u32] };
        self.union(terms, terms.operands(equation), assumed);
    }

    /// Settles what the literals in the classes allow, arguments first.
    fn fold(&mut self, terms: &mut Terms) {
        self.graph.rebuild();
        let mut literals: Map<Id, TermId> = Map::default();
        let all = self.order.clone();
        literals.extend(
            all.iter().filter(|&&own| is_literal(terms, own)).map(|&own| (self.class(own), own)),
        );
        for term in all {
            if terms.op(term) == Op::Lambda || literals.contains_key(&self.class(term)) {
                continue;
            }
            let literal = |own| literals.get(&self.graph.find(*self.ids.get(&own)?)).copied();
            let simpler = with_literals(terms, term, &literal, MAX_SUM_DEPTH);
            let Some(step) = settle(terms, &mut self.kernel, simpler) else { continue };
            if let Some([_, value]) =
                self.unite(terms, step).filter(|&[_, own]| is_literal(terms, own))
            {
                literals.extend([term, value].map(|own| (self.class(own), value)));
            }
        }
        self.graph.rebuild();
    }

    fn class(&self, term: TermId) -> Id {
        self.graph.find(self.ids[&term])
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
            if self.equations.len() < limit {
                self.unite(terms, inference);
            }
        }
        self.fold(terms);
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

    /// Merges what a step equates, unless it was tried before. An inequality gets its truth value.
    fn unite(&mut self, terms: &mut Terms, inference: Inference) -> Option<[TermId; 2]> {
        self.tried.insert(inference.clone()).then_some(())?;
        let Inference { rule, terms: args, numbers } = &inference;
        let clauses = self.kernel.apply(terms, *rule, args, numbers).ok()?;
        let sides = match terms.strip_not(clauses.first()?[0]) {
            (equation, true) if terms.op(equation) == Op::Eq => terms.operands(equation),
            (atom, truth) if terms.op(atom) == Op::Le => [atom, TermId::from_bool(truth)],
            _ => return None,
        };
        self.union(terms, sides, inference);
        Some(sides)
    }

    fn union(&mut self, terms: &Terms, sides: [TermId; 2], reason: Inference) {
        let [left, right] = sides.map(|side| self.add(terms, side));
        // egg would note a needless union too, and might explain with it.
        if self.graph.find(left) != self.graph.find(right) {
            self.graph.union_trusted(left, right, self.equations.len().to_string());
            self.equations.push(reason);
        }
    }

    /// The cheapest form of each formula, unless that takes no rule or is no cheaper.
    pub fn cheaper(&mut self, terms: &mut Terms, formulas: &[TermId]) -> Vec<Option<Rewritten>> {
        let (extractor, mut costs, mut built) =
            (Extractor::new(&self.graph, Weight), Map::default(), Map::default());
        let mut cheapest = Vec::new();
        for &formula in formulas {
            let class = self.class(formula);
            let is_cheaper = extractor.find_best_cost(class) < cost(terms, formula, &mut costs);
            cheapest.push(
                is_cheaper.then(|| self.build(terms, &extractor, class, &mut built)).flatten(),
            );
        }
        formulas.iter().zip(cheapest).map(|(&old, new)| self.explain(terms, old, new?)).collect()
    }

    fn build(
        &self,
        terms: &mut Terms,
        extractor: &Extractor<Weight, Node, ()>,
        class: Id,
        built: &mut Map<Id, Option<TermId>>,
    ) -> Option<TermId> {
        if let Some(&known) = built.get(&class) {
            return known;
        }
        // Costs that have saturated may choose a cycle.
        built.insert(class, None);
        let Node { op, sort, lambda, children } = extractor.find_best_node(class);
        let args =
            children.iter().map(|&own| self.build(terms, extractor, self.graph.find(own), built));
        let args: Vec<TermId> = args.collect::<Option<_>>()?;
        let term = lambda.or_else(|| terms.app_as(*op, &args, *sort).ok());
        built.insert(class, term);
        term
    }

    fn explain(&mut self, terms: &Terms, old: TermId, formula: TermId) -> Option<Rewritten> {
        let new = self.add(terms, formula);
        self.graph.rebuild();
        let explanation = self.graph.explain_id_equivalence(self.ids[&old], new);
        let used = used_unions(&explanation.explanation_trees);
        let equations: Vec<Inference> =
            used.into_iter().map(|own| self.equations[own].clone()).collect();
        equations
            .iter()
            .any(|own| own.rule == Rule::Axiom)
            .then_some(Rewritten { formula, equations })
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
