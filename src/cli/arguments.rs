//! The command line. The only user of `structopt`.

use crate::ir::smtlib::{Reader, Sexp, changes_question, option_name, quote_string};
use crate::{BackendChoice, Dialect, Options, Strategy, strategy_named};
use std::ffi::OsString;
use std::path::PathBuf;
use std::time::{Duration, Instant};
use structopt::StructOpt;
use structopt::clap::{AppSettings, Shell};

const AFTER_HELP: &str = "\
EXAMPLE:
    seqsolve --cert proof.cert problem.smt2 && seqcheck problem.smt2 proof.cert

Z3'S AND CVC5'S FLAGS:
    -in  -smt2  -st  -model  -version  -memory:MIB  KEY=VALUE  --lang  --incremental
    -t:MILLISECONDS, --tlimit-per (for each query)  -T:SECONDS, --tlimit (in all); 0 is no limit

EXIT STATUS:
    0  ran to the end
    1  faulty input
    2  wrong usage, or a file that cannot be read or written";

/// An SMT solver for sequences over any element theory, with a certificate for every answer.
#[derive(StructOpt)]
#[structopt(name = "seqsolve", after_help = AFTER_HELP)]
#[structopt(setting = AppSettings::UnifiedHelpMessage, setting = AppSettings::AllArgsOverrideSelf)]
pub struct Arguments {
    /// An SMT-LIB 2.7 script. With none, - or -in, answers standard input command by command
    #[structopt(value_name = "FILE", parse(from_os_str))]
    file: Option<PathBuf>,

    /// Writes one certificate for every check-sat of the script, for seqcheck to verify
    #[structopt(long, value_name = "PATH", parse(from_os_str))]
    pub cert: Option<PathBuf>,

    /// Leaves the script and its certificate in this folder after each query, for `seqcheck FOLDER`
    #[structopt(long, value_name = "FOLDER", env = "SEQSOLVE_AUDIT", parse(from_os_str))]
    pub audit: Option<PathBuf>,

    /// Sets an option of SMT-LIB, z3 or cvc5, such as smt.mbqi=false. One that only tunes a search is ignored
    #[structopt(long = "option", value_name = "KEY=VALUE", number_of_values = 1, parse(try_from_str = assignment))]
    parameters: Vec<(String, String)>,

    /// auto, product, wordeq, register or index. A named one says unknown outside its fragment
    #[structopt(long, value_name = "NAME", default_value = "auto")]
    backend: BackendChoice,

    /// For word equations: mixed, or one of nielsen, recompression and pure-recompression alone
    #[structopt(long, value_name = "NAME", default_value = "mixed", parse(try_from_str = strategy_named))]
    strategy: Strategy,

    /// The time for each query; after it the answer is unknown, and the script goes on
    #[structopt(long, value_name = "SECONDS", parse(try_from_str = seconds))]
    timeout: Option<Duration>,

    /// The time for the whole script; after it every answer is unknown
    #[structopt(long, value_name = "SECONDS", parse(try_from_str = seconds))]
    total_timeout: Option<Duration>,

    /// The memory at which a query ends as unknown
    #[structopt(long, value_name = "MIB")]
    memory: Option<u64>,

    /// Skips the e-graph's rewriting
    #[structopt(long)]
    no_simplify: bool,

    /// Seeds the search
    #[structopt(long, value_name = "N", default_value = "0")]
    seed: u64,

    /// Says on standard error why each query got its answer, and on a terminal shows its progress
    #[structopt(long)]
    pub explain: bool,
    /// Prints a line of JSON statistics for each query on standard error
    #[structopt(long)]
    pub stats: bool,
    /// Prints the statistics at the end, as an SMT-LIB list
    #[structopt(long)]
    pub summary: bool,
    /// Prints the model after each sat
    #[structopt(long)]
    pub dump_models: bool,
    /// Prints the script in the SMT-LIB that z3 and cvc5 share, in place of solving it
    #[structopt(long, conflicts_with_all = &["dot", "cert"])]
    pub export: bool,
    /// Prints the script's machines for Graphviz, in place of its answers. Horn clauses are solved,
    /// to add the automata of their invariant
    #[structopt(long, conflicts_with = "cert")]
    pub dot: bool,
    /// Prints completions for bash, zsh, fish, powershell or elvish
    #[structopt(long, value_name = "SHELL")]
    completions: Option<Shell>,

    #[structopt(skip)]
    pub dialect: Dialect,
}

/// Why there is nothing to run.
pub enum Stop {
    /// Help or the version, for standard output.
    Asked(String),
    Usage(String),
}

fn seconds(text: &str) -> Result<Duration, &'static str> {
    let number = text.parse().ok().and_then(|number| Duration::try_from_secs_f64(number).ok());
    number.ok_or("expected a number of seconds")
}

fn assignment(text: &str) -> Result<(String, String), String> {
    let (key, value) = text.split_once('=').ok_or("expected KEY=VALUE")?;
    if !changes_question(&format!(":{key}")) {
        Options::default().set(key, value).map_err(|error| error.to_string())?;
    }
    Ok((key.into(), value.into()))
}

impl Arguments {
    pub fn parse(words: impl Iterator<Item = OsString>) -> Result<Self, Stop> {
        let mut words = words.peekable();
        let dialect = words.peek().map(super::aliases::dialect).unwrap_or_default();
        let words = super::aliases::translate(words, &dialect).map_err(Stop::Asked)?;
        let mut arguments = Self::from_iter_safe(words).map_err(|error| {
            if error.use_stderr() { Stop::Usage(error.message) } else { Stop::Asked(error.message) }
        })?;
        arguments.dialect = dialect;
        let is_box = |(key, value): &(String, String)| {
            option_name(key) == "opt.priority" && value.eq_ignore_ascii_case("box")
        };
        if arguments.cert.is_some() && arguments.parameters.iter().any(is_box) {
            let why =
                "seqsolve: with --cert, set :opt.priority in the script, where seqcheck reads it";
            return Err(Stop::Usage(why.into()));
        }
        let Some(shell) = arguments.completions else { return Ok(arguments) };
        let mut text = Vec::new();
        Self::clap().gen_completions_to("seqsolve", shell, &mut text);
        Err(Stop::Asked(String::from_utf8_lossy(&text).into()))
    }

    /// The script, unless it is standard input.
    pub fn file(&self) -> Option<&PathBuf> {
        self.file.as_ref().filter(|path| path.as_os_str() != "-")
    }

    pub fn options(&self) -> Options {
        let mut options = Options {
            backend: self.backend,
            strategy: self.strategy,
            timeout: self.timeout,
            deadline: self.total_timeout.and_then(|total| Instant::now().checked_add(total)),
            memory: self.memory,
            simplify: !self.no_simplify,
            seed: self.seed,
            explain: self.explain,
            dialect: self.dialect.clone(),
            keep_evidence: self.cert.is_some() || self.audit.is_some(),
            ..Options::default()
        };
        // Their values were tried when they were read.
        self.parameters.iter().for_each(|(key, value)| _ = options.set(key, value));
        options
    }

    /// The options that are not the solver's, as the commands that would set them.
    pub fn script_options(&self) -> Vec<Sexp> {
        let command = |(key, value): &(String, String)| {
            let key = format!(":{}", key.trim_start_matches(':'));
            let is_solvers =
                !changes_question(&key) && Options::default().set(&key, value) != Ok(false);
            let is_plain =
                value.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"._-".contains(&byte));
            let value =
                if is_plain { value.clone() } else { quote_string(value.chars().map(u32::from)) };
            let text = format!("(set-option {key} {value})");
            Reader::new(text.as_bytes()).next_command().ok()?.filter(|_| !is_solvers)
        };
        self.parameters.iter().filter_map(command).collect()
    }

    /// Whether each command is to be answered from the start.
    pub fn prints_success(&self) -> bool {
        let names = ["print-success", "smtlib2_compliant"];
        self.parameters.iter().any(|(key, value)| names.contains(&&**key) && value == "true")
    }

    /// Whether a client that expects another solver talks to us, and would take diagnostics for faults.
    pub fn has_foreign_client(&self) -> bool {
        self.dialect != Dialect::Seqsolve && self.file().is_none()
    }
}
