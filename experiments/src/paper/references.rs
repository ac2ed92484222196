//! The paper's second suite: its table of regexes with back-references.

use super::Run;
use crate::Error;
use crate::families::Language::{self, Code, CodeLot, Ip};
use crate::families::{Question, Style, cell};
use crate::table::Table;

/// Two languages. Then, for each question in turn, the published seconds of the SRA baseline and of
/// the paper's tool.
type Row = (Language, Language, [&'static str; 6]);

pub(super) const PROBLEMS_PER_ROW: usize = 2 * Question::ALL.len();

const OUT: &str = "timeout";

const ROWS: [Row; 12] = [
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

/// The published rows, then three for each of these sizes.
pub(super) fn rows(sizes: &[usize]) -> Vec<Row> {
    let pairs = |&n: &usize| [(Code(n), CodeLot(n)), (CodeLot(n), Code(n)), (Ip(n), Ip(n + 1))];
    let more = sizes.iter().flat_map(pairs).map(|(first, second)| (first, second, [""; 6]));
    ROWS.into_iter().chain(more).collect()
}

pub(super) fn table(run: &mut Run, rows: &[Row]) -> Result<Table, Error> {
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
                let ours =
                    run.measure(&format!("{first} {second} {name} {style:?}"), &script, &expected)?;
                row.extend([published.to_string(), ours.to_string()]);
            }
            table.rows.push(row);
        }
    }
    Ok(table)
}
