//! The table by family, from logs whose times are made up.

use crate::common::shell;
use crate::{problems, report};
use serde_json::json;
use std::path::Path;

const SOLVERS: [&str; 3] = ["seqsolve", "z3", "cvc5"];
const TIMEOUT: f64 = 5.0;
const NOT_RUN: f64 = -1.0;
const TIMES: [(&str, [f64; 3]); 8] = [
    ("ahead/a", [0.01, 0.02, TIMEOUT]),
    ("ahead/b", [0.1, 0.8, 0.1]),
    ("ahead/c", [NOT_RUN, 1.0, NOT_RUN]),
    ("fewer/a", [TIMEOUT, 1.0, 2.0]),
    ("fewer/b", [TIMEOUT, TIMEOUT, TIMEOUT]),
    ("long/a", [0.001, 0.064, TIMEOUT]),
    ("long/b", [0.2, 0.05, TIMEOUT]),
    ("short/a", [0.02, 0.01, 0.04]),
];

/// A folder for each solver, with a log as the first release wrote it.
fn logs() -> tempfile::TempDir {
    let folder = tempfile::tempdir().unwrap();
    for (index, name) in SOLVERS.into_iter().enumerate() {
        let solver = json!({"name": name, "words": [], "is_ours": index == 0, "version": "1"});
        let limits = json!({"seconds": TIMEOUT, "mebibytes": 100});
        let setting = json!({"setting": {"limits": limits, "machine": "m", "solvers": [solver]}});
        let mut log = format!("{setting}\n");
        for (file, times) in TIMES.into_iter().filter(|pair| pair.1[index] != NOT_RUN) {
            let outcome = if times[index] == TIMEOUT { "timeout" } else { "solved" };
            let run = json!({"run": {
                "file": file, "digest": 0, "expected": [], "solver": name, "outcome": outcome,
                "answers": [], "seconds": times[index], "kibibytes": 1,
                "certificate_bytes": null, "check_seconds": null,
            }});
            log += &format!("{run}\n");
        }
        std::fs::create_dir(folder.path().join(name)).unwrap();
        std::fs::write(folder.path().join(name).join("results.jsonl"), log).unwrap();
    }
    folder
}

fn read(folder: &Path, name: &str) -> String {
    std::fs::read_to_string(folder.join(name)).unwrap()
}

const LOSSES: &str = "
Families where a peer wins:

| folder | peer | how it wins |
| --- | --- | --- |
| fewer | z3 | solves 1 against 0 |
| fewer | cvc5 | solves 1 against 0 |
| long | z3 | faster over 0.1 s: 0.25 (1) |
| short | z3 | faster: 0.50 (1) |

Files that only a peer solves:

| file | peer | seconds | our outcome |
| --- | --- | --- | --- |
| fewer/a | z3 | 1.000 | timeout |
| fewer/a | cvc5 | 2.000 | timeout |
";

#[test]
fn each_peer_has_both_ratios_and_its_wins() {
    let folder = logs();
    let (status, out) = shell(folder.path(), "seqbench compare --merge seqsolve z3 cvc5");
    assert!(status == 0 && out.contains("faster over 0.1 s: 0.25 (1)"), "{out}");
    assert!(
        out.split_whitespace().collect::<Vec<_>>().join(" ").contains("long 4.00 (2) 0.25 (1)")
    );
    let rows = "
| ahead | 3 | 2 | 3 | 1 | 4.00 (2) | 8.00 (1) | 1.00 (1) | none (0) | 0 |
| fewer | 2 | 0 | 1 | 1 | none (0) | none (0) | none (0) | none (0) | 1 |
| long | 2 | 2 | 2 | 0 | 4.00 (2) | 0.25 (1) | none (0) | none (0) | 0 |
| short | 1 | 1 | 1 | 1 | 0.50 (1) | none (0) | 2.00 (1) | none (0) | 0 |
| all | 8 | 5 | 7 | 3 | 2.64 (5) | 1.41 (2) | 1.41 (2) | none (0) | 1 |
";
    let table = read(folder.path(), "comparison/families.md");
    assert!(table.contains(rows) && table.ends_with(LOSSES), "{table}");
    let summary = read(folder.path(), "comparison/summary.md");
    let old = "| folder | files | seqsolve | z3 | cvc5 | time of z3 / seqsolve | time of cvc5 / seqsolve |";
    assert!(summary.contains(old) && summary.ends_with(LOSSES), "{summary}");
    assert!(read(folder.path(), "comparison/report.html").contains("<td>solves 1 against 0</td>"));
    let report = report(folder.path(), "comparison");
    let all = &report["folders"][4];
    assert!(all["time of z3 / seqsolve"] == 2.64 && all["files of z3 / seqsolve"] == 5);
    assert_eq!(all["time of z3 / seqsolve over 0.1 s"], 1.41);
    assert_eq!(all["files of z3 / seqsolve over 0.1 s"], 2);
    assert!(report["peer_wins"][2]["folder"] == "long" && report["peer_only"][1]["peer"] == "cvc5");
}

#[test]
fn a_peers_log_may_come_first() {
    let folder = logs();
    assert_eq!(shell(folder.path(), "seqbench compare --merge z3 seqsolve cvc5").0, 0);
    let table = read(folder.path(), "comparison/families.md");
    assert!(table.contains("| 2.64 (5) | 1.41 (2) |") && table.ends_with(LOSSES), "{table}");
    let all = &report(folder.path(), "comparison")["folders"][4];
    assert!(all["time of seqsolve / z3"] == 0.38 && all["time of z3 / seqsolve"] == 2.64);
}

#[test]
fn losses_need_a_peer_and_one_of_ours() {
    let folder = logs();
    for logs in ["seqsolve", "z3 cvc5"] {
        let (status, out) = shell(folder.path(), &format!("seqbench compare --merge {logs}"));
        assert!(status == 0 && !out.contains("a peer"), "{out}");
    }
}

#[test]
fn merging_gives_the_runs_own_report() {
    let command = "seqbench compare in --solvers seqsolve --peer 'plain=sh plain.sh'
        seqbench compare --merge comparison --out merged
        for name in families.md summary.md summary.tex; do cmp comparison/$name merged/$name; done";
    let (status, out) = shell(problems().path(), command);
    assert!(status == 0 && out.contains("Families where a peer wins: none."), "{out}");
    assert!(out.contains("Files that only a peer solves: none."), "{out}");
}
