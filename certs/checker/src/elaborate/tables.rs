//! The tables of sorts, terms and automata. The reader's private names become heads of their own.

use super::{array, optional};
use crate::tables::Loaded;
use ciborium::Value;
use seqsolve_ir::smtlib::Script;
use seqsolve_ir::{Collection, MachineId, Map, Op, Query, Sort, SortId, SymbolId, TermId, Terms};

/// Writes one piece of evidence. Its tables grow as terms are named.
pub(super) struct Writer<'a> {
    pub script: &'a mut Script,
    pub query: &'a Query,
    pub loaded: &'a Loaded,
    sorts: Table<SortId>,
    terms: Table<TermId>,
    automata: Table<MachineId>,
    fresh: Map<SymbolId, u32>,
}

struct Table<Key> {
    entries: Vec<Value>,
    places: Map<Key, u32>,
}

impl<Key: Eq + std::hash::Hash> Table<Key> {
    fn new() -> Self {
        Self { entries: Vec::new(), places: Map::default() }
    }

    fn add(&mut self, key: Key, entry: Value) -> u32 {
        self.entries.push(entry);
        *self.places.entry(key).or_insert(self.entries.len() as u32 - 1)
    }
}

impl<'a> Writer<'a> {
    pub fn new(script: &'a mut Script, query: &'a Query, loaded: &'a Loaded) -> Self {
        let fresh = loaded.helpers.iter().map(|helper| helper.1).zip(0..).collect();
        let (sorts, terms, automata) = (Table::new(), Table::new(), Table::new());
        Self { script, query, loaded, sorts, terms, automata, fresh }
    }

    pub fn finish(self) -> [(&'static str, Value); 3] {
        [
            ("sorts", array(self.sorts.entries)),
            ("terms", array(self.terms.entries)),
            ("automata", array(self.automata.entries)),
        ]
    }

    pub fn terms(&mut self) -> &mut Terms {
        &mut self.script.terms
    }

    pub fn sort(&mut self, sort: SortId) -> u32 {
        if let Some(&known) = self.sorts.places.get(&sort) {
            return known;
        }
        let kind = self.terms().sort_kind(sort).clone();
        let parts = Vec::from_iter(kind.parts().into_iter().map(|part| self.sort(part)));
        let entry = match (self.terms().collection_parts(sort), kind) {
            (Some((Collection::Set, _)), _) => list!["Set", parts[0]],
            (Some((Collection::Bag, _)), _) => list!["Bag", parts[0]],
            (_, Sort::Bool) => list!["Bool"],
            (_, Sort::Int) => list!["Int"],
            (_, Sort::Real) => list!["Real"],
            (_, Sort::Char) => list!["Char"],
            (_, Sort::Bits(width)) => list!["BitVec", width],
            (_, Sort::Array(..)) => list!["Array", parts[0], parts[1]],
            (_, Sort::Seq(_)) => list!["Seq", parts[0]],
            (_, Sort::Regex(_)) => list!["RegEx", parts[0]],
            (_, Sort::Declared(name, _)) => list!["declared", name, array(parts)],
            (_, Sort::Data(id, _)) => datatype(&self.terms().datatype(id).name, array(parts)),
            (_, Sort::Function(domain, _)) => {
                list!["function", array(parts[..domain.len()].to_vec()), parts[domain.len()]]
            }
        };
        self.sorts.add(sort, entry)
    }

    pub fn all(&mut self, terms: &[TermId]) -> Value {
        array(terms.iter().map(|&term| self.term(term)))
    }

    pub fn term(&mut self, term: TermId) -> u32 {
        if let Some(&known) = self.terms.places.get(&term) {
            return known;
        }
        let args = match self.terms().op(term) {
            Op::Reach(from, to) => self.all(&[from, to]),
            _ => {
                let args = self.terms().copy_args(term);
                self.all(&args)
            }
        };
        self.add(term, args)
    }

    /// Apart from `term`, whose frames must be small.
    #[inline(never)]
    fn add(&mut self, term: TermId, args: Value) -> u32 {
        let (op, sort) = (self.terms().op(term), self.terms().sort(term));
        let entry = list![self.head(op), self.sort(sort), args];
        self.terms.add(term, entry)
    }

    fn head(&mut self, op: Op) -> Value {
        let terms = &self.script.terms;
        match op {
            Op::Number(number) => {
                let number = terms.number_value(number);
                list!["number", number.numerator().to_string(), number.denominator().to_string()]
            }
            Op::Apply(symbol) => self.symbol(symbol),
            Op::Bound(index) => list!["variable", index],
            Op::Element(index)
            | Op::Witness(index)
            | Op::ToRe(index)
            | Op::Construct(index)
            | Op::Is(index) => list![op.name(), index],
            Op::InSet(set) => {
                let ranges = terms.charset(set).ranges().iter();
                list![op.name(), array(ranges.map(|&(low, high)| list![low, high]))]
            }
            Op::ReLoop(least, most) => list![op.name(), least, optional(most)],
            Op::Select(constructor, field) => list!["field", constructor, field],
            Op::State(id, state) if !self.query.machines.contains(&id) => {
                list!["automaton", self.automaton(id), state]
            }
            Op::State(id, state) | Op::Preimage(id, state) => {
                let (machine, state) = (terms.machine(id), state as usize);
                let is_added =
                    self.script.final_outputs(id).is_some() && state + 1 == machine.accepting.len();
                let name = (!is_added).then(|| machine.state_names[state].as_str());
                list![op.name(), machine.name.as_str(), optional(name)]
            }
            _ => op.name().into(),
        }
    }

    pub fn symbol(&mut self, symbol: SymbolId) -> Value {
        let name = self.terms().symbol(symbol).name.clone();
        let number = |digits: &str| digits.parse::<u32>().expect("the reader wrote it");
        match name.split('|').collect::<Vec<_>>()[..] {
            _ if self.fresh.contains_key(&symbol) => list!["fresh", self.fresh(symbol)],
            _ if self.terms().collection_op_of(symbol).is_some() => name.as_str().into(),
            ["", "**"] => "**".into(),
            ["", "finite.pick", ..] => "pick.proposal".into(),
            ["", "finite.arrange", ..] => "arrange.proposal".into(),
            ["", value, ..] if value.starts_with('@') => {
                list!["abstract", number(name.rsplit('_').next().unwrap_or_default())]
            }
            ["", order, ..] if order.starts_with("(_ ") => {
                list!["order", indexed(order)[1], number(indexed(order)[2])]
            }
            ["", added, ..] if added.starts_with("set!") || added.starts_with("distinct!") => {
                list!["fresh", self.fresh(symbol)]
            }
            [stem, ..] => list!["symbol", stem],
            [] => unreachable!("a split has a first part"),
        }
    }

    pub fn fresh(&mut self, symbol: SymbolId) -> u32 {
        let next = self.fresh.len() as u32;
        *self.fresh.entry(symbol).or_insert(next)
    }

    fn automaton(&mut self, id: MachineId) -> u32 {
        if let Some(&known) = self.automata.places.get(&id) {
            return known;
        }
        let machine = self.terms().machine(id).clone();
        let states =
            machine.accepting.iter().zip(&machine.transitions).map(|(&is_final, moves)| {
                list![
                    is_final,
                    array(moves.iter().map(|step| list![self.term(step.guard), step.target]))
                ]
            });
        let states = array(states);
        self.automata.add(id, states)
    }
}

/// The words of `(_ name index…)`, without the last parenthesis.
fn indexed(name: &str) -> Vec<&str> {
    name.trim_end_matches(')').split(' ').collect()
}

fn datatype(name: &str, parts: Value) -> Value {
    let number = |digits: &str| digits.parse::<u32>().expect("the reader wrote it");
    match name.split_once('|').map(|(stem, rest)| (stem, indexed(rest))) {
        None => list!["datatype", name, parts],
        Some(("", words)) => match words[..] {
            ["(_", _, exponent, significand] => {
                list!["FloatingPoint", number(exponent), number(significand)]
            }
            ["UnitTuple"] => list!["Tuple", parts],
            _ => list!["RoundingMode"],
        },
        Some((stem, _)) => list![stem, parts],
    }
}
