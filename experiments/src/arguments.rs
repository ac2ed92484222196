//! The command line. The only user of `structopt`.

use std::path::PathBuf;
use std::time::Duration;
use structopt::StructOpt;

const AFTER_HELP: &str = "\
EXIT STATUS:
    0  every answer is verified
    1  an answer is missing, unexpected or refused
    2  wrong usage, or a file that cannot be read or written";

/// The experiments of seqsolve. The checker audits every answer.
#[derive(StructOpt)]
#[structopt(name = "seqbench", after_help = AFTER_HELP)]
pub enum Command {
    /// Reproduces the paper's two benchmark suites, and writes their tables
    Paper(Paper),
    /// Solves polynomial equations over the naturals, encoded as word equations with register automata
    Hilbert(Hilbert),
}

#[derive(StructOpt)]
pub struct Hilbert {
    /// Equations and inequalities, as in 'x^2 + y^2 = z^2' 'x > 0'
    #[structopt(value_name = "COMPARISON", required = true)]
    pub comparisons: Vec<String>,

    /// Prints the encoding as SMT-LIB, in place of solving it
    #[structopt(long, conflicts_with = "dot")]
    pub emit: bool,

    /// Prints the encoding's automata for Graphviz, in place of solving it
    #[structopt(long)]
    pub dot: bool,

    /// The time after which the answer is unknown
    #[structopt(long, value_name = "SECONDS", default_value = "60", parse(try_from_str = seconds))]
    pub timeout: Duration,
}

#[derive(StructOpt)]
pub struct Paper {
    /// The folder for the Markdown, CSV and LaTeX tables
    #[structopt(long, value_name = "FOLDER", default_value = "paper-artifacts")]
    pub out: PathBuf,

    /// Adds rows for these n, as in --sizes 9,16
    #[structopt(long, value_name = "N", use_delimiter = true, parse(try_from_str = size))]
    pub sizes: Vec<usize>,

    /// Also writes each problem into this folder, as SMT-LIB
    #[structopt(long, value_name = "FOLDER")]
    pub emit: Option<PathBuf>,

    /// The time for each cell
    #[structopt(long, value_name = "SECONDS", default_value = "10", parse(try_from_str = seconds))]
    pub timeout: Duration,
}

fn seconds(text: &str) -> Result<Duration, &'static str> {
    let number = text.parse().ok().and_then(|number| Duration::try_from_secs_f64(number).ok());
    number.ok_or("expected a number of seconds")
}

fn size(text: &str) -> Result<usize, &'static str> {
    text.parse()
        .ok()
        .filter(|n| (1..=100_000).contains(n))
        .ok_or("expected a number from 1 to 100000")
}

/// Gives the command, or else the text to show and whether that is an error.
pub fn parse() -> Result<Command, (String, bool)> {
    Command::from_args_safe().map_err(|error| (error.message.clone(), error.use_stderr()))
}
