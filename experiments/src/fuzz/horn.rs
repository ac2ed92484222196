//! Horn clauses with finitely many states, against their least model. That is found by explicit
//! search, which shares no code with the solver.

use super::problems::{answer, limited};
use super::{Findings, Plan, brute};
use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

const MAX_NUMBER: i64 = 5;
const MAX_LENGTH: usize = 3;
/// The most variables of a clause that are chosen freely.
const MAX_VARIABLES: usize = 3;
/// An array has at most this at the indices 0 and 1, and zero elsewhere.
const MAX_ELEMENT: i64 = 2;
const ZEROS: &str = "((as const (Array Int Int)) 0)";

#[derive(Clone, Copy, PartialEq)]
enum Sort {
    Bool,
    Int,
    Word,
    Record,
    Array,
}

/// The letters of a word, which are 0 and 1, or the fields of a record, or each index of an array
/// with its element unless that is zero, or else one number. Truth is 1.
type Value = Vec<i64>;
type Fact = (usize, Vec<Value>);

impl Sort {
    /// All that a predicate may hold of.
    fn values(self) -> Vec<Value> {
        let words = |length| {
            (0..1i64 << length).map(move |bits| (0..length).map(|at| bits >> at & 1).collect())
        };
        match self {
            Self::Bool => vec![vec![0], vec![1]],
            Self::Int => (0..=MAX_NUMBER).map(|number| vec![number]).collect(),
            Self::Word => (0..=MAX_LENGTH).flat_map(words).collect(),
            Self::Record => {
                (0..2 * (MAX_NUMBER + 1)).map(|code| vec![code / 2, code % 2]).collect()
            }
            Self::Array => {
                let both = |first| {
                    (0..=MAX_ELEMENT).map(move |second| stored(&stored(&[], 0, first), 1, second))
                };
                (0..=MAX_ELEMENT).flat_map(both).collect()
            }
        }
    }
}

fn stored(array: &[i64], index: i64, element: i64) -> Value {
    let written = [index, element];
    let mut entries = Vec::from_iter(array.chunks(2).filter(|entry| entry[0] != index));
    entries.extend((element != 0).then_some(&written[..]));
    entries.sort_unstable();
    entries.concat()
}

fn tuples(sorts: &[Sort]) -> Vec<Vec<Value>> {
    sorts.iter().fold(vec![Vec::new()], |tuples, sort| {
        let longer = |value: Value| {
            tuples.iter().map(move |tuple| tuple.iter().chain([&value]).cloned().collect())
        };
        sort.values().into_iter().flat_map(longer).collect()
    })
}

#[derive(Clone)]
enum Term {
    Variable(usize),
    Literal(Sort, Value),
    Apply(&'static str, Vec<Term>),
}

/// Each with the sorts of its result and its arguments.
const OPERATORS: [(&str, Sort, &[Sort]); 27] = {
    use Sort::{Array, Bool, Int, Record, Word};
    [
        ("not", Bool, &[Bool]),
        ("or", Bool, &[Bool, Bool]),
        ("<", Bool, &[Int, Int]),
        ("<=", Bool, &[Int, Int]),
        ("=", Bool, &[Int, Int]),
        ("distinct", Bool, &[Word, Word]),
        ("seq.prefixof", Bool, &[Word, Word]),
        ("seq.contains", Bool, &[Word, Word]),
        ("+", Int, &[Int, Int]),
        ("-", Int, &[Int, Int]),
        ("ite", Int, &[Bool, Int, Int]),
        ("seq.len", Int, &[Word]),
        ("seq.++", Word, &[Word, Word]),
        ("seq.at", Word, &[Word, Int]),
        ("seq.extract", Word, &[Word, Int, Int]),
        ("seq.rev", Word, &[Word]),
        ("ite", Word, &[Bool, Word, Word]),
        ("cell", Record, &[Int, Bool]),
        ("ite", Record, &[Bool, Record, Record]),
        ("count", Int, &[Record]),
        ("flag", Bool, &[Record]),
        ("=", Bool, &[Record, Record]),
        ("store", Array, &[Array, Int, Int]),
        ("ite", Array, &[Bool, Array, Array]),
        ("select", Int, &[Array, Int]),
        ("distinct", Bool, &[Array, Array]),
        ("=", Bool, &[Bool, Bool]),
    ]
};

impl Term {
    fn value(&self, variables: &[Value]) -> Value {
        let (operator, args) = match self {
            Self::Variable(index) => return variables[*index].clone(),
            Self::Literal(_, value) => return value.clone(),
            Self::Apply(operator, args) => (*operator, args),
        };
        let args = Vec::from_iter(args.iter().map(|arg| arg.value(variables)));
        let (first, number, truth) = (&args[0], |at: usize| args[at][0], |b: bool| vec![b.into()]);
        let slice = |start: i64, count: i64| {
            let range = start..if start < 0 { start } else { start + count };
            range.filter_map(|at| first.get(at as usize).copied()).collect()
        };
        match operator {
            "not" => truth(number(0) == 0),
            "or" => truth(number(0) + number(1) > 0),
            "<" => truth(number(0) < number(1)),
            "<=" => truth(number(0) <= number(1)),
            "=" => truth(*first == args[1]),
            "distinct" => truth(*first != args[1]),
            "seq.prefixof" => truth(args[1].starts_with(first)),
            "seq.contains" => truth((0..=first.len()).any(|at| first[at..].starts_with(&args[1]))),
            "+" => vec![number(0) + number(1)],
            "-" => vec![number(0) - number(1)],
            "ite" => args[if number(0) == 1 { 1 } else { 2 }].clone(),
            "seq.len" => vec![first.len() as i64],
            "seq.++" | "cell" => args.concat(),
            "count" => vec![first[0]],
            "flag" => vec![first[1]],
            "store" => stored(first, number(1), number(2)),
            "select" => vec![
                first.chunks(2).find(|entry| entry[0] == number(1)).map_or(0, |entry| entry[1]),
            ],
            "seq.at" => slice(number(1), 1),
            "seq.extract" => slice(number(1), number(2)),
            "seq.rev" => first.iter().rev().copied().collect(),
            _ => unreachable!("{operator} is not generated"),
        }
    }
}

/// A predicate and its arguments.
type Application = (usize, Vec<Term>);

#[derive(Default)]
struct Clause {
    variables: Vec<Sort>,
    body: Vec<Application>,
    guards: Vec<Term>,
    /// A query has none.
    head: Option<Application>,
    /// It is written as a chain through so many predicates of its own, which changes no fact.
    links: usize,
    /// Whether it is written with a variable for each condition and each argument of the head.
    has_flags: bool,
}

struct System {
    dice: ChaCha8Rng,
    /// Whether words are strings, or else sequences of integers.
    has_strings: bool,
    /// The sorts that its terms may have.
    sorts: Vec<Sort>,
    predicates: Vec<Vec<Sort>>,
    clauses: Vec<Clause>,
}

impl System {
    fn new(seed: u64) -> Self {
        let mut dice = ChaCha8Rng::seed_from_u64(seed);
        let [this, that] = [
            [Sort::Word, Sort::Word],
            [Sort::Word, Sort::Word],
            [Sort::Record, Sort::Record],
            [Sort::Array, Sort::Array],
            [Sort::Record, Sort::Array],
            [Sort::Record, Sort::Word],
        ][dice.random_range(0..6)];
        let sorts = vec![Sort::Int, Sort::Int, this, that, Sort::Bool];
        let predicates = Vec::from_iter((0..dice.random_range(1..=3)).map(|_| {
            let arity = dice.random_range(1..=2);
            sorts.choose_multiple(&mut dice, arity).copied().collect()
        }));
        let mut system =
            Self { has_strings: dice.random(), dice, sorts, predicates, clauses: Vec::new() };
        system.add_rule(0, 0);
        for rule in 0..system.predicates.len() + system.dice.random_range(1..=3) {
            let premises = 1 + usize::from(system.dice.random_ratio(1, 4));
            system.add_rule(premises, (rule + 1) % system.predicates.len());
        }
        system.add_query();
        if system.dice.random() {
            for clause in &mut system.clauses {
                (clause.links, clause.has_flags) =
                    (system.dice.random_range(0..3), system.dice.random());
            }
        }
        system
    }

    fn term(&mut self, sort: Sort, variables: &[Sort], depth: u32) -> Term {
        if depth > 0 && self.dice.random_ratio(3, 4) {
            let fitting = Vec::from_iter(OPERATORS.iter().filter(|operator| {
                operator.1 == sort && operator.2.iter().all(|arg| self.sorts.contains(arg))
            }));
            let &(operator, _, sorts) = fitting[self.dice.random_range(0..fitting.len())];
            let args = sorts.iter().map(|&sort| self.term(sort, variables, depth - 1));
            return Term::Apply(operator, args.collect());
        }
        let fitting = Vec::from_iter((0..variables.len()).filter(|&at| variables[at] == sort));
        match fitting.choose(&mut self.dice) {
            Some(&index) if self.dice.random_ratio(2, 3) => Term::Variable(index),
            // Small steps make long runs.
            _ => {
                let values = sort.values();
                Term::Literal(sort, values[self.dice.random_range(0..values.len().min(3))].clone())
            }
        }
    }

    /// A clause with so many premises, and no head yet.
    fn body(&mut self, premises: usize) -> Clause {
        let mut clause = Clause::default();
        for _ in 0..premises {
            let predicate = self.dice.random_range(0..self.predicates.len());
            let args = self.predicates[predicate].clone().into_iter().map(|sort| {
                if clause.variables.len() == MAX_VARIABLES || self.dice.random_ratio(1, 8) {
                    return self.term(sort, &clause.variables, 1);
                }
                clause.variables.push(sort);
                Term::Variable(clause.variables.len() - 1)
            });
            clause.body.push((predicate, args.collect()));
        }
        if clause.variables.len() < MAX_VARIABLES && self.dice.random_ratio(1, 4) {
            clause.variables.extend(self.sorts.choose(&mut self.dice));
        }
        if premises > 0 && self.dice.random_ratio(1, 3) {
            clause.guards.push(self.term(Sort::Bool, &clause.variables, 2));
        }
        clause
    }

    fn add_rule(&mut self, premises: usize, head: usize) {
        let (mut clause, depth) = (self.body(premises), self.dice.random_range(1..=2));
        let sorts = self.predicates[head].clone().into_iter();
        let args = sorts.map(|sort| self.term(sort, &clause.variables, depth)).collect();
        clause.head = Some((head, args));
        self.clauses.push(clause);
    }

    /// It excludes the fact that is derived last, or any one fact, or what a random guard allows.
    fn add_query(&mut self) {
        let mut clause = self.body(1);
        let (mut facts, kind) = (self.least_model().0, self.dice.random_range(0..3));
        if kind == 0 {
            let (predicate, sorts) = facts
                .last()
                .map_or((0, &self.predicates[0]), |fact| (fact.0, &self.predicates[fact.0]));
            facts
                .extend(tuples(sorts).choose(&mut self.dice).map(|args| (predicate, args.clone())));
        }
        match facts.pop().filter(|_| kind < 2) {
            Some((predicate, values)) => {
                let args = self.predicates[predicate].iter().zip(values);
                let args = args.map(|(&sort, value)| Term::Literal(sort, value)).collect();
                clause = Clause { body: vec![(predicate, args)], ..Clause::default() };
            }
            None => clause.guards.push(self.term(Sort::Bool, &clause.variables, 2)),
        }
        self.clauses.push(clause);
    }

    /// The facts in the order of their derivation, and whether they satisfy the queries.
    fn least_model(&self) -> (Vec<Fact>, bool) {
        let (states, mut instances) =
            (Vec::from_iter(self.predicates.iter().map(|sorts| tuples(sorts))), Vec::new());
        for Clause { variables, body, guards, head, .. } in &self.clauses {
            for values in tuples(variables) {
                let fact = |(predicate, args): &Application| -> Fact {
                    (*predicate, args.iter().map(|arg| arg.value(&values)).collect())
                };
                let head = head.as_ref().map(fact);
                if guards.iter().all(|guard| guard.value(&values) == [1])
                    && head.iter().all(|(predicate, args)| states[*predicate].contains(args))
                {
                    instances.push((Vec::from_iter(body.iter().map(fact)), head));
                }
            }
        }
        let (mut facts, mut is_safe) = (Vec::new(), true);
        loop {
            let is_ready = |instance: &mut (Vec<Fact>, _)| {
                instance.0.iter().all(|premise| facts.contains(premise))
            };
            let ready = Vec::from_iter(instances.extract_if(.., is_ready));
            if ready.is_empty() {
                return (facts, is_safe);
            }
            for (_, head) in ready {
                is_safe &= head.is_some();
                facts.extend(head.filter(|fact| !facts.contains(fact)));
            }
        }
    }

    fn sort_name(&self, sort: Sort) -> &'static str {
        match sort {
            Sort::Bool => "Bool",
            Sort::Int => "Int",
            Sort::Word if self.has_strings => "String",
            Sort::Word => "(Seq Int)",
            Sort::Record => "Cell",
            Sort::Array => "(Array Int Int)",
        }
    }

    fn applied(&self, name: &str, args: &[Term]) -> String {
        format!("({name} {})", Vec::from_iter(args.iter().map(|arg| self.text(arg))).join(" "))
    }

    fn text(&self, term: &Term) -> String {
        match term {
            Term::Variable(index) => format!("x{index}"),
            Term::Apply(operator, args) => self.applied(operator, args),
            Term::Literal(Sort::Bool, value) => (value[0] == 1).to_string(),
            Term::Literal(Sort::Int, value) => value[0].to_string(),
            Term::Literal(Sort::Record, fields) => {
                format!("(cell {} {})", fields[0], fields[1] == 1)
            }
            Term::Literal(Sort::Array, entries) => {
                entries.chunks(2).fold(ZEROS.into(), |array, entry| {
                    format!("(store {array} {} {})", entry[0], entry[1])
                })
            }
            Term::Literal(Sort::Word, letters) if self.has_strings => {
                format!(
                    "{:?}",
                    String::from_iter(letters.iter().map(|&at| ['a', 'b'][at as usize]))
                )
            }
            Term::Literal(Sort::Word, letters) => letters
                .iter()
                .map(|letter| format!("(seq.unit {letter})"))
                .reduce(|word, unit| format!("(seq.++ {word} {unit})"))
                .unwrap_or("(as seq.empty (Seq Int))".into()),
        }
    }

    /// That the term has one of the sort's values. Only a free word can have another letter.
    fn bounded(&self, sort: Sort, term: &str, is_free: bool) -> Option<String> {
        let is_short = format!("(<= (seq.len {term}) {MAX_LENGTH})");
        Some(match sort {
            Sort::Bool => return None,
            Sort::Int => format!("(<= 0 {term} {MAX_NUMBER})"),
            Sort::Record => format!("(<= 0 (count {term}) {MAX_NUMBER})"),
            Sort::Array => {
                let [first, second] = [0, 1].map(|index| format!("(select {term} {index})"));
                format!(
                    "(<= 0 {first} {MAX_ELEMENT}) (<= 0 {second} {MAX_ELEMENT}) \
                     (= {term} (store (store {ZEROS} 0 {first}) 1 {second}))"
                )
            }
            Sort::Word if !is_free => is_short,
            Sort::Word if self.has_strings => {
                format!("{is_short} (str.in_re {term} (re.* (re.range \"a\" \"b\")))")
            }
            Sort::Word => format!(
                "{is_short} (forall ((j Int)) \
                 (=> (and (<= 0 j) (< j (seq.len {term}))) (<= 0 (seq.nth {term} j) 1)))"
            ),
        })
    }

    /// Guards bound the head, and each variable that no premise bounds.
    fn assertions(&self, number: usize, clause: &Clause) -> String {
        let Clause { variables, body, guards, head, links, has_flags } = clause;
        let atom = |(predicate, args): &Application| self.applied(&format!("P{predicate}"), args);
        let (mut parts, mut text) = (Vec::from_iter(body.iter().map(atom)), String::new());
        let mut scope = Vec::new();
        for (index, &sort) in variables.iter().enumerate() {
            scope.push((format!("x{index}"), self.sort_name(sort)));
            let mut args = body.iter().flat_map(|premise| &premise.1);
            if !args.any(|arg| matches!(arg, Term::Variable(at) if *at == index)) {
                parts.extend(self.bounded(sort, &format!("x{index}"), true));
            }
        }
        let mut conditions = Vec::from_iter(guards.iter().map(|guard| self.text(guard)));
        let mut conclusion = String::from("false");
        if let Some((predicate, args)) = head {
            let mut results = Vec::new();
            for (&sort, arg) in self.predicates[*predicate].iter().zip(args) {
                let result = if *has_flags {
                    self.named(arg, sort, &mut scope, &mut parts)
                } else {
                    self.text(arg)
                };
                conditions.extend(self.bounded(sort, &result, false));
                results.push(result);
            }
            conclusion = format!("(P{predicate} {})", results.join(" "));
        }
        if *has_flags {
            scope.push(("ok".into(), "Bool"));
            parts.push(format!("(= ok (and true {}))", conditions.join(" ")));
            conditions = vec!["ok".into()];
        }
        let binders =
            String::from_iter(scope.iter().map(|(name, sort)| format!("({name} {sort})")));
        let implication = |parts: &[String], head: &str| {
            let clause = format!("(=> (and true {}) {head})", parts.join(" "));
            match &binders[..] {
                "" => format!("(assert {clause})\n"),
                _ => format!("(assert (forall ({binders}) {clause}))\n"),
            }
        };
        // Each link has the variables in another order, and the last clause tests the conditions.
        for link in 0..*links {
            scope.reverse();
            let (names, sorts): (Vec<_>, Vec<_>) = scope.iter().cloned().unzip();
            let name = format!("L{number}.{link}");
            text += &format!("(declare-fun {name} ({}) Bool)\n", sorts.join(" "));
            let atom =
                if names.is_empty() { name } else { format!("({name} {})", names.join(" ")) };
            text += &implication(&parts, &atom);
            parts = vec![atom];
        }
        text + &implication(&[parts, conditions].concat(), &conclusion)
    }

    /// A new variable that the parts define as the term. A choice gets a flag and two implications.
    fn named(
        &self,
        term: &Term,
        sort: Sort,
        scope: &mut Vec<(String, &str)>,
        parts: &mut Vec<String>,
    ) -> String {
        let name = format!("y{}", scope.len());
        scope.push((name.clone(), self.sort_name(sort)));
        if let Term::Apply("ite", args) = term {
            let flag = self.named(&args[0], Sort::Bool, scope, parts);
            parts.push(format!("(=> {flag} (= {name} {}))", self.text(&args[1])));
            parts.push(format!("(or {flag} (= {name} {}))", self.text(&args[2])));
        } else {
            parts.push(format!("(= {name} {})", self.text(term)));
        }
        name
    }

    fn features(&self) -> impl Iterator<Item = &'static str> {
        let has = |sort| self.predicates.iter().any(|sorts| sorts.contains(&sort));
        let features = [
            ("records", has(Sort::Record)),
            ("arrays", has(Sort::Array)),
            ("chains", self.clauses.iter().any(|clause| clause.links > 0)),
            ("flags", self.clauses.iter().any(|clause| clause.has_flags)),
        ];
        features.into_iter().filter_map(|(name, is_present)| is_present.then_some(name))
    }

    fn script(&self) -> String {
        let mut script = String::from("(set-logic HORN)\n");
        if self.sorts.contains(&Sort::Record) {
            script += "(declare-datatype Cell ((cell (count Int) (flag Bool))))\n";
        }
        for (predicate, sorts) in self.predicates.iter().enumerate() {
            let sorts = Vec::from_iter(sorts.iter().map(|&sort| self.sort_name(sort))).join(" ");
            script += &format!("(declare-fun P{predicate} ({sorts}) Bool)\n");
        }
        script.extend(
            self.clauses.iter().enumerate().map(|(number, clause)| self.assertions(number, clause)),
        );
        script + "(check-sat)\n"
    }
}

pub(super) fn script(seed: u64) -> String {
    System::new(seed).script()
}

pub(super) fn systems(seeds: &[u64], plan: &Plan, findings: &mut Findings) {
    for &seed in seeds {
        let system = System::new(seed);
        let (script, is_safe) = (system.script(), system.least_model().1);
        // Ticks end the search, so that a seed gives the same case on any machine.
        let mut options = limited(plan.timeout.saturating_mul(100));
        options.resource_limit = u64::try_from(2 * plan.timeout.as_micros()).ok();
        options.seed = seed;
        let is_linear = system.clauses.iter().all(|clause| clause.body.len() < 2);
        let kind = if is_linear { "linear" } else { "non-linear" };
        let truth = if is_safe { "safe" } else { "unsafe" };
        match answer(&script, options) {
            Ok(Some(is_sat)) if is_sat == is_safe => {
                findings.count(format!("{truth}, {kind}"));
                system
                    .features()
                    .for_each(|feature| findings.count(format!("decided with {feature}")));
            }
            Ok(Some(_)) => {
                findings.fail(seed, &format!("explicit search finds it {truth}"), &script)
            }
            Ok(None) if brute::read(&script).is_none() => {
                findings.fail(seed, "the script is not read", &script)
            }
            Ok(None) => findings.count(format!("unknown, though {truth}")),
            Err(fault) => findings.fail(seed, fault, &script),
        }
    }
}
