//! The rules on finite sets and bags that take any number of terms. The others are axioms.

use super::{Clause, Conclusion, equivalence};
use crate::error::{Fault, require};
use seqsolve_ir::CollectionOp::{Count, List, Member, Size};
use seqsolve_ir::{Op, SortId, TermId, Terms};

/// The most pairs of exceptions that a sum compares.
const MAX_PAIRS: usize = 1 << 22;

fn sum(terms: &mut Terms, parts: &[TermId]) -> TermId {
    let zero = terms.int(0);
    terms.make(Op::Add, &[&[zero], parts].concat())
}

/// What a list holds of an element, or how large it is.
pub(super) fn of_list(terms: &mut Terms, term: TermId) -> Vec<Clause> {
    let (op, args) = (terms.collection_op(term), terms.copy_args(term));
    let Some(&list) = args.last().filter(|&&last| terms.collection_op(last) == Some(List)) else {
        return Vec::new();
    };
    let (entries, zero) = (terms.listed(list), terms.int(0));
    let is_set = matches!(entries.first(), Some((_, None)));
    match op {
        Some(Member) => {
            let cases = Vec::from_iter(entries.iter().map(|entry| terms.eq(args[0], entry.0)));
            let is_listed = terms.or(&cases);
            equivalence(terms, term, is_listed)
        }
        Some(Size) if is_set => {
            let [least, most] = [1, entries.len()].map(|bound| terms.int(bound));
            vec![vec![terms.le(least, term)], vec![terms.le(term, most)]]
        }
        Some(Count | Size) if !is_set => {
            let mut parts = Vec::new();
            for (element, copies) in entries {
                let copies = copies.expect("a bag lists its counts");
                let is_it =
                    if op == Some(Size) { TermId::TRUE } else { terms.eq(args[0], element) };
                let conditions = [is_it, terms.le(zero, copies)];
                let counts = terms.and(&conditions);
                parts.push(terms.make(Op::Ite, &[counts, copies, zero]));
            }
            let total = sum(terms, &parts);
            vec![vec![terms.le(term, total)], vec![terms.le(total, term)]]
        }
        _ => Vec::new(),
    }
}

/// Takes so many pairs of an integer and a collection, and then elements, the *exceptions*. The
/// *weight* of an element is the sum of its counts, each times its integer, so the same sum of the
/// sizes is the weight of all elements. That is at most the weight of the exceptions, each taken
/// once, unless another element has a positive weight.
pub(super) fn weighted_sum(terms: &mut Terms, args: &[TermId], pairs: usize) -> Conclusion {
    let (pairs, exceptions) = (args.split_at_checked(pairs.saturating_mul(2)))
        .ok_or(Fault::Expected("as many pairs as the number says"))?;
    let pairs = pairs.as_chunks::<2>().0;
    let element_of = |whole: TermId| terms.collection_parts(terms.sort(whole)).map(|parts| parts.1);
    let element = (pairs.first().and_then(|pair| element_of(pair[1])))
        .ok_or(Fault::Expected("an integer and a collection"))?;
    let fits = |&[factor, whole]: &[TermId; 2]| {
        terms.sort(factor) == SortId::INT && element_of(whole) == Some(element)
    };
    require(pairs.iter().all(fits), "integers, with collections of one element sort")?;
    require(exceptions.iter().all(|&term| terms.sort(term) == element), "elements of that sort")?;
    let shallow = args.iter().all(|&arg| terms.depth(arg) < seqsolve_ir::MAX_DEPTH - 16);
    require(shallow, "terms that are less deep")?;
    let weight = |terms: &mut Terms, of: Option<TermId>| {
        let parts = Vec::from_iter(pairs.iter().map(|&[factor, whole]| {
            let amount = match of {
                Some(element) => terms.collection_term(Count, &[element, whole]),
                None => terms.collection_term(Size, &[whole]),
            };
            terms.make(Op::Mul, &[factor, amount])
        }));
        sum(terms, &parts)
    };
    // Different literals are different values, so they need no comparison with each other.
    let (mut literals, others): (Vec<_>, Vec<_>) =
        exceptions.iter().partition(|&&term| is_literal(terms, term));
    terms.canonical_set(&mut literals);
    require(others.len().saturating_mul(exceptions.len()) <= MAX_PAIRS, "fewer exceptions")?;
    let (exceptions, zero) = ([&literals[..], &others].concat(), terms.int(0));
    let mut weights = Vec::new();
    for (position, &exception) in exceptions.iter().enumerate() {
        terms.poll()?;
        let earlier = if position < literals.len() { &[] } else { &exceptions[..position] };
        let repeats = Vec::from_iter(earlier.iter().map(|&other| terms.eq(other, exception)));
        let (repeats, weight) = (terms.or(&repeats), weight(terms, Some(exception)));
        let once = || terms.make(Op::Ite, &[repeats, zero, weight]);
        weights.push((repeats != TermId::FALSE).then(once).unwrap_or(weight));
    }
    let (total, named) = (weight(terms, None), sum(terms, &weights));
    let variable = terms.bound(0, element);
    let mut conditions = vec![weight(terms, Some(variable))];
    conditions[0] = terms.lt(zero, conditions[0]);
    for exception in exceptions {
        let is_it = terms.eq(variable, exception);
        conditions.push(terms.not(is_it));
    }
    let is_other = terms.make(Op::And, &conditions);
    let is_other = terms.predicate(&[element], is_other);
    Ok(vec![vec![terms.le(total, named), super::at_witness(terms, is_other)]])
}

/// A numeral, or a word of numerals.
pub(crate) fn is_literal(terms: &Terms, term: TermId) -> bool {
    let is_numeral = |&part: &TermId| terms.as_number(part).is_some();
    is_numeral(&term) || terms.op(term) == Op::Word && terms.args(term).iter().all(is_numeral)
}
