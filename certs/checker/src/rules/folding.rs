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
        (Op::Eq, &[left, right]) => compare_choice(terms, left, right)
            .or_else(|| compare_choice(terms, right, left))
            .unwrap_or_else(|| terms.eq(left, right)),
        _ => term,
    }
}

/// When a choice between two numerals equals a third. A sort has each numeral once.
fn compare_choice(terms: &mut Terms, choice: TermId, numeral: TermId) -> Option<TermId> {
    let (Op::Ite, &[condition, then, other]) = (terms.op(choice), terms.args(choice)) else {
        return None;
    };
    let are_numerals = [then, other, numeral].iter().all(|&own| terms.as_number(own).is_some());
    are_numerals.then(|| match (then == numeral, other == numeral) {
        (first, second) if first == second => TermId::from_bool(first),
        (first, _) => terms.signed(condition, first),
    })
}
