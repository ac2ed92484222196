//! Recursion that counts: how far a call is from its base case, and recurrences that have none.

use crate::rewrite::Sum;
use crate::syntax;
use seqsolve_ir::{Op, Rank, Set, SortId, SymbolId, TermId, Terms};

/// The sums of parameters that a test compares with zero, and that some recursive call lowers by a
/// numeral. Each is zero where that test ends the recursion. Those that admit most come first.
pub(super) fn distances(
    terms: &mut Terms,
    definition: TermId,
    is_recursive: &dyn Fn(SymbolId) -> bool,
) -> Vec<Sum> {
    let domain = syntax::domain(terms, definition);
    if !domain.contains(&SortId::INT) {
        return Vec::new();
    }
    let parts = syntax::parts(terms, terms.args(definition));
    let is_call = |part: &TermId| {
        matches!(terms.op(*part), Op::Apply(symbol) if is_recursive(symbol))
            && syntax::sorts(terms, terms.args(*part)) == domain
    };
    let (calls, mut found) = (Vec::from_iter(parts.iter().copied().filter(is_call)), Vec::new());
    for &test in &parts {
        let Some(gap) = gap(terms, test) else { continue };
        for &call in &calls {
            let (before, args) = (gap.write(terms), terms.copy_args(call));
            let after = terms.substitute(before, &args);
            let distance = match (shift(terms, before, after), terms.op(test)) {
                (Some(..=-1), _) => gap.clone(),
                (Some(1..), Op::Le) => gap.opposite(),
                (Some(1..), _) => gap.negated(),
                _ => continue,
            };
            found.extend((!found.contains(&distance)).then_some(distance));
        }
    }
    found.rank_by(|distance| -distance.constant);
    found
}

/// The left side less the right, if the atom compares integers.
pub(crate) fn gap(terms: &Terms, atom: TermId) -> Option<Sum> {
    let (Op::Le | Op::Eq, &[left, right]) = (terms.op(atom), terms.args(atom)) else { return None };
    (terms.sort(left) == SortId::INT).then(|| Sum::difference(terms, left, right))?
}

/// The numeral that takes one integer term to the other.
pub(crate) fn shift(terms: &Terms, from: TermId, to: TermId) -> Option<i64> {
    let difference = Sum::difference(terms, to, from)?;
    difference.parts.is_empty().then_some(difference.constant)
}

/// For two applications that are alike but for one integer: that argument of each.
pub(crate) fn counters(terms: &Terms, this: TermId, that: TermId) -> Option<[TermId; 2]> {
    (terms.op(this) == terms.op(that)).then_some(())?;
    let pairs = terms.args(this).iter().zip(terms.args(that));
    let mut different = pairs.filter(|pair| pair.0 != pair.1);
    let (&first, &second) = different.next()?;
    (different.next().is_none() && terms.sort(first) == SortId::INT).then_some([first, second])
}

/// The functions and reads whose values at neighbouring integers some quantifier relates.
pub(super) fn recurrent(terms: &Terms, parts: &[TermId]) -> Set<Op> {
    let mut found = Set::default();
    for &statement in parts.iter().filter(|&&part| terms.op(part) == Op::Exists) {
        let mut reads = syntax::parts(terms, &[syntax::body(terms, statement)]);
        reads.retain(|&read| {
            matches!(terms.op(read), Op::Apply(_) | Op::ArraySelect) && !terms.is_closed(read)
        });
        let is_shifted =
            |read: &&TermId| terms.args(**read).iter().any(|&arg| terms.op(arg) == Op::Add);
        for &read in reads.iter().filter(is_shifted) {
            let is_neighbour = |&other: &TermId| {
                counters(terms, read, other).and_then(|[from, to]| shift(terms, from, to)).is_some()
            };
            found.extend(reads.iter().any(is_neighbour).then(|| terms.op(read)));
        }
    }
    found
}
