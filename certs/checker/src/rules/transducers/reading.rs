//! One step of a network: an input gives an element or ends, and each node in turn takes what its
//! sources have written.

use super::condition::Condition;
use super::network::{Kind, Network, Node};
use super::stages::Stage;
use crate::error::{Fault, require};
use seqsolve_ir::{Args, EvalError, Op, Rational, TermId, Terms};
use std::rc::Rc;

/// The most cases of one step.
const MAX_CASES: usize = 1 << 16;

/// One way in which a step can go.
#[derive(Clone)]
pub struct Case {
    /// When it does.
    pub condition: Condition,
    /// The cells after it.
    pub cells: Vec<TermId>,
    /// By node, what it writes in this step.
    pub written: Vec<Args>,
}

impl Network {
    /// The cases before any input is read, in which the words have been written.
    pub fn start(&mut self, terms: &mut Terms) -> Result<Vec<Case>, Fault> {
        self.step(terms, Condition::default(), self.initial.clone(), None)
    }

    /// The cases in which an input gives an element, or else ends.
    pub fn read(
        &mut self,
        terms: &mut Terms,
        condition: Condition,
        mut cells: Vec<TermId>,
        input: usize,
        element: Option<TermId>,
    ) -> Result<Vec<Case>, Fault> {
        let cell = self.inputs[input].1;
        require(cells[cell] == TermId::FALSE, "an input that has not ended")?;
        cells[cell] = TermId::from_bool(element.is_none());
        self.step(terms, condition, cells, element.map(|own| (cell, own)))
    }

    fn step(
        &mut self,
        terms: &mut Terms,
        condition: Condition,
        cells: Vec<TermId>,
        given: Option<(usize, TermId)>,
    ) -> Result<Vec<Case>, Fault> {
        let mut ended = Vec::new();
        for node in &self.nodes {
            ended.push(match node.kind {
                Kind::Input => cells[node.cells.start] == TermId::TRUE,
                _ => node.sources.iter().all(|&source| ended[source]),
            });
        }
        let mut cases = vec![Case { condition, cells, written: vec![Args::new(); ended.len()] }];
        for (index, node) in self.nodes.iter().enumerate() {
            terms.poll()?;
            let first = node.cells.start;
            for mut case in std::mem::take(&mut cases) {
                if cases.len() > MAX_CASES {
                    return Err(EvalError::TooLarge.into());
                }
                match &node.kind {
                    Kind::Input => case.written[index]
                        .extend(given.filter(|own| own.0 == first).map(|own| own.1)),
                    Kind::Word => case.written[index] = take(terms, &mut case.cells[first], &[])?,
                    Kind::Concat => concatenate(terms, node, index, &ended, &mut case)?,
                    Kind::Stage(stage) => {
                        let mut steps = |terms: &mut Terms, cells| {
                            if !self.steps.contains_key(&(index, cells)) {
                                self.steps
                                    .insert((index, cells), stage.steps(terms, cells)?.into());
                            }
                            Ok(Rc::clone(&self.steps[&(index, cells)]))
                        };
                        let last = ended[index].then_some(stage);
                        transduce(terms, (node, index), &mut steps, last, case, &mut cases)?;
                        continue;
                    }
                    _ if case.cells[node.cells.clone()].contains(&TermId::TRUE) => {}
                    &Kind::Compare(is_equal) => {
                        compare(terms, node, is_equal, &ended, case, &mut cases)?;
                        continue;
                    }
                    Kind::Count(factors, bound) => {
                        let so_far = terms.as_number(case.cells[first]).cloned();
                        let mut sum = so_far.ok_or(Fault::Expected("a numeral in a counter"))?;
                        for (&source, factor) in node.sources.iter().zip(factors) {
                            sum += &(factor * &Rational::from(case.written[source].len()));
                        }
                        if ended[index] && sum > *bound {
                            continue;
                        }
                        case.cells[first] = terms.int(sum);
                    }
                }
                cases.push(case);
            }
        }
        Ok(cases)
    }
}

/// Empties a cell that holds a word, and gives its elements followed by the new ones.
fn take(terms: &mut Terms, cell: &mut TermId, new: &[TermId]) -> Result<Args, Fault> {
    require(terms.op(*cell) == Op::Word, "a word in this cell")?;
    let all = terms.args(*cell).iter().chain(new).copied().collect();
    *cell = terms.word(terms.element_sort(*cell), &[]);
    Ok(all)
}

fn concatenate(
    terms: &mut Terms,
    node: &Node,
    index: usize,
    ended: &[bool],
    case: &mut Case,
) -> Result<(), Fault> {
    let mut is_due = true;
    for (&source, cell) in node.sources.iter().zip(&mut case.cells[node.cells.clone()]) {
        let waiting = take(terms, cell, &case.written[source])?;
        if is_due {
            case.written[index].extend(waiting);
        } else {
            *cell = terms.word(terms.element_sort(*cell), &waiting);
        }
        is_due &= ended[source];
    }
    Ok(())
}

type Steps<'a> =
    dyn FnMut(&mut Terms, [TermId; 2]) -> Result<Rc<[super::stages::Step]>, Fault> + 'a;

/// Has a stage read all that its source wrote. `last` is the stage, if no more is to come.
fn transduce(
    terms: &mut Terms,
    (node, index): (&Node, usize),
    steps: &mut Steps,
    last: Option<&Stage>,
    case: Case,
    done: &mut Vec<Case>,
) -> Result<(), Fault> {
    let mut pending = vec![(case, 0)];
    while let Some((case, position)) = pending.pop() {
        terms.poll()?;
        let cells = [0, 1].map(|offset| case.cells[node.cells.start + offset]);
        let Some(&element) = case.written[node.sources[0]].get(position) else {
            if last.map_or(Ok(true), |stage| stage.accepts(terms, cells))? {
                done.push(case);
            }
            continue;
        };
        let (element, steps) = (case.condition.value(element), steps(terms, cells)?);
        let code = terms.as_char(element);
        // What a set of characters says of a known one needs no formula.
        let decided = |terms: &Terms, guard| Some(terms.guard_set(guard)?.contains(code?));
        let open: Vec<_> =
            steps.iter().filter(|step| decided(terms, step.guard) != Some(false)).collect();
        for (step, mut case) in open.iter().zip(std::iter::repeat_n(case, open.len())) {
            if decided(terms, step.guard).is_none() {
                let guard = terms.substitute(step.guard, &[element]);
                if !case.condition.assume(terms, guard)? {
                    continue;
                }
            }
            let element = [case.condition.value(element)];
            case.written[index]
                .extend(step.output.iter().map(|&own| terms.substitute(own, &element)));
            let cells = step.cells.map(|own| terms.substitute(own, &element));
            case.cells[node.cells.clone()].copy_from_slice(&cells);
            pending.push((case, position + 1));
        }
        if pending.len() + done.len() > MAX_CASES {
            return Err(EvalError::TooLarge.into());
        }
    }
    Ok(())
}

/// Cancels the elements that both sides have. A disequation is dropped once it is sure to hold.
fn compare(
    terms: &mut Terms,
    node: &Node,
    is_equal: bool,
    ended: &[bool],
    mut case: Case,
    done: &mut Vec<Case>,
) -> Result<(), Fault> {
    let mut sides = [Args::new(), Args::new()];
    for ((side, &source), cell) in sides.iter_mut().zip(&node.sources).zip(node.cells.clone()) {
        *side = take(terms, &mut case.cells[cell], &case.written[source])?;
        side.iter_mut().for_each(|own| *own = case.condition.value(*own));
    }
    let common = sides[0].len().min(sides[1].len());
    let pairs = sides[0].iter().zip(&sides[1]).map(|(&this, &that)| terms.eq(this, that));
    let mut agree: Vec<TermId> = pairs.collect();
    let [left_ended, right_ended] = [0, 1].map(|side| ended[node.sources[side]]);
    let is_overtaken =
        left_ended && sides[1].len() > common || right_ended && sides[0].len() > common;
    agree.push(TermId::from_bool(!is_overtaken));
    let agree = terms.and(&agree);
    if !is_equal && agree != TermId::TRUE {
        let (mut met, differ) = (case.clone(), terms.not(agree));
        met.cells[node.cells.clone()].fill(TermId::TRUE);
        done.extend(met.condition.assume(terms, differ)?.then_some(met));
    }
    if (is_equal || !(left_ended && right_ended)) && case.condition.assume(terms, agree)? {
        for (side, cell) in sides.iter().zip(&mut case.cells[node.cells.clone()]) {
            *cell = terms.word(terms.element_sort(*cell), &side[common..]);
        }
        done.push(case);
    }
    Ok(())
}
