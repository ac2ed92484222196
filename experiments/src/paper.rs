//! The paper's two benchmark suites, beside its published times.

use crate::audit::{Verdict, audit};
use crate::families::Language::{self, Code, CodeLot, Ip};
use crate::families::{Question, Style, cell};
use crate::table::Table;
use crate::{Error, files, jobs};
use seqsolve::{Answer, Options};
use std::path::Path;

macro_rules! script {
    ($path:literal) => {
        include_str!(concat!("../problems/", $path, ".smt2"))
    };
}

/// Each program, its published seconds, the condition, and that condition's broken twin.
const PROGRAMS: [(&str, &str, &str, &str); 4] = [
    (
        "QuickSort keeps the elements",
        "1.1",
        script!("quantified/quicksort-members"),
        script!("quantified/quicksort-members-broken"),
    ),
    (
        "Dijkstra keeps one privilege",
        "0.6",
        script!("quantified/dijkstra"),
        script!("quantified/dijkstra-broken"),
    ),
    (
        "Bakery keeps its invariant",
        "2.5",
        script!("quantified/bakery-step"),
        script!("quantified/bakery-step-broken"),
    ),
    (
        "Bakery's invariant excludes",
        "in the above",
        script!("paper/bakery-exclusion"),
        script!("paper/bakery-exclusion-broken"),
    ),
];

const OUT: &str = "timeout";

/// For each question in turn, the published seconds of the SRA baseline and of the paper's tool.
const ROWS: [(Language, Language, [&str; 6]); 12] = [
    (Code(2), CodeLot(2), ["0.03", "0.65", "0.43", "0.10", "4.7", "0.10"]),
    (Code(3), CodeLot(3), ["0.58", "0.70", "10.73", "0.12", "36.90", "0.10"]),
    (Code(4), CodeLot(4), ["18.40", "0.77", "98.38", "0.14", OUT, "0.10"]),
    (Code(6), CodeLot(6), [OUT, "1.00", OUT, "0.12", OUT, "0.10"]),
    (CodeLot(2), Code(2), ["0.33", "0.30", "1.03", "0.13", "0.52", "0.76"]),
    (CodeLot(3), Code(3), ["14.04", "0.38", "20.44", "0.13", "10.52", "0.76"]),
    (CodeLot(4), Code(4), [OUT, "0.41", "0.43 (?)", "0.12", OUT, "0.82"]),
    (CodeLot(6), Code(6), [OUT, "0.62", "0.43 (?)", "0.12", OUT, "1.27"]),
    (Ip(2), Ip(3), ["0.11", "1.53", "0.63", "0.14", "2.43", "0.15"]),
    (Ip(3), Ip(4), ["1.83", "1.45", "4.66", "0.14", "28.60", "0.17"]),
    (Ip(4), Ip(6), ["30.33", "1.75", "80.03", "0.14", OUT, "0.17"]),
    (Ip(6), Ip(9), [OUT, "1.60", "0.43 (?)", "0.13", OUT, "0.17"]),
];

const PUBLISHED: &str = "Published times come from another machine: an AMD Ryzen 5 1600 under Windows 10, \
with a limit of 300 s. Those marked (?) repeat the first row's 0.43 s, though smaller instances took 20 to 98 s; \
they stand as published.";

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
    fn measure(&mut self, name: &str, script: &str, expected: &Answer) -> Result<String, Error> {
        self.bar.set_message(name.to_string());
        if let Some(folder) = self.plan.emit {
            let name = name.to_lowercase().replace(|c: char| !c.is_ascii_alphanumeric(), "-");
            files::write(folder, &format!("{name}.smt2"), script)?;
        }
        let (verdict, _) = audit(script, &self.plan.options, expected);
        self.is_clean &= matches!(verdict, Verdict::Verified(_));
        self.bar.inc(1);
        Ok(verdict.to_string())
    }

    fn programs(&mut self) -> Result<Table, Error> {
        let mut table =
            Table::new(&["condition", "published (s)", "ours, unsat (s)", "broken twin, sat (s)"]);
        for (name, published, condition, twin) in PROGRAMS {
            let proved = self.measure(name, condition, &Answer::Unsat)?;
            let broken = self.measure(&format!("{name} broken"), twin, &Answer::Sat)?;
            table.rows.push(vec![name.into(), published.into(), proved, broken]);
        }
        Ok(table)
    }

    fn cells(&mut self, rows: &[(Language, Language, [&str; 6])]) -> Result<Table, Error> {
        let mut table = Table::new(&[
            "L1",
            "L2",
            "question",
            "answer",
            "published SRA (s)",
            "our registers (s)",
            "published parametric (s)",
            "our parametric (s)",
        ]);
        for &(first, second, published) in rows {
            for (question, published) in Question::ALL.into_iter().zip(published.chunks(2)) {
                let name = format!("{question:?}").to_lowercase();
                let answer = cell(first, second, question, Style::Parameters).1.to_string();
                let mut row = vec![first.to_string(), second.to_string(), name.clone(), answer];
                for (style, published) in
                    [Style::Registers, Style::Parameters].into_iter().zip(published)
                {
                    let (script, expected) = cell(first, second, question, style);
                    let ours = self.measure(
                        &format!("{first} {second} {name} {style:?}"),
                        &script,
                        &expected,
                    )?;
                    row.extend([published.to_string(), ours]);
                }
                table.rows.push(row);
            }
        }
        Ok(table)
    }
}

/// Runs both suites, prints their tables and writes them. Tells whether all was verified.
pub fn run(plan: &Plan) -> Result<bool, Error> {
    let pairs = |&n: &usize| [(Code(n), CodeLot(n)), (CodeLot(n), Code(n)), (Ip(n), Ip(n + 1))];
    let more = plan.sizes.iter().flat_map(pairs).map(|(first, second)| (first, second, [""; 6]));
    let rows: Vec<_> = ROWS.into_iter().chain(more).collect();
    let mut run = Run { plan, bar: jobs::bar(2 * PROGRAMS.len() + 6 * rows.len()), is_clean: true };
    let tables = [("programs", run.programs()?), ("back-references", run.cells(&rows)?)];
    run.bar.finish_and_clear();
    let ours = format!(
        "Our times are from one run on {}. Each covers reading, solving and encoding the certificate \
         within one process. A time is shown only if seqcheck verified the expected answer.",
        files::machine()
    );
    for (name, table) in tables {
        files::print(&table.terminal())?;
        let page = format!("{}\n{ours}\n\n{PUBLISHED}\n", table.markdown());
        for (extension, text) in [("md", page), ("csv", table.csv()), ("tex", table.latex())] {
            files::write(plan.out, &format!("{name}.{extension}"), &text)?;
        }
    }
    files::print(&format!("{ours}\n{PUBLISHED}"))?;
    Ok(run.is_clean)
}
