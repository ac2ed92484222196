//! Well-founded induction, on a tuple of any sorts and an integer measure.

use super::Conclusion;
use crate::error::require;
use seqsolve_ir::{Op, SortId, TermId, Terms};

/// If some tuple satisfies a predicate, then some tuple `w` does such that no `v` with
/// `0 <= measure(w)` and `measure(v) < measure(w)` does.
///
/// For `w`, take one of negative measure if there is one, and else one of least measure.
pub(super) fn induction(terms: &mut Terms, statement: TermId, measure: TermId) -> Conclusion {
    require(terms.op(statement) == Op::Exists, "an existential statement")?;
    let [predicate] = terms.operands(statement);
    let domain = terms.domain(predicate).to_vec();
    let expected = Some((&domain[..], SortId::INT));
    require(terms.signature(terms.sort(measure)) == expected, "a measure of its tuples, to Int")?;
    // Both bodies speak of the innermost tuple: `v` under the inner binder, and `w` outside it.
    let (holds, size) = (terms.args(predicate)[0], terms.args(measure)[0]);
    let (zero, outer) = (terms.int(0), terms.shift(size, domain.len() as u32));
    let parts = [terms.le(zero, outer), terms.lt(size, outer), holds];
    let is_smaller = terms.make(Op::And, &parts);
    let has_smaller = terms.exists(&domain, is_smaller);
    let parts = [holds, terms.not(has_smaller)];
    let is_least = terms.make(Op::And, &parts);
    Ok(vec![vec![terms.not(statement), terms.exists(&domain, is_least)]])
}
