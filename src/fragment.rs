//! Classifies a query by the operators in it.

use seqsolve_ir::{Map, Op, TermId, Terms};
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

impl Fragment {
    pub(crate) fn of(terms: &Terms, assertions: &[TermId]) -> Self {
        let is_sequence = |&term: &TermId| terms.seq_element(terms.sort(term)).is_some();
        let [mut sequences, mut automata, mut functions, mut indices, mut others, mut equations] =
            [false; 6];
        let mut definitions: Map<TermId, usize> = Map::default();
        let parts = terms.subterms(assertions, |_| true);
        if parts.iter().any(|&part| terms.has_registers(part)) {
            return Self::Registers;
        }
        if counts(terms, &parts) {
            return Self::Folds;
        }
        for term in parts {
            let args = terms.args(term);
            if !args.iter().chain([&term]).any(is_sequence) {
                continue;
            }
            sequences = true;
            match terms.op(term) {
                Op::Eq if args.iter().any(|&side| terms.op(side) == Op::Concat) => {
                    let other = args.iter().find(|&&side| terms.op(side) != Op::Concat);
                    let count = other
                        .map(|&side| definitions.entry(side).and_modify(|n| *n += 1).or_insert(1));
                    equations |= count.is_none_or(|count| *count > 1)
                        || other.is_some_and(|&side| terms.op(side) == Op::Word);
                }
                Op::InRe | Op::ToRe(_) | Op::ReRange => automata = true,
                Op::Map | Op::Filter | Op::Reverse | Op::Contains | Op::PrefixOf | Op::SuffixOf => {
                    functions = true
                }
                Op::Replace | Op::ReplaceAll | Op::ReplaceRe | Op::ReplaceReAll => functions = true,
                Op::Nth | Op::Update | Op::Extract | Op::At => indices = true,
                Op::Eq
                | Op::Word
                | Op::Concat
                | Op::Length
                | Op::Bound(_)
                | Op::Lambda
                | Op::Construct(_) => {}
                op => others |= !op.is_opaque(),
            }
        }
        match () {
            () if !sequences => Self::Elements,
            () if indices && !(automata || functions || others || equations) => Self::Indices,
            () if equations && !(functions || indices || others) => Self::WordEquations,
            () if !(equations || others) => Self::StraightLine,
            () => Self::Mixed,
        }
    }
}

/// Whether some term needs induction. A length does where something drops elements, unless it is
/// only compared with a numeral, which an automaton can do.
fn counts(terms: &Terms, parts: &[TermId]) -> bool {
    let is_fold = |&part: &TermId| {
        matches!(terms.op(part), Op::Fold | Op::FoldIndexed) || terms.recursion(part).is_some()
    };
    let drops = |&part: &TermId| matches!(terms.op(part), Op::Filter | Op::Preimage(..));
    let relates_lengths = |&part: &TermId| {
        let has =
            |is_kind: fn(Op) -> bool| terms.args(part).iter().any(|&arg| is_kind(terms.op(arg)));
        has(|op| op == Op::Length)
            && !(terms.args(part).len() == 2 && has(|op| matches!(op, Op::Number(_))))
    };
    parts.iter().any(is_fold) || parts.iter().any(drops) && parts.iter().any(relates_lengths)
}
