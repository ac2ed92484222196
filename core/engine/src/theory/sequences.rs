//! What the search knows of sequences before any backend sees them: their lengths.

use super::core::Core;
use super::interface::Theory;
use crate::base::answer::Reason;
use crate::base::lemma_kind::LemmaKind;
use seqsolve_cert::Rule;
use seqsolve_ir::{Op, TermId, Terms};

#[derive(Default)]
pub(crate) struct Sequences;

impl Theory for Sequences {
    fn name(&self) -> &'static str {
        "sequences"
    }

    fn register(&mut self, terms: &mut Terms, core: &mut Core, term: TermId) -> Result<(), Reason> {
        core.lemmas.kind = LemmaKind::Length;
        match terms.op(term) {
            Op::Length => define_length(terms, core, term),
            _ => Ok(()),
        }
    }
}

/// Gives a length from those of the sequence's arguments.
fn define_length(terms: &mut Terms, core: &mut Core, length: TermId) -> Result<(), Reason> {
    let (clauses, _) = core.state(terms, Rule::Define, &[length], &[])?;
    core.attach(terms, length, clauses, &[length]);
    let sequence = terms.args(length)[0];
    let axiom = match terms.op(sequence) {
        Op::Extract => "length-extract",
        Op::Reverse => "length-reverse",
        Op::Update => "length-update",
        Op::Map => "length-map",
        Op::Filter => "length-filter",
        Op::MapIndexed => "length-indexed",
        Op::ToLower => "length-lower",
        Op::ToUpper => "length-upper",
        Op::Power => "length-power",
        _ => return Ok(()),
    };
    let mut args = terms.copy_args(sequence);
    if terms.op(args[0]) == Op::Lambda {
        args.rotate_right(1);
    }
    let clauses = core.state_axiom(terms, axiom, &args)?;
    core.attach(terms, length, clauses, &[length]);
    Ok(())
}
