//! The paper's first suite: three programs, as we state them and as its tool SeCo does.

use super::Run;
use crate::Error;
use crate::table::Table;

macro_rules! twins {
    ($path:literal) => {
        [script!($path), script!(concat!($path, "-broken"))]
    };
}

const ABOVE: &str = "in the above";

/// Each condition, its published seconds, and its script beside that of its broken twin.
const ROWS: [(&str, &str, [&str; 2]); 10] = [
    ("QuickSort keeps the elements", "1.1", twins!("quantified/quicksort-members")),
    ("Dijkstra keeps one privilege", "0.6", twins!("quantified/dijkstra")),
    ("Bakery keeps its invariant", "2.5", twins!("quantified/bakery-step")),
    ("Bakery's invariant excludes", ABOVE, twins!("paper/bakery-exclusion")),
    ("SeCo's QuickSort keeps the pivot", "1.1", twins!("paper/seco-quicksort")),
    ("SeCo's Dijkstra with K = 1", "0.6", twins!("paper/seco-dijkstra")),
    ("SeCo's bakery 1", "2.5", twins!("paper/seco-bakery-1")),
    ("SeCo's bakery 2", ABOVE, twins!("paper/seco-bakery-2")),
    ("SeCo's bakery 3 repaired", ABOVE, twins!("paper/seco-bakery-3")),
    ("SeCo's bakery 4", ABOVE, twins!("paper/seco-bakery-4")),
];

pub(super) const PROBLEMS: usize = 2 * ROWS.len();

pub(super) const NOTE: &str = "The rows named after SeCo, the paper's tool, state the programs as its tests do. \
The other rows repeat the published times beside our own statements.";

pub(super) fn table(run: &mut Run) -> Result<Table, Error> {
    let mut table =
        Table::new(&["condition", "published (s)", "ours, unsat (s)", "broken twin, sat (s)"]);
    for (name, published, scripts) in ROWS {
        let [proved, broken] = run.pair(name, scripts)?.map(|verdict| verdict.to_string());
        table.rows.push(vec![name.into(), published.into(), proved, broken]);
    }
    Ok(table)
}
