//! Finds the universal statements that a candidate's model violates, and terms to instantiate them with.

use crate::base::answer::Reason;
use crate::model::valuation::Values;
use seqsolve_ir::{Map, Op, Rank, SortId, TermId};

/// The relevant existential statements with this truth value, each also with values in place of
/// its witnesses.
pub(crate) fn ground_statements(
    values: &mut Values,
    truth: bool,
) -> Result<Vec<(TermId, TermId)>, Reason> {
    let (statements, mut done) = (values.relevance.statements(values.terms, truth), Map::default());
    statements
        .into_iter()
        .map(|statement| Ok((statement, values.without_witnesses(statement, &mut done)?)))
        .collect()
}

/// The relevant constants and witnesses that have this value.
pub(crate) fn constants_with_value(
    values: &mut Values,
    value: TermId,
) -> Result<Vec<TermId>, Reason> {
    let mut found = Vec::new();
    for &term in &values.relevance.items.terms {
        let is_constant = matches!(values.terms.op(term), Op::Apply(_) | Op::Witness(_));
        if is_constant
            && values.terms.sort(term) == values.terms.sort(value)
            && values.resolve(term)? == value
        {
            found.push(term);
        }
    }
    Ok(found)
}

/// For each value, the plainest term that has it. An instance with it excludes more candidates.
pub(crate) struct Names(Map<TermId, TermId>);

impl Names {
    pub fn new(values: &mut Values) -> Result<Self, Reason> {
        let (mut known, terms) = (values.sink.all_terms(), &*values.terms);
        known.retain(|&term| {
            let sort = terms.sort(term);
            let is_declared = values.valuation.universes.contains_key(&sort);
            let is_plain = sort == SortId::BOOL || terms.signature(sort).is_some();
            !is_plain && (is_declared || values.relevance.contains(terms, term))
        });
        known.rank_by(|&term| (terms.as_number(term).is_some(), terms.depth(term)));
        let mut names = Map::default();
        for term in known {
            names.entry(values.resolve(term)?).or_insert(term);
        }
        Ok(Self(names))
    }

    /// A term for a value. Outside a model it may hold no element of a declared sort.
    pub fn name(&mut self, values: &mut Values, value: TermId) -> TermId {
        if let Some(&term) = self.0.get(&value) {
            return term;
        }
        let term = if matches!(values.terms.op(value), Op::Element(_)) && !values.sink.has_model() {
            let anything = values.terms.predicate(&[values.terms.sort(value)], TermId::TRUE);
            values.terms.witnesses(anything)[0]
        } else {
            let mut args = values.terms.copy_args(value);
            args.iter_mut().for_each(|arg| *arg = self.name(values, *arg));
            values.terms.with_args(value, &args)
        };
        *self.0.entry(value).or_insert(term)
    }
}
