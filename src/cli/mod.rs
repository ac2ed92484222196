//! Runs a script from a file or a pipe.

mod arguments;
mod excerpt;
mod heap;
mod statistics;
mod supervisor;

use arguments::{Arguments, Stop};
use seqsolve::ir::smtlib::{ParseError, Problem, Reader, Sexp, quote_string};
use seqsolve::{Flow, Session};
use signal_hook::consts::TERM_SIGNALS;
use std::fs::File;
use std::io::{self, Read, Write};
use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::Instant;
use supervisor::{Phase, Supervisor};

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
    io::stdout()
        .write_all(format!("{line}\n").as_bytes())
        .map_err(broken("standard output".as_ref()))
}

fn complain(text: &str) {
    // With standard error closed, the exit status is all that can be said.
    let _ = writeln!(io::stderr(), "{text}");
}

fn say_error(message: &str) -> Result<(), Broken> {
    say(&format!("(error {})", quote_string(message.chars().map(u32::from))))
}

fn run(arguments: &Arguments) -> Result<u8, Broken> {
    let options = arguments.options();
    let size = arguments.file().and_then(|path| path.metadata().ok()).map_or(0, |own| own.len());
    heap::prepare(options.memory.is_some(), size);
    let supervisor = Supervisor::start(&options);
    let source = arguments.file().map_or("standard input".as_ref(), |path| path.as_path());
    let mut input: Box<dyn Read> = match arguments.file() {
        Some(path) => Box::new(File::open(path).map_err(broken(path))?),
        None => Box::new(io::stdin().lock()),
    };
    if arguments.export || arguments.dot {
        let mut text = Vec::new();
        input.read_to_end(&mut text).map_err(broken(source))?;
        supervisor.enter(Phase::Working);
        return match if arguments.export { seqsolve::export(&text) } else { seqsolve::draw(&text) }
        {
            Ok(translated) => say(&translated).map(|()| DONE),
            Err(error) => say_error(&error.to_string()).map(|()| FAULTY_INPUT),
        };
    }
    // Freeing a large store takes time, and the process is about to end.
    let mut session = std::mem::ManuallyDrop::new(Session::new(options));
    let status = converse(&mut session, Reader::new(input), source, arguments, &supervisor)?;
    if let Some(path) = &arguments.cert {
        supervisor.enter(Phase::Working);
        let bytes = session.solver.certificate_bytes();
        supervisor.enter(Phase::Committing);
        commit(&bytes, path).map_err(broken(path))?;
    }
    Ok(status)
}

/// Writes a file. A signal would leave its draft behind, so the write is finished or undone first.
fn commit(bytes: &[u8], path: &Path) -> io::Result<()> {
    if path.metadata().is_ok_and(|file| !file.is_file()) {
        return seqsolve::write_whole(bytes, path);
    }
    let mut signals = TERM_SIGNALS.to_vec();
    #[cfg(unix)]
    signals.extend([signal_hook::consts::SIGXFSZ, signal_hook::consts::SIGHUP]);
    for signal in signals {
        signal_hook::flag::register(signal, Arc::new(AtomicBool::new(false)))?;
    }
    seqsolve::write_whole(bytes, path)
}

fn converse(
    session: &mut Session,
    mut reader: Reader<impl Read>,
    source: &Path,
    arguments: &Arguments,
    supervisor: &Supervisor,
) -> Result<u8, Broken> {
    let mut status = DONE;
    loop {
        supervisor.enter(Phase::Waiting);
        let Some(command) = reader.next_command().transpose() else { return Ok(status) };
        let is_named = |start| {
            command
                .as_ref()
                .ok()
                .and_then(Sexp::command_name)
                .is_some_and(|name| name.starts_with(start))
        };
        let (is_question, start) = (is_named("get-"), Instant::now());
        supervisor.enter(if is_named("check-sat") { Phase::Answering } else { Phase::Working });
        let outcome = command.and_then(|command| session.execute(&command));
        supervisor.enter(Phase::Waiting);
        match outcome {
            Ok(Flow::Said(text)) => say(&text)?,
            Ok(Flow::Answered(answer)) => {
                say(&answer.to_string())?;
                if arguments.stats {
                    complain(&statistics::line(&session.solver, &answer, start.elapsed()));
                }
            }
            Ok(Flow::Exit(text)) => return text.map_or(Ok(()), |text| say(&text)).map(|()| status),
            Ok(_) => {}
            Err(ParseError { problem: Problem::Io(cause), .. }) => {
                return Err(broken(source)(io::Error::other(cause)));
            }
            Err(error) => {
                let hint = session
                    .suggest(&error)
                    .map_or(String::new(), |name| format!("; did you mean {name}?"));
                say_error(&format!("{error}{hint}"))?;
                let line = reader.line_text(error.place.line).unwrap_or_default();
                complain(&excerpt::render(&error, &hint, &source.display().to_string(), &line));
                status = if is_question { status } else { FAULTY_INPUT };
                if !is_question && arguments.file().is_some()
                    || matches!(error.problem, Problem::TooLong(_))
                {
                    return Ok(status);
                }
            }
        }
    }
}
