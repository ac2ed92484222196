//! The command line, read without a library.

use std::ffi::OsString;
use std::path::PathBuf;
use std::time::Duration;

pub const USAGE: &str = "usage: seqcheck [OPTIONS] (FILE CERT | FOLDER); --help lists the options";
const HELP: &str = "\
Checks the certificate CERT, written by `seqsolve --cert`, against the SMT-LIB script FILE.
It prints one line for each check-sat:

    verified sat | verified unsat | unanswered | rejected: step N (rule): reason

With a FOLDER, as `seqsolve --audit` fills it, it checks each X.smt2 against X.cert. It prints a
line for each pair, and the sums.

Options:
    --explain            adds the assertions as they were read, and the model or the lemmas
    --explain-all        adds every step too, and shortens nothing
    --json               prints the verdicts as one JSON object instead
    --elaborate OUT      writes CERT as a proof that stands alone, for seqaudit
    --timeout SECONDS    gives up after this time
    --memory MIB         gives up at this much memory [default: 4096]
    --completions SHELL  prints completions for bash, zsh or fish

Exit status:
    0  all verified
    1  something rejected
    2  usage, a file that cannot be read, or a limit passed
    3  nothing rejected, but something unanswered, or no check-sat at all";

const FLAGS: [&str; 9] = [
    "explain",
    "explain-all",
    "json",
    "elaborate",
    "timeout",
    "memory",
    "completions",
    "help",
    "version",
];

#[derive(Clone, Copy, PartialEq)]
pub enum Style {
    Plain,
    Explain,
    ExplainAll,
    Json,
}

pub struct Arguments {
    /// A script and its certificate, or a folder.
    pub paths: Vec<PathBuf>,
    pub style: Style,
    /// Where the elaborated form goes.
    pub elaborated: Option<PathBuf>,
    pub timeout: Option<Duration>,
    pub memory: u64,
}

/// Why there is nothing to check.
pub enum Stop {
    /// A text for standard output.
    Asked(String),
    Usage,
}

fn completions(shell: &str) -> Option<String> {
    let words = FLAGS.map(|flag| format!("--{flag}")).join(" ");
    Some(match shell {
        "bash" => format!("complete -o default -W '{words}' seqcheck\n"),
        "zsh" => format!("#compdef seqcheck\n_arguments {words} '*:file:_files'\n"),
        "fish" => FLAGS.map(|flag| format!("complete -c seqcheck -l {flag}\n")).concat(),
        _ => return None,
    })
}

pub fn parse(mut words: impl Iterator<Item = OsString>) -> Result<Arguments, Stop> {
    let (mut paths, mut style, mut timeout, mut memory) = (Vec::new(), Style::Plain, None, 4096);
    let mut elaborated = None;
    while let Some(word) = words.next() {
        let mut value = || words.next().and_then(|word| word.into_string().ok()).ok_or(Stop::Usage);
        match word.to_str().unwrap_or_default() {
            "--help" | "-h" => return Err(Stop::Asked(format!("{USAGE}\n\n{HELP}\n"))),
            "--version" | "-V" => {
                return Err(Stop::Asked(
                    concat!("seqcheck ", env!("CARGO_PKG_VERSION"), "\n").into(),
                ));
            }
            "--completions" => return Err(completions(&value()?).map_or(Stop::Usage, Stop::Asked)),
            "--explain" => style = Style::Explain,
            "--explain-all" => style = Style::ExplainAll,
            "--elaborate" => elaborated = Some(words.next().ok_or(Stop::Usage)?.into()),
            "--json" => style = Style::Json,
            "--timeout" => {
                let seconds = value()?
                    .parse()
                    .ok()
                    .and_then(|number| Duration::try_from_secs_f64(number).ok());
                timeout = Some(seconds.ok_or(Stop::Usage)?);
            }
            "--memory" => memory = value()?.parse().map_err(|_| Stop::Usage)?,
            "--" => paths.extend(words.by_ref().map(PathBuf::from)),
            flag if flag.starts_with("--") => return Err(Stop::Usage),
            _ => paths.push(word.into()),
        }
    }
    let is_folder = matches!(&paths[..], [only] if only.is_dir()) && elaborated.is_none();
    if paths.len() != 2 && !is_folder {
        return Err(Stop::Usage);
    }
    Ok(Arguments { paths, style, elaborated, timeout, memory })
}
