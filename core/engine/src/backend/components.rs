//! Splits what a candidate says of sequences into components that share none.

use crate::base::union_find::UnionFind;
use crate::theory::relevance::{Candidate, Items};
use seqsolve_ir::{Map, Op, Rank, Set, Sort, TermId, Terms};

/// How a candidate falls apart.
pub(crate) enum Components {
    /// It has no sequence.
    None,
    /// All that is relevant belongs together.
    One,
    /// Their items, and the constant words and regexes, which may be in several.
    Many(Vec<Items>, Set<TermId>),
}

pub(crate) fn is_sequential(terms: &Terms, term: TermId) -> bool {
    let sort = terms.sort(term);
    !sort.is_numeric() && matches!(terms.sort_kind(sort), Sort::Seq(_) | Sort::Regex(_))
        || terms.recursion(term).is_some()
}

/// The arguments that are sequences or regexes.
fn links(terms: &Terms, item: TermId) -> impl Iterator<Item = TermId> {
    let args = if terms.op(item) == Op::Word { &[] } else { terms.args(item) };
    args.iter().copied().filter(|&arg| is_sequential(terms, arg))
}

/// Numbers and elements link no components, as the candidate has fixed them. Nor do constant words.
pub(crate) fn components(Candidate { terms, sink, relevance }: &mut Candidate) -> Components {
    let is_item =
        |&item: &TermId| is_sequential(terms, item) || links(terms, item).next().is_some();
    let items: Vec<TermId> = relevance.items.all().filter(is_item).collect();
    let (mut sets, mut constants) = (UnionFind::default(), Set::default());
    for &item in &items {
        let (op, element) = (terms.op(item), terms.seq_element(terms.sort(item)));
        if element.is_some_and(|element| sink.shapes.of(terms, element).has_sequences)
            || matches!(op, Op::Fold | Op::FoldIndexed)
            || terms.recursion(item).is_some()
        {
            return Components::One;
        }
        let mut is_constant =
            is_sequential(terms, item) && !op.is_opaque() && (op == Op::Word || element.is_none());
        for part in links(terms, item).filter(|part| !constants.contains(part)) {
            sets.union(item, part);
            is_constant = false;
        }
        constants.extend(is_constant.then_some(item));
        if is_sequential(terms, item) {
            sets.union(item, sink.class(item));
        }
    }
    let (mut members, mut positions) = (Vec::<Vec<TermId>>::new(), Map::default());
    for &item in &items {
        let position = *positions.entry(sets.find(item)).or_insert(members.len());
        members.resize_with(members.len().max(position + 1), Vec::new);
        members[position].push(item);
    }
    members.retain(|member| member.len() > 1 || !constants.contains(&member[0]));
    if members.len() <= 1 {
        return if items.is_empty() { Components::None } else { Components::One };
    }
    members.rank_by(|member| std::cmp::Reverse(member.len()));
    let gather = |members: Vec<TermId>| {
        let (mut items, mut added) = (Items::default(), Set::default());
        for member in members {
            let shared = links(terms, member).chain([member]);
            shared.for_each(|term| add_constant(terms, term, &constants, &mut added, &mut items));
            match sink.truth(terms, member) {
                Some(truth) => items.literals.push((member, truth)),
                None => items.terms.extend((!constants.contains(&member)).then_some(member)),
            }
        }
        items
    };
    Components::Many(members.into_iter().map(gather).collect(), constants)
}

/// Lists a constant once, after the constants that it is made of.
fn add_constant(
    terms: &Terms,
    term: TermId,
    constants: &Set<TermId>,
    added: &mut Set<TermId>,
    items: &mut Items,
) {
    if constants.contains(&term) && added.insert(term) {
        links(terms, term).for_each(|part| add_constant(terms, part, constants, added, items));
        items.terms.push(term);
    }
}
