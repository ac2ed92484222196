//! The splits that a simplified goal offers.

use crate::program::End;
use crate::rewrite::{Blocker, Rewriter};
use crate::syntax::{self, as_unit, is_data, items};
use seqsolve_ir::{Op, Rank, Set, SortId, TermId};

/// A split that may let a call go on.
#[derive(Clone, Copy)]
pub(super) struct Choice {
    pub blocker: Blocker,
    pub call: TermId,
    /// Whether the call has passed some test already.
    pub has_begun: bool,
}

/// The split on the first atom that a connective or a choice waits for.
pub(super) fn propositional(rewriter: &Rewriter, literals: &[TermId]) -> Option<Blocker> {
    let terms = &*rewriter.terms;
    let is_compound = |&&literal: &&TermId| {
        let (atom, positive) = terms.strip_not(literal);
        let is_iff = terms.op(atom) == Op::Eq && terms.sort(terms.args(atom)[0]) == SortId::BOOL;
        rewriter.first_atom(literal) != atom
            && !(is_iff && positive && rewrites_a_call(rewriter, atom))
    };
    Some(on_first_atom(rewriter, *literals.iter().rev().find(is_compound)?))
}

/// The split that tells which branch the program takes. With contracts it comes before any
/// instance, as those for the calls of other branches would multiply the cases.
pub(super) fn branch(rewriter: &Rewriter, literals: &[TermId]) -> Option<Blocker> {
    let terms = Some(&*rewriter.terms).filter(|_| rewriter.rules.has_contracts())?;
    let is_branch = |&part: &TermId| terms.op(part) == Op::Ite && !terms.sort(part).is_numeric();
    let mut test = syntax::parts(terms, literals).into_iter().find(is_branch)?;
    while matches!(terms.op(test), Op::Not | Op::And | Op::Or | Op::Ite) {
        test = terms.args(test)[0];
    }
    // How a comparison comes about seldom matters, such as that of two heaps' ranks.
    let is_plain = terms.op(test) == Op::Le && !syntax::parts(terms, &[test]).iter().any(is_branch);
    Some(if is_plain { Blocker::Condition(test) } else { on_first_atom(rewriter, test) })
}

fn on_first_atom(rewriter: &Rewriter, formula: TermId) -> Blocker {
    let atom = rewriter.first_atom(formula);
    match rewriter.terms.op(atom) {
        Op::Is(_) => Blocker::Shape(rewriter.terms.args(atom)[0], End::Front),
        _ => Blocker::Condition(atom),
    }
}

fn rewrites_a_call(rewriter: &Rewriter, equation: TermId) -> bool {
    rewriter.terms.args(equation).iter().all(|&arg| rewriter.program.is_call(rewriter.terms, arg))
}

/// The split that removes a selector, a read, a slice or a write which has to do with some call.
pub(super) fn forced(rewriter: &mut Rewriter, literals: &[TermId]) -> Option<Blocker> {
    let (terms, program) = (&*rewriter.terms, rewriter.program);
    let parts = syntax::parts(terms, literals);
    let is_call = |&term: &TermId| program.is_call(terms, term) || terms.op(term) == Op::Height;
    let calls: Vec<TermId> = parts.iter().copied().filter(is_call).collect();
    let fed: Set<TermId> = syntax::parts(terms, &calls).into_iter().collect();
    let has_universal = parts.iter().any(|&part| terms.op(part) == Op::Exists);
    for &part in parts.iter().rev() {
        let (terms, args) = (&*rewriter.terms, rewriter.terms.copy_args(part));
        let blocker = match terms.op(part) {
            Op::Select(..) | Op::Is(_) => {
                let (is_variable, count) = (
                    rewriter.variables.contains(args[0]),
                    terms.constructors(terms.sort(args[0])).len(),
                );
                let is_open = !matches!(terms.op(args[0]), Op::Construct(_));
                let is_selected = count > 1 && !matches!(terms.op(part), Op::Is(_));
                (is_variable || is_open && is_selected)
                    .then_some(Blocker::Shape(args[0], End::Front))
            }
            Op::Nth | Op::Extract | Op::Update => {
                let is_fed = |term: &TermId| fed.contains(term) && as_unit(terms, *term).is_none();
                let is_innermost = !items(terms, args[0])
                    .iter()
                    .any(|&item| matches!(terms.op(item), Op::Extract | Op::Update));
                let is_read = terms.op(part) == Op::Nth;
                let is_indexed = |sequence| {
                    calls.iter().any(|&call| {
                        program.function(terms, call).is_some_and(|function| function.is_indexed)
                            && terms.args(call).contains(&sequence)
                    })
                };
                // A sequence stays whole for the statements and the functions that index it.
                let all = items(terms, args[0]);
                let is_whole = has_universal || is_read && is_indexed(args[0]);
                let matters = !is_read && fed.contains(&part)
                    || (!is_whole || all.len() > 1) && all.iter().any(is_fed);
                (is_innermost && matters).then(|| rewriter.slice_blocker(part)).flatten()
            }
            _ => None,
        };
        if blocker.is_some() {
            return blocker;
        }
    }
    None
}

/// A forced split that has just one case. Contracts tell nothing of a read or a slice, so it comes
/// before the cases of their instances.
pub(super) fn opening(rewriter: &mut Rewriter, literals: &[TermId]) -> Option<Blocker> {
    rewriter.rules.has_contracts().then_some(())?;
    forced(rewriter, literals).filter(|&blocker| match blocker {
        Blocker::Shape(term, _) => rewriter
            .terms
            .app(Op::Length, &[term])
            .is_ok_and(|length| rewriter.is_at_most(1, length)),
        Blocker::Position(..) | Blocker::Peel(..) => true,
        Blocker::Condition(_) => false,
    })
}

/// A call that goes through a slice gets one element of it. The sequence then stays whole for a
/// statement about all its positions.
pub(super) fn peeling(
    rewriter: &mut Rewriter,
    literals: &[TermId],
    blocker: Blocker,
) -> Option<Blocker> {
    let (terms, Blocker::Shape(slice, end)) = (&mut *rewriter.terms, blocker) else { return None };
    let (Op::Extract, &[whole, start, count]) = (terms.op(slice), terms.args(slice)) else {
        return None;
    };
    let has_universal =
        syntax::parts(terms, literals).iter().any(|&part| terms.op(part) == Op::Exists);
    let length = terms.make(Op::Length, &[whole]);
    let is_inside = has_universal
        && rewriter.is_at_most(0, start)
        && rewriter.is_at_most(1, count)
        && rewriter.holds(&[(1, start), (1, count), (-1, length)], 0);
    is_inside.then_some(Blocker::Peel(slice, end))
}

/// A split that some call waits for, on a sequence that is known not to be empty.
pub(super) fn settled(rewriter: &mut Rewriter, literals: &[TermId]) -> Option<Blocker> {
    syntax::parts(rewriter.terms, literals)
        .iter()
        .any(|&part| rewriter.terms.op(part) == Op::Length)
        .then_some(())?;
    choices(rewriter, literals).into_iter().map(|choice| choice.blocker).find(|blocker| {
        let &Blocker::Shape(term, _) = blocker else { return false };
        let length = rewriter
            .terms
            .app(Op::Length, &[term])
            .ok()
            .filter(|_| rewriter.variables.contains(term));
        length.is_some_and(|term| rewriter.is_at_most(1, term))
    })
}

/// For each call that waits for something, that. Those that most calls wait for come first.
pub(super) fn choices(rewriter: &mut Rewriter, literals: &[TermId]) -> Vec<Choice> {
    let (mut all, last_first): (Vec<Choice>, Vec<TermId>) =
        (Vec::new(), literals.iter().copied().rev().collect());
    for call in syntax::parts(rewriter.terms, &last_first) {
        if rewriter.program.is_call(rewriter.terms, call)
            && let Err(stuck) = rewriter.unfolding(call)
        {
            all.extend(stuck.blocker.map(|blocker| Choice {
                blocker,
                call,
                has_begun: stuck.has_begun,
            }));
        } else if matches!(rewriter.terms.op(call), Op::Is(_)) {
            let blocker = Blocker::Shape(rewriter.terms.args(call)[0], End::Front);
            all.push(Choice { blocker, call, has_begun: true });
        }
    }
    if all.is_empty() && rewriter.rules.has_contracts() {
        all = sized_variables(rewriter, literals);
    }
    let kind = |choice: &Choice| match choice.blocker {
        // The bag of a sequence goes along with any other split.
        _ if rewriter.terms.collection_op(choice.call).is_some() => 3,
        Blocker::Shape(term, _) if rewriter.variables.contains(term) => 0,
        Blocker::Condition(atom) if !rewriter.program.has_call(rewriter.terms, &[atom]) => 0,
        Blocker::Shape(term, _)
            if !choice.has_begun
                && (is_data(rewriter.terms, term)
                    || rewriter.program.is_call(rewriter.terms, term)) =>
        {
            2
        }
        _ => 1,
    };
    let blockers: Vec<Blocker> = all.iter().map(|choice| choice.blocker).collect();
    let count = |choice: &Choice| blockers.iter().filter(|&&other| other == choice.blocker).count();
    let conclusion = syntax::parts(rewriter.terms, &last_first[..literals.len().min(1)]);
    let is_premise = |choice: &Choice| !conclusion.contains(&choice.call);
    all.rank_by(|choice| {
        (
            kind(choice),
            !choice.has_begun,
            std::cmp::Reverse(count(choice)),
            is_premise(choice),
            rewriter.terms.depth(choice.call),
        )
    });
    all
}

/// The splits on the variables of datatypes whose sizes the literals have.
fn sized_variables(rewriter: &Rewriter, literals: &[TermId]) -> Vec<Choice> {
    let terms = &*rewriter.terms;
    let choice = |call: TermId| {
        let (Op::Height, &[sequence]) = (terms.op(call), terms.args(call)) else { return None };
        let value = as_unit(terms, sequence).filter(|&value| rewriter.variables.contains(value))?;
        Some(Choice { blocker: Blocker::Shape(value, End::Front), call, has_begun: false })
    };
    syntax::parts(terms, literals).into_iter().filter_map(choice).collect()
}

/// Whether the literals hold something that only the engine reasons about. Reads, slices and
/// writes count if `with_slices`.
pub(super) fn needs_engine(rewriter: &Rewriter, literals: &[TermId], with_slices: bool) -> bool {
    let terms = &*rewriter.terms;
    syntax::parts(terms, literals).into_iter().any(|part| {
        match (terms.op(part), terms.args(part)) {
            (Op::Nth | Op::Extract | Op::Update, _) => with_slices,
            (Op::Apply(_), _) if terms.collection_op(part).is_some() => true,
            (Op::Le, &[side, _]) => terms.sort(side) != SortId::INT,
            (Op::Add | Op::Mul, _) => terms.sort(part) != SortId::INT,
            (Op::Div | Op::Mod, &[_, divisor]) => with_slices && terms.as_number(divisor).is_none(),
            (
                Op::Not | Op::And | Op::Or | Op::Eq | Op::Ite | Op::Lambda | Op::True | Op::False,
                _,
            ) => false,
            (Op::Word | Op::Concat | Op::Length | Op::Height | Op::Number(_) | Op::Apply(_), _) => {
                false
            }
            (Op::Construct(_) | Op::Select(..) | Op::Is(_), _) => false,
            _ => !rewriter.program.is_call(terms, part),
        }
    })
}

/// Whether some function reads a sequence at an index, which it gets as a numeral or a length.
pub(super) fn starts_an_index(rewriter: &Rewriter, literals: &[TermId]) -> bool {
    let terms = &*rewriter.terms;
    let is_end = |&term: &TermId| {
        terms.sort(term) == SortId::INT
            && rewriter
                .variables
                .of(terms, &[term])
                .iter()
                .all(|&term| syntax::is_sequence(terms, term))
    };
    syntax::parts(terms, literals).into_iter().any(|call| {
        rewriter.program.function(terms, call).is_some_and(|function| function.is_indexed)
            && terms.args(call).iter().any(is_end)
    })
}

/// Whether a split is to come that tells which part a read falls into. Only then does the
/// induction hypothesis match.
pub(super) fn awaits_position(rewriter: &mut Rewriter, literals: &[TermId]) -> bool {
    let terms = &*rewriter.terms;
    let is_open =
        |term: TermId| terms.op(term) == Op::Nth && terms.op(terms.args(term)[0]) == Op::Concat;
    syntax::parts(terms, literals).into_iter().any(is_open)
        && (propositional(rewriter, literals).is_some() || forced(rewriter, literals).is_some())
}
