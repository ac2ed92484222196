//! Checks a whole certificate against a whole script.

use crate::{Answers, Established, Verdict, examine, optimum};
use seqsolve_cert::{Certificate, Evidence};
use seqsolve_ir::smtlib::{Command, ParseError, Reader, Script, Sexp};
use seqsolve_ir::{Query, Terms};
use std::borrow::Cow;

/// The outcome for a script.
#[derive(Debug, Default)]
pub struct Report {
    /// One for each `check-sat` that was read.
    pub verdicts: Vec<Verdict>,
    /// The fault that ended the script early, if there is one.
    pub fault: Option<ParseError>,
    /// How many answers the certificate holds beyond those. They are answers to another script.
    pub surplus: usize,
}

impl Report {
    /// Whether the script was read to its end, it has a query, and every answer is verified.
    pub fn is_verified(&self) -> bool {
        self.fault.is_none()
            && !self.verdicts.is_empty()
            && self.surplus == 0
            && self.verdicts.iter().all(|verdict| matches!(verdict, Verdict::Sat | Verdict::Unsat))
    }
}

/// Reads the script and checks each `check-sat` against its answer in the certificate.
pub fn check_script(text: &[u8], certificate: &Certificate) -> Report {
    observe_script(text, certificate, &mut |_, _, _, _| {})
}

/// Sees each query, with its evidence and what that shows if it is verified. It has no say in the verdict.
pub type Observer<'a> = dyn FnMut(&Terms, &Query, &Evidence, Option<Established>) + Send + 'a;

/// As [`check_script`], with an observer.
pub fn observe_script(text: &[u8], certificate: &Certificate, observer: &mut Observer) -> Report {
    let answers = certificate.answers.iter();
    report(text, answers, false, &mut |Checked { script, query, evidence, shown, .. }| {
        observer(&script.terms, query, evidence, shown);
    })
}

/// A query that has been checked.
#[non_exhaustive]
pub struct Checked<'a> {
    /// The script as it stands at the query.
    pub script: &'a Script,
    /// The query, as it was read.
    pub query: &'a Query,
    /// The command of each assertion in scope, and then that of the query.
    pub commands: &'a [Sexp],
    /// The certificate's evidence.
    pub evidence: &'a Evidence,
    /// What that shows, if it is verified.
    pub shown: Option<Established>,
    /// For a model of a query with objectives, whether it is verified that none is better.
    pub is_optimal: Option<bool>,
}

type Explainer<'a> = dyn FnMut(Checked) + Send + 'a;

/// As [`observe_script`], and the observer also sees what the script's author wrote.
pub fn explain_script(text: &[u8], certificate: &Certificate, observer: &mut Explainer) -> Report {
    report(text, certificate.answers.iter(), true, observer)
}

/// As [`explain_script`], with only the last answer of each kind expanded at any time. Without
/// `keeps_commands`, the observer sees no [`Checked::commands`].
pub fn check_answers(
    text: &[u8],
    answers: Answers,
    keeps_commands: bool,
    observer: &mut Explainer,
) -> Report {
    report(text, answers, keeps_commands, observer)
}

/// Lends the evidence for one query after another.
trait Source: Send {
    fn next_evidence(&mut self) -> Option<&Evidence>;
    fn surplus(&self) -> usize;
}

impl Source for std::slice::Iter<'_, Evidence> {
    fn next_evidence(&mut self) -> Option<&Evidence> {
        self.next()
    }

    fn surplus(&self) -> usize {
        self.len()
    }
}

impl Source for Answers {
    fn next_evidence(&mut self) -> Option<&Evidence> {
        self.expand_next()
    }

    fn surplus(&self) -> usize {
        self.remaining()
    }
}

fn report(
    text: &[u8],
    mut answers: impl Source,
    keeps_commands: bool,
    observer: &mut Explainer,
) -> Report {
    seqsolve_ir::with_deep_stack(|| {
        let mut verdicts = Vec::new();
        let fault = run(text, &mut answers, keeps_commands, &mut verdicts, observer).err();
        Report { verdicts, fault, surplus: answers.surplus() }
    })
}

fn run(
    text: &[u8],
    answers: &mut dyn Source,
    keeps_commands: bool,
    verdicts: &mut Vec<Verdict>,
    observer: &mut Explainer,
) -> Result<(), ParseError> {
    let (mut reader, mut script, mut commands) = (Reader::new(text), Script::default(), Vec::new());
    while let Some(command) = reader.next_command()? {
        let outcome = script.run(&command);
        let is_question = command.is_question();
        if keeps_commands {
            let is_query = matches!(outcome, Ok(Command::CheckSat(_)));
            commands.resize(script.assertion_count() + usize::from(is_query), command);
        }
        match outcome {
            Ok(Command::CheckSat(query)) => {
                let evidence = answers.next_evidence().unwrap_or(&Evidence::Unknown);
                let (mut verdict, shown) = examine(&mut script.terms, &query, evidence);
                let (objectives, mut is_optimal) = (script.objectives(), None);
                let evidence = if objectives.is_empty() {
                    Cow::Borrowed(evidence)
                } else {
                    let first = evidence.clone();
                    let bound = answers.next_evidence().unwrap_or(&Evidence::Unknown);
                    if let Some(Established::Model(model)) = &shown {
                        match optimum::check(&mut script.terms, &query, &objectives, model, bound) {
                            Verdict::Rejected(why) => verdict = Verdict::Rejected(why),
                            own => is_optimal = Some(own == Verdict::Unsat),
                        }
                    }
                    Cow::Owned(first)
                };
                let shown = shown.filter(|_| !matches!(verdict, Verdict::Rejected(_)));
                let (script, query, commands) = (&script, &query, &commands[..]);
                observer(Checked {
                    script,
                    query,
                    commands,
                    evidence: &evidence,
                    shown,
                    is_optimal,
                });
                verdicts.push(verdict);
            }
            Ok(Command::Exit) => break,
            Err(fault) if !is_question => return Err(fault),
            _ => {}
        }
        commands.truncate(script.assertion_count());
    }
    Ok(())
}
