//! The `seqcheck` command.

use seqcheck::{Verdict, check_script, decode};
use std::ffi::OsString;
use std::io::{self, Write};
use std::path::Path;
use std::process::ExitCode;

const USAGE: &str = "usage: seqcheck FILE CERT";
const HELP: &str = "\
Checks the certificate CERT, written by `seqsolve --cert`, against the SMT-LIB script FILE.

It prints one line for each check-sat:
  verified sat | verified unsat | unanswered | rejected: step N (rule): reason

Exit status:
  0  all verified
  1  something rejected
  2  usage, or a file that cannot be read
  3  nothing rejected, but something unanswered";

const REJECTED: u8 = 1;
const UNREADABLE: u8 = 2;
const UNANSWERED: u8 = 3;

fn main() -> ExitCode {
    let args: Vec<OsString> = std::env::args_os().skip(1).collect();
    let status = match &args[..] {
        [flag] if flag == "--help" || flag == "-h" => print(&format!("{USAGE}\n\n{HELP}\n")),
        [flag] if flag == "--version" || flag == "-V" => {
            print(concat!("seqcheck ", env!("CARGO_PKG_VERSION"), "\n"))
        }
        [script, certificate] => run(script.as_ref(), certificate.as_ref()),
        _ => Err(complain(USAGE, UNREADABLE)),
    };
    status.map_or_else(ExitCode::from, |()| ExitCode::SUCCESS)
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

fn run(script: &Path, certificate: &Path) -> Result<(), u8> {
    let read = |path| std::fs::read(path).map_err(|error| unreadable(path, &error));
    let (text, bytes) = (read(script)?, read(certificate)?);
    let decoded = decode(&bytes).map_err(|error| unreadable(certificate, &error))?;
    let report = check_script(&text, &decoded);
    print(&report.verdicts.iter().map(|verdict| format!("{verdict}\n")).collect::<String>())?;
    let fault = report.fault.map(|fault| unreadable(script, &fault));
    if report.verdicts.iter().any(|verdict| matches!(verdict, Verdict::Rejected(_))) {
        Err(REJECTED)
    } else if let Some(status) = fault {
        Err(status)
    } else if report.surplus > 0 {
        Err(complain("the certificate has more answers than the script has questions", REJECTED))
    } else if report.verdicts.contains(&Verdict::Unanswered) {
        Err(UNANSWERED)
    } else {
        Ok(())
    }
}
