//! The `seqbench` command.

mod arguments;

use arguments::Command;
use seqbench::hilbert::{self, Action};
use seqbench::{Error, files, paper};
use seqsolve::{BackendChoice, Options};
use std::io::Write;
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
            // With standard error closed, the exit status is all that can be said.
            let _ = writeln!(std::io::stderr(), "{text}");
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
        Command::Paper(own) => {
            options.timeout = Some(own.timeout);
            paper::run(&paper::Plan {
                options,
                sizes: &own.sizes,
                out: &own.out,
                emit: own.emit.as_deref(),
            })
        }
    }
}
