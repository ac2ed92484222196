//! The ways in which a file is put to a solver: z3 and cvc5 each get it in their own terms.

use super::Solver;
use super::horn::{Form, Horn};
use super::inputs::Input;
use super::solvers::exported;
use crate::Error;
use crate::text::{self, Expression};

const FOR_INTEGERS: &[&str] = &["fp.spacer.global=true"];
const FOR_ARRAYS: &[&str] = &[
    "fp.spacer.q3.use_qgen=true",
    "fp.spacer.ground_pobs=false",
    "fp.spacer.mbqi=false",
    "fp.spacer.use_euf_gen=true",
];
const HORN_TACTIC: &str = "(check-sat-using horn)";

/// z3's spellings in Boogie's scripts, and those that cvc5 reads.
const FOR_CVC5: [(&[&str], &str); 2] =
    [(&["(", "RegEx", "String", ")"], " RegLan "), (&["(", "bv2int"], "(bv2nat")];

/// One run's input.
#[derive(Default)]
pub(super) struct Attempt {
    /// What stands in place of the file, if anything does.
    pub script: Option<Vec<u8>>,
    /// The arguments before the file.
    pub options: &'static [&'static str],
    /// For the log, where there is a choice.
    pub setting: Option<String>,
}

/// The likeliest comes first. There is none for a solver that cannot do this kind of work.
pub(super) fn list(solver: &Solver, input: &Input) -> Result<Vec<Attempt>, Error> {
    if solver.is_ours {
        return Ok(vec![Attempt::default()]);
    }
    let is_cvc5 = solver.version.contains("cvc5");
    if is_cvc5 && input.horn.is_some() {
        return Ok(Vec::new());
    }
    let export = input.has_extensions.then(|| exported(&input.path)).transpose()?.map(Vec::from);
    let text = || match &export {
        Some(text) => Ok(text.clone()),
        None => std::fs::read(&input.path).map_err(Error::at(&input.path)),
    };
    Ok(match input.horn {
        Some(horn) if solver.version.starts_with("Z3 ") => {
            // The export has its own logic, and no rules.
            let horn = if export.is_some() { Horn { form: Form::Shape, ..horn } } else { horn };
            let is_tuned = solver.words.iter().any(|word| word.starts_with("fp."));
            portfolio(horn, &text()?, is_tuned)
        }
        _ if is_cvc5 => {
            vec![Attempt { script: Some(text::edit(&text()?, for_cvc5)), ..Attempt::default() }]
        }
        _ => vec![Attempt { script: export, ..Attempt::default() }],
    })
}

/// z3's settings for clauses over these sorts. If its command has settings, it gets no others.
fn portfolio(horn: Horn, script: &[u8], is_tuned: bool) -> Vec<Attempt> {
    // z3 refuses sequences under the logic HORN, and under no other does it look for invariants.
    let needs_tactic = horn.form == Form::Shape || horn.form == Form::Logic && horn.has_sequences;
    let restated = if horn.has_sequences || needs_tactic {
        text::edit(script, with_horn_tactic)
    } else {
        script.into()
    };
    let attempt = |script: &[u8], options: &'static [&str], has_tactic: bool| {
        let words = [options, if has_tactic { &[HORN_TACTIC] } else { &[] }].concat();
        let setting = if words.is_empty() { "default".into() } else { words.join(" ") };
        Attempt { script: Some(script.into()), options, setting: Some(setting) }
    };
    let settings = [
        (horn.has_arrays && !is_tuned, FOR_ARRAYS),
        (true, &[]),
        (horn.has_integers && !is_tuned, FOR_INTEGERS),
    ];
    let fitting = settings.into_iter().filter(|setting| setting.0);
    let mut all: Vec<_> =
        fitting.map(|(_, options)| attempt(&restated, options, needs_tactic)).collect();
    all.extend(needs_tactic.then(|| attempt(script, &[], false)));
    all
}

fn with_horn_tactic(command: &Expression) -> Option<Vec<u8>> {
    match command.head() {
        b"set-logic" => Some("(set-logic ALL)".into()),
        b"check-sat" => Some(HORN_TACTIC.into()),
        _ => None,
    }
}

/// cvc5 ignores z3's options, but a dialogue depends on two of them. It stops at z3's own
/// commands and spellings.
fn for_cvc5(command: &Expression) -> Option<Vec<u8>> {
    match command.head() {
        b"labels" | b"eval" | b"simplify" => Some(Vec::new()),
        b"set-option" => {
            let [_, name, value] = &command.items()[..] else { return None };
            let name: &[u8] = match name.bytes() {
                b":global-decls" => b":global-declarations",
                b":timeout" => b":tlimit-per",
                _ => return None,
            };
            Some([b"(set-option ", name, b" ", value.bytes(), b")"].concat())
        }
        _ => Some(command.respelt(&FOR_CVC5)),
    }
}
