//! Runs a script from a file or a pipe.

mod arguments;
mod excerpt;

use arguments::{Arguments, Stop};
use seqsolve::ir::smtlib::{ParseError, Problem, Reader, quote_string};
use seqsolve::{Answer, Flow, Session, Solver};
use std::fs::File;
use std::io::{self, BufRead, BufReader, Write};
use std::path::Path;
use std::time::{Duration, Instant};

const DONE: u8 = 0;
const FAULTY_INPUT: u8 = 1;
const USAGE_OR_IO: u8 = 2;

/// A file or stream that failed.
#[derive(Debug, thiserror::Error)]
#[error("{0}: {1}")]
struct Broken(String, io::Error);

fn broken(path: &Path) -> impl FnOnce(io::Error) -> Broken {
    move |error| Broken(path.display().to_string(), error)
}

/// Gives the exit status.
pub fn main() -> u8 {
    let outcome = match Arguments::parse(std::env::args_os()) {
        Ok(arguments) => seqsolve::ir::with_deep_stack(|| run(&arguments)),
        // The library prints the version itself, and leaves out the line's end.
        Err(Stop::Asked(text)) => say(&text).map(|()| DONE),
        Err(Stop::Usage(text)) => {
            complain(&text);
            Ok(USAGE_OR_IO)
        }
    };
    outcome.unwrap_or_else(|error| {
        complain(&format!("seqsolve: {error}"));
        USAGE_OR_IO
    })
}

fn say(line: &str) -> Result<(), Broken> {
    writeln!(io::stdout(), "{line}").map_err(broken("standard output".as_ref()))
}

fn complain(text: &str) {
    // With standard error closed, the exit status is all that can be said.
    let _ = writeln!(io::stderr(), "{text}");
}

fn run(arguments: &Arguments) -> Result<u8, Broken> {
    let mut session = Session::new(arguments.options());
    let status = match arguments.file() {
        Some(path) => {
            let file = File::open(path).map_err(broken(path))?;
            converse(&mut session, BufReader::new(file), arguments)?
        }
        None => converse(&mut session, io::stdin().lock(), arguments)?,
    };
    if let Some(path) = &arguments.cert {
        seqsolve::write_certificate(&session.solver.certificate(), path).map_err(broken(path))?;
    }
    // Freeing a large store takes time, and the process is about to end.
    std::mem::forget(session);
    Ok(status)
}

fn converse(
    session: &mut Session,
    input: impl BufRead,
    arguments: &Arguments,
) -> Result<u8, Broken> {
    let source =
        arguments.file().map_or("standard input".into(), |path| path.display().to_string());
    let (mut reader, mut status) = (Reader::new(input), DONE);
    loop {
        let (outcome, is_question, start) = match reader.next_command() {
            Ok(None) => return Ok(status),
            Ok(Some(command)) => {
                let is_question =
                    command.command_name().is_some_and(|name| name.starts_with("get-"));
                let start = Instant::now();
                (session.execute(&command), is_question, start)
            }
            Err(error) => (Err(error), false, Instant::now()),
        };
        match outcome {
            Ok(Flow::Said(text)) => say(&text)?,
            Ok(Flow::Answered(answer)) => {
                say(&answer.to_string())?;
                if arguments.stats {
                    complain(&statistics(&session.solver, &answer, start.elapsed()));
                }
            }
            Ok(Flow::Exit(text)) => return text.map_or(Ok(()), |text| say(&text)).map(|()| status),
            Ok(_) => {}
            Err(ParseError { problem: Problem::Io(cause), .. }) => {
                return Err(Broken(source, io::Error::other(cause)));
            }
            Err(error) => {
                say(&format!(
                    "(error {})",
                    quote_string(error.to_string().chars().map(u32::from))
                ))?;
                let line = reader.line_text(error.place.line).unwrap_or_default();
                complain(&excerpt::render(&error, &source, &line));
                if !is_question {
                    status = FAULTY_INPUT;
                    if arguments.file().is_some() {
                        return Ok(status);
                    }
                }
            }
        }
    }
}

fn statistics(solver: &Solver, answer: &Answer, time: Duration) -> String {
    let mut fields = serde_json::Map::new();
    fields.insert("answer".into(), answer.to_string().into());
    if let Answer::Unknown(why) = answer {
        fields.insert("reason".into(), why.to_string().into());
    }
    fields.insert("fragment".into(), solver.fragment().to_string().into());
    fields.insert(
        "backends".into(),
        Vec::from_iter(solver.statistics().backends.iter().copied()).into(),
    );
    fields.insert("seconds".into(), time.as_secs_f64().into());
    fields.extend(
        solver.statistics().counts.iter().map(|(&name, &count)| (name.into(), count.into())),
    );
    serde_json::Value::from(fields).to_string()
}
