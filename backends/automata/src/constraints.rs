//! What a candidate says of one component's sequences: definitions, memberships, equations,
//! disequations and lengths.

use crate::{Constraint, Literal, Membership, Run, is_sequence, is_spelling};
use seqsolve_engine::Context;
use seqsolve_ir::{Map, Op, Rank, Sort, TermId};

/// A component's constraints, as of the last update. Lists are in the order of relevance.
#[derive(Default)]
pub struct Constraints {
    /// The relevant sequences.
    pub sequences: Vec<TermId>,
    /// The relevant lengths, each with its sequence.
    pub lengths: Vec<(TermId, TermId)>,
    /// The relevant literals.
    pub literals: Vec<Literal>,
    /// How many of the literals were given out.
    given: usize,
    /// By class, the members that an operator builds: words first, then concatenations.
    definitions: Map<TermId, Vec<TermId>>,
    /// How many of the relevant terms are filed.
    filed: usize,
    /// `None` while a term is being spelt out, and where it cannot be.
    spelt: Map<TermId, Option<TermId>>,
    /// Those that could not be. A new definition may change that.
    unspelt: Vec<TermId>,
}

impl Constraints {
    /// All that is relevant now.
    pub fn of(context: &Context) -> Self {
        let mut constraints = Self::default();
        constraints.update(context);
        constraints
    }

    /// Files what has become relevant, and gives the new terms.
    pub fn update(&mut self, context: &Context) -> Vec<TermId> {
        let (terms, new) = (&*context.terms, context.relevant_terms()[self.filed..].to_vec());
        self.filed += new.len();
        for &(atom, truth) in &context.literals()[self.literals.len()..] {
            self.literals.push((atom, Constraint::of(terms, atom, truth)));
        }
        let mut has_grown = false;
        for &term in &new {
            self.sequences.extend(is_sequence(terms, term).then_some(term));
            if let (Op::Length, &[sequence]) = (terms.op(term), terms.args(term)) {
                self.lengths.push((term, sequence));
            }
            let is_built = is_sequence(terms, term)
                && !terms.op(term).is_opaque()
                && !terms.is_transduction(term)
                && context.ground_value(term).is_none_or(|value| value == term);
            if is_built || is_spelling(terms, term) {
                let all = self.definitions.entry(context.class(term)).or_default();
                all.push(term);
                all.rank_by(|&term| (terms.op(term) != Op::Word, terms.op(term) != Op::Concat));
                has_grown = true;
            }
        }
        if has_grown {
            self.unspelt.drain(..).for_each(|term| _ = self.spelt.remove(&term));
        }
        new
    }

    /// Gives out each literal once.
    pub fn next_literal(&mut self) -> Option<Literal> {
        self.literals.get(self.given).copied().inspect(|_| self.given += 1)
    }

    /// The new terms and one literal, until neither is left. Lemmas on them may bring in more.
    pub fn next_batch(&mut self, context: &Context) -> Option<(Vec<TermId>, Option<Literal>)> {
        let (terms, literal) = (self.update(context), self.next_literal());
        (!terms.is_empty() || literal.is_some()).then_some((terms, literal))
    }

    /// The memberships of the sequence's class. Their regexes need not be fixed.
    pub fn memberships(&self, context: &Context, sequence: TermId) -> Vec<Membership> {
        let class = context.class(sequence);
        let of_class = self.literals.iter().filter_map(|literal| match literal.1 {
            Constraint::Membership(member, it) if context.class(member) == class => Some(it),
            _ => None,
        });
        of_class.collect()
    }

    /// The runs of transducers that hold.
    pub fn runs(&self, context: &Context) -> Vec<Run> {
        let held = self.literals.iter().filter(|literal| {
            matches!(literal.1, Constraint::Membership(_, membership) if membership.is_inside)
        });
        held.filter_map(|literal| Run::of(context.terms, literal.0)).collect()
    }

    /// Takes a term out of its class's definitions.
    pub fn forget(&mut self, context: &Context, term: TermId) {
        self.definitions.entry(context.class(term)).or_default().retain(|&part| part != term);
    }

    /// The members of the term's class that an operator builds.
    pub fn definitions(&self, context: &Context, term: TermId) -> Vec<TermId> {
        self.definitions.get(&context.class(term)).cloned().unwrap_or_default()
    }

    /// Those of the definitions that are [spellings](is_spelling).
    pub fn spellings(&self, context: &Context, term: TermId) -> Vec<TermId> {
        let mut definitions = self.definitions(context, term);
        definitions.retain(|&definition| is_spelling(context.terms, definition));
        definitions
    }

    /// A word among the definitions.
    pub fn word(&self, context: &Context, term: TermId) -> Option<TermId> {
        let first = *self.definitions.get(&context.class(term))?.first()?;
        (context.terms.op(first) == Op::Word).then_some(first)
    }

    /// An equal sequence or regex with no variable in it, other than in elements and guards.
    pub fn spell_out(&mut self, context: &mut Context, term: TermId) -> Option<TermId> {
        if let Some(&known) = self.spelt.get(&term) {
            return known;
        }
        self.spelt.insert(term, None);
        let terms = &*context.terms;
        let mut args =
            if terms.op(term) == Op::Word { Default::default() } else { terms.copy_args(term) };
        let first_spelt = if let Op::Preimage(..) = terms.op(term) { args.len() - 1 } else { 0 };
        let is_sequential =
            matches!(terms.sort_kind(terms.sort(term)), Sort::Seq(_) | Sort::Regex(_));
        let mut spelt = None;
        let is_state = matches!(terms.op(term), Op::State(..)) && !terms.is_transduction(term);
        if !is_sequential || is_state || terms.op(term) == Op::Word {
            spelt = Some(term);
        } else if is_spelling(terms, term) {
            let spell = |arg: &mut TermId| self.spell_out(context, *arg).map(|term| *arg = term);
            let outcome = args[first_spelt..].iter_mut().try_for_each(spell);
            spelt = outcome.map(|()| context.terms.with_args(term, &args));
        }
        if spelt.is_none() {
            let others = self.spellings(context, term);
            spelt = others.into_iter().find_map(|other| self.spell_out(context, other));
        }
        self.spelt.insert(term, spelt);
        self.unspelt.extend(spelt.is_none().then_some(term));
        spelt
    }

    /// A description of each class of regexes that has one.
    pub fn languages(&mut self, context: &mut Context) -> Vec<(TermId, TermId)> {
        let mut named = context.relevant_terms().to_vec();
        let terms = &*context.terms;
        named.retain(|&term| {
            terms.op(term).is_opaque() && terms.regex_element(terms.sort(term)).is_some()
        });
        let describe = |term| {
            let first = self.definitions(context, term).first().copied();
            Some((term, self.spell_out(context, term).or(first)?))
        };
        named.into_iter().filter_map(describe).collect()
    }
}
