//! The general forms of a goal's stuck calls, for which a rule would help.

use crate::prove::Prover;
use crate::rewrite::Trace;
use crate::syntax::{self, as_unit, items, joined, replaced, size};
use seqsolve_ir::{Args, Map, Op, Rank, SortId, TermId};

/// The most variables of a pattern.
const MAX_VARIABLES: usize = 5;

/// How much of an argument a pattern keeps.
#[derive(Clone, Copy, PartialEq)]
enum Detail {
    Nothing,
    /// Its operator.
    Top,
    /// And which items of a concatenation are units.
    Units,
    /// And which of the terms below are the same, or are constants.
    Sharing,
}

/// Gives out the variables of one pattern.
struct Draft<'a, 'b, 'c, 'd> {
    prover: &'a mut Prover<'b, 'c, 'd>,
    names: Trace,
    shared: Map<TermId, TermId>,
}

impl Draft<'_, '_, '_, '_> {
    fn variable(&mut self, sort: SortId) -> TermId {
        self.names.variable(self.prover.whole.terms(), &mut self.prover.known.variables, sort)
    }

    fn leaf(&mut self, term: TermId, is_shared: bool) -> TermId {
        let terms = self.prover.whole.terms();
        let (op, sort) = (terms.op(term), terms.sort(term));
        if op == Op::Lambda {
            for held in self.prover.known.variables.of(terms, &[term]) {
                self.leaf(held, true);
            }
            return replaced(self.prover.terms(), term, &mut self.shared.clone());
        }
        if is_shared && terms.args(term).is_empty() && terms.applied(term).is_none() {
            return term;
        }
        if let Some(&known) = self.shared.get(&term).filter(|_| is_shared) {
            return known;
        }
        let variable = self.variable(sort);
        self.shared.extend(is_shared.then_some((term, variable)));
        variable
    }

    fn argument(&mut self, term: TermId, detail: Detail, shares: bool) -> TermId {
        let terms = self.prover.whole.terms();
        let (op, args) = (terms.op(term), terms.copy_args(term));
        match (op, detail) {
            _ if detail == Detail::Nothing || args.is_empty() || op == Op::Lambda => {
                self.leaf(term, shares)
            }
            (Op::Concat, Detail::Top) => {
                let both = args.iter().map(|&arg| self.leaf(arg, false)).collect::<Args>();
                self.prover.terms().with_args(term, &both)
            }
            (Op::Concat, _) => {
                let all = items(terms, term);
                let item = |term| match as_unit(self.prover.terms(), term) {
                    Some(_) => self.argument(term, Detail::Top, shares),
                    None => self.leaf(term, shares),
                };
                let all: Args = all.into_iter().map(item).collect();
                joined(self.prover.terms(), &all, term)
            }
            (Op::Add | Op::Mul, _) => {
                let part = |&term: &TermId| {
                    if self.prover.terms().as_number(term).is_some() {
                        term
                    } else {
                        self.leaf(term, shares)
                    }
                };
                let all: Args = args.iter().map(part).collect();
                self.prover.terms().with_args(term, &all)
            }
            // A field of a call's result, or a unit in a search, is no level of its own.
            (Op::Select(..), _) => {
                let inner = self.argument(args[0], detail, shares);
                self.prover.terms().with_args(term, &[inner])
            }
            _ => {
                let part = |(at, &term): (usize, &TermId)| {
                    let is_sought = op == Op::Contains && at == 1;
                    self.argument(
                        term,
                        if is_sought { Detail::Top } else { Detail::Nothing },
                        shares,
                    )
                };
                let all: Args = args.iter().enumerate().map(part).collect();
                self.prover.terms().with_args(term, &all)
            }
        }
    }
}

impl Prover<'_, '_, '_> {
    pub(super) fn urgent_patterns(
        &mut self,
        literals: &[TermId],
        wanted: &[TermId],
    ) -> Vec<TermId> {
        let mut found: Vec<TermId> =
            wanted.iter().filter_map(|&term| self.pattern(term, 0, Detail::Top)).collect();
        for call in syntax::parts(self.terms(), literals).into_iter().take(64) {
            let terms = self.whole.terms();
            let measured = self
                .known
                .program
                .function(terms, call)
                .map_or(Vec::new(), |function| function.measured.clone());
            for at in measured {
                let argument = self.terms().args(call)[at];
                if let [first, _, ..] = items(self.terms(), argument)[..]
                    && as_unit(self.terms(), first).is_none()
                {
                    found.extend(self.pattern(call, at, Detail::Top));
                }
            }
        }
        found
    }

    /// The most general first.
    pub(super) fn patterns(&mut self, literals: &[TermId]) -> Vec<TermId> {
        let (terms, program) = (self.whole.terms(), &self.known.program);
        let roots: Vec<TermId> = literals.iter().rev().copied().collect();
        let mut subjects = syntax::parts(terms, &roots);
        subjects.retain(|&subject| {
            let is_measure = matches!(terms.op(subject), Op::Length | Op::Height);
            program.is_call(terms, subject) || is_measure && program.has_call(terms, &[subject])
        });
        subjects.truncate(16);
        subjects.rank_by(|&subject| size(terms, subject));
        let mut found = Vec::new();
        for detail in [Detail::Nothing, Detail::Top, Detail::Units, Detail::Sharing] {
            for &subject in &subjects {
                for position in 0..self.terms().args(subject).len() {
                    let term = self
                        .pattern(subject, position, detail)
                        .filter(|term| !found.contains(term));
                    found.extend(term);
                }
            }
        }
        found
    }

    pub(super) fn most_general(&mut self, call: TermId) -> Option<TermId> {
        self.pattern(call, 0, Detail::Nothing)
    }

    /// The call with variables for its arguments, but for some detail of one.
    fn pattern(&mut self, call: TermId, position: usize, detail: Detail) -> Option<TermId> {
        let (op, args) = (self.terms().op(call), self.terms().copy_args(call));
        let draft = &mut Draft { prover: self, names: Trace::default(), shared: Map::default() };
        let shares = detail == Detail::Sharing;
        let argument = |(at, &term): (usize, &TermId)| match as_unit(draft.prover.terms(), term) {
            Some(element) if op == Op::Height => {
                let inner = draft.argument(element, detail, shares);
                syntax::unit(draft.prover.terms(), inner)
            }
            Some(_) if op == Op::Contains && at == 1 => draft.argument(term, Detail::Top, shares),
            _ => draft.argument(
                term,
                if at == position || shares { detail } else { Detail::Nothing },
                shares,
            ),
        };
        let args: Args = args.iter().enumerate().map(argument).collect();
        let (terms, known) = (self.whole.terms(), &*self.known);
        let pattern = terms.with_args(call, &args);
        let count = known.variables.of(terms, &[pattern]).len();
        ((1..=MAX_VARIABLES).contains(&count) && known.program.has_call(terms, &[pattern]))
            .then_some(pattern)
    }
}
