//! Simplifies the top of a term whose arguments settle some of it.

use super::Clause;
use seqsolve_ir::{Op, TermId, Terms};

/// The equation between a term and its folded form, if that differs.
pub(super) fn folding(terms: &mut Terms, term: TermId) -> Vec<Clause> {
    let folded = fold(terms, term);
    if folded == term { Vec::new() } else { vec![vec![terms.make(Op::Eq, &[term, folded])]] }
}

fn fold(terms: &mut Terms, term: TermId) -> TermId {
    use TermId as T;
    let args = terms.copy_args(term);
    match (terms.op(term), &args[..]) {
        (Op::Not, &[inner]) => terms.not(inner),
        (Op::And, _) => terms.and(&args),
        (Op::Or, _) => terms.or(&args),
        (Op::Ite, &[T::TRUE, chosen, _] | &[T::FALSE, _, chosen]) => chosen,
        (Op::Ite, &[_, then, other]) if then == other => then,
        (Op::Eq, &[T::TRUE, other] | &[other, T::TRUE]) => other,
        (Op::Eq, &[T::FALSE, other] | &[other, T::FALSE]) => terms.not(other),
        (Op::Ite, &[condition, T::TRUE, T::FALSE]) => condition,
        (Op::Ite, &[condition, T::FALSE, T::TRUE]) => terms.not(condition),
        (Op::Eq, &[left, right]) => {
            lift_choice(terms, term).unwrap_or_else(|| terms.eq(left, right))
        }
        (Op::Le, _) => lift_choice(terms, term).unwrap_or(term),
        _ => term,
    }
}

/// A comparison of a numeral with a choice that has a numeral branch, as a choice of comparisons.
fn lift_choice(terms: &mut Terms, comparison: TermId) -> Option<TermId> {
    let mut sides: [TermId; 2] = terms.operands(comparison);
    let at = sides.iter().position(|&side| terms.op(side) == Op::Ite)?;
    let [condition, then, other] = terms.operands(sides[at]);
    terms.as_number(sides[1 - at]).and(terms.as_number(then).or(terms.as_number(other)))?;
    let [then, other] = [then, other].map(|branch| {
        sides[at] = branch;
        terms.with_args(comparison, &sides)
    });
    Some(terms.make(Op::Ite, &[condition, then, other]))
}
