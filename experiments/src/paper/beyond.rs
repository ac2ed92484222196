//! The third suite: conditions outside the paper's fragments, with the peers beside them.

use super::Run;
use super::peers::{NAMES, Peers};
use crate::Error;
use crate::audit::Verdict;
use crate::table::Table;
use seqsolve::Answer;

const SORTING: &str = "sorting";
const LOOP: &str = "loop step";
const ROUND_TRIP: &str = "round trip";

/// Each condition's kind, its name, and its script beside that of its broken twin.
const ROWS: [(&str, &str, [&str; 2]); 9] = [
    (
        SORTING,
        "QuickSort permutes",
        [script!("paper/quicksort-permutes"), script!("paper/quicksort-permutes-broken")],
    ),
    (
        SORTING,
        "Insertion sort permutes",
        [
            script!("recursion/insertion-sort-keeps-occurrences"),
            script!("paper/insertion-sort-broken"),
        ],
    ),
    (
        SORTING,
        "Merging permutes",
        [script!("paper/merge-permutes"), script!("paper/merge-permutes-broken")],
    ),
    (
        LOOP,
        "Lomuto partitions and permutes",
        [script!("programs/lomuto-partition-step"), script!("paper/lomuto-step-broken")],
    ),
    (
        LOOP,
        "Sifting up repairs a heap",
        [script!("loops/heap-sift-up-step"), script!("paper/sift-up-step-broken")],
    ),
    (
        LOOP,
        "Compaction filters in place",
        [script!("loops/in-place-compaction-step"), script!("paper/compaction-step-broken")],
    ),
    (
        ROUND_TRIP,
        "CSV quoting is undone",
        [script!("text/csv-quoting-round-trip"), script!("paper/csv-quoting-broken")],
    ),
    (
        ROUND_TRIP,
        "Stuffing is undone",
        [script!("paper/stuffing-round-trip"), script!("paper/stuffing-round-trip-broken")],
    ),
    (
        ROUND_TRIP,
        "Delta coding is undone",
        [script!("text/delta-coding-round-trip"), script!("paper/delta-coding-broken")],
    ),
];

pub(super) const PROBLEMS: usize = 2 * ROWS.len();

pub(super) fn table(run: &mut Run, peers: &Peers) -> Result<Table, Error> {
    let mut table = Table::new(&["kind", "condition", "ours, unsat (s)", "broken twin, sat (s)"]);
    for peer in NAMES {
        table.rows[0].extend([format!("{peer}, unsat (s)"), format!("{peer} on twin, sat (s)")]);
    }
    for (kind, name, scripts) in ROWS {
        let verdicts = run.pair(name, scripts)?;
        let mut row = vec![kind.to_string(), name.to_string()];
        row.extend(verdicts.iter().map(ToString::to_string));
        for peer in NAMES {
            run.bar.set_message(format!("{peer} on {name}"));
            for (side, expected) in [Answer::Unsat, Answer::Sat].iter().enumerate() {
                let reply = peers.ask(peer, scripts[side], expected)?;
                run.is_clean &= !reply.is_disagreement();
                row.push(reply.cell(matches!(verdicts[side], Verdict::Verified(_))));
            }
        }
        table.rows.push(row);
    }
    Ok(table)
}
