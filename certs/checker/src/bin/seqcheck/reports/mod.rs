//! The forms of output beyond one line for each verdict: explanations, JSON, and a folder's sums.

mod elaborated;
mod explain;
mod folder;
mod json;
mod summary;
mod usage;

use super::arguments::Style;
use super::{check, print, status};
use seqcheck::{Checked, Report, Verdict};
use std::path::{Path, PathBuf};

/// Takes a script and its certificate, or a folder.
pub fn run(paths: &[PathBuf], style: Style, elaborated: Option<&Path>) -> Result<(), u8> {
    let [script, certificate] = paths else { return folder::check_all(&paths[0], style) };
    let (report, text) = describe(script, certificate, style)?;
    print(&text)?;
    if let Some(out) = elaborated
        && !report.verdicts.iter().any(|verdict| matches!(verdict, Verdict::Rejected(_)))
        && report.surplus == 0
    {
        elaborated::write(script, certificate, out)?;
    }
    status(script, &report)
}

/// The report, and its text.
fn describe(script: &Path, certificate: &Path, style: Style) -> Result<(Report, String), u8> {
    let mut all = Vec::new();
    let report = check(script, certificate, style, |checked| all.push(details(&checked, style)))?;
    let answers = report.verdicts.iter().zip(&all);
    let text = match style {
        Style::Json => json::report(&report, &all),
        _ => answers.map(|(verdict, details)| format!("{verdict}\n{details}")).collect(),
    };
    Ok((report, text))
}

/// What follows a query's verdict.
fn details(checked: &Checked, style: Style) -> String {
    match style {
        Style::Plain => String::new(),
        Style::Explain | Style::ExplainAll => explain::explain(checked, style == Style::Explain),
        Style::Json => {
            let Checked { script, query, evidence, .. } = checked;
            let usage = |_| json::usage(&usage::Usage::of(&script.terms, query, evidence));
            let optimal = checked.is_optimal.map(|flag| format!(r#","optimal":{flag}"#));
            let reversed = checked.script.reverses_answer().then(|| r#","reversed":true"#.into());
            let usage = checked.shown.as_ref().map(usage);
            reversed.into_iter().chain(usage).chain(optimal).collect()
        }
    }
}
