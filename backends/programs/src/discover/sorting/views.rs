//! Reads a heap, a tree or a list of runs as the sequence that the program itself turns it into.
//!
//! So no invariant need be defined: a heap is in order if that sequence is sorted.

use super::concepts::Vocabulary;
use super::order::{fields, is_peano};
use crate::program::traversed;
use crate::prove::Prover;
use crate::rewrite::Trace;
use crate::syntax::{self, abstracted, holds_sort};
use seqsolve_ir::{Args, Map, Op, Rank, Set, SortId, TermId, Terms};

#[derive(Clone)]
pub(super) struct Views {
    list: SortId,
    element: SortId,
    /// For each sort of container, a call that takes it nearer to a list, with it loose.
    steps: Map<SortId, TermId>,
}

impl Views {
    pub fn new(
        prover: &mut Prover,
        &Vocabulary { list, element, .. }: &Vocabulary,
        calls: &[TermId],
    ) -> Self {
        let (terms, mut views) =
            (prover.whole.terms(), Self { list, element, steps: Map::default() });
        loop {
            let count = views.steps.len();
            for &call in calls {
                let mut variables = prover.known.variables.of(terms, &[call]);
                variables.rank_by(|&variable| terms.sort(variable) == list);
                let Some((&container, accumulators)) = variables.split_first() else { continue };
                let sort = terms.sort(container);
                if accumulators.iter().all(|&other| terms.sort(other) == list)
                    && holds_sort(terms, sort, element)
                    && views.contents(terms, container).is_empty()
                    && views.contents(terms, call).iter().any(|&part| terms.op(part) != Op::Word)
                {
                    let empty = terms.word(element, &[]);
                    let done = &mut accumulators.iter().map(|&other| (other, empty)).collect();
                    let step = syntax::replaced(terms, call, done);
                    views.steps.insert(sort, abstracted(terms, step, &[container]));
                }
            }
            if views.steps.len() == count {
                return views;
            }
        }
    }

    /// The lists of the elements in a value, one for each field that has any.
    pub fn contents(&self, terms: &mut Terms, value: TermId) -> Vec<TermId> {
        let sort = terms.sort(value);
        if sort == self.list {
            return vec![value];
        } else if sort == self.element {
            return vec![syntax::unit(terms, value)];
        }
        let inner = match self.steps.get(&sort) {
            Some(&step) => vec![terms.substitute(step, &[value])],
            None => fields(terms, value),
        };
        inner
            .into_iter()
            .filter(|&part| part != value)
            .flat_map(|part| self.contents(terms, part))
            .collect()
    }

    /// Whether the call is how its argument is viewed.
    pub fn is_step(&self, terms: &Terms, call: TermId) -> bool {
        self.steps.values().any(|&step| terms.op(step) == terms.op(call))
    }

    /// The calls, each after those whose contracts its own may need.
    pub fn callees_first(&self, prover: &mut Prover, calls: &[TermId]) -> Vec<TermId> {
        let (terms, program) = (prover.whole.terms(), &prover.known.program);
        let mut needs: Map<TermId, Vec<TermId>> = Map::default();
        for &call in calls {
            let mut roots = self.contents(terms, call);
            roots.extend(terms.args(call));
            roots.extend(program.function(terms, call).map(|function| function.definition));
            let used: Set<Op> =
                terms.subterms(&roots, |_| true).iter().map(|&part| terms.op(part)).collect();
            let is_caller = |other| match (program.function(terms, other), terms.op(call)) {
                (Some(function), Op::Apply(symbol)) => function.callees.contains(&symbol),
                _ => terms.op(other) == terms.op(call),
            };
            let is_needed = |other: &TermId| used.contains(&terms.op(*other)) && !is_caller(*other);
            needs.insert(call, calls.iter().copied().filter(is_needed).collect());
        }
        fn visit(call: TermId, needs: &mut Map<TermId, Vec<TermId>>, ordered: &mut Vec<TermId>) {
            if let Some(earlier) = needs.remove(&call) {
                earlier.into_iter().for_each(|other| visit(other, needs, ordered));
                ordered.push(call);
            }
        }
        let mut ordered = Vec::new();
        calls.iter().for_each(|&call| visit(call, &mut needs, &mut ordered));
        ordered
    }
}

impl Prover<'_, '_, '_> {
    /// Each function, fold and filter of the program on variables. Where a function of Peano
    /// numbers is given a numeral, such as a divisor, that call too.
    pub(super) fn general_calls(&mut self) -> Vec<TermId> {
        let (terms, known, mut found) = (self.whole.terms(), &mut *self.known, Vec::new());
        for &symbol in &known.program.order {
            let domain = terms.symbol(symbol).domain.clone();
            let variables = known.variables.first(terms, &domain);
            found.push(terms.make(Op::Apply(symbol), &variables));
        }
        for part in known.program.parts.clone() {
            let (terms, known) = (self.whole.terms(), &mut *self.known);
            if traversed(terms, part).is_some() && terms.op(part) != Op::Reverse {
                let (mut names, mut done) = (Trace::default(), Map::default());
                let mut name = |terms: &mut Terms, term| {
                    let sort = terms.sort(term);
                    *done
                        .entry(term)
                        .or_insert_with(|| names.variable(terms, &mut known.variables, sort))
                };
                let mut args = terms.copy_args(part);
                for arg in &mut args {
                    *arg = match (terms.op(*arg), syntax::as_unit(terms, *arg)) {
                        (Op::Lambda, _) => with_context_named(terms, *arg, 0, &mut name),
                        (_, Some(element)) if terms.op(part) == Op::Contains => {
                            let element = name(terms, element);
                            syntax::unit(terms, element)
                        }
                        _ => name(terms, *arg),
                    };
                }
                found.extend(
                    Some(terms.with_args(part, &args)).filter(|call| !found.contains(call)),
                );
            } else if known.program.function(terms, part).is_some()
                && is_peano(terms, terms.sort(part))
            {
                let args = terms.copy_args(part);
                let variables = known.variables.first(terms, &syntax::sorts(terms, &args));
                let is_numeral =
                    |arg| terms.is_closed(arg) && matches!(terms.op(arg), Op::Construct(_));
                let pairs = args.into_iter().zip(variables);
                let args: Args = pairs
                    .map(|(arg, variable)| if is_numeral(arg) { arg } else { variable })
                    .collect();
                found.extend(
                    Some(terms.with_args(part, &args)).filter(|call| !found.contains(call)),
                );
            }
        }
        found
    }
}

/// A lambda with a name for each largest part that it takes from the definition around it.
/// The lambda's own variables are the `inner` ones.
fn with_context_named(
    terms: &mut Terms,
    term: TermId,
    inner: u32,
    name: &mut impl FnMut(&mut Terms, TermId) -> TermId,
) -> TermId {
    let is_inner = |&part: &TermId| match terms.op(part) {
        Op::Bound(index) => index < inner,
        op => op == Op::Lambda,
    };
    // A closed part may still hold a constant of the goal.
    let is_constant = |&part: &TermId| syntax::is_constant(terms, part);
    if terms.is_closed(term) && !terms.subterms(&[term], |_| true).iter().any(is_constant) {
        return term;
    } else if !terms.subterms(&[term], |_| true).iter().any(is_inner) {
        return name(terms, term);
    }
    let (mut args, inner) = (terms.copy_args(term), inner + syntax::bound_by(terms, term));
    args.iter_mut().for_each(|arg| *arg = with_context_named(terms, *arg, inner, name));
    if args.is_empty() { term } else { terms.with_args(term, &args) }
}
