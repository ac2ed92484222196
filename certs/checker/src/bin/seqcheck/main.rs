//! The `seqcheck` command.

mod arguments;
#[cfg(feature = "extras")]
mod reports;

use arguments::{Arguments, Style};
use seqcheck::{Checked, Report, Verdict, check_answers, decode_answers};
use seqsolve_ir::smtlib::Problem;
use std::io::{self, Write};
use std::path::Path;
use std::process::ExitCode;
use std::time::{Duration, Instant};

const REJECTED: u8 = 1;
const UNREADABLE: u8 = 2;
const UNANSWERED: u8 = 3;

fn main() -> ExitCode {
    command(std::env::args_os().collect()).into()
}

/// Gives the exit status. The Python package installs this too.
pub(crate) fn command(words: Vec<std::ffi::OsString>) -> u8 {
    let status = match arguments::parse(words.into_iter().skip(1)) {
        Ok(arguments) => run(&arguments),
        Err(arguments::Stop::Asked(text)) => print(&text),
        Err(arguments::Stop::Usage) => Err(complain(arguments::USAGE, UNREADABLE)),
    };
    status.err().unwrap_or(0)
}

fn complain(message: &str, status: u8) -> u8 {
    // With standard error closed, the status is all that can be said.
    let _ = writeln!(io::stderr(), "seqcheck: {message}");
    status
}

fn unreadable(path: &Path, error: &dyn std::error::Error) -> u8 {
    complain(&format!("{}: {error}", path.display()), UNREADABLE)
}

fn print(text: &str) -> Result<(), u8> {
    let written = io::stdout().write_all(text.as_bytes());
    written.map_err(|error| unreadable("standard output".as_ref(), &error))
}

/// Ends the process at a limit. A short certificate can ask for much work.
fn watch(timeout: Option<Duration>, mebibytes: u64) {
    let start = Instant::now();
    let passed = loop {
        std::thread::sleep(Duration::from_millis(10));
        if timeout.is_some_and(|timeout| start.elapsed() > timeout) {
            break "--timeout".into();
        }
        if memory_stats::memory_stats()
            .is_some_and(|used| used.physical_mem as u64 >> 20 > mebibytes)
        {
            break format!("--memory {mebibytes}");
        }
    };
    std::process::exit(
        complain(
            &format!("nothing is verified: checking passed the limit of {passed}"),
            UNREADABLE,
        )
        .into(),
    );
}

fn run(arguments: &Arguments) -> Result<(), u8> {
    let &Arguments { ref paths, style, ref elaborated, timeout, memory } = arguments;
    let watcher = std::thread::Builder::new().spawn(move || watch(timeout, memory));
    watcher.map_err(|error| complain(&format!("cannot watch the limits: {error}"), UNREADABLE))?;
    let ([script, certificate], Style::Plain, None) = (&paths[..], style, elaborated) else {
        #[cfg(feature = "extras")]
        return reports::run(paths, style, elaborated.as_deref());
        #[cfg(not(feature = "extras"))]
        return Err(complain(
            "this build has no --explain, --json, --elaborate or FOLDER",
            UNREADABLE,
        ));
    };
    let report = check(script, certificate, style, |_| {})?;
    print(&report.verdicts.iter().map(|verdict| format!("{verdict}\n")).collect::<String>())?;
    status(script, &report)
}

/// Shows each query to the observer. Except for JSON, it says on standard error which optima are verified.
fn check(
    script: &Path,
    certificate: &Path,
    style: Style,
    mut observer: impl FnMut(Checked) + Send,
) -> Result<Report, u8> {
    let read = |path: &Path| std::fs::read(path).map_err(|error| unreadable(path, &error));
    let (text, bytes) = (read(script)?, read(certificate)?);
    let written = decode_answers(&bytes).map_err(|error| unreadable(certificate, &error))?;
    let mut query = 0;
    let explains = matches!(style, Style::Explain | Style::ExplainAll);
    Ok(check_answers(&text, written, explains, &mut |checked| {
        query += 1;
        if let Some(is_optimal) = checked.is_optimal.filter(|_| style != Style::Json) {
            let verdict = if is_optimal { "verified" } else { "not proved" };
            complain(
                &format!("{}: the optimum of query {query} is {verdict}", script.display()),
                0,
            );
        }
        observer(checked);
    }))
}

/// The commands of an audited client that the solver refused.
fn refusals(report: &Report) -> &[String] {
    match report.fault.as_ref().map(|fault| &fault.problem) {
        Some(Problem::Refused(commands)) => commands,
        _ => &[],
    }
}

fn status(script: &Path, report: &Report) -> Result<(), u8> {
    let mut fault = report.fault.as_ref().map(|fault| unreadable(script, fault));
    for text in refusals(report) {
        let text: String = text.chars().map(|c| if c.is_control() { ' ' } else { c }).collect();
        fault = Some(complain(&format!("{}: refused: {text}", script.display()), REJECTED));
    }
    if report.verdicts.iter().any(|verdict| matches!(verdict, Verdict::Rejected(_))) {
        Err(REJECTED)
    } else if let Some(status) = fault {
        Err(status)
    } else if report.surplus > 0 {
        Err(complain("the certificate has more answers than the script has questions", REJECTED))
    } else if report.verdicts.is_empty() {
        Err(complain("nothing is verified: the script has no check-sat", UNANSWERED))
    } else if report.verdicts.contains(&Verdict::Unanswered) {
        Err(UNANSWERED)
    } else {
        Ok(())
    }
}
