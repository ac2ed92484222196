//! Runs a script from a file or a pipe.

mod aliases;
mod arguments;
mod audit;
mod channels;
mod excerpt;
mod heap;
mod progress;
mod statistics;
mod supervisor;

use arguments::{Arguments, Stop};
use audit::Audit;
use channels::Channels;
use progress::Progress;
use seqsolve::ir::smtlib::{ParseError, Problem, Reader, Sexp};
use seqsolve::{Answer, Flow, Session};
use signal_hook::consts::TERM_SIGNALS;
use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};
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
    Channels::new().say(line)
}

fn complain(text: &str) {
    Channels::new().complain(text);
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
            Err(error) => Channels::new().say_error(&error.to_string()).map(|()| FAULTY_INPUT),
        };
    }
    // Freeing a large store takes time, and the process is about to end.
    let mut session = std::mem::ManuallyDrop::new(Session::new(options));
    session.exits_at_errors = arguments.file().is_some();
    if arguments.prints_success() {
        session.print_success();
    }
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
    let (mut status, mut out) = (DONE, Channels::new());
    let start_audit = |folder: &PathBuf| Audit::new(folder).map_err(broken(folder));
    let mut audit = arguments
        .audit
        .as_ref()
        .filter(|own| !own.as_os_str().is_empty())
        .map(start_audit)
        .transpose()?;
    loop {
        supervisor.enter(Phase::Waiting);
        let Some(command) = reader.next_command().transpose() else { break };
        let name = command.as_ref().ok().and_then(Sexp::command_name).unwrap_or_default();
        let (is_question, start) = (command.as_ref().is_ok_and(Sexp::is_question), Instant::now());
        let is_query = name.starts_with("check-sat");
        supervisor.enter(if is_query { Phase::Answering } else { Phase::Working });
        let outcome = command.and_then(|command| {
            let _progress = (arguments.explain && is_query)
                .then(|| Progress::start(command.place().line, session.solver.current_phase()));
            let flow = session.execute(&command)?;
            audit.iter_mut().for_each(|own| own.note(&command));
            Ok(flow)
        });
        supervisor.enter(Phase::Waiting);
        out.follow(session.channels())?;
        match outcome {
            Ok(Flow::Said(text)) => out.say(&text)?,
            Ok(Flow::Answered(answer)) => {
                if let Some(audit) = &mut audit {
                    supervisor.enter(Phase::Committing);
                    audit.save(&session.solver).map_err(broken(&audit.folder))?;
                }
                out.say(&answer.to_string())?;
                if arguments.dump_models && answer == Answer::Sat {
                    session.solver.model_text().map_or(Ok(()), |text| out.say(&text))?;
                }
                if arguments.stats {
                    out.complain(&statistics::line(&session.solver, &answer, start.elapsed()));
                }
                if arguments.explain {
                    // The script may have sent its diagnostics to standard output.
                    supervisor.excuse(|| session.explanation().inspect(|text| complain(text)));
                }
            }
            Ok(Flow::Exit(text)) => {
                text.map_or(Ok(()), |text| out.say(&text))?;
                break;
            }
            Ok(_) => {}
            Err(ParseError { problem: Problem::Io(cause), .. }) => {
                return Err(broken(source)(io::Error::other(cause)));
            }
            Err(error) => {
                let hint = session.hint(&error);
                out.say_error(&format!("{error}{hint}"))?;
                let line = reader.line_text(error.place.line).unwrap_or_default();
                out.complain(&excerpt::render(&error, &hint, &source.display().to_string(), &line));
                // A refused option, like a question, leaves the problem as it was.
                let is_question = is_question || matches!(error.problem, Problem::Unanswerable(_));
                status = if is_question { status } else { FAULTY_INPUT };
                if !is_question && session.exits_at_errors
                    || matches!(error.problem, Problem::TooLong(_))
                {
                    break;
                }
            }
        }
    }
    if arguments.summary {
        out.say(&session.statistics())?;
    }
    Ok(status)
}
