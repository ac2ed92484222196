//! A comparison as one HTML page that needs no other file.

use super::log::{Outcome, Results};
use super::report::{BEST, Row, number, solved, was_run};
use crate::plot::{Axis, Plot, Series};
use crate::table::{Table, markup};

pub(super) fn cactus(results: &Results) -> String {
    let curve = |name: &str| {
        let mut times: Vec<f64> =
            results.records.values().filter_map(|row| Some(solved(row, name)?.seconds)).collect();
        times.sort_by(f64::total_cmp);
        Series {
            name: format!("{name} ({})", times.len()),
            points: times
                .into_iter()
                .zip(1..)
                .map(|(time, count)| (f64::from(count), time, String::new()))
                .collect(),
        }
    };
    let series = results.names().chain([BEST]).map(curve).collect();
    Plot {
        x: Axis::linear("files solved"),
        y: Axis::logarithmic("seconds for each"),
        series,
        is_scatter: false,
    }
    .svg()
}

/// A file that is not solved stands at the limit.
fn scatter(results: &Results, names: [&str; 2]) -> String {
    let point = |(file, row): (&String, &Row)| {
        let [x, y] =
            names.map(|name| solved(row, name).map_or(results.timeout(), |record| record.seconds));
        names.iter().all(|&name| was_run(row, name)).then(|| (x, y, file.clone()))
    };
    let series = vec![Series {
        name: format!("above the line, {} is quicker", names[0]),
        points: results.records.iter().filter_map(point).collect(),
    }];
    let [x, y] = names.map(|name| Axis::logarithmic(&format!("{name} (s)")));
    Plot { x, y, series, is_scatter: true }.svg()
}

fn by_file(results: &Results) -> Table {
    let mut header = vec!["file".to_string(), "answers".into()];
    for solver in &results.solvers {
        let columns = ["s", "MiB", "certificate bytes", "checking s"];
        header.extend(
            columns[..if solver.is_ours { 4 } else { 2 }]
                .iter()
                .map(|unit| format!("{} ({unit})", solver.name)),
        );
    }
    let line = |(file, row): (&String, &Row)| {
        let mut cells = vec![
            file.clone(),
            solved(row, BEST).map_or(String::new(), |record| record.answers.join(" ")),
        ];
        for solver in &results.solvers {
            let texts = row.get(&solver.name).map_or_else(Default::default, |record| {
                [
                    if record.outcome == Outcome::Solved {
                        number(Some(record.seconds), 4)
                    } else {
                        record.outcome.to_string()
                    },
                    number(
                        was_run(row, &solver.name).then_some(record.kibibytes as f64 / 1024.0),
                        1,
                    ),
                    number(record.certificate_bytes.map(|bytes| bytes as f64), 0),
                    number(record.check_seconds, 4),
                ]
            });
            cells.extend(texts.into_iter().take(if solver.is_ours { 4 } else { 2 }));
        }
        cells
    };
    Table { rows: [header].into_iter().chain(results.records.iter().map(line)).collect() }
}

pub(super) fn page(results: &Results, tables: &[&Table], alarms: &[String]) -> String {
    let first = results.names().next().unwrap_or_default();
    let alarms: String =
        alarms.iter().map(|text| format!("<p class=\"alarm\">{}</p>\n", markup(text))).collect();
    let plots: String =
        results.names().skip(1).map(|other| scatter(results, [first, other])).collect();
    format!(
        include_str!("page.html"),
        style = include_str!("page.css"),
        script = include_str!("page.js"),
        conditions = markup(&results.conditions()),
        alarms = alarms,
        tables = tables.iter().map(|table| table.html()).collect::<String>(),
        losses = results.losses(|title| format!("<p>{title}</p>\n"), Table::html),
        plots = cactus(results) + &plots,
        files = by_file(results).html(),
    )
}
