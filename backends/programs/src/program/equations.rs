//! Reads quantified equations as the definition of a declared function.
//!
//! The definition only guides: each use of it is justified by instances of the equations.

use super::conditions::{are_disjoint, are_exhaustive};
use super::counters::{counters, gap, shift};
use crate::rewrite::Sum;
use crate::syntax::{self, as_unit, conjuncts};
use seqsolve_ir::{Args, Map, Op, Rank, SortId, SymbolId, TermId, Terms};

pub(super) type Definitions = Map<SymbolId, Definition>;

pub(super) struct Definition {
    pub lambda: TermId,
    /// Each with the values of its variables over the function's parameters.
    pub equations: Vec<(TermId, Args)>,
    pub open: Option<OpenCase>,
}

/// The arguments to which no equation applies.
pub(crate) struct OpenCase {
    /// With the parameters loose.
    pub condition: TermId,
    /// A lambda that gives the value of a new declared function there, as any value fits.
    pub definition: TermId,
}

impl Definition {
    pub fn of(lambda: TermId) -> Self {
        Self { lambda, equations: Vec::new(), open: None }
    }
}

/// The most parts of one statement that are read.
const MAX_CASES: usize = 256;

/// An equation, over the parameters of its function.
struct Case {
    statement: TermId,
    values: Args,
    condition: TermId,
    result: TermId,
    /// Whether the other side is a call of the same size, as in a law such as commutativity.
    only_moves: bool,
}

/// The cases of each function, in the order of the statements.
fn cases(terms: &mut Terms, denied: &[TermId]) -> Map<SymbolId, Vec<Case>> {
    let mut equations = Vec::new();
    for &statement in denied {
        let (mut pending, mut count) = (vec![conjuncts(terms, syntax::body(terms, statement))], 0);
        while let Some(denial) = pending.pop().filter(|_| count < MAX_CASES) {
            count += 1;
            match branches(terms, &denial) {
                Some(branches) => pending.extend(branches.into_iter().rev()),
                None => equations.push((equations.len(), readings(terms, statement, denial))),
            }
        }
    }
    // Both sides may be calls. The other equations then tell which side is being defined.
    equations.rank_by(|(_, all)| all.len() > 1 || all.iter().any(|case| case.1.only_moves));
    let mut cases: Map<SymbolId, Vec<(usize, Case)>> = Map::default();
    for (position, all) in equations {
        let has_choice = all.len() > 1;
        let rank = |(symbol, case): (SymbolId, Case)| {
            let others = cases.get(&symbol).map_or(&[][..], |others| others);
            let fills_a_gap = (has_choice || case.only_moves)
                && !others.is_empty()
                && others
                    .iter()
                    .all(|other| are_disjoint(terms, [case.condition, other.1.condition]));
            let rank = match case.condition {
                _ if fills_a_gap => 0,
                _ if has_choice && approaches_a_bound(terms, symbol, &case) => 2,
                _ if case.only_moves => return None,
                TermId::TRUE if others.is_empty() => 1,
                TermId::TRUE => 4,
                _ => 3,
            };
            Some((rank, symbol, case))
        };
        if let Some((_, symbol, case)) = all.into_iter().filter_map(rank).min_by_key(|all| all.0) {
            cases.entry(symbol).or_default().push((position, case));
        }
    }
    let in_order = |(symbol, mut all): (SymbolId, Vec<(usize, Case)>)| {
        all.rank_by(|case| case.0);
        (symbol, all.into_iter().map(|case| case.1).collect())
    };
    cases.into_iter().map(in_order).collect()
}

/// Where no equation applies, the last is taken all the same, unless there is to be a default.
pub(super) fn definitions(terms: &mut Terms, denied: &[TermId], has_default: bool) -> Definitions {
    let mut all = Definitions::default();
    for (symbol, mut cases) in cases(terms, denied) {
        let total = cases.iter().position(|case| case.condition == TermId::TRUE);
        // One case among others is a lemma, or leaves the function open.
        let is_ground = |case: &Case| terms.is_closed(syntax::body(terms, case.statement));
        if total.is_none() && cases.len() == 1 && !has_default || cases.iter().all(is_ground) {
            continue;
        }
        cases.truncate(total.map_or(cases.len(), |number| number + 1));
        if let Some(case) = backwards(terms, symbol, &cases) {
            cases.insert(1, case);
        }
        let last = &cases[cases.len() - 1];
        let lambda = if has_default && total.is_none() {
            let default = terms.default_value(terms.sort(last.result));
            chain(terms, symbol, &cases, default)
        } else if cases.iter().all(|case| always_calls(terms, symbol, case.result)) {
            // Without a base case they are a recurrence, which many functions satisfy.
            continue;
        } else {
            chain(terms, symbol, &cases[..cases.len() - 1], last.result)
        };
        let is_partial = !has_default && total.is_none();
        let open = is_partial.then(|| open_case(terms, symbol, &cases)).flatten();
        let equations = cases.into_iter().map(|case| (case.statement, case.values)).collect();
        all.extend(lambda.map(|lambda| (symbol, Definition { lambda, equations, open })));
    }
    all
}

/// An equation for all `n`, such as `f(n + 1) = f(n) + 3`, leads away from the base case on one side
/// of it. Gives the equation solved the other way round, for that side.
fn backwards(terms: &mut Terms, symbol: SymbolId, cases: &[Case]) -> Option<Case> {
    let [base, step] = cases else { return None };
    let [test] = conjuncts(terms, base.condition)[..] else { return None };
    (step.condition == TermId::TRUE && terms.op(test) == Op::Eq).then_some(())?;
    let mut calls = terms.subterms(&[step.result], |_| true);
    calls.retain(|&part| terms.op(part) == Op::Apply(symbol));
    let [call] = calls[..] else { return None };
    (call == step.result || terms.sort(call) == SortId::INT).then_some(())?;
    let mut args = terms.variables(&terms.symbol(symbol).domain.clone());
    let own = terms.make(Op::Apply(symbol), &args);
    let [counter, next] = counters(terms, own, call)?;
    let (by, gap) = (shift(terms, counter, next)?, gap(terms, test)?);
    let rest = Sum::of(terms, step.result).plus(-1, &Sum::atom(call))?;
    let is_free = rest.parts.iter().all(|part| !syntax::occurs(terms, call, part.0));
    (is_free && by.abs() == 1 && gap.factor(counter) != 0).then_some(())?;
    let before = Sum::atom(counter).shifted(-by).write(terms);
    args.iter_mut().filter(|arg| **arg == counter).for_each(|arg| *arg = before);
    let behind = if gap.factor(counter) * by > 0 { gap.negated() } else { gap };
    let [low, high] = behind.sides(terms);
    let solved = Sum::atom(own).plus(-1, &rest)?.write(terms);
    Some(Case {
        values: step.values.iter().map(|&value| terms.substitute(value, &args)).collect(),
        condition: terms.le(low, high),
        result: terms.substitute(solved, &args),
        ..*step
    })
}

/// The lambda that gives the result of the first case that applies.
fn chain(terms: &mut Terms, symbol: SymbolId, cases: &[Case], otherwise: TermId) -> Option<TermId> {
    let choose = |rest, case: &Case| terms.make(Op::Ite, &[case.condition, case.result, rest]);
    let body = cases.iter().rev().fold(otherwise, choose);
    terms.lambda(&terms.symbol(symbol).domain.clone(), body).ok()
}

/// There is none if the guards apply functions: a verifier's only say that the arguments have their types.
fn open_case(terms: &mut Terms, symbol: SymbolId, cases: &[Case]) -> Option<OpenCase> {
    let conditions = Vec::from_iter(cases.iter().map(|case| case.condition));
    let parts = terms.subterms(&conditions, |_| true);
    let is_plain = |&part: &TermId| {
        !matches!(terms.op(part), Op::Apply(_) | Op::Exists) || terms.args(part).is_empty()
    };
    (parts.iter().all(is_plain) && !are_exhaustive(terms, &conditions)).then_some(())?;
    let declared = terms.symbol(symbol).clone();
    let any = terms.declare(&format!("?{}", declared.name), &declared.domain, declared.range);
    let parameters = terms.variables(&declared.domain);
    let (covered, any) = (terms.make(Op::Or, &conditions), terms.make(Op::Apply(any), &parameters));
    Some(OpenCase { condition: terms.not(covered), definition: chain(terms, symbol, cases, any)? })
}

fn always_calls(terms: &Terms, symbol: SymbolId, result: TermId) -> bool {
    let is_strict = |term| !matches!(terms.op(term), Op::Ite | Op::And | Op::Or | Op::Lambda);
    terms.subterms(&[result], is_strict).iter().any(|&part| terms.op(part) == Op::Apply(symbol))
}

/// Whether the result is a call that comes nearer to some bound of the condition.
fn approaches_a_bound(terms: &mut Terms, symbol: SymbolId, case: &Case) -> bool {
    let (args, is_call) =
        (terms.copy_args(case.result), terms.op(case.result) == Op::Apply(symbol));
    is_call
        && conjuncts(terms, case.condition).into_iter().any(|literal| {
            let (atom, holds) = terms.strip_not(literal);
            let Some(before) = gap(terms, atom).map(|gap| gap.write(terms)) else { return false };
            let after = terms.substitute(before, &args);
            shift(terms, before, after).is_some_and(|step| if holds { step > 0 } else { step < 0 })
        })
}

/// Verifiers write a definition as an `ite` or a conjunction of equations. Gives a denial for each.
fn branches(terms: &mut Terms, denial: &[TermId]) -> Option<Vec<Vec<TermId>>> {
    let (&last, premises) = denial.split_last()?;
    let (claim, false) = terms.strip_not(last) else { return None };
    let cases = match (terms.op(claim), &terms.copy_args(claim)[..]) {
        (Op::Ite, &[test, this, that]) => vec![(Some(test), this), (Some(terms.not(test)), that)],
        (Op::And, parts) => parts.iter().map(|&part| (None, part)).collect(),
        _ => return None,
    };
    let deny = |(test, claim): (Option<TermId>, TermId)| {
        let denied = terms.not(claim);
        premises.iter().copied().chain(test).chain(conjuncts(terms, denied)).collect()
    };
    Some(cases.into_iter().map(deny).collect())
}

/// `premises` cannot all hold, and the last denies the equation.
fn readings(
    terms: &mut Terms,
    statement: TermId,
    mut premises: Vec<TermId>,
) -> Vec<(SymbolId, Case)> {
    let Some(last) = premises.pop() else { return Vec::new() };
    let (atom, positive) = terms.strip_not(last);
    let sides = match (terms.op(atom), terms.args(atom)) {
        (Op::Eq, &[this, that]) if !positive => vec![(this, that), (that, this)],
        _ => vec![(atom, TermId::from_bool(!positive))],
    };
    let read = |(call, result)| {
        let symbol = terms.applied(call)?;
        let is_plain = terms.recursion(call).is_none() && !terms.args(call).is_empty();
        let is_same = |term: &TermId| terms.op(*term) == terms.op(call);
        let is_circular = syntax::parts(terms, &premises).iter().any(is_same);
        let only_moves =
            is_same(&result) && syntax::size(terms, result) == syntax::size(terms, call);
        (is_plain && !is_circular).then_some(())?;
        let count = syntax::domain(terms, statement).len();
        let mut reading = Reading { values: vec![None; count], conditions: Vec::new() };
        let parameters = terms.variables(&terms.symbol(symbol).domain.clone());
        for (pattern, parameter) in terms.copy_args(call).into_iter().zip(parameters) {
            reading.read(terms, pattern, parameter)?;
        }
        if terms.is_closed(syntax::body(terms, statement)) {
            reading.values.fill(Some(TermId::TRUE));
        }
        let values: Args = reading.values.into_iter().rev().collect::<Option<_>>()?;
        let premises = premises.iter().map(|&premise| terms.substitute(premise, &values));
        reading.conditions.extend(premises);
        let condition = match reading.conditions[..] {
            [] => TermId::TRUE,
            _ => terms.make(Op::And, &reading.conditions),
        };
        let result = terms.substitute(result, &values);
        Some((symbol, Case { statement, values, condition, result, only_moves }))
    };
    sides.into_iter().filter_map(read).collect()
}

/// What it takes for some patterns to match.
struct Reading {
    /// By de Bruijn index.
    values: Vec<Option<TermId>>,
    conditions: Vec<TermId>,
}

impl Reading {
    fn read(&mut self, terms: &mut Terms, pattern: TermId, term: TermId) -> Option<()> {
        let (args, zero) = (terms.copy_args(pattern), terms.int(0));
        match terms.op(pattern) {
            Op::Bound(index) => {
                let first = *self.values[index as usize].get_or_insert(term);
                self.conditions.extend((first != term).then(|| terms.eq(first, term)));
                Some(())
            }
            Op::Number(_) | Op::True | Op::False | Op::Apply(_) if args.is_empty() => {
                self.conditions.push(terms.eq(term, pattern));
                Some(())
            }
            Op::Construct(index) => {
                self.conditions.push(terms.make(Op::Is(index), &[term]));
                (0..).zip(args).try_for_each(|(field, arg)| {
                    let selected = terms.make(Op::Select(index, field), &[term]);
                    self.read(terms, arg, selected)
                })
            }
            Op::Word => {
                let (length, count) = (terms.make(Op::Length, &[term]), terms.int(args.len()));
                self.conditions.push(terms.eq(length, count));
                args.into_iter().enumerate().try_for_each(|(at, arg)| {
                    let at = terms.int(at);
                    let read = terms.make(Op::Nth, &[term, at]);
                    self.read(terms, arg, read)
                })
            }
            Op::Concat => self.read_ends(terms, &args, term),
            Op::Add if terms.sort(pattern) == SortId::INT && args.len() == 2 => {
                let at = args.iter().position(|&arg| terms.as_number(arg).is_some())?;
                let offset = terms.int(-terms.as_number(args[at])?);
                let before = terms.make(Op::Add, &[term, offset]);
                (offset != zero).then_some(())?;
                self.read(terms, args[1 - at], before)
            }
            _ => None,
        }
    }

    /// A concatenation that starts or ends with a unit.
    fn read_ends(&mut self, terms: &mut Terms, parts: &[TermId], term: TermId) -> Option<()> {
        let [zero, one, less] = [0, 1, -1].map(|number| terms.int(number));
        let length = terms.make(Op::Length, &[term]);
        let last = terms.make(Op::Add, &[length, less]);
        let (element, position, start, others) = match as_unit(terms, parts[0]) {
            Some(element) => (element, zero, one, &parts[1..]),
            None => (as_unit(terms, *parts.last()?)?, last, zero, &parts[..parts.len() - 1]),
        };
        self.conditions.push(terms.lt(zero, length));
        let read = terms.make(Op::Nth, &[term, position]);
        let rest = terms.make(Op::Extract, &[term, start, last]);
        let others = terms.concat(terms.sort(element), others);
        self.read(terms, element, read).and_then(|()| self.read(terms, others, rest))
    }
}
