//! Puts a problem to z3 and cvc5, and judges their answers.

use crate::compare::inputs::{Input, has_extensions};
use crate::compare::log::{Outcome, Record};
use crate::compare::{Limits, Solver};
use crate::{Error, files};
use seqsolve::Answer;
use std::time::Duration;

pub(super) const NAMES: [&str; 2] = ["z3", "cvc5"];

const MEBIBYTES: u64 = 4096;

/// The peers that are installed.
pub(super) struct Peers {
    solvers: Vec<Solver>,
    /// For each run. There are none if the peers are not wanted.
    limits: Option<Limits>,
}

/// What a peer made of a problem.
pub(super) enum Reply {
    NotRun,
    NotInstalled,
    /// The expected answer, after these seconds.
    Agrees(f64),
    /// The opposite answer.
    Disagrees(String),
    Unanswered(Outcome),
}

impl Reply {
    fn of(record: &Record, expected: &Answer) -> Self {
        let expected = expected.to_string();
        match record.answers.iter().find(|&answer| answer != "unknown" && *answer != expected) {
            Some(answer) => Self::Disagrees(answer.clone()),
            None if record.outcome == Outcome::Solved => Self::Agrees(record.seconds),
            None => Self::Unanswered(record.outcome),
        }
    }

    pub fn is_disagreement(&self) -> bool {
        matches!(self, Self::Disagrees(_))
    }

    /// A peer brings no certificate, so its time counts only if ours for that answer was verified.
    pub fn cell(&self, is_verified: bool) -> String {
        match self {
            Self::NotRun => "not run".into(),
            Self::NotInstalled => "not installed".into(),
            Self::Agrees(seconds) if is_verified => format!("{seconds:.4}"),
            Self::Agrees(_) => "unverified".into(),
            Self::Disagrees(answer) => format!("FAILED (says {answer})"),
            Self::Unanswered(outcome) => outcome.to_string(),
        }
    }
}

impl Peers {
    pub fn none() -> Self {
        Self { solvers: Vec::new(), limits: None }
    }

    pub fn find(timeout: Duration) -> Result<Self, Error> {
        let all = NAMES.into_iter().map(Solver::named).collect::<Result<_, _>>()?;
        let limits = Limits { seconds: timeout.as_secs_f64(), mebibytes: MEBIBYTES };
        Ok(Self { solvers: Solver::available(all)?, limits: Some(limits) })
    }

    fn named(&self, name: &str) -> Option<&Solver> {
        self.solvers.iter().find(|solver| solver.name == name)
    }

    pub fn ask(&self, name: &str, script: &str, expected: &Answer) -> Result<Reply, Error> {
        let Some(limits) = self.limits else { return Ok(Reply::NotRun) };
        let Some(solver) = self.named(name) else { return Ok(Reply::NotInstalled) };
        // A peer that checks the status may stop with an error, which would hide its disagreement.
        let script = script.replace(&format!("(set-info :status {expected})"), "");
        // Its own operators serve a peer better than the export's recursive functions.
        if !has_extensions(script.as_bytes()) {
            let record = measure(solver, &script, limits)?;
            if record.outcome != Outcome::Error {
                return Ok(Reply::of(&record, expected));
            }
        }
        Ok(match seqsolve::export(script.as_bytes()) {
            Ok(plain) => Reply::of(&measure(solver, &plain, limits)?, expected),
            Err(_) => Reply::Unanswered(Outcome::Error),
        })
    }

    /// What stands under the table.
    pub fn note(&self) -> String {
        let Some(limits) = self.limits else { return "The peers were not run.".into() };
        let version = |name| match self.named(name) {
            Some(solver) => format!("{name} is \"{}\"", solver.version),
            None => format!("{name} is not installed"),
        };
        format!(
            "{}. A peer has {} s for each problem, and its time includes the start of its process. \
             It gets what it cannot read as seqsolve --export prints it. Its time is shown only if \
             it gave the answer that seqcheck verified.",
            NAMES.map(version).join(", and "),
            limits.seconds
        )
    }
}

fn measure(solver: &Solver, script: &str, limits: Limits) -> Result<Record, Error> {
    const FILE: &str = "problem.smt2";
    let folder = tempfile::tempdir().map_err(Error::at(std::env::temp_dir()))?;
    files::write(folder.path(), FILE, script)?;
    let mut input = Input::read(FILE.into(), &folder.path().join(FILE))?;
    // The tables say how a peer gets each problem, so it gets this text and no other.
    (input.has_extensions, input.horn) = (false, None);
    solver.measure(&input, folder.path(), limits, 1)
}
