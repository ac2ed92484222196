//! The tables of a comparison.

use super::log::{Outcome, Record, Results};
use super::{labels, page};
use crate::opinion::Opinion;
use crate::table::Table;
use crate::{Error, files};
use std::collections::BTreeMap;
use std::path::Path;

pub(super) const BEST: &str = "virtual best";

/// The records of one file, by solver.
pub(super) type Row = BTreeMap<String, Record>;

/// The solver's record if it solved the file. The virtual best is whichever was quickest.
pub(super) fn solved<'a>(row: &'a Row, solver: &str) -> Option<&'a Record> {
    let fitting = row.values().filter(|record| {
        record.outcome == Outcome::Solved && (solver == BEST || record.solver == solver)
    });
    fitting.min_by(|this, that| this.seconds.total_cmp(&that.seconds))
}

/// Whether the file is of a kind that the solver cannot do, so that it was not run.
pub(super) fn is_unsupported(row: &Row, solver: &str) -> bool {
    row.get(solver).is_some_and(|record| record.outcome == Outcome::Unsupported)
}

pub(super) fn was_run(row: &Row, solver: &str) -> bool {
    row.contains_key(solver) && !is_unsupported(row, solver)
}

impl Results {
    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.solvers.iter().map(|solver| solver.name.as_str())
    }

    pub fn timeout(&self) -> f64 {
        self.limits.map_or(0.0, |limit| limit.seconds)
    }

    /// Disagreements, and our crashes, refused certificates and refuted models.
    fn alarms(&self) -> Vec<String> {
        let mut alarms = Vec::new();
        for (file, row) in &self.records {
            let mut opinions: Vec<_> =
                row.values().map(|record| (record.solver.as_str(), &record.answers)).collect();
            opinions.extend(row.values().next().map(|record| {
                (if record.is_labelled { labels::FILE } else { "its :status" }, &record.expected)
            }));
            for query in 0..opinions.iter().map(|opinion| opinion.1.len()).max().unwrap_or(0) {
                let who = |answer: &str| {
                    opinions
                        .iter()
                        .filter(|opinion| opinion.1.get(query).is_some_and(|text| text == answer))
                        .map(|opinion| opinion.0)
                        .collect::<Vec<_>>()
                        .join(", ")
                };
                let (sat, unsat) = (who("sat"), who("unsat"));
                if !sat.is_empty() && !unsat.is_empty() {
                    alarms.push(format!(
                        "DISAGREEMENT on {file:?}, query {}: sat by {sat}; unsat by {unsat}",
                        query + 1
                    ));
                }
            }
            let is_ours = |name: &str| {
                self.solvers.iter().any(|solver| solver.is_ours && solver.name == name)
            };
            let faults = row.values().filter(|record| {
                is_ours(&record.solver)
                    && matches!(record.outcome, Outcome::Crash | Outcome::Rejected)
            });
            alarms.extend(faults.map(|record| {
                format!(
                    "{} on {file:?}: {}",
                    record.outcome.to_string().to_uppercase(),
                    record.solver
                )
            }));
        }
        let refuted = self.opinions().filter(|opinion| opinion.2 == Opinion::Refuted);
        alarms.extend(refuted.map(|(record, query, _)| {
            format!("REFUTED MODEL on {:?}, query {}: {}", record.file, query + 1, record.solver)
        }));
        alarms
    }

    /// Each second opinion, with its run and its query.
    fn opinions(&self) -> impl Iterator<Item = (&Record, usize, Opinion)> {
        self.records.values().flat_map(Row::values).flat_map(|record| {
            record.opinions.iter().flatten().map(move |&(query, opinion)| (record, query, opinion))
        })
    }

    /// A sentence on the second opinions, if there are any.
    fn opinion_counts(&self) -> Option<String> {
        let [confirmed, refuted, open] = [Opinion::Confirmed, Opinion::Refuted, Opinion::Open]
            .map(|kind| self.opinions().filter(|opinion| opinion.2 == kind).count());
        (confirmed + refuted + open > 0).then(|| {
            format!(" Second opinions on our models: {confirmed} confirmed, {refuted} refuted, {open} open.")
        })
    }

    fn summary(&self) -> Table {
        let mut table = Table::new(&[
            "solver",
            "solved",
            "files",
            "PAR-2 (s)",
            "solving (s)",
            "checking (s)",
            "certificates (KiB)",
            "median memory (MiB)",
            "peak memory (MiB)",
            "version",
        ]);
        let all = self.solvers.iter().map(|solver| (solver.name.as_str(), solver.version.as_str()));
        for (name, version) in all.chain([(BEST, "")]) {
            let files =
                self.records.values().filter(|row| name == BEST || was_run(row, name)).count();
            let done: Vec<&Record> =
                self.records.values().filter_map(|row| solved(row, name)).collect();
            let total = |field: fn(&Record) -> Option<f64>| {
                done.iter().map(|&record| field(record)).sum::<Option<f64>>().map(f64::abs)
            };
            let solving = total(|record| Some(record.seconds)).unwrap_or(0.0);
            let par2 = (solving + 2.0 * self.timeout() * (files - done.len()) as f64)
                / files.max(1) as f64;
            let mut memory: Vec<f64> =
                done.iter().map(|record| record.kibibytes as f64 / 1024.0).collect();
            memory.sort_by(f64::total_cmp);
            table.rows.push(vec![
                name.into(),
                done.len().to_string(),
                files.to_string(),
                number((files > 0).then_some(par2), 3),
                number(Some(solving), 3),
                number(total(|record| record.check_seconds), 3),
                number(total(|record| Some(record.certificate_bytes? as f64 / 1024.0)), 0),
                number(memory.get(memory.len() / 2).copied(), 1),
                number(memory.last().copied(), 1),
                version.into(),
            ]);
        }
        table
    }

    fn runs(&self) -> Table {
        let mut table = Table::new(&[
            "file",
            "solver",
            "outcome",
            "answers",
            "seconds",
            "memory (KiB)",
            "certificate (bytes)",
            "checking (s)",
        ]);
        table.rows.extend(self.records.values().flat_map(Row::values).map(|record| {
            vec![
                record.file.clone(),
                record.solver.clone(),
                record.outcome.to_string(),
                record.answers.join(" "),
                number(Some(record.seconds), 5),
                record.kibibytes.to_string(),
                number(record.certificate_bytes.map(|bytes| bytes as f64), 0),
                number(record.check_seconds, 5),
            ]
        }));
        table
    }

    pub fn conditions(&self) -> String {
        let memory = self.limits.map_or(0, |limit| limit.mebibytes);
        format!(
            "Whole processes, with limits of {} s and {memory} MiB, on {}.{}",
            self.timeout(),
            self.machines.join("; "),
            self.opinion_counts().unwrap_or_default()
        )
    }
}

pub(super) fn number(value: Option<f64>, digits: usize) -> String {
    value.map_or(String::new(), |value| format!("{value:.digits$}"))
}

/// Writes and prints the report. Tells whether there is no alarm.
pub(super) fn write(results: &Results, out: &Path) -> Result<bool, Error> {
    let (summary, folders, alarms) = (results.summary(), results.folders(), results.alarms());
    let (by_family, by_kind) = (results.figures(), results.figures_by_kind());
    let figures: Vec<_> =
        [Some(&by_family), by_kind.as_ref()].into_iter().flatten().map(Table::markdown).collect();
    let kinds = results.kinds();
    let tables: Vec<_> =
        [Some(&summary), Some(&folders), kinds.as_ref()].into_iter().flatten().collect();
    let joined = |format: fn(&Table) -> String| {
        tables.iter().map(|&table| format(table)).collect::<Vec<_>>().join("\n")
    };
    let losses = |format| results.losses(|title| format!("\n{title}\n"), format);
    let ending = format!("{}\n{}", results.conditions(), losses(Table::markdown));
    let json = serde_json::json!({
     "limits": results.limits, "machines": results.machines, "solvers": results.solvers, "alarms": alarms,
     "summary": summary.json(), "folders": folders.json(),
     "kinds": kinds.as_ref().map_or(serde_json::json!([]), Table::json),
     "peer_wins": results.peer_wins().json(), "peer_only": results.peer_only().json(),
     "runs": results.records.values().flat_map(Row::values).collect::<Vec<_>>(),
    });
    for (name, text) in [
        ("results.csv", results.runs().csv()),
        ("results.json", format!("{json:#}\n")),
        ("summary.md", format!("{}\n{ending}", joined(Table::markdown))),
        ("families.md", format!("{}\n{ending}", figures.join("\n"))),
        ("summary.tex", joined(Table::latex)),
        ("cactus.svg", page::cactus(results)),
        ("report.html", page::page(results, &tables, &alarms)),
    ] {
        files::write(out, name, &text)?;
    }
    files::print(&format!(
        "{}{}\n{}\n{}\nThe report is {}.",
        results.figures_on_terminal(),
        losses(Table::terminal),
        summary.terminal(),
        results.conditions(),
        out.join("report.html").display()
    ))?;
    alarms.iter().try_for_each(|alarm| files::print(alarm))?;
    Ok(alarms.is_empty())
}
