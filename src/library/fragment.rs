//! Classifies a query by the operators in it.

use seqsolve_ir::{CollectionOp, Map, Op, Set, TermId, Terms};
use std::fmt;

/// The kind of a query. It decides which backend is asked first.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Fragment {
    /// No sequence.
    #[default]
    Elements,
    /// Automata, transducers and functions, with each variable defined at most once.
    StraightLine,
    /// Equations between concatenations, perhaps with automata and lengths.
    WordEquations,
    /// Reads, updates and slices, with no automaton.
    Indices,
    /// Register automata, with anything else.
    Registers,
    /// Folds, recursive functions, or the lengths of what filters and transducers keep.
    Folds,
    /// Anything else.
    Mixed,
}

impl fmt::Display for Fragment {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str(match self {
            Self::Elements => "elements",
            Self::StraightLine => "straight-line",
            Self::WordEquations => "word-equations",
            Self::Indices => "indices",
            Self::Registers => "registers",
            Self::Folds => "folds",
            Self::Mixed => "mixed",
        })
    }
}

/// A literal with more elements than this is searched as text, and not as an automaton.
const LONG_LITERAL: usize = 200;

/// What occurs in some assertions.
#[derive(Clone, Copy, Default)]
pub(crate) struct Features {
    pub sequences: bool,
    /// Memberships, but for those in a single word.
    pub automata: bool,
    memberships: bool,
    functions: bool,
    /// Functions that go through a whole sequence.
    traversals: bool,
    /// Those, case conversions, or transducers of the script's own.
    pub transducers: bool,
    /// A first match is replaced.
    pub replacements: bool,
    /// Strings are read as numbers, or numbers written as strings.
    pub numerals: bool,
    indices: bool,
    others: bool,
    pub equations: bool,
    /// An equation has a concatenation on both sides.
    pub two_sided: bool,
    long_literals: bool,
    registers: bool,
    pub folds: bool,
    recursion: bool,
    /// A quantifier, which may define a function by equations.
    pub quantifiers: bool,
    /// One with a `:pattern`.
    pub patterns: bool,
    /// Something drops elements.
    drops: bool,
    /// A length is more than compared with a numeral, which an automaton can do.
    relates_lengths: bool,
}

/// Finds the features of one query after another, and looks only at the assertions that are new.
#[derive(Default)]
pub(crate) struct Classifier {
    /// Each assertion, with the features so far and the lengths of the trails before it.
    assertions: Vec<(TermId, Features, [usize; 2])>,
    seen: Set<TermId>,
    seen_trail: Vec<TermId>,
    /// How many concatenations each term is said to equal.
    definitions: Map<TermId, usize>,
    defined_trail: Vec<TermId>,
}

impl Classifier {
    pub fn features(&mut self, terms: &Terms, assertions: &[TermId]) -> Features {
        let kept =
            self.assertions.iter().zip(assertions).take_while(|(old, new)| old.0 == **new).count();
        if let Some(&(_, _, [seen, defined])) = self.assertions.get(kept) {
            self.seen_trail.drain(seen..).for_each(|term| _ = self.seen.remove(&term));
            self.defined_trail
                .drain(defined..)
                .for_each(|term| *self.definitions.entry(term).or_insert(1) -= 1);
        }
        self.assertions.truncate(kept);
        let mut features =
            self.assertions.last().map_or(Features::default(), |assertion| assertion.1);
        for &assertion in &assertions[kept..] {
            let (before, mut pending) =
                ([self.seen_trail.len(), self.defined_trail.len()], vec![assertion]);
            while let Some(term) = pending.pop() {
                if terms.as_number(term).is_none() && self.seen.insert(term) {
                    self.seen_trail.push(term);
                    self.note(terms, term, &mut features);
                    pending.extend(terms.args(term));
                }
            }
            self.assertions.push((assertion, features, before));
        }
        features
    }

    fn note(&mut self, terms: &Terms, term: TermId, has: &mut Features) {
        let (op, args) = (terms.op(term), terms.args(term));
        let takes = |is_kind: fn(Op) -> bool| args.iter().any(|&arg| is_kind(terms.op(arg)));
        has.registers |= terms.has_registers(term);
        has.folds |= matches!(op, Op::Fold | Op::FoldIndexed) || terms.recursion(term).is_some();
        has.folds |= terms.collection_op(term) == Some(CollectionOp::OfSequence);
        has.recursion |= terms.recursion(term).is_some();
        has.quantifiers |= op == Op::Exists;
        has.patterns |= op == Op::Exists && terms.patterns.contains_key(&term);
        has.recursion |= op == Op::Eq && !terms.is_closed(term) && is_recursive(terms, args);
        let is_machine = matches!(op, Op::Preimage(..)) || terms.is_transduction(term);
        has.drops |= op == Op::Filter || is_machine;
        has.transducers |= is_machine || matches!(op, Op::ToLower | Op::ToUpper);
        has.replacements |= op == Op::Replace;
        has.numerals |= matches!(op, Op::StrToInt | Op::StrFromInt);
        has.relates_lengths |= takes(|op| op == Op::Length)
            && !(args.len() == 2 && takes(|op| matches!(op, Op::Number(_))));
        if ![term].iter().chain(args).any(|&term| terms.seq_element(terms.sort(term)).is_some()) {
            return;
        }
        has.sequences = true;
        let is_long =
            |&arg: &TermId| terms.op(arg) == Op::Word && terms.args(arg).len() > LONG_LITERAL;
        has.long_literals |= !matches!(op, Op::ToRe(_) | Op::Concat) && args.iter().any(is_long);
        match op {
            Op::Eq if takes(|op| op == Op::Concat) => {
                let other = args.iter().copied().find(|&side| terms.op(side) != Op::Concat);
                has.two_sided |= other.is_none();
                self.defined_trail.extend(other);
                let count = other
                    .map(|side| self.definitions.entry(side).and_modify(|n| *n += 1).or_insert(1));
                has.equations |= count.is_none_or(|count| *count > 1) || takes(|op| op == Op::Word);
            }
            Op::InRe => {
                let parts = terms.subterms(&args[1..], |term| terms.op(term) == Op::ReConcat);
                has.automata |=
                    parts.iter().any(|&part| !matches!(terms.op(part), Op::ReConcat | Op::ToRe(0)));
                has.memberships = true;
            }
            Op::ToRe(_) | Op::ReRange => has.memberships = true,
            Op::Reverse | Op::Contains | Op::PrefixOf | Op::SuffixOf | Op::Replace => {
                has.functions = true
            }
            Op::Map | Op::Filter | Op::ReplaceAll | Op::ReplaceRe | Op::ReplaceReAll => {
                (has.functions, has.traversals, has.transducers) = (true, true, true);
            }
            Op::State(..) if is_machine => (has.automata, has.memberships) = (true, true),
            Op::Nth | Op::Update | Op::Extract | Op::At => has.indices = true,
            Op::Eq
            | Op::Length
            | Op::Word
            | Op::Concat
            | Op::Bound(_)
            | Op::Lambda
            | Op::Construct(_) => {}
            op => has.others |= !op.is_opaque(),
        }
    }
}

/// Whether one side of an equation applies a function that the other also has inside it.
fn is_recursive(terms: &Terms, sides: &[TermId]) -> bool {
    [[sides[0], sides[1]], [sides[1], sides[0]]].into_iter().any(|[call, body]| {
        let is_same = |term: &TermId| terms.op(*term) == terms.op(call) && !terms.is_closed(*term);
        terms.applied(call).is_some()
            && !terms.args(call).is_empty()
            && terms.subterms(terms.args(body), |term| !terms.is_closed(term)).iter().any(is_same)
    })
}

impl Features {
    pub fn fragment(self) -> Fragment {
        let Self { memberships, functions, indices, others, equations, .. } = self;
        match () {
            () if self.registers => Fragment::Registers,
            () if self.folds || self.drops && self.relates_lengths => Fragment::Folds,
            () if !self.sequences => Fragment::Elements,
            () if indices && !(memberships || functions || others || equations) => {
                Fragment::Indices
            }
            () if equations && !(functions || indices || others) => Fragment::WordEquations,
            () if !(equations || others) => Fragment::StraightLine,
            () => Fragment::Mixed,
        }
    }

    /// Whether the query may be a program: it has recursion, folds, filters, maps or quantifiers.
    pub fn may_be_program(self) -> bool {
        self.folds || self.quantifiers || self.drops && self.indices
    }

    /// Whether it has recursion, or folds beside positions, which the main search seldom settles.
    pub fn is_surely_program(self) -> bool {
        self.recursion || self.folds && self.indices
    }

    /// Whether the query is about positions more than about languages.
    pub fn suits_positions(self) -> bool {
        let has_arithmetic = self.others
            || self.indices && self.relates_lengths
            || self.equations && self.relates_lengths && !self.two_sided;
        self.long_literals || has_arithmetic && !self.automata && !self.traversals
    }
}
