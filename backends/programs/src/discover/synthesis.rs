//! Builds small terms from the bottom up, and finds those that agree with a pattern on samples.

use super::Guess;
use super::operators::Operator;
use crate::prove::Prover;
use crate::rewrite::{Sum, Use};
use crate::run::{Code, Value};
use crate::syntax::{self, abstracted, size};
use seqsolve_ir::{Args, Map, Op, Rank, Set, SortId, TermId};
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
            let held = tuple.iter().fold(0, |all, entry| all | entry.held);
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
        shares.rank_by(|&share| (2 * share).abs_diff(count));
        let entries = shares.into_iter().flat_map(|share| {
            self.entries.get(&(sort, share)).into_iter().flatten().map(move |entry| (share, entry))
        });
        entries.filter(|entry| entry.1.held & !allowed == 0).all(|(number, entry)| {
            tuple.push(entry);
            let goes_on = self.extend(rest, count - number, allowed, tuple, visit);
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
            tuple.iter().map(|entry| entry.values[sample].clone()).collect();
        self.run(&operator.code, &args, sample)
    }

    fn build(&mut self, operator: &Operator, tuple: &Tuple) -> TermId {
        self.terms()
            .substitute(operator.body, &tuple.iter().map(|entry| entry.term).collect::<Args>())
    }

    fn samples(&mut self, sorts: &[SortId]) -> Vec<Vec<Value>> {
        (0..SAMPLES)
            .map(|position| self.known.tester.sample(self.whole.terms(), sorts, position))
            .collect()
    }

    fn bank(&mut self, variables: &[TermId]) -> Rc<Bank> {
        let sorts = syntax::sorts(self.terms(), variables);
        if let Some(known) = self.known.discovery.banks.get(&sorts) {
            return Rc::clone(known);
        }
        let (mut bank, mut seen, samples) = (Bank::default(), Set::default(), self.samples(&sorts));
        for (at, &term) in variables.iter().enumerate() {
            let values: Rc<[Value]> = samples.iter().map(|sample| sample[at].clone()).collect();
            seen.insert((sorts[at], Rc::clone(&values)));
            bank.entries.entry((sorts[at], 0)).or_default().push(Entry {
                term,
                values,
                held: 1 << at,
            });
        }
        for count in 0..=KEPT_OPERATORS {
            let mut new = Vec::new();
            for operator in self
                .operators()
                .iter()
                .filter(|operator| operator.domain.is_empty() == (count == 0))
            {
                let is_open = |held| held != 0 || count <= 1;
                for tuple in
                    bank.tuples(operator, count.saturating_sub(1), u32::MAX, &is_open, MAX_KEPT)
                {
                    let values: Option<Rc<[Value]>> = (0..SAMPLES)
                        .map(|position| self.apply(operator, &tuple, position))
                        .collect();
                    self.known.work += 4;
                    if let Some(values) =
                        values.filter(|value| seen.insert((operator.range, Rc::clone(value))))
                    {
                        let held = tuple.iter().fold(0, |all, entry| all | entry.held);
                        new.push((
                            operator.range,
                            Entry { term: self.build(operator, &tuple), values, held },
                        ));
                    }
                }
            }
            new.into_iter().for_each(|(sort, entry)| {
                bank.entries.entry((sort, count)).or_default().push(entry)
            });
        }
        Rc::clone(self.known.discovery.banks.entry(sorts).or_insert(bank.into()))
    }

    /// The variables that change the pattern's value, as bits.
    fn dependence(&mut self, code: &Code, sorts: &[SortId]) -> u32 {
        let mut held = 0;
        for number in 0..3 * SAMPLES {
            let [values, other] = [number, number + 1]
                .map(|number| self.known.tester.sample(self.whole.terms(), sorts, number));
            let value = self.run(code, &values, number);
            for at in (0..sorts.len()).filter(|at| held >> at & 1 == 0).collect::<Vec<_>>() {
                let mut changed = values.clone();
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
        variables.rank_by(|&variable| (terms.sort(variable), variable));
        let (sorts, loose) =
            (syntax::sorts(terms, &variables), abstracted(terms, pattern, &variables));
        let (code, sort) =
            (known.tester.machine.compile(terms, &known.program, &[loose]), terms.sort(pattern));
        let is_flat = terms
            .args(pattern)
            .iter()
            .all(|&arg| known.variables.contains(arg) || terms.op(arg) == Op::Lambda);
        let samples = self.samples(&sorts);
        let target: Option<Vec<Value>> =
            samples.iter().enumerate().map(|(at, values)| self.run(&code, values, at)).collect();
        let Some(target) = target else { return Vec::new() };
        // A rare value tells a wrong term soonest.
        let mut order: Vec<usize> = (0..SAMPLES).collect();
        order.rank_by(|&at| target.iter().filter(|&value| *value == target[at]).count());
        order.swap(1, SAMPLES - 1);
        let (bank, held) = (self.bank(&variables), self.dependence(&code, &sorts));
        let plain = bank.entries.get(&(sort, 0)).into_iter().flatten();
        let mut agreeing: Vec<TermId> =
            plain.filter(|entry| *entry.values == target[..]).map(|entry| entry.term).collect();
        let (mut found, mut tested) = (Vec::new(), 0);
        for count in 0..=KEPT_OPERATORS {
            for operator in self
                .operators()
                .iter()
                .filter(|operator| operator.range == sort && !operator.domain.is_empty())
            {
                for tuple in bank.tuples(operator, count, held, &|number| number == held, MAX_TRIED)
                {
                    if tuple.iter().all(|entry| *entry.values != target[..] || count == 0)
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
                    && found
                        .iter()
                        .all(|other_guess: &Guess| other_guess.conclusion != guess.conclusion)
                    && !self.has_example(statement)
                {
                    found.push(guess);
                }
            }
            if found.iter().any(|guess| guess.is_sure) {
                break;
            }
        }
        found.rank_by(|guess| {
            (guess.kind != Use::Rewrite, size(self.whole.terms(), guess.conclusion))
        });
        found
    }

    /// A fold, a map or a filter of the pattern becomes an operator.
    fn note_traversals(&mut self, pattern: TermId) {
        for part in syntax::parts(self.terms(), &[pattern]) {
            if crate::program::traversed(self.terms(), part).is_some()
                && let Some(term) = self
                    .most_general(part)
                    .filter(|term| !self.known.discovery.traversals.contains(term))
            {
                let discovery = &mut self.known.discovery;
                discovery.traversals.push(term);
                (discovery.operators, discovery.banks) = Default::default();
            }
        }
    }

    /// How an equal term could take the pattern's place without leading in a circle.
    fn usefulness(&mut self, pattern: TermId, conclusion: TermId, is_flat: bool) -> Option<Guess> {
        let normal = self.normal_form(conclusion);
        let (terms, known) = (self.whole.terms(), &*self.known);
        let parts = syntax::parts(terms, &[normal]);
        // `f(n + 1)` matches every call, and so could not give way to `f(n)`.
        let is_shifted = |&part: &TermId| {
            let pair = crate::program::counters(terms, pattern, part);
            pair.is_some_and(|[counter, _]| Sum::of(terms, counter).constant != 0)
        };
        (!parts.contains(&pattern) && !parts.iter().any(is_shifted)).then_some(())?;
        let outline = |term| {
            let mut all: Vec<_> =
                syntax::parts(terms, &[term]).into_iter().map(|part| terms.op(part)).collect();
            all.sort();
            (
                terms.op(term),
                all,
                terms.args(term).iter().map(|&arg| terms.depth(arg)).collect::<Vec<_>>(),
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
            |term: &TermId| known.variables.contains(*term) || terms.op(*term) == Op::Lambda;
        let is_constant =
            |term: &TermId| terms.args(*term).is_empty() && !known.variables.contains(*term);
        let mut calls = parts.iter().filter(|&&part| known.program.is_call(terms, part));
        let is_useful = if is_flat {
            // The function loses an accumulator, or gives way to older ones.
            calls.all(|&call| {
                let args = terms.args(call);
                match terms.op(call).cmp(&terms.op(pattern)) {
                    std::cmp::Ordering::Equal => {
                        args.iter().any(is_constant)
                            && args.iter().all(|arg| is_variable(arg) || is_constant(arg))
                    }
                    order => {
                        order.is_lt()
                            && args
                                .iter()
                                .all(|arg| is_variable(arg) || known.program.is_call(terms, *arg))
                            && size(terms, normal) <= size(terms, pattern) + 2
                    }
                }
            })
        } else {
            let nesting = |term: TermId| terms.args(term).iter().map(|&arg| size(terms, arg)).max();
            // A function may also thread its own result through, as an interpreter does its state.
            let is_threaded = |term: TermId| {
                terms
                    .args(term)
                    .iter()
                    .all(|&arg| is_variable(&arg) || terms.op(arg) == terms.op(term))
            };
            let is_lighter = |&term: &TermId| match terms.op(term) == terms.op(pattern) {
                true => nesting(term) < nesting(pattern) || is_threaded(term),
                false => {
                    term == normal
                        || nesting(term) <= nesting(pattern)
                        || size(terms, normal) <= size(terms, pattern)
                }
            };
            calls.all(is_lighter)
        };
        // A call that waits for another function's result may be as stuck as the pattern was.
        let is_open = |&call: &TermId| {
            let inner = syntax::parts(terms, terms.args(call)).into_iter();
            known.program.is_call(terms, call)
                && inner.into_iter().any(|term| {
                    known.program.is_call(terms, term) && terms.op(term) != terms.op(pattern)
                })
        };
        let is_sure =
            is_flat || size(terms, normal) < size(terms, pattern) || !parts.iter().any(is_open);
        is_useful.then_some(Guess {
            conditions: Vec::new(),
            conclusion: normal,
            kind: Use::Rewrite,
            is_sure,
        })
    }
}
