//! The paper's two benchmark suites beside its published times, a third that it could not state,
//! and its programs without their invariants.

/// The text of a file under `problems/`.
macro_rules! script {
    ($path:expr) => {
        const { $crate::paper::problem(concat!("problems/", $path, ".smt2")) }
    };
}

mod beyond;
mod horn;
mod peers;
mod programs;
mod references;

use crate::audit::{Verdict, audit};
use crate::table::Table;
use crate::{Error, files, jobs};
use peers::Peers;
use seqsolve::{Answer, Options};
use std::path::Path;
use std::time::Duration;

const PUBLISHED: &str = "Published times come from another machine: an AMD Ryzen 5 1600 under Windows 10, \
with a limit of 300 s. Those marked (?) repeat the first row's 0.43 s, though smaller instances took 20 to 98 s; \
they stand as published.";

/// It runs as the crate is compiled, so a wrong path fails the build.
const fn problem(path: &str) -> &'static str {
    let mut index = 0;
    while !crate::PROBLEMS[index].0.as_bytes().eq_ignore_ascii_case(path.as_bytes()) {
        index += 1;
    }
    crate::PROBLEMS[index].1
}

/// What to run.
pub struct Plan<'a> {
    /// The solver's options, with the limit for each cell.
    pub options: Options,
    /// More values of `n`, for all three families.
    pub sizes: &'a [usize],
    /// The folder for the tables.
    pub out: &'a Path,
    /// A folder for the generated scripts.
    pub emit: Option<&'a Path>,
}

struct Run<'a> {
    plan: &'a Plan<'a>,
    bar: indicatif::ProgressBar,
    is_clean: bool,
}

impl Run<'_> {
    fn measure(&mut self, name: &str, script: &str, expected: &Answer) -> Result<Verdict, Error> {
        self.bar.set_message(name.to_string());
        if let Some(folder) = self.plan.emit {
            let name = name.to_lowercase().replace(|c: char| !c.is_ascii_alphanumeric(), "-");
            files::write(folder, &format!("{name}.smt2"), script)?;
        }
        let (verdict, _) = audit(script, &self.plan.options, expected);
        self.is_clean &= matches!(verdict, Verdict::Verified(_));
        self.bar.inc(1);
        Ok(verdict)
    }

    /// Measures a condition, which must be `unsat`, and its broken twin, which must be `sat`.
    fn pair(&mut self, name: &str, [condition, twin]: [&str; 2]) -> Result<[Verdict; 2], Error> {
        Ok([
            self.measure(name, condition, &Answer::Unsat)?,
            self.measure(&format!("{name} broken"), twin, &Answer::Sat)?,
        ])
    }
}

/// Runs the four suites, prints their tables and writes them. Tells whether all was verified.
pub fn run(plan: &Plan) -> Result<bool, Error> {
    run_beside(plan, &Peers::none())
}

/// As [`run`]. Where installed, z3 and cvc5 get this time for each problem of the third suite, and
/// z3 for each of the fourth. Neither may disagree.
pub fn run_with_peers(plan: &Plan, timeout: Duration) -> Result<bool, Error> {
    run_beside(plan, &Peers::find(timeout)?)
}

fn run_beside(plan: &Plan, peers: &Peers) -> Result<bool, Error> {
    let rows = references::rows(plan.sizes);
    let steps = programs::PROBLEMS
        + references::PROBLEMS_PER_ROW * rows.len()
        + beyond::PROBLEMS
        + horn::PROBLEMS;
    let mut run = Run { plan, bar: jobs::bar(steps), is_clean: true };
    let (of_programs, of_peers) = (format!("{PUBLISHED} {}", programs::NOTE), peers.note());
    let of_horn = format!("{} {of_peers}", horn::NOTE);
    let tables = [
        ("programs", programs::table(&mut run)?, of_programs.as_str()),
        ("back-references", references::table(&mut run, &rows)?, PUBLISHED),
        ("beyond", beyond::table(&mut run, peers)?, of_peers.as_str()),
        ("horn", horn::table(&mut run, peers)?, of_horn.as_str()),
    ];
    run.bar.finish_and_clear();
    let ours = format!(
        "Our times are from one run on {}. Each covers reading, solving and encoding the certificate \
         within one process. A time is shown only if seqcheck verified the expected answer.",
        files::machine()
    );
    for (name, table, note) in tables {
        publish(plan.out, name, &table, &format!("{ours}\n\n{note}"))?;
    }
    files::print(&format!("{ours}\n{of_programs}\n{of_horn}"))?;
    Ok(run.is_clean)
}

fn publish(folder: &Path, name: &str, table: &Table, notes: &str) -> Result<(), Error> {
    files::print(&table.terminal())?;
    let page = format!("{}\n{notes}\n", table.markdown());
    for (extension, text) in [("md", page), ("csv", table.csv()), ("tex", table.latex())] {
        files::write(folder, &format!("{name}.{extension}"), &text)?;
    }
    Ok(())
}
