//! Values for anonymous elements.

use seqsolve_ir::{
    Collection, CollectionOp, Evaluator, Op, Rank, Set, Sort, SortId, TermId, Terms,
};

/// How deep or long a value gets where its sort has no other way to vary.
const MAX_UNARY: usize = 500;
/// The most values of a sort that are all named.
const MAX_NAMED: usize = 1 << 10;
const LETTERS: usize = 26;

/// So many values of a sort, none of which is taken, if they are easy to find.
pub(crate) fn fresh_values(
    terms: &mut Terms,
    sort: SortId,
    count: usize,
    mut taken: Set<TermId>,
) -> Option<Vec<TermId>> {
    let (mut found, mut normaliser) = (Vec::new(), Evaluator::default());
    for index in 0..2 * (count + taken.len()) + LETTERS {
        if found.len() == count {
            break;
        }
        let value = nth(terms, sort, index, MAX_UNARY)?;
        let value = normaliser.value(terms, value).ok()?;
        found.extend(taken.insert(value).then_some(value));
    }
    (found.len() == count).then_some(found)
}

pub(super) fn has_values(terms: &mut Terms, sort: SortId, count: usize) -> bool {
    matches!(sort, SortId::INT | SortId::REAL | SortId::STRING)
        || terms.is_uninterpreted(sort)
        || fresh_values(terms, sort, count, Set::default()).is_some()
}

/// Those of a truth value, a narrow bit-vector or an enumeration.
pub(super) fn all_values(terms: &mut Terms, sort: SortId) -> Option<Vec<TermId>> {
    let constructors = terms.constructors(sort);
    let is_enumeration =
        !constructors.is_empty() && constructors.iter().all(|one| one.fields.is_empty());
    (sort == SortId::BOOL || sort.width().is_some() || is_enumeration).then_some(())?;
    let all = Vec::from_iter((0..=MAX_NAMED).map_while(|index| nth(terms, sort, index, 1)));
    (all.len() <= MAX_NAMED).then_some(all)
}

/// Different indices seldom give one value.
fn nth(terms: &mut Terms, sort: SortId, index: usize, depth: usize) -> Option<TermId> {
    let depth = depth.checked_sub(1)?;
    if let Some((kind, element)) = terms.collection_parts(sort) {
        let args = if kind == Collection::Bag {
            vec![terms.default_value(element), terms.int(index)]
        } else {
            let bits = (0..usize::BITS as usize).filter(|bit| index >> bit & 1 == 1);
            bits.map(|bit| nth(terms, element, bit, depth)).collect::<Option<_>>()?
        };
        return terms.collection_app(CollectionOp::List, &args, Some(sort)).ok();
    }
    match *terms.sort_kind(sort) {
        Sort::Bool => (index < 2).then_some(TermId::from_bool(index == 1)),
        Sort::Int | Sort::Real | Sort::Bits(_) | Sort::Char => {
            let number = (index + if sort == SortId::CHAR { usize::from(b'a') } else { 0 }).into();
            sort.admits(&number).then(|| terms.number(number, sort))
        }
        Sort::Declared(..) => Some(terms.element(index.try_into().ok()?, sort)),
        Sort::Seq(element) => {
            let letters = (0..LETTERS.min(index + 1))
                .map_while(|letter| nth(terms, element, letter, depth.min(3)));
            let (letters, mut rest, mut word) = (Vec::from_iter(letters), index + 1, Vec::new());
            while rest > 0 && word.len() < MAX_UNARY {
                word.push(*letters.get((rest - 1).checked_rem(letters.len())?)?);
                rest = (rest - 1) / letters.len();
            }
            (rest == 0).then(|| terms.word(element, &word))
        }
        Sort::Array(_, element) => {
            let value = nth(terms, element, index, depth)?;
            terms.app_as(Op::ArrayConst, &[value], sort).ok()
        }
        Sort::Data(..) => constructed(terms, sort, index, depth),
        _ => None,
    }
}

/// The constants come first. After them the index goes into the first field that can hold it.
fn constructed(terms: &mut Terms, sort: SortId, index: usize, depth: usize) -> Option<TermId> {
    let all = (0..).map_while(|at| Some((at, terms.field_sorts(sort, at)?)));
    let (constants, others): (Vec<_>, Vec<_>) = all.partition(|pair| pair.1.is_empty());
    if let Some(constant) = constants.get(index) {
        return terms.app_as(Op::Construct(constant.0), &[], sort).ok();
    }
    let mut places =
        Vec::from_iter(others.iter().flat_map(|one| (0..one.1.len()).map(move |at| (one, at))));
    let is_nested = |terms: &Terms, field: SortId| !terms.constructors(field).is_empty();
    places.rank_by(|&(one, at)| is_nested(terms, one.1[at]));
    for ((constructor, fields), at) in places {
        let mut args = Vec::from_iter(fields.iter().map(|&field| terms.default_value(field)));
        // Only a field of the sort itself may go deep, and is tried once, or the search would branch.
        let is_recursive = fields[at] == sort;
        match nth(
            terms,
            fields[at],
            index - constants.len(),
            if is_recursive { depth } else { depth.min(4) },
        ) {
            Some(value) => args[at] = value,
            None if is_recursive => return None,
            None => continue,
        }
        return terms.app_as(Op::Construct(*constructor), &args, sort).ok();
    }
    None
}
