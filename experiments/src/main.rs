//! The `seqbench` command.

mod arguments;

use arguments::Command;
use seqbench::compare::{self, Limits, Solver};
use seqbench::fetch::{FetchError, Selection};
use seqbench::hilbert::{self, Action};
use seqbench::{Error, files, fuzz, paper, scaling};
use seqsolve::{BackendChoice, Options};
use std::path::{Path, PathBuf};
use std::process::ExitCode;

fn main() -> ExitCode {
    let outcome = match arguments::parse() {
        Ok(command) => run(command).map_err(|error| format!("seqbench: {error}")),
        Err((text, true)) => Err(text),
        Err((text, false)) => files::print(&text).map(|()| true).map_err(|error| error.to_string()),
    };
    match outcome {
        Ok(is_clean) => ExitCode::from(u8::from(!is_clean)),
        Err(text) => {
            files::warn(&text);
            ExitCode::from(2)
        }
    }
}

/// Why a command failed.
#[derive(Debug, thiserror::Error)]
enum Failure {
    #[error(transparent)]
    Experiment(#[from] Error),
    #[error(transparent)]
    Fetch(#[from] FetchError),
}

fn run(command: Command) -> Result<bool, Failure> {
    let mut options = Options::default();
    let outcome = match command {
        Command::Hilbert(hilbert) => {
            (options.timeout, options.backend) = (Some(hilbert.timeout), BackendChoice::Register);
            let action = if hilbert.emit {
                Action::Emit
            } else if hilbert.dot {
                Action::Draw
            } else {
                Action::Solve
            };
            hilbert::run(&hilbert.comparisons, action, &options)
        }
        Command::Completions { shell } => {
            files::print(&arguments::completions(shell)).map(|()| true)
        }
        Command::Compare(compare) if !compare.merge.is_empty() => {
            compare::merge(&compare.merge, &compare.out)
        }
        Command::Compare(compare) if compare.second_opinion => {
            compare::run_with_second_opinion(plan(compare)?)
        }
        Command::Compare(compare) => compare::run(plan(compare)?),
        Command::Fetch(fetch) => Ok(run_fetch(fetch).map(|()| true)?),
        Command::Scaling(scaling) => scaling::run(
            &scaling.out.unwrap_or_else(artifacts),
            scaling.steps,
            Limits { seconds: scaling.timeout.as_secs_f64(), mebibytes: 4096 },
        ),
        Command::Fuzz(fuzz) => run_fuzz(fuzz),
        Command::Paper(paper) => {
            options.timeout = Some(paper.timeout);
            let plan = paper::Plan {
                options,
                sizes: &paper.sizes,
                out: &paper.out.unwrap_or_else(artifacts),
                emit: paper.emit.as_deref(),
            };
            if paper.no_peers {
                paper::run(&plan)
            } else {
                paper::run_with_peers(&plan, paper.peer_timeout)
            }
        }
    };
    Ok(outcome?)
}

/// The default folder for tables. A checkout's own have a README, and only `--out` replaces them.
fn artifacts() -> PathBuf {
    let folder = Path::new("paper-artifacts");
    if !folder.join("README.md").exists() {
        return folder.into();
    }
    files::warn(
        "the tables go to paper-artifacts/rerun; --out paper-artifacts replaces the shipped ones",
    );
    folder.join("rerun")
}

fn run_fetch(fetch: arguments::Fetch) -> Result<(), FetchError> {
    let selection = Selection::read(fetch.list.as_deref(), &fetch.families)?;
    match fetch.folder {
        Some(folder) if !fetch.show => selection.fetch(&fetch.base, &folder),
        _ => Ok(files::print(selection.table().terminal().trim_end())?),
    }
}

fn run_fuzz(fuzz: arguments::Fuzz) -> Result<bool, Error> {
    let plan = fuzz::Plan {
        count: fuzz.count,
        seed: fuzz.seed,
        peers: Solver::available(named(&fuzz.peers)?)?,
        timeout: fuzz.timeout,
        jobs: fuzz.jobs.unwrap_or_else(files::cores),
    };
    match (fuzz.seqsolve, fuzz.emit) {
        (Some(program), _) => fuzz::run_scripts_on(&program, &plan),
        (_, Some(folder)) => fuzz::emit(&fuzz.targets, &folder, &plan).map(|()| true),
        _ => fuzz::run_any(&fuzz.targets, &plan),
    }
}

fn named(names: &[String]) -> Result<Vec<Solver>, Error> {
    names.iter().map(|name| Solver::named(name)).collect()
}

fn plan(compare: arguments::Compare) -> Result<compare::Plan, Error> {
    let mut solvers = named(&compare.solvers)?;
    solvers.extend(compare.ours.iter().map(|(name, flags)| Solver::new(name, flags, true)));
    solvers.extend(compare.peer.iter().map(|(name, command)| Solver::new(name, command, false)));
    if solvers.is_empty() {
        solvers = named(&["seqsolve", "z3", "cvc5"].map(String::from))?;
    }
    let (limits, jobs) = (
        Limits { seconds: compare.timeout.as_secs_f64(), mebibytes: compare.memory },
        compare.jobs.unwrap_or_else(files::cores),
    );
    Ok(compare::Plan {
        paths: compare.paths,
        solvers,
        limits,
        jobs,
        repeats: compare.repeat,
        shard: compare.shard,
        out: compare.out,
    })
}
