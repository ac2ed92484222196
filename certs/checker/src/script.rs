//! Checks a whole certificate against a whole script.

use crate::array_sets::Today;
use crate::{Answers, Established, Fault, Verdict, examine, optimum};
use seqsolve_cert::Evidence;
use seqsolve_ir::smtlib::{Command, ParseError, Problem, Reader, Script, Sexp};
use seqsolve_ir::{Model, Query};
use std::borrow::Cow;

/// The outcome for a script.
#[derive(Debug, Default)]
pub struct Report {
    /// One for each `check-sat` that was read. For a `query` it is reversed, as the answer is.
    pub verdicts: Vec<Verdict>,
    /// The fault that ended the script early, or else [`Problem::Refused`] if it records a refusal.
    pub fault: Option<ParseError>,
    /// How many answers the certificate holds beyond those. They are answers to another script.
    pub surplus: usize,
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

/// Reads the script and checks each `check-sat` against its answer. Only the last answer of each
/// kind is expanded at any time. The observer has no say in the verdict, and sees
/// [`Checked::commands`] only with `keeps_commands`.
pub fn check_answers(
    text: &[u8],
    answers: Answers,
    keeps_commands: bool,
    observer: &mut Explainer,
) -> Report {
    report(text, answers.version, answers, keeps_commands, observer)
}

/// Lends the evidence for one query after another.
pub(crate) trait Source: Send {
    fn next_evidence(&mut self) -> Option<&Evidence>;
    fn surplus(&self) -> usize;
    /// All the evidence for this query has been lent. No verdict may rest on a source that uses this.
    fn answered(&mut self, _: &mut Script, _: &Query) {}
}

pub(crate) fn report(
    text: &[u8],
    version: u32,
    mut answers: impl Source,
    keeps_commands: bool,
    observer: &mut Explainer,
) -> Report {
    seqsolve_ir::with_deep_stack(|| {
        let mut verdicts = Vec::new();
        let fault = run(text, version, &mut answers, keeps_commands, &mut verdicts, observer).err();
        Report { verdicts, fault, surplus: answers.surplus() }
    })
}

fn run(
    text: &[u8],
    version: u32,
    answers: &mut dyn Source,
    keeps_commands: bool,
    verdicts: &mut Vec<Verdict>,
    observer: &mut Explainer,
) -> Result<(), ParseError> {
    let (mut reader, mut commands) = (Reader::new(text), Vec::new());
    let (mut script, mut today) = (Script::default(), Today::of(text, version));
    script.read_as_in_version(version);
    let (mut model, mut refusals, mut first_refusal) = (None, Vec::new(), None);
    while let Some(command) = reader.next_command()? {
        if command.is_question() {
            continue;
        }
        let rereadings = script.rereadings();
        let outcome = script.run(&command)?;
        model = model.filter(|_| script.rereadings() == rereadings);
        today.iter_mut().for_each(|today| today.follow(&command));
        match (&outcome, &model) {
            (Command::Block(asked), Some(model)) => {
                script.block(model, asked).map_err(|problem| problem.at(command.place()))?;
            }
            // A loop that lists all models ends so.
            (Command::Block(_), None) if verdicts.last() == Some(&Verdict::Unsat) => {}
            (Command::Block(_), None) => {
                return Err(Problem::Expected("a verified model to block").at(command.place()));
            }
            // A model serves for new names too.
            (Command::Changed | Command::Reset, _)
                if !command.command_name().is_some_and(|name| name.starts_with("de")) =>
            {
                model = None
            }
            _ => {}
        }
        if keeps_commands {
            let count = match &outcome {
                Command::CheckSat(query) => query.assertions.len() - query.assumptions + 1,
                _ => script.assertion_count(),
            };
            commands.resize(count, command.clone());
        }
        match outcome {
            Command::CheckSat(query) => {
                let verdict;
                (verdict, model) =
                    answer(&mut script, today.as_ref(), &query, &commands, answers, observer);
                answers.answered(&mut script, &query);
                verdicts.push(match verdict {
                    Verdict::Sat if script.reverses_answer() => Verdict::Unsat,
                    Verdict::Unsat if script.reverses_answer() => Verdict::Sat,
                    verdict => verdict,
                });
            }
            Command::Refused(text) => {
                first_refusal.get_or_insert(command.place());
                refusals.push(text);
            }
            Command::Exit => break,
            _ => {}
        }
        commands.truncate(script.assertion_count());
    }
    first_refusal.map_or(Ok(()), |place| Err(Problem::Refused(refusals).at(place)))
}

/// Takes the query's evidence, and if it has objectives then that for their optima too.
fn answer(
    script: &mut Script,
    today: Option<&Today>,
    query: &Query,
    commands: &[Sexp],
    answers: &mut dyn Source,
    observer: &mut Explainer,
) -> (Verdict, Option<Model>) {
    let evidence = answers.next_evidence().unwrap_or(&Evidence::Unknown);
    let (mut verdict, shown) = examine(&mut script.terms, query, evidence);
    if verdict == Verdict::Sat && script.has_polymorphic_assertion() {
        let fault = Fault::Expected("no assertion with a sort parameter beside a model");
        verdict = Verdict::Rejected(fault.at(0, "assertion"));
    }
    // A generic definition must terminate at every sort, so its proof may not count on two elements.
    if let (Verdict::Sat, Some(Established::Model(model))) = (&verdict, &shown)
        && model.universes.iter().any(|(&sort, &size)| size > 1 && script.has_sort_parameter(sort))
    {
        verdict =
            Verdict::Rejected(Fault::Expected("no size for a sort parameter").at(0, "universe"));
    }
    let may_differ = |evidence: &Evidence| today.is_some_and(|today| today.may_differ(evidence));
    let mut differs = may_differ(evidence);
    let mut model = match &shown {
        Some(Established::Model(model)) if verdict == Verdict::Sat => Some(model.clone()),
        _ => None,
    };
    let (objectives, mut is_optimal) = (script.objectives(), None);
    let evidence = if objectives.is_empty() {
        Cow::Borrowed(evidence)
    } else {
        let first = evidence.clone();
        let mut next = || {
            let evidence = answers.next_evidence().cloned().unwrap_or(Evidence::Unknown);
            differs |= may_differ(&evidence);
            evidence
        };
        match optimum::check(script, query, &objectives, model.as_ref(), &mut next) {
            Ok(is_proved) => is_optimal = model.as_ref().map(|_| is_proved),
            Err(rejection) => verdict = Verdict::Rejected(rejection),
        }
        Cow::Owned(first)
    };
    if differs {
        let fault = Fault::Expected("no infinite set, as cvc5's operators make sets finite");
        (verdict, model, is_optimal) = (Verdict::Rejected(fault.at(0, "term")), None, None);
    }
    let shown = shown.filter(|_| !matches!(verdict, Verdict::Rejected(_)));
    observer(Checked { script, query, commands, evidence: &evidence, shown, is_optimal });
    (verdict, model)
}
