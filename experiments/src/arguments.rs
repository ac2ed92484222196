//! The command line. The only user of `structopt`.

use seqbench::fuzz::AnyTarget;
use std::path::PathBuf;
use std::time::Duration;
use structopt::StructOpt;
use structopt::clap::Shell;

const AFTER_HELP: &str = "\
EXIT STATUS:
    0  every answer is verified
    1  an answer is missing, unexpected or refused, or solvers disagree
    2  wrong usage, or a file that cannot be read, written or fetched";

/// The experiments of seqsolve. The checker audits every answer.
#[derive(StructOpt)]
#[structopt(name = "seqbench", after_help = AFTER_HELP)]
pub enum Command {
    /// Reproduces the paper's two benchmark suites, adds two beside z3 and cvc5, and writes their tables
    Paper(Paper),
    /// Solves polynomial equations over the naturals, encoded as word equations with register automata
    Hilbert(Hilbert),
    /// Runs backends, flag sets and other solvers side by side, and writes a report
    Compare(Compare),
    /// Gets public problems from their repositories with git, and prepares them for compare
    Fetch(Fetch),
    /// Measures time and memory on families of growing size, and writes their curves
    Scaling(Scaling),
    /// Tests the solver, the checker and their readers on generated input
    Fuzz(Fuzz),
    /// Prints completions for bash, zsh, fish, powershell or elvish
    Completions {
        #[structopt(value_name = "SHELL")]
        shell: Shell,
    },
}

#[derive(StructOpt)]
pub struct Compare {
    /// SMT-LIB files and folders. With none, the project's own problems
    #[structopt(value_name = "PATH")]
    pub paths: Vec<PathBuf>,
    /// seqsolve, no-simplify, a backend, a strategy, z3 or cvc5. With no solver given at all: seqsolve,z3,cvc5
    #[structopt(long, value_name = "NAME,...", require_delimiter = true)]
    pub solvers: Vec<String>,
    /// Adds seqsolve with these flags, as in --ours 'seeded=--seed 7'
    #[structopt(long, value_name = "NAME=FLAGS", number_of_values = 1, parse(try_from_str = pair))]
    pub ours: Vec<(String, String)>,
    /// Adds another solver, whose command gets the file as its last argument
    #[structopt(long, value_name = "NAME=COMMAND", number_of_values = 1, parse(try_from_str = pair))]
    pub peer: Vec<(String, String)>,
    /// The time for each run
    #[structopt(long, value_name = "SECONDS", default_value = "10", parse(try_from_str = seconds))]
    pub timeout: Duration,
    /// The resident memory for each run
    #[structopt(long, value_name = "MIB", default_value = "4096")]
    pub memory: u64,
    /// How many runs go on at once [default: the number of cores]
    #[structopt(long, value_name = "N", parse(try_from_str = size))]
    pub jobs: Option<usize>,
    /// Runs each solved file this often, and keeps the median
    #[structopt(long, value_name = "N", default_value = "1", parse(try_from_str = size))]
    pub repeat: usize,
    /// Takes every Nth file, from the Kth on
    #[structopt(long, value_name = "K/N", default_value = "1/1", parse(try_from_str = shard))]
    pub shard: (usize, usize),
    /// Has the peers check each of our models against the file's own text
    #[structopt(long, conflicts_with = "merge")]
    pub second_opinion: bool,
    /// Runs nothing, and reports on these folders of results together
    #[structopt(long, value_name = "FOLDER", conflicts_with = "paths")]
    pub merge: Vec<PathBuf>,
    /// The folder for the results. A run resumes from what is there
    #[structopt(long, value_name = "FOLDER", default_value = "comparison")]
    pub out: PathBuf,
}

#[derive(StructOpt)]
pub struct Fetch {
    /// Where the files go, as KIND/FAMILY/FILE. Those that are there are skipped
    #[structopt(value_name = "FOLDER", required_unless = "show")]
    pub folder: Option<PathBuf>,
    /// Only these families or kinds, as in --families horn,verus
    #[structopt(long, value_name = "NAME,...", require_delimiter = true)]
    pub families: Vec<String>,
    /// The URL or the local folder that holds each OWNER/REPOSITORY
    #[structopt(long, value_name = "BASE", default_value = "https://github.com/")]
    pub base: String,
    /// A list of files, in place of the shipped one
    #[structopt(long, value_name = "FILE")]
    pub list: Option<PathBuf>,
    /// Fetches nothing, and prints each family with its licence and credit
    #[structopt(long, conflicts_with = "folder")]
    pub show: bool,
}

#[derive(StructOpt)]
pub struct Scaling {
    /// The folder for the table and the plots [default: paper-artifacts, or in a checkout paper-artifacts/rerun]
    #[structopt(long, value_name = "FOLDER")]
    pub out: Option<PathBuf>,
    /// How many sizes of each family are run
    #[structopt(long, value_name = "N", default_value = "5", parse(try_from_str = size))]
    pub steps: usize,
    /// The time for each run
    #[structopt(long, value_name = "SECONDS", default_value = "60", parse(try_from_str = seconds))]
    pub timeout: Duration,
}

#[derive(StructOpt)]
pub struct Fuzz {
    /// problems, terms, forgeries, readers, scripts or horn; or sessions, a part of problems. With none, all in turn
    #[structopt(value_name = "TARGET")]
    pub targets: Vec<AnyTarget>,
    /// How many cases each target gets
    #[structopt(long, value_name = "N", default_value = "1000")]
    pub count: usize,
    /// The seed of the first case
    #[structopt(long, value_name = "N", default_value = "0")]
    pub seed: u64,
    /// The peers that also get the problems, terms and scripts, as in --peers z3,cvc5
    #[structopt(long, value_name = "NAME,...", require_delimiter = true)]
    pub peers: Vec<String>,
    /// Runs the target scripts on this command, such as an earlier release, in place of this build
    #[structopt(long, value_name = "PATH")]
    pub seqsolve: Option<PathBuf>,
    /// Tests nothing, and writes the scripts and some altered certificates there, for another checker
    #[structopt(long, value_name = "FOLDER", conflicts_with = "seqsolve")]
    pub emit: Option<PathBuf>,
    /// The time for each query
    #[structopt(long, value_name = "SECONDS", default_value = "0.05", parse(try_from_str = seconds))]
    pub timeout: Duration,
    /// How many cases run at once [default: the number of cores]
    #[structopt(long, value_name = "N", parse(try_from_str = size))]
    pub jobs: Option<usize>,
}

fn pair(text: &str) -> Result<(String, String), &'static str> {
    let pair = text.split_once('=').filter(|(name, _)| !name.is_empty());
    pair.map(|(name, rest)| (name.into(), rest.into())).ok_or("expected a name, then =")
}

fn shard(text: &str) -> Result<(usize, usize), &'static str> {
    let numbers =
        text.split_once('/').and_then(|(text, all)| Some((text.parse().ok()?, all.parse().ok()?)));
    numbers
        .filter(|&(number, all)| (1..=all).contains(&number))
        .ok_or("expected K/N, with K from 1 to N")
}

pub fn completions(shell: Shell) -> String {
    let mut text = Vec::new();
    Command::clap().gen_completions_to("seqbench", shell, &mut text);
    String::from_utf8_lossy(&text).into()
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
    /// The folder for the Markdown, CSV and LaTeX tables [default: paper-artifacts, or in a checkout paper-artifacts/rerun]
    #[structopt(long, value_name = "FOLDER")]
    pub out: Option<PathBuf>,

    /// Adds rows for these n, as in --sizes 9,16
    #[structopt(long, value_name = "N", use_delimiter = true, parse(try_from_str = size))]
    pub sizes: Vec<usize>,

    /// Also writes each problem into this folder, as SMT-LIB
    #[structopt(long, value_name = "FOLDER")]
    pub emit: Option<PathBuf>,

    /// The time for each cell
    #[structopt(long, value_name = "SECONDS", default_value = "10", parse(try_from_str = seconds))]
    pub timeout: Duration,

    /// The time that z3 and cvc5 get for each cell of the last two tables
    #[structopt(long, value_name = "SECONDS", default_value = "2", parse(try_from_str = seconds))]
    pub peer_timeout: Duration,

    /// Runs neither z3 nor cvc5, even if they are installed
    #[structopt(long)]
    pub no_peers: bool,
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
    match Command::from_args_safe().map_err(|error| (error.message.clone(), error.use_stderr()))? {
        Command::Fuzz(fuzz) if fuzz.seqsolve.is_some() && fuzz.targets != [AnyTarget::Scripts] => {
            Err(("seqbench: --seqsolve goes with the target scripts, and no other".into(), true))
        }
        command => Ok(command),
    }
}
