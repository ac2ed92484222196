//! Datatypes, by the lemmas of their constructors and a split on each term's tester.
//!
//! A term that could grow without end is split only once it is relevant. So is a record beside
//! quantifiers, whose instances make many that never matter.

use super::core::Core;
use super::interface::{Effort, Theory};
use super::relevance::Candidate;
use crate::base::answer::{Reason, Stop};
use crate::base::lemma_kind::LemmaKind;
use seqsolve_cert::Rule;
use seqsolve_ir::{Op, TermId, Terms};

#[derive(Default)]
pub(crate) struct Datatypes {
    /// The constructor terms, oldest first.
    constructors: Vec<TermId>,
    has_quantifiers: bool,
}

impl Theory for Datatypes {
    fn name(&self) -> &'static str {
        "datatypes"
    }

    fn register(&mut self, terms: &mut Terms, core: &mut Core, term: TermId) -> Result<(), Reason> {
        let sort = terms.sort(term);
        self.has_quantifiers |= terms.op(term) == Op::Exists;
        if terms.constructors(sort).is_empty() {
            return Ok(());
        }
        core.lemmas.kind = LemmaKind::Datatype;
        let shape = core.shapes.of(terms, sort);
        if let Op::Construct(_) = terms.op(term) {
            self.constructors.push(term);
            core.state(terms, Rule::Define, &[term], &[])?;
            if shape.is_recursive {
                let height = terms.make(Op::Height, &[term]);
                core.state(terms, Rule::Define, &[height], &[])?;
            }
        } else if !shape.is_recursive
            && !shape.has_sequences
            && (terms.constructors(sort).len() > 1 || !self.has_quantifiers)
        {
            core.split_constructors(terms, term);
        }
        Ok(())
    }

    fn checks_at(&self, effort: Effort) -> bool {
        effort == Effort::Assigned
    }

    /// Files the constructor of each class.
    fn final_check(
        &mut self,
        Candidate { core, .. }: &mut Candidate,
        _: Effort,
    ) -> Result<(), Stop> {
        self.constructors.retain(|&term| core.node(term).is_some());
        core.constructors =
            self.constructors.iter().rev().map(|&own| (core.class(own), own)).collect();
        Ok(())
    }
}
