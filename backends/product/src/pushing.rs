//! Pushes memberships through Boolean operators and definitions, down to undefined sequences.

use crate::classes::{Classes, is_definition};
use crate::intersection::Membership;
use seqsolve_cert::Rule;
use seqsolve_engine::{Context, Reason};
use seqsolve_ir::smtlib::operator_name;
use seqsolve_ir::{Map, Op, Set, Sort, TermId};

/// What is left when every membership has been pushed.
#[derive(Default)]
pub(crate) struct Pushed {
    /// One sequence of each undefined class, with the memberships of that class.
    pub leaves: Vec<(TermId, Vec<Membership>)>,
    /// Guesses for the regexes that have no definition.
    pub languages: Vec<(TermId, TermId)>,
    /// The first constraint that was left aside.
    pub doubt: Option<Reason>,
}

struct Pusher<'a, 'b> {
    context: &'a mut Context<'b>,
    classes: &'a mut Classes,
    pushed: Pushed,
    leaf_of_class: Map<TermId, usize>,
    /// The memberships that stand for equations. They must be taken apart, not moved.
    equations: Set<TermId>,
}

pub(crate) fn push_down(context: &mut Context, classes: &mut Classes) -> Result<Pushed, Reason> {
    let (leaf_of_class, equations) = Default::default();
    let mut pusher =
        Pusher { context, classes, pushed: Pushed::default(), leaf_of_class, equations };
    let mut next = 0;
    loop {
        for term in pusher.classes.update(pusher.context) {
            pusher.term(term)?;
        }
        let Some(&(atom, truth)) = pusher.context.literals().get(next) else { break };
        next += 1;
        pusher.context.terms.poll()?;
        pusher.literal(atom, truth)?;
    }
    Ok(pusher.pushed)
}

impl Pusher<'_, '_> {
    fn doubt(&mut self, what: &str) {
        self.pushed.doubt.get_or_insert_with(|| Reason::Incomplete(what.into()));
    }

    /// An unsupported operator says more than any other doubt.
    fn note_operator(&mut self, term: TermId) {
        let terms = &*self.context.terms;
        let is_sequence = |&part: &TermId| terms.seq_element(terms.sort(part)).is_some();
        let is_sequential = terms.args(term).iter().chain([&term]).any(is_sequence);
        let is_free = matches!(terms.op(term), Op::Apply(_) | Op::Witness(_) | Op::Ite);
        if is_sequential
            && !is_free
            && self.context.ground_value(term).is_none()
            && !matches!(self.pushed.doubt, Some(Reason::Unsupported(_)))
        {
            self.pushed.doubt = Some(Reason::Unsupported(operator_name(terms, term)));
        }
    }

    fn term(&mut self, term: TermId) -> Result<(), Reason> {
        let terms = &*self.context.terms;
        if !is_definition(terms, term) {
            self.note_operator(term);
        } else if let Sort::Seq(_) = terms.sort_kind(terms.sort(term)) {
            let mut others = self.classes.definitions(self.context, term);
            others.retain(|&other| other != term);
            let spelt =
                others.iter().find_map(|&other| self.classes.spell_out(self.context, other));
            match spelt {
                Some(word) => self.compare(term, word)?,
                None if others.is_empty() => {}
                None => self.doubt("an equation between concatenations is not straight-line"),
            }
        }
        Ok(())
    }

    /// States an equation or a disequation with a fixed word as a membership.
    fn compare(&mut self, sequence: TermId, word: TermId) -> Result<(), Reason> {
        let language = self.context.terms.make(Op::ToRe(0), &[word]);
        let membership = self.context.terms.in_re(sequence, language);
        self.equations.insert(membership);
        self.context.state(Rule::Define, &[membership], &[])?;
        self.context.require(membership).map(drop)
    }

    fn literal(&mut self, atom: TermId, truth: bool) -> Result<(), Reason> {
        let terms = &*self.context.terms;
        match (terms.op(atom), terms.args(atom)) {
            (Op::InRe, &[sequence, regex]) => return self.membership(atom, sequence, regex, truth),
            (Op::Eq, &[left, right]) if !truth && terms.seq_element(terms.sort(left)).is_some() => {
                for (this, that) in [(left, right), (right, left)] {
                    if let Some(word) = self.classes.spell_out(self.context, that) {
                        // The equation with the word itself must be false too.
                        let equation = self.context.terms.eq(this, word);
                        self.context.split(equation, false)?;
                        return self.compare(this, word);
                    }
                }
                self.doubt("a disequation between sequences is not straight-line");
            }
            (Op::Eq, _) => {}
            _ => self.note_operator(atom),
        }
        Ok(())
    }

    fn membership(
        &mut self,
        atom: TermId,
        sequence: TermId,
        regex: TermId,
        truth: bool,
    ) -> Result<(), Reason> {
        let op = self.context.terms.op(regex);
        if matches!(op, Op::ReInter | Op::ReUnion | Op::ReComp | Op::ReAll | Op::ReNone) {
            return self.context.apply(Rule::Define, &[atom], &[]).map(drop);
        }
        match self.classes.spell_out(self.context, regex) {
            Some(spelt) if spelt == regex => {}
            Some(spelt) => return self.carry_over(sequence, spelt),
            None if op == Op::ToRe(0) => {
                return self.context.apply(Rule::Define, &[atom], &[]).map(drop);
            }
            None => {
                self.guess_language(sequence, regex, truth);
                return Ok(());
            }
        }
        let mut definitions = self.classes.definitions(self.context, sequence);
        if self.equations.contains(&atom) && definitions.contains(&sequence) {
            definitions = vec![sequence];
        } else if definitions.first().is_some_and(|&d| self.context.terms.op(d) != Op::Concat) {
            definitions.truncate(1);
        } else if definitions.is_empty() {
            let (class, leaves) = (self.context.class(sequence), &mut self.pushed.leaves);
            let leaf = *self.leaf_of_class.entry(class).or_insert_with(|| {
                leaves.push((sequence, Vec::new()));
                leaves.len() - 1
            });
            leaves[leaf].1.push(Membership { regex, is_inside: truth });
        }
        for definition in definitions {
            if definition != sequence {
                self.carry_over(definition, regex)?;
            } else if is_definition(self.context.terms, sequence) {
                self.context.apply(Rule::Unfold, &[atom], &[])?;
            } else {
                self.note_operator(sequence);
            }
        }
        Ok(())
    }

    /// Brings in a membership that congruence makes equal to one at hand.
    fn carry_over(&mut self, sequence: TermId, regex: TermId) -> Result<(), Reason> {
        let membership = self.context.terms.in_re(sequence, regex);
        self.context.require(membership).map(drop)
    }

    /// A regex with no definition is taken to hold just the sequences that it must.
    fn guess_language(&mut self, sequence: TermId, regex: TermId, truth: bool) {
        self.doubt("a regex holds a sequence or a regex that is not fixed");
        if truth && self.classes.definitions(self.context, regex).is_empty() {
            let class = self.context.class(regex);
            let mut language = self.context.terms.make(Op::ToRe(0), &[sequence]);
            if let Some(&(_, known)) = self.pushed.languages.iter().rfind(|(own, _)| *own == class)
            {
                language = self.context.terms.make(Op::ReUnion, &[known, language]);
            }
            self.pushed.languages.push((class, language));
        }
    }
}
