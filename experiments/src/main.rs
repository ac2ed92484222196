//! The `seqbench` command.

mod arguments;

use arguments::Command;
use seqbench::compare::{self, Limits, Solver};
use seqbench::hilbert::{self, Action};
use seqbench::{Error, files, fuzz, paper, scaling};
use seqsolve::{BackendChoice, Options};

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

fn run(command: Command) -> Result<bool, Error> {
    let mut options = Options::default();
    match command {
        Command::Hilbert(own) => {
            (options.timeout, options.backend) = (Some(own.timeout), BackendChoice::Register);
            let action = if own.emit {
                Action::Emit
            } else if own.dot {
                Action::Draw
            } else {
                Action::Solve
            };
            hilbert::run(&own.comparisons, action, &options)
        }
        Command::Completions { shell } => {
            files::print(&arguments::completions(shell)).map(|()| true)
        }
        Command::Compare(own) if !own.merge.is_empty() => compare::merge(&own.merge, &own.out),
        Command::Compare(own) if own.second_opinion => compare::run_with_second_opinion(plan(own)?),
        Command::Compare(own) => compare::run(plan(own)?),
        Command::Scaling(own) => scaling::run(
            &own.out,
            own.steps,
            Limits { seconds: own.timeout.as_secs_f64(), mebibytes: 4096 },
        ),
        Command::Fuzz(own) => run_fuzz(own),
        Command::Paper(own) => {
            options.timeout = Some(own.timeout);
            let plan = paper::Plan {
                options,
                sizes: &own.sizes,
                out: &own.out,
                emit: own.emit.as_deref(),
            };
            if own.no_peers {
                paper::run(&plan)
            } else {
                paper::run_with_peers(&plan, own.peer_timeout)
            }
        }
    }
}

fn run_fuzz(own: arguments::Fuzz) -> Result<bool, Error> {
    let plan = fuzz::Plan {
        count: own.count,
        seed: own.seed,
        peers: Solver::available(named(&own.peers)?)?,
        timeout: own.timeout,
        jobs: own.jobs.unwrap_or_else(files::cores),
    };
    match own.seqsolve {
        Some(program) => fuzz::run_scripts_on(&program, &plan),
        None => fuzz::run_any(&own.targets, &plan),
    }
}

fn named(names: &[String]) -> Result<Vec<Solver>, Error> {
    names.iter().map(|name| Solver::named(name)).collect()
}

fn plan(own: arguments::Compare) -> Result<compare::Plan, Error> {
    let mut solvers = named(&own.solvers)?;
    solvers.extend(own.ours.iter().map(|(name, flags)| Solver::new(name, flags, true)));
    solvers.extend(own.peer.iter().map(|(name, command)| Solver::new(name, command, false)));
    if solvers.is_empty() {
        solvers = named(&["seqsolve", "z3", "cvc5"].map(String::from))?;
    }
    let (limits, jobs) = (
        Limits { seconds: own.timeout.as_secs_f64(), mebibytes: own.memory },
        own.jobs.unwrap_or_else(files::cores),
    );
    Ok(compare::Plan {
        paths: own.paths,
        solvers,
        limits,
        jobs,
        repeats: own.repeat,
        shard: own.shard,
        out: own.out,
    })
}
