//! The candidate's classes of sequences and regexes, with the terms that define them.

use seqsolve_engine::Context;
use seqsolve_ir::{Map, Op, Set, Sort, TermId, Terms};

/// Whether the term says what its value is made of.
pub(crate) fn is_definition(terms: &Terms, term: TermId) -> bool {
    match (terms.sort_kind(terms.sort(term)), terms.op(term)) {
        (Sort::Seq(_), op) => matches!(op, Op::Word | Op::Concat),
        (Sort::Regex(_), op) => !op.is_opaque(),
        _ => false,
    }
}

#[derive(Default)]
pub(crate) struct Classes {
    /// By class: words and other values first.
    definitions: Map<TermId, Vec<TermId>>,
    /// How many of the relevant terms are filed.
    filed: usize,
    /// `None` while a term is being spelt out, and where it cannot be.
    spelt: Map<TermId, Option<TermId>>,
}

impl Classes {
    /// Files the terms that have become relevant, and gives them.
    pub fn update(&mut self, context: &Context) -> Vec<TermId> {
        let new = context.relevant_terms()[self.filed..].to_vec();
        self.filed += new.len();
        for &term in &new {
            let is_long_value = context.ground_value(term) == Some(term);
            if is_definition(context.terms, term) || is_long_value {
                let all = self.definitions.entry(context.class(term)).or_default();
                let is_word = context.terms.op(term) == Op::Word || is_long_value;
                all.insert(if is_word { 0 } else { all.len() }, term);
            }
        }
        new
    }

    pub fn definitions(&self, context: &Context, term: TermId) -> Vec<TermId> {
        self.definitions.get(&context.class(term)).cloned().unwrap_or_default()
    }

    /// An equal sequence or regex with no variable in it, other than in elements and guards.
    pub fn spell_out(&mut self, context: &mut Context, term: TermId) -> Option<TermId> {
        if let Some(&known) = self.spelt.get(&term) {
            return known;
        }
        self.spelt.insert(term, None);
        let terms = &*context.terms;
        let is_sequential =
            matches!(terms.sort_kind(terms.sort(term)), Sort::Seq(_) | Sort::Regex(_));
        let spelt = if !is_sequential || matches!(terms.op(term), Op::Word | Op::State(..)) {
            Some(term)
        } else if is_definition(terms, term) {
            let args =
                terms.args(term).to_vec().into_iter().map(|arg| self.spell_out(context, arg));
            args.collect::<Option<Vec<_>>>().map(|args| context.terms.with_args(term, &args))
        } else {
            let definitions = self.definitions(context, term).into_iter();
            definitions.into_iter().find_map(|definition| self.spell_out(context, definition))
        };
        self.spelt.insert(term, spelt);
        spelt
    }

    /// For each class that has one, a definition that does not lead back to it.
    pub fn descriptions(&self, context: &Context) -> Vec<(TermId, TermId)> {
        let (mut chosen, mut open) = (Map::default(), Set::default());
        for &term in context.relevant_terms() {
            self.choose(context, context.class(term), &mut chosen, &mut open);
        }
        chosen.into_iter().filter_map(|(class, definition)| Some((class, definition?))).collect()
    }

    /// Tells whether the class is clear of those that are still open.
    fn choose(
        &self,
        context: &Context,
        class: TermId,
        chosen: &mut Map<TermId, Option<TermId>>,
        open: &mut Set<TermId>,
    ) -> bool {
        let Some(definitions) = self.definitions.get(&class) else { return true };
        if chosen.contains_key(&class) || !open.insert(class) {
            return chosen.contains_key(&class);
        }
        let definition = definitions.iter().copied().find(|&definition| {
            let mut parts = context.terms.args(definition).iter();
            parts.all(|&part| self.choose(context, context.class(part), chosen, open))
        });
        chosen.insert(class, definition);
        true
    }
}
