//! The solvers of a comparison, and one audited run of one on a file.

use super::attempts::{self, Attempt};
use super::inputs::Input;
use super::labels::ANY;
use super::log::{Outcome, Record};
use crate::Error;
use crate::process::{self, End, Limits, Run};
use seqsolve::{BackendChoice, STRATEGIES};
use serde::{Deserialize, Serialize};
use std::ffi::{OsStr, OsString};
use std::path::Path;

const PATIENT: Limits = Limits { seconds: 60.0, mebibytes: 1 << 13 };

/// A solver with its flags.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Solver {
    /// Its name in reports.
    pub name: String,
    /// For ours the flags, and for a peer the command. The file comes last.
    pub words: Vec<String>,
    /// Whether it is seqsolve, whose answers are audited.
    pub is_ours: bool,
    /// What it says to `--version`.
    pub version: String,
}

/// One of our commands: beside this one, or else on the path.
pub(crate) fn ours(name: &'static str) -> OsString {
    let beside = std::env::current_exe().map(|path| path.with_file_name(name));
    beside.ok().filter(|path| path.is_file()).map_or(name.into(), Into::into)
}

fn version(mut command: Vec<OsString>) -> Option<Run> {
    command.push("--version".into());
    process::run(&command, PATIENT).ok()
}

/// Splits at spaces, except between quotes.
fn split(text: &str) -> Vec<String> {
    let (mut words, mut quote) = (vec![String::new()], None);
    for c in text.chars() {
        match (quote, c) {
            (None, '\'' | '"') => quote = Some(c),
            (None, ' ') => words.push(String::new()),
            _ if quote == Some(c) => quote = None,
            _ => words.last_mut().into_iter().for_each(|word| word.push(c)),
        }
    }
    words.into_iter().filter(|word| !word.is_empty()).collect()
}

impl Solver {
    /// seqsolve with these flags, or a peer with this command.
    pub fn new(name: &str, words: &str, is_ours: bool) -> Self {
        Self { name: name.into(), words: split(words), is_ours, version: String::new() }
    }

    /// `seqsolve`, `no-simplify`, a backend, a strategy, `z3` or `cvc5`.
    pub fn named(name: &str) -> Result<Self, Error> {
        Ok(match name {
            "seqsolve" => Self::new(name, "", true),
            "no-simplify" => Self::new(name, "--no-simplify", true),
            "z3" => Self::new(name, "z3", false),
            "cvc5" => {
                let mut solver =
                    Self::new(name, "cvc5 --incremental --strings-exp --produce-models", false);
                let module = ["python3", "-c", include_str!("../../peers/cvc5_command.py")]
                    .map(String::from);
                let has_module = || {
                    version(module.clone().map(Into::into).into())
                        .is_some_and(|run| run.status() == Some(0))
                };
                if version(vec!["cvc5".into()]).is_none() && has_module() {
                    solver.words.splice(..1, module);
                }
                solver
            }
            _ if name.parse::<BackendChoice>().is_ok() => {
                Self::new(name, &format!("--backend {name}"), true)
            }
            _ if STRATEGIES.iter().any(|pair| pair.0 == name) => {
                Self::new(name, &format!("--backend wordeq --strategy {name}"), true)
            }
            _ => return Err(Error::UnknownSolver(name.into())),
        })
    }

    fn command(&self) -> Vec<OsString> {
        self.is_ours
            .then(|| ours("seqsolve"))
            .into_iter()
            .chain(self.words.iter().map(Into::into))
            .collect()
    }

    /// The solvers that are installed, with their versions. A missing peer is reported.
    pub fn available(all: Vec<Self>) -> Result<Vec<Self>, Error> {
        let mut found: Vec<Self> = Vec::new();
        for mut solver in all {
            if found.iter().any(|other_solver| other_solver.name == solver.name) {
                return Err(Error::Twins(solver.name));
            }
            match version(solver.command()) {
                None if solver.is_ours => return Err(Error::Missing("seqsolve")),
                _ if solver.is_ours && version(vec![ours("seqcheck")]).is_none() => {
                    return Err(Error::Missing("seqcheck"));
                }
                None => {
                    crate::files::warn(&format!("{} is not installed, and is skipped", solver.name))
                }
                Some(run) => {
                    solver.version = run
                        .output
                        .lines()
                        .next()
                        .filter(|_| run.status() == Some(0))
                        .unwrap_or("unknown")
                        .into();
                    found.push(solver);
                }
            }
        }
        Ok(found)
    }

    /// What it prints for a script, with these arguments before the file.
    pub(crate) fn run(&self, arguments: &[&OsStr], limits: Limits) -> Result<Run, Error> {
        let command = [self.command(), arguments.iter().map(Into::into).collect()].concat();
        let run = process::run(&command, limits).map_err(Error::at(&command[0]))?;
        if run.was_interrupted() { Err(Error::Interrupted) } else { Ok(run) }
    }

    /// What it prints for these bytes, as a file.
    pub(crate) fn run_text(&self, script: &[u8], limits: Limits) -> Result<Run, Error> {
        let folder = tempfile::tempdir().map_err(Error::at(std::env::temp_dir()))?;
        let path = folder.path().join("script.smt2");
        std::fs::write(&path, script).map_err(Error::at(&path))?;
        self.run(&[path.as_ref()], limits)
    }

    /// The first attempt that solves the file counts. If none does, the first that can read it.
    pub(crate) fn measure(
        &self,
        input: &Input,
        scratch: &Path,
        limits: Limits,
        repeats: usize,
    ) -> Result<Record, Error> {
        let mut best = Record::unsupported(self, input);
        for attempt in attempts::list(self, input)? {
            let record = self.repeat(&attempt, input, scratch, limits, repeats)?;
            if record.outcome == Outcome::Solved {
                return Ok(record);
            }
            if matches!(best.outcome, Outcome::Unsupported | Outcome::Error) {
                best = record;
            }
        }
        Ok(best)
    }

    /// Of several runs that all solve the file, the one of median time counts.
    fn repeat(
        &self,
        attempt: &Attempt,
        input: &Input,
        scratch: &Path,
        limits: Limits,
        repeats: usize,
    ) -> Result<Record, Error> {
        let folder = tempfile::tempdir_in(scratch).map_err(Error::at(scratch))?;
        let (certificate, mut path) = (folder.path().join("answers.cert"), input.path.clone());
        if let Some(script) = &attempt.script {
            path = folder.path().join("plain.smt2");
            std::fs::write(&path, script).map_err(Error::at(&path))?;
        }
        let mut arguments: Vec<&OsStr> = attempt.options.iter().map(AsRef::as_ref).collect();
        if self.is_ours {
            arguments.extend(["--cert".as_ref(), certificate.as_os_str()]);
        }
        arguments.push(path.as_ref());
        let mut records = Vec::new();
        for _ in 0..repeats.max(1) {
            let run = self.run(&arguments, limits)?;
            let mut record =
                Record { setting: attempt.setting.clone(), ..Record::of(self, input, &run) };
            if self.is_ours && matches!(record.outcome, Outcome::Solved | Outcome::Unknown) {
                audit(&mut record, &path, &certificate, limits)?;
            }
            if record.outcome != Outcome::Solved {
                return Ok(record);
            }
            records.push(record);
        }
        records.sort_by(|this, that| this.seconds.total_cmp(&that.seconds));
        Ok(records.swap_remove(records.len() / 2))
    }
}

/// The file as the peers get it, if it holds what only seqsolve reads.
pub(super) fn exported(path: &Path) -> Result<String, Error> {
    Ok(Solver::new("", "--export", true).run(&[path.as_ref()], PATIENT)?.output)
}

fn audit(
    record: &mut Record,
    script: &Path,
    certificate: &Path,
    limits: Limits,
) -> Result<(), Error> {
    let limits = Limits { seconds: 10.0 * limits.seconds, ..limits };
    let command = [ours("seqcheck"), script.into(), certificate.into()];
    let check = process::run(&command, limits).map_err(Error::at(&command[0]))?;
    if check.was_interrupted() {
        return Err(Error::Interrupted);
    }
    let verdict = |answer: &String| {
        if answer == "unknown" { "unanswered".into() } else { format!("verified {answer}") }
    };
    if !matches!(check.status(), Some(0 | 3))
        || !check.output.lines().eq(record.answers.iter().map(verdict))
    {
        record.outcome = Outcome::Rejected;
    }
    record.check_seconds = Some(check.seconds);
    record.certificate_bytes = certificate.metadata().ok().map(|file| file.len());
    Ok(())
}

impl Record {
    fn of(solver: &Solver, input: &Input, run: &Run) -> Self {
        let (mut answers, mut has_skipped) = (Vec::new(), false);
        for line in run.output.lines() {
            match line.split_whitespace().next() {
                Some(word @ ("sat" | "unsat" | "unknown")) if !has_skipped => {
                    answers.push(word.to_string())
                }
                // After a skipped declaration or assertion, a peer answers another problem.
                Some("(error")
                    if !solver.is_ours
                        && !["parameter", "option", "model", "core", "annotation"]
                            .iter()
                            .any(|harmless| line.contains(harmless)) =>
                {
                    has_skipped = true
                }
                _ => {}
            }
        }
        let is_faulty = answers.len() != input.queries;
        let is_missed = |(query, answer): (usize, &String)| {
            answer == "unknown" && input.expected.get(query).is_none_or(|label| label != ANY)
        };
        let outcome = match run.end {
            End::Timeout => Outcome::Timeout,
            End::Memout => Outcome::Memout,
            _ if matches!(run.status(), None | Some(101)) => Outcome::Crash,
            _ if is_faulty || solver.is_ours && run.status() != Some(0) => Outcome::Error,
            _ if answers.iter().enumerate().any(is_missed) => Outcome::Unknown,
            _ => Outcome::Solved,
        };
        let (seconds, kibibytes) = (run.seconds, run.kibibytes);
        Self { outcome, answers, seconds, kibibytes, ..Self::unsupported(solver, input) }
    }

    fn unsupported(solver: &Solver, input: &Input) -> Self {
        Self {
            file: input.name.clone(),
            digest: input.digest,
            expected: input.expected.clone(),
            is_labelled: input.is_labelled,
            solver: solver.name.clone(),
            setting: None,
            outcome: Outcome::Unsupported,
            answers: Vec::new(),
            seconds: 0.0,
            kibibytes: 0,
            certificate_bytes: None,
            check_seconds: None,
            opinions: None,
        }
    }
}
