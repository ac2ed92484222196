//! Finds random values for a clause's variables that satisfy its guard, given those of its premises.

use super::choices::Choices;
use super::interpreter::Interpreter;
use super::value::{Array, Value};
use crate::syntax::{self, Transduction, finite_values, is_constant};
use crate::system::Clause;
use rand::Rng;
use rand::seq::{IndexedRandom, SliceRandom};
use seqsolve_ir::{Map, Op, Rank, SortId, TermId, Terms};
use std::rc::Rc;

/// The most partial assignments that one attempt looks at, beyond two for each variable.
const FUEL: usize = 60;
/// The most values that are tried for a variable or an element.
const TRIES: usize = 6;
const MAX_MATCHES: usize = 64;

type Bindings = Vec<(TermId, Value)>;

pub(crate) struct Firing {
    pub interpreter: Interpreter,
    pub choices: Choices,
    /// The constants in each goal.
    variables: Map<TermId, Rc<[TermId]>>,
    /// The subterms of a goal that have some sort.
    typed_parts: Map<(TermId, SortId), Rc<[TermId]>>,
    fuel: usize,
    /// While all solutions are sought: the arguments of the head, and their values so far.
    results: Option<(Vec<TermId>, Vec<Vec<Value>>)>,
}

impl Firing {
    pub fn new(choices: Choices) -> Self {
        let (interpreter, variables, typed_parts, fuel, results) = Default::default();
        Self { interpreter, choices, variables, typed_parts, fuel, results }
    }

    /// On success the interpreter holds the values of all variables, and those of the head are given.
    pub fn fire(
        &mut self,
        terms: &mut Terms,
        clause: &Clause,
        premises: &[&[Value]],
    ) -> Option<Vec<Value>> {
        self.interpreter.bindings.clear();
        for (premise, values) in clause.body.iter().zip(premises) {
            self.interpreter.bind(&premise.args, values);
        }
        self.complete(terms, clause)
    }

    /// The values of the head for each solution that is found.
    pub fn fire_all(
        &mut self,
        terms: &mut Terms,
        clause: &Clause,
        premises: &[&[Value]],
    ) -> Vec<Vec<Value>> {
        self.results =
            Some((clause.head.iter().flat_map(|head| head.args.clone()).collect(), Vec::new()));
        self.fire(terms, clause, premises);
        self.results.take().map_or(Vec::new(), |results| results.1)
    }

    /// Binds what the guard says of variables, with no guess but among its solutions. Tells whether it may hold.
    pub fn propagate(&mut self, terms: &mut Terms, clause: &Clause) -> bool {
        self.fuel = FUEL;
        while let Some(goals) = self.open_goals(terms, &clause.guard) {
            let Some(ways) = goals.iter().find_map(|&goal| self.solutions(terms, goal)) else {
                return true;
            };
            let Some(way) = ways.choose(&mut self.choices.dice) else { break };
            self.interpreter.bindings.extend(way.iter().cloned());
        }
        false
    }

    /// Binds variables so that a term has this value, in one of the ways. Tells whether there is one.
    pub fn require(&mut self, terms: &mut Terms, term: TermId, value: &Value) -> bool {
        let way = self.matches(terms, term, value).choose(&mut self.choices.dice).cloned();
        way.map(|way| self.interpreter.bindings.extend(way)).is_some()
    }

    /// As [`Firing::fire`], given the values that the interpreter holds.
    pub fn complete(&mut self, terms: &mut Terms, clause: &Clause) -> Option<Vec<Value>> {
        self.fuel =
            (FUEL + 2 * clause.variables.len()) * if self.results.is_some() { 8 } else { 1 };
        self.satisfy(terms, &clause.guard).then_some(())?;
        for &variable in &clause.variables {
            if !self.is_bound(variable) {
                let value = self.free_value(terms, terms.sort(variable));
                self.interpreter.bindings.insert(variable, value);
            }
        }
        let args = clause.head.as_ref().map_or(&[][..], |head| &head.args);
        Some(self.interpreter.values(terms, args))
            .filter(|values| values.iter().all(Value::is_known))
    }

    fn is_bound(&self, variable: TermId) -> bool {
        self.interpreter.bindings.contains_key(&variable)
    }

    fn variables_of(&mut self, terms: &Terms, goal: TermId) -> Rc<[TermId]> {
        Rc::clone(
            self.variables.entry(goal).or_insert_with(|| syntax::constants(terms, &[goal]).into()),
        )
    }

    fn has_unbound(&mut self, terms: &Terms, term: TermId) -> bool {
        self.variables_of(terms, term).iter().any(|&variable| !self.is_bound(variable))
    }

    /// The goals that are not yet true, unless one is false.
    fn open_goals(&mut self, terms: &mut Terms, goals: &[TermId]) -> Option<Vec<TermId>> {
        self.fuel = self.fuel.checked_sub(1)?;
        terms.meter().spend(250);
        let mut open = Vec::new();
        for &goal in goals {
            // A quantifier is dear, and its range is not known before its variables are.
            let is_early =
                terms.op(terms.strip_not(goal).0) == Op::Exists && self.has_unbound(terms, goal);
            match (!is_early).then(|| self.interpreter.holds(terms, goal)).flatten() {
                Some(true) => {}
                Some(false) => return None,
                None => open.push(goal),
            }
        }
        Some(open)
    }

    fn satisfy(&mut self, terms: &mut Terms, goals: &[TermId]) -> bool {
        let Some(mut goals) = self.open_goals(terms, goals) else { return false };
        if goals.is_empty() {
            return self.record(terms);
        }
        if let Some(mut ways) = goals.iter().find_map(|&goal| self.solutions(terms, goal)) {
            ways.shuffle(&mut self.choices.dice);
            return ways.into_iter().any(|way| self.satisfy_with(terms, &goals, way));
        }
        let split = (0..goals.len())
            .find_map(|position| Some((position, self.cases(terms, goals[position])?)));
        if let Some((position, mut cases)) = split {
            goals.remove(position);
            cases.shuffle(&mut self.choices.dice);
            return cases
                .into_iter()
                .any(|case| self.satisfy(terms, &[&case[..], &goals].concat()));
        }
        let mut unbound =
            Vec::from_iter(goals.iter().flat_map(|&goal| self.variables_of(terms, goal).to_vec()));
        unbound.retain(|&variable| !self.is_bound(variable));
        let is_container =
            |sort| terms.seq_element(sort).is_some() || terms.array_parts(sort).is_some();
        let Some(&variable) =
            unbound.iter().min_by_key(|&&variable| is_container(terms.sort(variable)))
        else {
            return false;
        };
        if is_container(terms.sort(variable)) {
            return self.choose_container(terms, &goals, variable);
        }
        let values = self.candidates(terms, &goals, variable);
        values.into_iter().any(|value| self.satisfy_with(terms, &goals, vec![(variable, value)]))
    }

    /// Tells whether the search is over.
    fn record(&mut self, terms: &mut Terms) -> bool {
        let Some((args, _)) = &self.results else { return true };
        let (args, mut free) = (args.clone(), Vec::new());
        free.extend(args.iter().flat_map(|&arg| self.variables_of(terms, arg).to_vec()));
        free.retain(|&variable| !self.is_bound(variable));
        for _ in 0..if free.is_empty() { 1 } else { 2 * TRIES } {
            for &variable in &free {
                let value = self.free_value(terms, terms.sort(variable));
                self.interpreter.bindings.insert(variable, value);
            }
            let state = Some(self.interpreter.values(terms, &args))
                .filter(|state| state.iter().all(Value::is_known));
            self.results.iter_mut().for_each(|results| results.1.extend(state.clone()));
        }
        free.iter().for_each(|variable| drop(self.interpreter.bindings.remove(variable)));
        false
    }

    fn satisfy_with(&mut self, terms: &mut Terms, goals: &[TermId], way: Bindings) -> bool {
        self.interpreter.bindings.extend(way.iter().cloned());
        self.satisfy(terms, goals) || {
            way.iter().for_each(|(variable, _)| drop(self.interpreter.bindings.remove(variable)));
            false
        }
    }

    /// If the goal says what some variables are: each way in which it can.
    fn solutions(&mut self, terms: &mut Terms, goal: TermId) -> Option<Vec<Bindings>> {
        let (atom, truth) = terms.strip_not(goal);
        let (pattern, values) = match (terms.op(atom), &terms.copy_args(atom)[..]) {
            _ if is_constant(terms, atom) => (atom, vec![truth.into()]),
            (Op::Eq, &[left, right]) if truth => {
                let (pattern, source) =
                    if self.has_unbound(terms, left) { (left, right) } else { (right, left) };
                (
                    pattern,
                    vec![Some(self.interpreter.value(terms, source)).filter(Value::is_known)?],
                )
            }
            _ => {
                let run = Transduction::of(terms, goal)?;
                let outputs = self.interpreter.outputs(terms, &run)?.into_iter();
                (run.output, outputs.map(|written| Value::Sequence(written.into())).collect())
            }
        };
        values.iter().all(Value::is_known).then_some(())?;
        let mut ways = Vec::new();
        for value in values {
            ways.extend(self.matches(terms, pattern, &value));
        }
        ways.iter().all(|way| !way.is_empty()).then_some(ways)
    }

    /// A part that is no pattern matches anything. The goal is evaluated again in any case.
    fn matches(&mut self, terms: &mut Terms, pattern: TermId, value: &Value) -> Vec<Bindings> {
        if !self.has_unbound(terms, pattern) {
            let fits = self.interpreter.value(terms, pattern).equals(value) != Some(false);
            return Vec::from_iter(fits.then(Vec::new));
        }
        let args = terms.copy_args(pattern);
        match (terms.op(pattern), value) {
            _ if is_constant(terms, pattern) => vec![vec![(pattern, value.clone())]],
            (Op::Construct(wanted), Value::Data(constructor, _)) if wanted != *constructor => {
                Vec::new()
            }
            (Op::Construct(_), Value::Data(_, parts)) | (Op::Word, Value::Sequence(parts))
                if parts.len() == args.len() =>
            {
                let pairs = args.iter().zip(parts.iter());
                pairs.fold(vec![Vec::new()], |ways, (&arg, part)| {
                    joined(&ways, &self.matches(terms, arg, part))
                })
            }
            (Op::Construct(_) | Op::Word, _) => Vec::new(),
            (Op::Concat, Value::Sequence(elements)) => self.splits(terms, &args, elements),
            _ => vec![Vec::new()],
        }
    }

    fn splits(&mut self, terms: &mut Terms, parts: &[TermId], elements: &[Value]) -> Vec<Bindings> {
        let [first, rest @ ..] = parts else {
            return Vec::from_iter(elements.is_empty().then(Vec::new));
        };
        let lengths = match terms.op(*first) {
            Op::Word => terms.args(*first).len()..=terms.args(*first).len().min(elements.len()),
            _ if rest.is_empty() => elements.len()..=elements.len(),
            _ => 0..=elements.len(),
        };
        let mut ways = Vec::new();
        for length in lengths {
            terms.meter().spend(150);
            let heads = self.matches(terms, *first, &Value::Sequence(elements[..length].into()));
            if !heads.is_empty() && ways.len() < MAX_MATCHES {
                ways.extend(joined(&heads, &self.splits(terms, rest, &elements[length..])));
            }
        }
        ways
    }

    /// The cases of a disjunction, if one of them may say what a variable is.
    fn cases(&mut self, terms: &mut Terms, goal: TermId) -> Option<Vec<Vec<TermId>>> {
        let (atom, truth) = terms.strip_not(goal);
        let cases = match (terms.op(atom), &terms.copy_args(atom)[..], truth) {
            (Op::Or, parts, true) | (Op::And, parts, false) => {
                parts.iter().map(|&part| vec![terms.signed(part, truth)]).collect()
            }
            (Op::Ite, &[test, then, other], _) => {
                vec![
                    vec![test, terms.signed(then, truth)],
                    vec![terms.not(test), terms.signed(other, truth)],
                ]
            }
            _ => return None,
        };
        let flat = |case: Vec<TermId>| {
            Vec::from_iter(case.into_iter().flat_map(|part| syntax::conjuncts(terms, part)))
        };
        let cases = Vec::from_iter(cases.into_iter().map(flat));
        let may_define = |&part: &TermId| match terms.op(part) {
            Op::Eq => terms.args(part).iter().any(|&side| {
                terms.op(side) == Op::Concat || is_constant(terms, side) && !self.is_bound(side)
            }),
            op => matches!(op, Op::InRe | Op::Or | Op::Ite),
        };
        cases.iter().flatten().any(may_define).then_some(cases)
    }

    fn free_value(&mut self, terms: &mut Terms, sort: SortId) -> Value {
        match sort {
            SortId::INT if self.choices.dice.random_bool(0.6) => {
                Value::Scalar(self.choices.count())
            }
            _ => self.choices.value(terms, sort),
        }
    }

    fn candidates(&mut self, terms: &mut Terms, goals: &[TermId], variable: TermId) -> Vec<Value> {
        let sort = terms.sort(variable);
        if let Some(mut all) = finite_values(terms, sort) {
            all.shuffle(&mut self.choices.dice);
            return all.into_iter().map(|value| Value::of(terms, value)).collect();
        }
        let bounds =
            if sort == SortId::INT { self.bounds(terms, goals, variable) } else { (None, None) };
        if let (Some(low), Some(high)) = bounds
            && high.saturating_sub(low) < 2 * TRIES as i64
        {
            let mut all = Vec::from_iter((low..=high).map(Value::Scalar));
            all.shuffle(&mut self.choices.dice);
            return all;
        }
        let (mut seen, mut values) = (Vec::new(), Vec::new());
        for attempt in 0..TRIES {
            if attempt == 1 && sort == SortId::INT {
                self.interpreter.bindings.values().for_each(|value| scalars(value, &mut seen));
                seen.sort_unstable();
            }
            let dice = &mut self.choices.dice;
            let near = match attempt {
                1 | 3 => seen
                    .choose(dice)
                    .map(|number| number.saturating_add(dice.random_range(0..=attempt as i64 / 2))),
                2 => seen.last().map(|number| number.saturating_add(dice.random_range(0..=2))),
                _ => None,
            };
            let value = match (near, bounds) {
                (Some(number), _) => Value::Scalar(number),
                (_, (Some(low), Some(high))) if self.choices.dice.random_bool(0.5) => {
                    Value::Scalar(self.choices.dice.random_range(low..=high))
                }
                (_, (Some(low), _)) => Value::Scalar(low.saturating_add(self.choices.distance())),
                (_, (_, Some(high))) => Value::Scalar(high.saturating_sub(self.choices.distance())),
                _ if attempt % 2 == 1 => self.written_value(terms, goals, sort, 0),
                _ => self.free_value(terms, sort),
            };
            values.extend((!values.contains(&value)).then_some(value));
        }
        values
    }

    /// The least and the greatest value that the comparisons among the goals allow, if they are linear.
    fn bounds(
        &mut self,
        terms: &mut Terms,
        goals: &[TermId],
        variable: TermId,
    ) -> (Option<i64>, Option<i64>) {
        let (mut low, mut high) = (None, None::<i64>);
        for &goal in goals {
            let (atom, truth) = terms.strip_not(goal);
            let (op, sides) = (terms.op(atom), terms.copy_args(atom));
            if !(op == Op::Le || op == Op::Eq && truth) || terms.sort(sides[0]) != SortId::INT {
                continue;
            }
            let mut slack = |number| {
                self.interpreter.bindings.insert(variable, Value::Scalar(number));
                let [left, right] =
                    [0, 1].map(|side| self.interpreter.value(terms, sides[side]).scalar());
                let slack = i64::from(i32::try_from(right?.checked_sub(left?)?).ok()?);
                Some(if truth { slack } else { -slack - 1 })
            };
            let (Some(start), Some(next), Some(far)) = (slack(0), slack(1), slack(-50)) else {
                continue;
            };
            let slope = next - start;
            if slope == 0 || far != start - 50 * slope {
                continue;
            }
            let edge = -slope.signum() * start.div_euclid(slope.abs());
            if slope > 0 || op == Op::Eq {
                low = low.max(Some(edge));
            }
            if slope < 0 || op == Op::Eq {
                high = Some(high.map_or(edge, |high| high.min(edge)));
            }
        }
        self.interpreter.bindings.remove(&variable);
        (low, high)
    }

    /// The value of some term of the goals, where a bound integer is this position.
    fn written_value(
        &mut self,
        terms: &mut Terms,
        goals: &[TermId],
        sort: SortId,
        position: i64,
    ) -> Value {
        let goal = goals[self.choices.dice.random_range(0..goals.len())];
        let parts = self.typed_parts.entry((goal, sort)).or_insert_with(|| {
            let all = terms.dependencies(&[goal], |_| true);
            let is_plain = |&part: &TermId| {
                let is_other = |&inner: &TermId| {
                    matches!(terms.op(inner), Op::Bound(index) if index > 0 || terms.sort(inner) != SortId::INT)
                };
                terms.sort(part) == sort && (terms.is_closed(part) || !syntax::parts(terms, part).iter().any(is_other))
            };
            all.into_iter().filter(is_plain).collect()
        });
        let part = parts.choose(&mut self.choices.dice).copied();
        let value =
            part.map(|part| self.interpreter.value_at(terms, part, Value::Scalar(position)));
        value.filter(Value::is_known).unwrap_or_else(|| self.choices.value(terms, sort))
    }

    /// Chooses a length, and then one element after another.
    fn choose_container(&mut self, terms: &mut Terms, goals: &[TermId], variable: TermId) -> bool {
        let sort = terms.sort(variable);
        let lengths = match terms.array_parts(sort) {
            Some((SortId::INT, _))
                if goals.iter().any(|&goal| terms.op(terms.strip_not(goal).0) == Op::Exists) =>
            {
                vec![self.choices.window().count()]
            }
            Some(_) => Vec::new(),
            None => {
                let mut lengths = Vec::from_iter(0..=self.choices.size + 4);
                let wanted = self.choices.count() as usize;
                lengths
                    .rank_by(|length| length.abs_diff(wanted) * 2 + usize::from(*length < wanted));
                lengths.extend(self.interpreter.bindings.values().map(Value::size).max());
                lengths
            }
        };
        for length in lengths {
            if self.fill(terms, goals, variable, &mut vec![Value::Unknown; length], 0) {
                return true;
            }
        }
        self.interpreter.bindings.remove(&variable);
        (0..TRIES).any(|_| {
            let value = self.choices.value(terms, sort);
            self.satisfy_with(terms, goals, vec![(variable, value)])
        })
    }

    fn fill(
        &mut self,
        terms: &mut Terms,
        goals: &[TermId],
        variable: TermId,
        elements: &mut [Value],
        next: usize,
    ) -> bool {
        let (sort, window) = (terms.sort(variable), self.choices.window());
        let (value, element, position) = match terms.array_parts(sort) {
            Some((_, element)) => {
                let mut array =
                    Array { default: self.choices.value(terms, element), entries: Vec::new() };
                window
                    .clone()
                    .zip(elements.iter())
                    .for_each(|(index, value)| array.set(Value::Scalar(index), value.clone()));
                (Value::Array(Rc::new(array)), element, window.start + next as i64)
            }
            None => (Value::Sequence(elements.into()), terms.element_sort(variable), next as i64),
        };
        self.interpreter.bindings.insert(variable, value);
        if next == elements.len() {
            return self.satisfy(terms, goals);
        } else if self.open_goals(terms, goals).is_none() {
            return false;
        }
        // Progress along a long sequence is paid back.
        self.fuel += usize::from(next > 0) * 2;
        let mut tried = Vec::new();
        for attempt in 0..4 * TRIES {
            let value = match (attempt % 4, next.checked_sub(1).map(|last| &elements[last])) {
                (2, Some(&Value::Scalar(last))) if element == SortId::INT => {
                    Value::Scalar(last.saturating_add(self.choices.dice.random_range(0..=2)))
                }
                (1, Some(last)) if attempt == 1 => last.clone(),
                (0, _) => self.choices.value(terms, element),
                _ => self.written_value(terms, goals, element, position),
            };
            if self.fuel > 0 && !tried.contains(&value) {
                tried.push(value.clone());
                elements[next] = value;
                if self.fill(terms, goals, variable, elements, next + 1) {
                    return true;
                }
            }
        }
        self.fuel = self.fuel.saturating_sub(2);
        elements[next] = Value::Unknown;
        false
    }
}

fn joined(these: &[Bindings], those: &[Bindings]) -> Vec<Bindings> {
    these.iter().flat_map(|this| those.iter().map(move |that| [&this[..], that].concat())).collect()
}

fn scalars(value: &Value, found: &mut Vec<i64>) {
    match value {
        Value::Scalar(number) => found.push(*number),
        Value::Data(_, parts) | Value::Sequence(parts) => {
            parts.iter().for_each(|part| scalars(part, found))
        }
        _ => {}
    }
}
