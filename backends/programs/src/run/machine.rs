//! The interpreter: calls, branches and binders.

use super::code::{Code, Functions, Kind, Node};
use super::collections;
use super::operators::{Operands, operate};
use super::random::Random;
use super::value::Value;
use crate::program::Program;
use crate::syntax::{domain, sorts};
use seqsolve_ir::{
    Collection, CollectionOp, Evaluator, Map, Model, Op, SortId, SymbolId, TermId, Terms,
};

const MAX_DEPTH: u32 = 2000;
/// A bounded quantifier is tried on the integers from -1 to this many past the longest argument.
const QUANTIFIER_MARGIN: usize = 2;
/// One over a single integer also goes past the arguments that are numbers, up to this.
const MAX_BOUND: i64 = 8;

/// A call that one function's body made: the callee, and its arguments.
pub(crate) type Call = (SymbolId, Vec<Value>);

pub(crate) struct Machine {
    functions: Functions,
    pub(super) state: State,
}

pub(super) struct State {
    pub random: Random,
    /// The arguments of each frame, and then its slots.
    stack: Vec<Option<Value>>,
    steps: u64,
    limit: u64,
    depth: u32,
    /// Numbers the interpretations of the declared symbols.
    pub world: u64,
    /// What those have given so far.
    tables: Map<(u64, SymbolId, Operands), Value>,
    consulted: u64,
    /// Computes the operators that have no code here.
    evaluator: Evaluator,
    /// While it is present: the calls that the outermost function makes.
    calls: Option<Vec<Call>>,
}

/// Where a frame's arguments lie on the stack.
#[derive(Clone, Copy)]
struct Frame {
    start: usize,
    end: usize,
}

struct Run<'a> {
    terms: &'a mut Terms,
    functions: &'a Functions,
    state: &'a mut State,
}

impl Machine {
    pub fn new(random: Random) -> Self {
        let (stack, tables, evaluator) =
            (Vec::new(), Map::default(), Evaluator::new(Model::default()));
        let (steps, limit, world, consulted) = (0, 0, 0, 0);
        let state = State {
            random,
            stack,
            steps,
            limit,
            depth: 0,
            world,
            tables,
            consulted,
            evaluator,
            calls: None,
        };
        Self { functions: Functions::default(), state }
    }

    /// The steps of all runs so far.
    pub fn steps(&self) -> u64 {
        self.state.steps
    }

    pub fn compile(&mut self, terms: &Terms, program: &Program, roots: &[TermId]) -> Code {
        let code = self.functions.compile(terms, program, roots);
        self.state.steps += 8 * code.nodes.len() as u64;
        code
    }

    /// The value of one of the code's terms, unless that takes more than these steps.
    pub fn run(
        &mut self,
        terms: &mut Terms,
        (code, root): (&Code, usize),
        args: &[Value],
        steps: u64,
    ) -> Option<Value> {
        self.state.stack.clear();
        self.state.stack.extend(args.iter().cloned().map(Some));
        (self.state.limit, self.state.depth) = (self.state.steps + steps, 0);
        Run { terms, functions: &self.functions, state: &mut self.state }.enter(code, root, 0)
    }

    /// The value of a closed term, if it needs no declared symbol.
    pub fn constant(&mut self, terms: &mut Terms, code: &Code, steps: u64) -> Option<Value> {
        let consulted = self.state.consulted;
        self.run(terms, (code, 0), &[], steps).filter(|_| self.state.consulted == consulted)
    }

    /// The calls of defined functions that the code itself makes, as far as it gets.
    pub fn calls(
        &mut self,
        terms: &mut Terms,
        code: &Code,
        args: &[Value],
        steps: u64,
    ) -> Vec<Call> {
        self.state.calls = Some(Vec::new());
        self.run(terms, (code, 0), args, steps);
        self.state.calls.take().unwrap_or_default()
    }

    /// Forgets what the declared symbols have given.
    pub fn forget_worlds(&mut self) {
        self.state.tables.clear();
    }

    /// Defines the declared symbols as the present world has them.
    pub fn complete(&self, terms: &mut Terms, model: &mut Model) {
        let filter = self.state.tables.iter().filter(|table| table.0.0 == self.state.world);
        let mut points: Vec<_> = filter.collect();
        points.sort();
        for ((_, symbol, args), value) in points {
            let (domain, range) =
                (terms.symbol(*symbol).domain.clone(), terms.symbol(*symbol).range);
            let (mut definition, mut tests) = (value.to_term(terms, range), Vec::new());
            for (variable, arg) in terms.variables(&domain).into_iter().zip(args) {
                let arg = arg.to_term(terms, terms.sort(variable));
                tests.push(terms.eq(variable, arg));
            }
            if !tests.is_empty() {
                let (here, before) = (terms.and(&tests), model.definition(terms, *symbol));
                let body = terms.make(Op::Ite, &[here, definition, terms.args(before)[0]]);
                definition = terms.with_args(before, &[body]);
            }
            model.definitions.insert(*symbol, definition);
        }
    }
}

impl Run<'_> {
    /// Runs code on the arguments that lie on the stack from `start` on, and takes them off.
    fn enter(&mut self, code: &Code, root: usize, start: usize) -> Option<Value> {
        let end = self.state.stack.len();
        self.state.stack.resize(end + code.slots, None);
        let value = self.value(code, code.roots[root], Frame { start, end });
        self.state.stack.truncate(start);
        value
    }

    #[inline]
    fn value(&mut self, code: &Code, node: usize, frame: Frame) -> Option<Value> {
        let node = &code.nodes[node];
        if let Kind::Argument(back) = node.kind {
            return self.state.stack[frame.end - back].clone();
        }
        let known = node.constant.as_ref().and_then(|once_cell| once_cell.get());
        match known.or_else(|| self.state.stack[frame.end + node.slot?].as_ref()) {
            Some(known) => Some(known.clone()),
            None => self.compute_and_keep(code, node, frame),
        }
    }

    fn compute_and_keep(&mut self, code: &Code, node: &Node, frame: Frame) -> Option<Value> {
        self.state.steps += 1;
        (self.state.steps < self.state.limit).then_some(())?;
        let consulted = self.state.consulted;
        // Moving a fresh value stalls the processor, so it stays where it is returned.
        let outcome = self.compute(code, node, frame);
        let Some(value) = &outcome else { return outcome };
        if let Some(constant) = node.constant.as_ref().filter(|_| consulted == self.state.consulted)
        {
            constant.get_or_init(|| value.clone());
        } else if let Some(slot) = node.slot {
            self.state.stack[frame.end + slot] = Some(value.clone());
        }
        outcome
    }

    fn compute(&mut self, code: &Code, node: &Node, frame: Frame) -> Option<Value> {
        let op = match node.kind {
            Kind::Operator(op) => op,
            Kind::Call(number) => return self.call(code, node, number, frame),
            // A lambda as the argument of a regex.
            _ => return self.terms.is_closed(node.term).then_some(Value::Term(node.term)),
        };
        match op {
            Op::Ite => {
                let holds = self.value(code, node.args[0], frame)?.is_true();
                self.value(code, node.args[if holds { 1 } else { 2 }], frame)
            }
            Op::And | Op::Or => {
                for &arg in &node.args {
                    if self.value(code, arg, frame)?.is_true() == (op == Op::Or) {
                        return Some((op == Op::Or).into());
                    }
                }
                Some((op == Op::And).into())
            }
            Op::Exists => self.exists(&code.nodes[node.args[0]], frame),
            Op::Fold | Op::FoldIndexed | Op::Map | Op::MapIndexed | Op::Filter => {
                self.traverse(code, node, op, frame)
            }
            Op::Apply(_) if self.terms.applied(node.term).is_none() => {
                self.collection(code, node, frame)
            }
            _ => match node.args[..] {
                [only] => {
                    let only = self.value(code, only, frame);
                    self.operator(op, node.term, std::slice::from_ref(only.as_ref()?))
                }
                [this, that] => {
                    let args = [self.value(code, this, frame)?, self.value(code, that, frame)?];
                    self.operator(op, node.term, &args)
                }
                _ => {
                    let args = node.args.iter().map(|&arg| self.value(code, arg, frame));
                    let args = args.collect::<Option<Operands>>()?;
                    self.operator(op, node.term, &args)
                }
            },
        }
    }

    fn operator(&mut self, op: Op, term: TermId, args: &[Value]) -> Option<Value> {
        if let Op::Apply(symbol) = op {
            return Some(self.consult(symbol, args.into()));
        }
        let mut outcome = operate(op, args, &mut self.state.steps);
        if outcome.is_none() {
            outcome = self.delegate(term, args);
        }
        outcome
    }

    fn call(&mut self, code: &Code, node: &Node, number: usize, frame: Frame) -> Option<Value> {
        let start = self.state.stack.len();
        for &arg in &node.args {
            let value = self.value(code, arg, frame)?;
            self.state.stack.push(Some(value));
        }
        if let Some(calls) = self.state.calls.as_mut().filter(|_| self.state.depth == 0) {
            let args = self.state.stack[start..].iter().flatten().cloned().collect();
            calls.push((self.functions.symbols[number], args));
            self.state.consulted += 1;
        }
        (self.state.depth < MAX_DEPTH).then_some(())?;
        self.state.depth += 1;
        let value = self.enter(&self.functions.code[number], 0, start);
        self.state.depth -= 1;
        value
    }

    fn apply(&mut self, lambda: &Node, frame: Frame, args: &[Value]) -> Option<Value> {
        let Kind::Lambda(code) = &lambda.kind else { return None };
        let start = self.state.stack.len();
        self.state.stack.extend_from_within(frame.start..frame.end);
        self.state.stack.extend(args.iter().cloned().map(Some));
        self.enter(code, 0, start)
    }

    fn traverse(&mut self, code: &Code, node: &Node, op: Op, frame: Frame) -> Option<Value> {
        let (lambda, mut results) = (&code.nodes[node.args[0]], Vec::new());
        let args = node.args[1..].iter().map(|&arg| self.value(code, arg, frame));
        let mut args = args.collect::<Option<Operands>>()?;
        let over = args.pop()?;
        for element in over.parts() {
            args.push(element.clone());
            let result = self.apply(lambda, frame, &args)?;
            args.pop();
            match op {
                Op::Fold | Op::FoldIndexed => *args.last_mut()? = result,
                Op::Filter => results.extend(result.is_true().then(|| element.clone())),
                _ => results.push(result),
            }
            if matches!(op, Op::FoldIndexed | Op::MapIndexed) {
                args[0] = Value::Int(args[0].as_int()?.checked_add(1)?);
            }
        }
        if matches!(op, Op::Fold | Op::FoldIndexed) {
            args.pop()
        } else {
            Some(Value::from_iter(results))
        }
    }

    fn collection(&mut self, code: &Code, node: &Node, frame: Frame) -> Option<Value> {
        let parts = self.terms.collection_parts(self.terms.sort(node.term));
        let kind = parts.map_or(Collection::Bag, |parts| parts.0);
        match self.terms.collection_op(node.term)? {
            CollectionOp::Filter => self.traverse(code, node, Op::Filter, frame),
            CollectionOp::Map => {
                let images = self.traverse(code, node, Op::Map, frame)?;
                Some(collections::collect(kind, images.parts().into()))
            }
            op => {
                let args = node.args.iter().map(|&arg| self.value(code, arg, frame));
                let args = args.collect::<Option<Operands>>()?;
                self.state.steps += args.iter().map(|arg| arg.parts().len() as u64).sum::<u64>();
                collections::operate(op, kind, &args)
            }
        }
    }

    /// A guess: only integers near the positions of the arguments are tried.
    fn exists(&mut self, lambda: &Node, frame: Frame) -> Option<Value> {
        let sorts = domain(self.terms, lambda.term);
        (sorts.len() <= 3 && sorts.iter().all(|&sort| sort == SortId::INT)).then_some(())?;
        let outer = self.state.stack[..frame.end].iter().flatten();
        let reach = |value: &Value| match value {
            Value::Int(number @ 0..=MAX_BOUND) if sorts.len() == 1 => *number as usize,
            _ => value.parts().len(),
        };
        let count = outer.map(reach).max().unwrap_or(0) + QUANTIFIER_MARGIN + 1;
        self.state.consulted += 1;
        for tuple in 0..count.checked_pow(sorts.len() as u32)? {
            let digit = |at: u32| Value::Int((tuple / count.pow(at) % count) as i64 - 1);
            let args: Operands = (0..sorts.len() as u32).map(digit).collect();
            if self.apply(lambda, frame, &args)?.is_true() {
                return Some(true.into());
            }
            self.state.steps += 1;
            (self.state.steps < self.state.limit).then_some(())?;
        }
        Some(false.into())
    }

    fn consult(&mut self, symbol: SymbolId, args: Operands) -> Value {
        let State { tables, random, world, consulted, .. } = &mut *self.state;
        let range = self.terms.symbol(symbol).range;
        *consulted += 1;
        let choose = || random.value(self.terms, range, *world as usize);
        tables.entry((*world, symbol, args)).or_insert_with(choose).clone()
    }

    /// Has the store's evaluator apply the operator. What SMT-LIB leaves open gets a default value.
    #[inline(never)]
    fn delegate(&mut self, term: TermId, args: &[Value]) -> Option<Value> {
        self.state.steps += 20 + args.iter().map(|value| 4 * value.size(500) as u64).sum::<u64>();
        args.iter().all(|value| value.size(500) < 500).then_some(())?;
        let pairs = args.iter().zip(sorts(self.terms, self.terms.args(term)));
        let args: Vec<TermId> =
            pairs.map(|(value, sort)| value.to_term(self.terms, sort)).collect();
        let applied = self.terms.with_args(term, &args);
        let value = self.state.evaluator.value(self.terms, applied).ok()?;
        Value::of(self.terms, value)
    }
}
