//! Builds small terms from the bottom up, and finds those that agree with a pattern on samples.

use super::Guess;
use super::operators::Operator;
use crate::prove::Prover;
use crate::rewrite::Use;
use crate::run::{Code, Value};
use crate::syntax::{self, abstracted, size};
use seqsolve_ir::{Args, Map, Op, Set, SortId, TermId};
use smallvec::SmallVec;
use std::rc::Rc;

const SAMPLES: usize = 20;
const STEPS: u64 = 1500;
/// A bank keeps terms of up to this many operators. One more is tried against each pattern.
const KEPT_OPERATORS: usize = 2;
/// The most terms that one operator makes at one size, for the bank and for a pattern.
const MAX_KEPT: usize = 250;
const MAX_TRIED: usize = 2500;
const MAX_FOUND: usize = 6;
/// How many terms that agree on the bank's samples get the full test.
const MAX_TESTED: usize = 40;

struct Entry {
    term: TermId,
    values: Rc<[Value]>,
    /// Its variables, as bits.
    held: u32,
}

/// One term for each way to behave on the samples.
#[derive(Default)]
pub(super) struct Bank {
    /// By sort and number of operators.
    entries: Map<(SortId, usize), Vec<Entry>>,
}

type Tuple<'a> = SmallVec<[&'a Entry; 4]>;

impl Bank {
    /// The arguments for an operator that have this many operators in all, and just some of these variables.
    fn tuples(
        &self,
        operator: &Operator,
        count: usize,
        allowed: u32,
        keep: &dyn Fn(u32) -> bool,
        limit: usize,
    ) -> Vec<Tuple<'_>> {
        let mut found = Vec::new();
        self.extend(&operator.domain, count, allowed, &mut Tuple::new(), &mut |tuple| {
            let held = tuple.iter().fold(0, |all, own| all | own.held);
            let is_mirrored = operator.commutes && tuple[0].term > tuple[1].term;
            found.extend((keep(held) && !is_mirrored).then(|| tuple.clone()));
            found.len() < limit
        });
        found
    }

    fn extend<'a>(
        &'a self,
        sorts: &[SortId],
        count: usize,
        allowed: u32,
        tuple: &mut Tuple<'a>,
        visit: &mut dyn FnMut(&Tuple<'a>) -> bool,
    ) -> bool {
        let Some((&sort, rest)) = sorts.split_first() else { return visit(tuple) };
        // Even shares come first, as a law most often takes a function through each part.
        let mut shares: SmallVec<[usize; 4]> =
            (if rest.is_empty() { count } else { 0 }..=count).collect();
        shares.sort_by_key(|&own| (2 * own).abs_diff(count));
        let entries = shares.into_iter().flat_map(|own| {
            self.entries.get(&(sort, own)).into_iter().flatten().map(move |entry| (own, entry))
        });
        entries.filter(|own| own.1.held & !allowed == 0).all(|(own, entry)| {
            tuple.push(entry);
            let goes_on = self.extend(rest, count - own, allowed, tuple, visit);
            tuple.pop();
            goes_on
        })
    }
}

impl Prover<'_, '_, '_> {
    fn run(&mut self, code: &Code, args: &[Value], sample: usize) -> Option<Value> {
        self.known.tester.enter_world(sample);
        self.known.tester.machine.run(self.whole.terms(), (code, 0), args, STEPS)
    }

    fn apply(&mut self, operator: &Operator, tuple: &Tuple, sample: usize) -> Option<Value> {
        let args: SmallVec<[Value; 4]> =
            tuple.iter().map(|own| own.values[sample].clone()).collect();
        self.run(&operator.code, &args, sample)
    }

    fn build(&mut self, operator: &Operator, tuple: &Tuple) -> TermId {
        self.terms().substitute(operator.body, &tuple.iter().map(|own| own.term).collect::<Args>())
    }

    fn samples(&mut self, sorts: &[SortId]) -> Vec<Vec<Value>> {
        (0..SAMPLES).map(|own| self.known.tester.sample(self.whole.terms(), sorts, own)).collect()
    }

    fn bank(&mut self, variables: &[TermId]) -> Rc<Bank> {
        let sorts = syntax::sorts(self.terms(), variables);
        if let Some(known) = self.known.discovery.banks.get(&sorts) {
            return Rc::clone(known);
        }
        let (mut bank, mut seen, samples) = (Bank::default(), Set::default(), self.samples(&sorts));
        for (at, &term) in variables.iter().enumerate() {
            let values: Rc<[Value]> = samples.iter().map(|own| own[at].clone()).collect();
            seen.insert((sorts[at], Rc::clone(&values)));
            bank.entries.entry((sorts[at], 0)).or_default().push(Entry {
                term,
                values,
                held: 1 << at,
            });
        }
        for count in 0..=KEPT_OPERATORS {
            let mut new = Vec::new();
            for operator in
                self.operators().iter().filter(|own| own.domain.is_empty() == (count == 0))
            {
                let is_open = |held| held != 0 || count <= 1;
                for tuple in
                    bank.tuples(operator, count.saturating_sub(1), u32::MAX, &is_open, MAX_KEPT)
                {
                    let values: Option<Rc<[Value]>> =
                        (0..SAMPLES).map(|own| self.apply(operator, &tuple, own)).collect();
                    self.known.work += 4;
                    if let Some(values) =
                        values.filter(|own| seen.insert((operator.range, Rc::clone(own))))
                    {
                        let held = tuple.iter().fold(0, |all, own| all | own.held);
                        new.push((
                            operator.range,
                            Entry { term: self.build(operator, &tuple), values, held },
                        ));
                    }
                }
            }
            new.into_iter()
                .for_each(|(sort, own)| bank.entries.entry((sort, count)).or_default().push(own));
        }
        Rc::clone(self.known.discovery.banks.entry(sorts).or_insert(bank.into()))
    }

    /// The variables that change the pattern's value, as bits.
    fn dependence(&mut self, code: &Code, sorts: &[SortId]) -> u32 {
        let mut held = 0;
        for number in 0..3 * SAMPLES {
            let [own, other] = [number, number + 1]
                .map(|own| self.known.tester.sample(self.whole.terms(), sorts, own));
            let value = self.run(code, &own, number);
            for at in (0..sorts.len()).filter(|at| held >> at & 1 == 0).collect::<Vec<_>>() {
                let mut changed = own.clone();
                changed[at] = other[at].clone();
                held |= u32::from(self.run(code, &changed, number) != value) << at;
            }
        }
        held
    }

    /// Terms that seem to equal a pattern, and would serve in its place. The smallest come first.
    pub(super) fn synthesise(&mut self, pattern: TermId) -> Vec<Guess> {
        self.note_traversals(pattern);
        let (terms, known) = (self.whole.terms(), &mut *self.known);
        let mut variables = known.variables.of(terms, &[pattern]);
        variables.sort_by_key(|&own| (terms.sort(own), own));
        let (sorts, loose) =
            (syntax::sorts(terms, &variables), abstracted(terms, pattern, &variables));
        let (code, sort) =
            (known.tester.machine.compile(terms, &known.program, &[loose]), terms.sort(pattern));
        let is_flat = terms
            .args(pattern)
            .iter()
            .all(|&own| known.variables.contains(own) || terms.op(own) == Op::Lambda);
        let samples = self.samples(&sorts);
        let target: Option<Vec<Value>> =
            samples.iter().enumerate().map(|(at, own)| self.run(&code, own, at)).collect();
        let Some(target) = target else { return Vec::new() };
        // A rare value tells a wrong term soonest.
        let mut order: Vec<usize> = (0..SAMPLES).collect();
        order.sort_by_key(|&at| target.iter().filter(|&own| *own == target[at]).count());
        order.swap(1, SAMPLES - 1);
        let (bank, held) = (self.bank(&variables), self.dependence(&code, &sorts));
        let plain = bank.entries.get(&(sort, 0)).into_iter().flatten();
        let mut agreeing: Vec<TermId> =
            plain.filter(|own| *own.values == target[..]).map(|own| own.term).collect();
        let (mut found, mut tested) = (Vec::new(), 0);
        for count in 0..=KEPT_OPERATORS {
            for operator in
                self.operators().iter().filter(|own| own.range == sort && !own.domain.is_empty())
            {
                for tuple in bank.tuples(operator, count, held, &|own| own == held, MAX_TRIED) {
                    if tuple.iter().all(|own| *own.values != target[..] || count == 0)
                        && order.iter().all(|&at| {
                            self.apply(operator, &tuple, at).as_ref() == Some(&target[at])
                        })
                    {
                        agreeing.push(self.build(operator, &tuple));
                    }
                }
            }
            for conclusion in std::mem::take(&mut agreeing) {
                let Some(guess) =
                    self.usefulness(pattern, conclusion, is_flat).filter(|_| tested < MAX_TESTED)
                else {
                    continue;
                };
                let differ = self.terms().eq(pattern, conclusion);
                let differ = self.terms().not(differ);
                let (statement, _) = self.closure(&[differ]);
                tested += 1;
                if found.len() < MAX_FOUND
                    && found.iter().all(|own: &Guess| own.conclusion != guess.conclusion)
                    && !self.has_example(statement)
                {
                    found.push(guess);
                }
            }
            if found.iter().any(|own| own.is_sure) {
                break;
            }
        }
        found.sort_by_cached_key(|own| {
            (own.kind != Use::Rewrite, size(self.whole.terms(), own.conclusion))
        });
        found
    }

    /// A fold, a map or a filter of the pattern becomes an operator.
    fn note_traversals(&mut self, pattern: TermId) {
        for part in syntax::parts(self.terms(), &[pattern]) {
            if crate::program::traversed(self.terms(), part).is_some()
                && let Some(own) = self
                    .most_general(part)
                    .filter(|own| !self.known.discovery.traversals.contains(own))
            {
                let discovery = &mut self.known.discovery;
                discovery.traversals.push(own);
                (discovery.operators, discovery.banks) = Default::default();
            }
        }
    }

    /// How an equal term could take the pattern's place without leading in a circle.
    fn usefulness(&mut self, pattern: TermId, conclusion: TermId, is_flat: bool) -> Option<Guess> {
        let normal = self.normal_form(conclusion);
        let (terms, known) = (self.whole.terms(), &*self.known);
        let parts = syntax::parts(terms, &[normal]);
        (!parts.contains(&pattern)).then_some(())?;
        let outline = |own| {
            let mut all: Vec<_> =
                syntax::parts(terms, &[own]).into_iter().map(|own| terms.op(own)).collect();
            all.sort();
            (
                terms.op(own),
                all,
                terms.args(own).iter().map(|&own| terms.depth(own)).collect::<Vec<_>>(),
            )
        };
        if outline(normal) == outline(pattern) {
            return Some(Guess {
                conditions: Vec::new(),
                conclusion: normal,
                kind: Use::Reorder,
                is_sure: false,
            });
        }
        let is_variable =
            |own: &TermId| known.variables.contains(*own) || terms.op(*own) == Op::Lambda;
        let is_constant =
            |own: &TermId| terms.args(*own).is_empty() && !known.variables.contains(*own);
        let mut calls = parts.iter().filter(|&&own| known.program.is_call(terms, own));
        let is_useful = if is_flat {
            // The function loses an accumulator, or gives way to older ones.
            calls.all(|&own| {
                let args = terms.args(own);
                match terms.op(own).cmp(&terms.op(pattern)) {
                    std::cmp::Ordering::Equal => {
                        args.iter().any(is_constant)
                            && args.iter().all(|own| is_variable(own) || is_constant(own))
                    }
                    order => {
                        order.is_lt()
                            && args.iter().all(is_variable)
                            && size(terms, normal) <= size(terms, pattern) + 2
                    }
                }
            })
        } else {
            let nesting = |own: TermId| terms.args(own).iter().map(|&own| size(terms, own)).max();
            // A function may also thread its own result through, as an interpreter does its state.
            let is_threaded = |own: TermId| {
                terms
                    .args(own)
                    .iter()
                    .all(|&arg| is_variable(&arg) || terms.op(arg) == terms.op(own))
            };
            let is_lighter = |&own: &TermId| match terms.op(own) == terms.op(pattern) {
                true => nesting(own) < nesting(pattern) || is_threaded(own),
                false => {
                    own == normal
                        || nesting(own) <= nesting(pattern)
                        || size(terms, normal) <= size(terms, pattern)
                }
            };
            calls.all(is_lighter)
        };
        // A call that waits for another function's result may be as stuck as the pattern was.
        let is_open = |&call: &TermId| {
            let inner = syntax::parts(terms, terms.args(call)).into_iter();
            known.program.is_call(terms, call)
                && inner.into_iter().any(|own| {
                    known.program.is_call(terms, own) && terms.op(own) != terms.op(pattern)
                })
        };
        let is_sure = size(terms, normal) < size(terms, pattern) || !parts.iter().any(is_open);
        is_useful.then_some(Guess {
            conditions: Vec::new(),
            conclusion: normal,
            kind: Use::Rewrite,
            is_sure,
        })
    }
}
