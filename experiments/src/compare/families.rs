//! A comparison by family, which is the folder that a file is in, and by kind, a folder of families.

use super::log::Results;
use super::report::{Row, is_unsupported, number, solved};
use crate::table::Table;
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

/// Up to this many seconds, a time is largely that of starting the process.
const START_UP: f64 = 0.1;

const NOT_RUN: &str = "not run";

/// The files of each folder.
type Groups<'a> = BTreeMap<String, Vec<&'a Row>>;

/// A geometric mean of one solver's time over another's.
struct Ratio {
    mean: Option<f64>,
    files: usize,
}

impl Ratio {
    /// Over the files that both solve, and over those of them that take either past start-up.
    fn both(rows: &[&Row], solver: &str, base: &str) -> [Self; 2] {
        let times = |row: &&Row| Some((solved(row, solver)?.seconds, solved(row, base)?.seconds));
        [f64::NEG_INFINITY, START_UP].map(|floor| {
            let pairs =
                rows.iter().filter_map(times).filter(|(number, base)| number.max(*base) > floor);
            let logs: Vec<f64> = pairs.map(|(number, base)| (number / base).ln()).collect();
            let files = logs.len();
            let mean = (files > 0).then(|| (logs.iter().sum::<f64>() / files as f64).exp());
            Self { mean, files }
        })
    }

    fn with_count(&self) -> String {
        self.mean.map_or("none (0)".into(), |mean| format!("{mean:.2} ({})", self.files))
    }
}

fn count_solved(rows: &[&Row], solver: &str) -> usize {
    rows.iter().filter_map(|row| solved(row, solver)).count()
}

fn count_supported(rows: &[&Row], solver: &str) -> usize {
    rows.iter().filter(|row| !is_unsupported(row, solver)).count()
}

/// The number solved, for programs.
fn plain_count(rows: &[&Row], solver: &str) -> String {
    if !rows.is_empty() && count_supported(rows, solver) == 0 {
        NOT_RUN.into()
    } else {
        count_solved(rows, solver).to_string()
    }
}

/// For readers: if the solver cannot do some of the files, it says of how many.
fn count_of_supported(rows: &[&Row], solver: &str) -> String {
    match count_supported(rows, solver) {
        files if files == 0 || files == rows.len() => plain_count(rows, solver),
        files => format!("{} of {files}", count_solved(rows, solver)),
    }
}

fn folder(file: &str) -> &Path {
    Path::new(file).parent().unwrap_or(Path::new(""))
}

impl Results {
    /// The first of ours, so that the order of merged logs does not turn a ratio over.
    fn base(&self) -> &str {
        let ours = self.solvers.iter().find(|solver| solver.is_ours);
        ours.or(self.solvers.first()).map_or("", |solver| solver.name.as_str())
    }

    fn rivals(&self) -> impl Iterator<Item = &str> {
        self.names().filter(|&name| name != self.base())
    }

    /// The peers, if there is a solver of ours for them to beat.
    fn peers(&self) -> Vec<&str> {
        let has_ours = self.solvers.iter().any(|solver| solver.is_ours);
        let peers = self.solvers.iter().filter(|solver| has_ours && !solver.is_ours);
        peers.map(|solver| solver.name.as_str()).collect()
    }

    fn grouped(&self, group: impl Fn(&Path) -> PathBuf) -> Groups<'_> {
        let mut groups = Groups::new();
        for (file, row) in &self.records {
            groups.entry(group(folder(file)).display().to_string()).or_default().push(row);
        }
        groups
    }

    fn families(&self) -> Groups<'_> {
        self.grouped(Path::to_path_buf)
    }

    /// The topmost folders in which the paths differ, unless those are the families.
    fn top_folders(&self) -> Option<Groups<'_>> {
        let folders = || self.records.keys().map(|file| folder(file));
        let is_shared = |above: &&Path| folders().all(|folder| folder.starts_with(above));
        let shared = folders().next()?.ancestors().find(is_shared);
        let depth = shared.map_or(0, |shared| shared.iter().count()) + 1;
        let groups = self.grouped(|folder| folder.iter().take(depth).collect());
        (groups.len() < self.families().len()).then_some(groups)
    }

    fn count_lost(&self, rows: &[&Row]) -> usize {
        let (base, peers) = (self.base(), self.peers());
        let missed =
            rows.iter().filter(|row| row.contains_key(base) && solved(row, base).is_none());
        missed.filter(|row| peers.iter().any(|peer| solved(row, peer).is_some())).count()
    }

    /// Solved counts for each group and for all, more columns, and the number of our losses.
    fn counts_with(
        &self,
        (title, groups): (&str, Groups),
        count: fn(&[&Row], &str) -> String,
        titles: Vec<String>,
        cells: impl Fn(&[&Row]) -> Vec<String>,
    ) -> Table {
        let has_peers = !self.peers().is_empty();
        let header = [title, "files"].into_iter().chain(self.names()).map(String::from);
        let losses = has_peers.then(|| "only a peer solves".to_string());
        let mut table = Table { rows: vec![header.chain(titles).chain(losses).collect()] };
        let all = ("all".to_string(), self.records.values().collect());
        for (group, rows) in groups.into_iter().chain([all]) {
            let mut line = vec![group, rows.len().to_string()];
            line.extend(self.names().map(|name| count(&rows, name)));
            line.extend(cells(&rows));
            line.extend(has_peers.then(|| self.count_lost(&rows).to_string()));
            table.rows.push(line);
        }
        table
    }

    pub fn folders(&self) -> Table {
        self.for_programs(("folder", self.families()))
    }

    pub fn kinds(&self) -> Option<Table> {
        Some(self.for_programs(("kind", self.top_folders()?)))
    }

    pub fn figures(&self) -> Table {
        self.for_readers(("folder", self.families()))
    }

    pub fn figures_by_kind(&self) -> Option<Table> {
        Some(self.for_readers(("kind", self.top_folders()?)))
    }

    /// One number to a cell. The first ratios are to the first solver, ours or not.
    fn for_programs(&self, groups: (&str, Groups)) -> Table {
        let (first, base) = (self.names().next().unwrap_or_default(), self.base());
        let mut titles: Vec<_> =
            self.names().skip(1).map(|name| format!("time of {name} / {first}")).collect();
        let repeated = usize::from(first == base);
        for name in self.rivals() {
            let texts = [
                format!("time of {name} / {base}"),
                format!("files of {name} / {base}"),
                format!("time of {name} / {base} over {START_UP} s"),
                format!("files of {name} / {base} over {START_UP} s"),
            ];
            titles.extend(texts.into_iter().skip(repeated));
        }
        self.counts_with(groups, plain_count, titles, |rows| {
            let to_first = |name: &str| number(Ratio::both(rows, name, first)[0].mean, 2);
            let mut cells: Vec<_> = self.names().skip(1).map(to_first).collect();
            for name in self.rivals() {
                let pair = Ratio::both(rows, name, base)
                    .map(|ratio| [number(ratio.mean, 2), ratio.files.to_string()]);
                cells.extend(pair.into_iter().flatten().skip(repeated));
            }
            cells
        })
    }

    /// Each ratio has its number of files in brackets.
    fn for_readers(&self, groups: (&str, Groups)) -> Table {
        let base = self.base();
        let titles = self.rivals().flat_map(|name| {
            [
                format!("time of {name} / {base} (files)"),
                format!("{name} / {base} over {START_UP} s (files)"),
            ]
        });
        self.counts_with(groups, count_of_supported, titles.collect(), |rows| {
            let cells = |name| {
                let is_run = count_supported(rows, name) > 0;
                Ratio::both(rows, name, base)
                    .map(|ratio| if is_run { ratio.with_count() } else { NOT_RUN.into() })
            };
            self.rivals().flat_map(cells).collect()
        })
    }

    /// The counts, then the ratios, as one table would be too wide. The total stands once.
    pub fn figures_on_terminal(&self) -> String {
        let mut counts = self.figures();
        if let Some(kinds) = self.figures_by_kind() {
            counts.rows.pop();
            counts.rows.push(vec![String::new(); kinds.rows[0].len()]);
            counts.rows.extend(kinds.rows.into_iter().skip(1));
        }
        let columns = 2 + self.solvers.len()..2 + self.solvers.len() + 2 * self.rivals().count();
        if columns.is_empty() {
            return counts.terminal();
        }
        let split = |row: &mut Vec<String>| {
            [row[0].clone()].into_iter().chain(row.drain(columns.clone())).collect()
        };
        let ratios = Table { rows: counts.rows.iter_mut().map(split).collect() };
        format!("{}\n{}", counts.terminal(), ratios.terminal())
    }

    /// The families in which a peer solves more, or is faster by either ratio.
    pub fn peer_wins(&self) -> Table {
        let (base, mut table) = (self.base(), Table::new(&["folder", "peer", "how it wins"]));
        for (family, mut rows) in self.families() {
            // A file that we have not run yet is no loss.
            rows.retain(|row| row.contains_key(base));
            for peer in self.peers() {
                let (theirs, ours) = (count_solved(&rows, peer), count_solved(&rows, base));
                let mut ways = Vec::new();
                ways.extend((theirs > ours).then(|| format!("solves {theirs} against {ours}")));
                let labels = ["faster".to_string(), format!("faster over {START_UP} s")];
                for (label, ratio) in labels.iter().zip(Ratio::both(&rows, peer, base)) {
                    if ratio.mean.is_some_and(|mean| mean < 1.0) {
                        ways.push(format!("{label}: {}", ratio.with_count()));
                    }
                }
                if !ways.is_empty() {
                    table.rows.push(vec![family.clone(), peer.into(), ways.join("; ")]);
                }
            }
        }
        table
    }

    /// The files that we miss, with each peer that solves them.
    pub fn peer_only(&self) -> Table {
        let mut table = Table::new(&["file", "peer", "seconds", "our outcome"]);
        let (base, peers) = (self.base(), self.peers());
        for (file, row) in self.records.iter().filter(|(_, row)| solved(row, base).is_none()) {
            let Some(ours) = row.get(base) else { continue };
            table.rows.extend(peers.iter().filter_map(|peer| solved(row, peer)).map(|record| {
                let seconds = number(Some(record.seconds), 3);
                vec![file.clone(), record.solver.clone(), seconds, ours.outcome.to_string()]
            }));
        }
        table
    }

    /// Both lists of losses under their titles, in some format. An empty list says so.
    pub fn losses(&self, title: fn(&str) -> String, format: fn(&Table) -> String) -> String {
        if self.peers().is_empty() {
            return String::new();
        }
        let lists = [
            ("Families where a peer wins", self.peer_wins()),
            ("Files that only a peer solves", self.peer_only()),
        ];
        let texts = lists.map(|(name, table)| match table.rows.len() {
            1 => title(&format!("{name}: none.")),
            _ => format!("{}\n{}", title(&format!("{name}:")), format(&table)),
        });
        texts.concat()
    }
}
