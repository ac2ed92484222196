//! Unrolls the operators that depend on a whole sequence, where the values violate them.

use crate::links::length;
use crate::positions::Positions;
use seqsolve_automata::{Classes, is_sequence};
use seqsolve_cert::Rule;
use seqsolve_engine::{Context, Reason};
use seqsolve_ir::{Map, Op, Set, TermId};

/// No sequence longer than this is unrolled.
const MAX_LENGTH: usize = 1 << 11;

/// A rule with its arguments.
type Lemma = (Rule, Vec<TermId>, Vec<u32>);

pub(crate) struct Unrolling {
    /// The length within which the search looks first. It doubles when that fails.
    bound: usize,
    bounded: Vec<TermId>,
    /// For each term, the lemmas that are relevant whenever it is.
    lemmas: Map<TermId, Vec<Lemma>>,
}

impl Default for Unrolling {
    fn default() -> Self {
        Self { bound: 2, bounded: Vec::new(), lemmas: Map::default() }
    }
}

impl Unrolling {
    pub fn recall(&self, context: &mut Context, term: TermId) -> Result<(), Reason> {
        let mut lemmas = self.lemmas.get(&term).into_iter().flatten();
        lemmas.try_for_each(|(rule, terms, numbers)| context.apply(*rule, terms, numbers).map(drop))
    }

    fn add(&mut self, context: &mut Context, term: TermId, lemma: Lemma) -> Result<(), Reason> {
        let known = self.lemmas.entry(term).or_default();
        if !known.contains(&lemma) {
            context.state(lemma.0, &lemma.1, &lemma.2)?;
            context.retry();
            known.push(lemma);
        }
        Ok(())
    }

    fn add_axiom(
        &mut self,
        context: &mut Context,
        term: TermId,
        name: &str,
        args: &[TermId],
    ) -> Result<(), Reason> {
        self.add(
            context,
            term,
            (Rule::Axiom, args.into(), vec![seqsolve_engine::axiom_position(name)]),
        )
    }

    pub fn refine(
        &mut self,
        context: &mut Context,
        classes: &mut Classes,
        positions: &Positions,
    ) -> Result<(), Reason> {
        let mut terms = context.relevant_terms().to_vec();
        terms.extend(context.literals().iter().map(|&(atom, _)| atom));
        terms.retain(|&term| {
            matches!(context.terms.op(term), Op::InRe | Op::Map | Op::Filter)
                && context.ground_value(term).is_none()
        });
        let mut violated = Vec::new();
        for term in terms {
            violated.extend(context.is_violated(term)?.then_some(term));
        }
        let inputs: Vec<TermId> = violated.iter().flat_map(|&term| inputs(context, term)).collect();
        if !self.are_short(context, &inputs)? {
            return Ok(());
        }
        for term in violated {
            let args = context.terms.args(term).to_vec();
            match (context.terms.op(term), &args[..]) {
                (Op::InRe, _) => self.unroll_membership(context, classes, term)?,
                (Op::Map, &[function, input]) => {
                    for position in differences(context, term)? {
                        let index = match positions.index_at(context, term, position)? {
                            Some(index) => Some(index),
                            None => positions.index_at(context, input, position)?,
                        };
                        let index = index.unwrap_or(context.terms.int(position));
                        self.add_axiom(context, term, "nth-map", &[input, function, index])?;
                    }
                }
                (Op::Filter, &[test, input]) => {
                    self.add_axiom(context, term, "filter-step", &[input, test])?
                }
                _ => {}
            }
        }
        Ok(())
    }

    /// Whether the sequences are within the bound. If not, the search tries that first.
    fn are_short(&mut self, context: &mut Context, sequences: &[TermId]) -> Result<bool, Reason> {
        let new: Set<TermId> =
            sequences.iter().copied().filter(|own| !self.bounded.contains(own)).collect();
        self.bounded.extend(new);
        let mut longest =
            || sequences.iter().map(|&own| length(context, own)).max().unwrap_or_default();
        let longest = longest();
        while longest > self.bound.into() {
            let terms = &mut *context.terms;
            let bound = terms.int(self.bound);
            let is_within = |&sequence: &TermId| {
                let length = terms.make(Op::Length, &[sequence]);
                terms.le(length, bound)
            };
            let limits: Vec<TermId> = self.bounded.iter().map(is_within).collect();
            if context.try_first(&limits) {
                return Ok(false);
            }
            let words = format!("no model was found with lengths up to {}", self.bound);
            if context.literals().iter().any(|&(atom, _)| {
                context.terms.args(atom).last().is_some_and(|&own| context.terms.has_registers(own))
            }) {
                context.statistics.bound = Some(format!(
                    "register automata with equations or arithmetic are undecidable; {words}"
                ));
            }
            self.bound *= 2;
            if self.bound > MAX_LENGTH {
                return Err(Reason::Incomplete(context.statistics.bound.clone().unwrap_or(words)));
            }
        }
        Ok(true)
    }

    /// Writes each sequence as a word of its elements, on which a regex unfolds.
    fn unroll_membership(
        &mut self,
        context: &mut Context,
        classes: &mut Classes,
        atom: TermId,
    ) -> Result<(), Reason> {
        let mut words = Vec::new();
        for sequence in inputs(context, atom) {
            words.push(
                classes
                    .spell_out(context, sequence)
                    .filter(|&word| context.terms.op(word) == Op::Word),
            );
            if let Some(None) = words.last() {
                let count = length(context, sequence).to_usize().unwrap_or(0) as u32;
                self.add(context, atom, (Rule::Spell, vec![sequence], vec![count]))?;
            }
        }
        let [_, regex] = context.terms.operands(atom);
        let word = classes.definitions(context, context.terms.args(atom)[0]).first().copied();
        if let (Some(word), Some(regex)) =
            (word.filter(|&w| context.terms.op(w) == Op::Word), classes.spell_out(context, regex))
        {
            let membership = context.terms.in_re(word, regex);
            let (clauses, _) = context.state(Rule::Unfold, &[membership], &[])?;
            if !context.is_relevant(clauses[0][1]) {
                self.add(context, atom, (Rule::Unfold, vec![membership], Vec::new()))?;
            }
        }
        Ok(())
    }
}

/// The sequences that an operator reads, those inside its regexes included.
fn inputs(context: &Context, term: TermId) -> Vec<TermId> {
    let terms = &*context.terms;
    let is_regex = |part| {
        terms.regex_element(terms.sort(part)).is_some() && !matches!(terms.op(part), Op::State(..))
    };
    let mut parts = terms.subterms(terms.args(term), is_regex);
    parts.retain(|&part| is_sequence(terms, part) && terms.op(part) != Op::Word);
    parts
}

/// The positions at which a term's value differs from what its operator gives.
fn differences(context: &mut Context, term: TermId) -> Result<Vec<usize>, Reason> {
    let (own, computed) = (context.resolve(term)?, context.compute_from_arguments(term)?);
    let pairs = context.elements(own)?.into_iter().zip(context.elements(computed)?);
    Ok(pairs.enumerate().filter(|(_, (own, computed))| own != computed).map(|(at, _)| at).collect())
}
