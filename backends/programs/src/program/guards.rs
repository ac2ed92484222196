//! The tests that stand between a function's start and its recursive calls.

use crate::syntax::{self, holds_sort, is_sequence};
use seqsolve_ir::{Map, Op, Rank, Set, SymbolId, TermId, Terms};
use std::rc::Rc;

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub(crate) enum End {
    Front,
    Back,
}

pub(crate) type Guards = Rc<[Guard]>;

#[derive(Clone)]
pub(crate) enum Guard {
    Call,
    Test {
        condition: TermId,
        /// The sequences and trees whose shape it asks for.
        subjects: Rc<[TermId]>,
        /// Where it holds, and where it does not.
        branches: [Guards; 2],
    },
}

type Symbols<'a> = &'a dyn Fn(SymbolId) -> bool;

struct Scan<'a> {
    terms: &'a mut Terms,
    is_recursive: Symbols<'a>,
    is_defined: Symbols<'a>,
    done: Map<TermId, Guards>,
}

pub(super) fn guards(
    terms: &mut Terms,
    body: TermId,
    is_recursive: Symbols,
    is_defined: Symbols,
) -> Guards {
    Scan { terms, is_recursive, is_defined, done: Map::default() }.guards(body)
}

/// The term with the recursive calls last in each conjunction and disjunction, so that it can be
/// read from left to right. Also tells whether it has such a call.
pub(super) fn with_tests_first(
    terms: &mut Terms,
    term: TermId,
    is_recursive: Symbols,
    done: &mut Map<TermId, (TermId, bool)>,
) -> (TermId, bool) {
    if let Some(&known) = done.get(&term) {
        return known;
    }
    let (op, args) = (terms.op(term), terms.copy_args(term).into_iter());
    let mut args = Vec::from_iter(args.map(|arg| with_tests_first(terms, arg, is_recursive, done)));
    if matches!(op, Op::And | Op::Or) {
        args.rank_by(|&(_, has_call)| has_call);
    }
    let has_call =
        matches!(op, Op::Apply(symbol) if is_recursive(symbol)) || args.iter().any(|arg| arg.1);
    let args = Vec::from_iter(args.into_iter().map(|(arg, _)| arg));
    // Replay knows a binder only as it is written.
    let is_kept = op == Op::Exists || op == Op::Lambda && !terms.is_closed(term);
    let ordered = if is_kept { term } else { terms.with_args(term, &args) };
    *done.entry(term).or_insert((ordered, has_call))
}

impl Scan<'_> {
    fn guards(&mut self, term: TermId) -> Guards {
        if let Some(known) = self.done.get(&term) {
            return Rc::clone(known);
        }
        let (op, args) = (self.terms.op(term), self.terms.copy_args(term));
        let inner: Vec<Guards> = args.iter().map(|&arg| self.guards(arg)).collect();
        let mut guards = match op {
            Op::Ite => self.test(args[0], [Rc::clone(&inner[1]), Rc::clone(&inner[2])]),
            Op::And | Op::Or => args.iter().rev().fold(Vec::new(), |rest, &arg| {
                let mut branches = [rest.into(), Rc::default()];
                branches.rotate_left(usize::from(op == Op::Or));
                self.test(arg, branches)
            }),
            Op::Lambda => Vec::from_iter((!inner[0].is_empty()).then_some(Guard::Call)),
            _ => inner.iter().flat_map(|guards| guards.iter().cloned()).take(64).collect(),
        };
        guards.extend(
            matches!(op, Op::Apply(symbol) if (self.is_recursive)(symbol)).then_some(Guard::Call),
        );
        guards.dedup_by(|this, that| matches!((this, that), (Guard::Call, Guard::Call)));
        Rc::clone(self.done.entry(term).or_insert(guards.into()))
    }

    fn test(&mut self, condition: TermId, branches: [Guards; 2]) -> Vec<Guard> {
        let mut all = self.guards(condition).to_vec();
        if branches.iter().any(|branch| !branch.is_empty()) {
            all.push(Guard::Test { condition, subjects: self.subjects(condition), branches });
        }
        all
    }

    fn subjects(&mut self, condition: TermId) -> Rc<[TermId]> {
        let terms = &mut *self.terms;
        let is_call = |terms: &Terms, term| matches!(terms.op(term), Op::Apply(symbol) if (self.is_defined)(symbol));
        let is_built = |terms: &Terms, term| matches!(terms.op(term), Op::Word | Op::Construct(_));
        let parts = terms.subterms(&[condition], |term| {
            matches!(
                terms.op(term),
                Op::Not | Op::And | Op::Or | Op::Eq | Op::Le | Op::Add | Op::Mul
            )
        });
        let mut found = Vec::new();
        for part in parts {
            found.extend(match (terms.op(part), terms.args(part)) {
                (Op::Length | Op::Is(_), &[subject]) => Some(subject),
                (Op::Eq, &[this, that]) if is_built(terms, this) => Some(that),
                (Op::Eq, &[this, that]) if is_built(terms, that) => Some(this),
                _ => None,
            });
        }
        found.retain(|&term| {
            let (sort, parts) = (terms.sort(term), syntax::parts(terms, &[term]));
            !parts.into_iter().any(|part| is_call(terms, part))
                && (is_sequence(terms, term) && !matches!(terms.op(term), Op::At)
                    || holds_sort(terms, sort, sort))
        });
        found.into()
    }
}

/// The parts of the subjects of all tests.
pub(super) fn subjects(terms: &Terms, guards: &Guards) -> Vec<TermId> {
    let (mut pending, mut seen, mut found) = (vec![guards], Set::default(), Vec::new());
    while let Some(next) = pending.pop() {
        for guard in next.iter().filter(|&guard| seen.insert(std::ptr::from_ref(guard))) {
            if let Guard::Test { subjects, branches, .. } = guard {
                found.extend(subjects.iter());
                pending.extend(branches);
            }
        }
    }
    syntax::parts(terms, &found)
}

/// The back, if the body takes a prefix of a sequence and no suffix.
pub(super) fn end(terms: &Terms, body: TermId) -> End {
    let parts = syntax::parts(terms, &[body]).into_iter();
    let slices = parts.filter(|&part| terms.op(part) == Op::Extract);
    let are_prefixes =
        slices.map(|slice| syntax::as_integer(terms, terms.args(slice)[1]) == Some(0));
    if are_prefixes.reduce(|this, that| this && that) == Some(true) {
        End::Back
    } else {
        End::Front
    }
}
