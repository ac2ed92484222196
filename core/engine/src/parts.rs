//! Splits what a candidate says of sequences into parts that share none.

use crate::Context;
use crate::relevance::Relevance;
use seqsolve_ir::{Map, Op, Sort, TermId};

/// With more parts than this, the smallest are taken together.
const MAX_PARTS: usize = 6;

/// Terms, in groups that only ever merge.
#[derive(Default)]
pub struct Groups(Map<TermId, TermId>);

impl Groups {
    /// The term that stands for this one's group.
    pub fn leader(&mut self, mut term: TermId) -> TermId {
        while let Some(&parent) = self.0.get(&term) {
            let next = self.0.get(&parent).copied().unwrap_or(parent);
            self.0.insert(term, next);
            term = next;
        }
        term
    }

    /// Merges the groups of two terms.
    pub fn join(&mut self, this: TermId, that: TermId) {
        let (this, that) = (self.leader(this), self.leader(that));
        if this != that {
            self.0.insert(this, that);
        }
    }
}

impl Context<'_> {
    fn is_sequential(&self, term: TermId) -> bool {
        matches!(self.terms.sort_kind(self.terms.sort(term)), Sort::Seq(_) | Sort::Regex(_))
            || self.terms.recursion(term).is_some()
    }

    /// The relevant terms and literals of each part. Numbers and elements link no parts, as the
    /// candidate has fixed them. Nor do constant words.
    pub(crate) fn parts(&mut self) -> Vec<Relevance> {
        let mut items: Vec<TermId> = self.relevant_terms().to_vec();
        items.extend(self.literals().iter().map(|&(atom, _)| atom));
        items.retain(|&item| {
            self.terms.args(item).iter().chain([&item]).any(|&own| self.is_sequential(own))
        });
        let is_nested = |this: &mut Self, item: TermId| {
            let element = this.terms.seq_element(this.terms.sort(item));
            element.is_some_and(|element| this.shape(element).has_sequences)
                || matches!(this.terms.op(item), Op::Fold | Op::FoldIndexed)
                || this.terms.recursion(item).is_some()
        };
        if items.iter().any(|&item| is_nested(self, item)) {
            return vec![self.relevance.clone()];
        }
        let (mut groups, mut constants) = (Groups::default(), seqsolve_ir::Set::default());
        for &item in &items {
            let mut parts = self.terms.args(item).to_vec();
            parts.retain(|&part| self.is_sequential(part) && !constants.contains(&part));
            let op = self.terms.op(item);
            if parts.is_empty()
                && self.is_sequential(item)
                && !op.is_opaque()
                && (op == Op::Word || self.terms.seq_element(self.terms.sort(item)).is_none())
            {
                constants.insert(item);
            }
            if self.is_sequential(item) {
                parts.push(self.class(item));
            }
            parts.into_iter().for_each(|part| groups.join(item, part));
        }
        let (mut parts, mut positions) = (Vec::<Vec<TermId>>::new(), Map::default());
        for &item in &items {
            let position = *positions.entry(groups.leader(item)).or_insert(parts.len());
            parts.resize_with(parts.len().max(position + 1), Vec::new);
            parts[position].push(item);
        }
        parts.retain(|part| part.len() > 1 || !constants.contains(&part[0]));
        if parts.len() <= 1 {
            return if items.is_empty() { Vec::new() } else { vec![self.relevance.clone()] };
        }
        parts.sort_by_key(|part| std::cmp::Reverse(part.len()));
        let smallest = parts.split_off(MAX_PARTS.min(parts.len()) - 1).concat();
        parts.push(smallest);
        parts.iter().map(|part| self.relevance.restricted(self.terms, part, &constants)).collect()
    }
}
