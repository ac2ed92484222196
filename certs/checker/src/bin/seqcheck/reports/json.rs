//! The verdicts as JSON.

use super::usage::Usage;
use seqcheck::{Report, Verdict};

pub fn string(text: &str) -> String {
    let escape = |c: char| {
        if c < ' ' || c == '"' || c == '\\' { format!("\\u{:04x}", u32::from(c)) } else { c.into() }
    };
    format!("\"{}\"", text.chars().map(escape).collect::<String>())
}

fn joined(items: impl Iterator<Item = String>) -> String {
    items.collect::<Vec<_>>().join(",")
}

/// More fields for a verified answer.
pub fn usage(usage: &Usage) -> String {
    let rules = joined(usage.rules.iter().map(|(rule, count)| format!("{}:{count}", string(rule))));
    let assertions = usage
        .assertions
        .iter()
        .map(|all| format!(r#","assertions":[{}]"#, joined(all.iter().map(u32::to_string))));
    let helpers = match joined(usage.helpers.iter().map(|name| string(name))) {
        none if none.is_empty() => none,
        names => format!(r#","helpers":[{names}]"#),
    };
    format!(r#"{}{helpers},"rules":{{{rules}}}"#, assertions.collect::<String>())
}

pub fn report(report: &Report, details: &[String]) -> String {
    let answer = |(verdict, details): (&Verdict, &String)| match verdict {
        Verdict::Rejected(why) => format!(
            r#"{{"verdict":"rejected","step":{},"rule":{},"reason":{}}}"#,
            why.step,
            string(&why.rule),
            string(&why.fault.to_string())
        ),
        _ => format!(r#"{{"verdict":"{verdict}"{details}}}"#),
    };
    let answers = joined(report.verdicts.iter().zip(details).map(answer));
    let fault = report.fault.as_ref().map_or("null".into(), |fault| string(&fault.to_string()));
    let refused = match joined(super::super::refusals(report).iter().map(|text| string(text))) {
        none if none.is_empty() => none,
        commands => format!(r#","refused":[{commands}]"#),
    };
    format!(
        "{{\"verified\":{},\"answers\":[{answers}],\"surplus\":{},\"error\":{fault}{refused}}}\n",
        report.is_verified(),
        report.surplus
    )
}
