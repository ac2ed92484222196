//! Scripts that vary what only a reader sees. The peers judge their bytes, and not our terms.

mod commands;
mod extensions;
mod formulas;
mod layout;
mod logic;
mod names;
mod reading;
mod scope;
mod strings;
mod subject;
mod terms;
mod writer;

use super::models::{self, Pinned};
use super::{Findings, Plan, batch};
use crate::Error;
use reading::Reading;
use std::collections::BTreeMap;
use std::path::Path;
use writer::Script;

/// Who says what a script's answers are.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Judge {
    /// All of them read it and agree. That counts even against the standard.
    Peers,
    /// The generator, and some peer that agrees with it.
    Seconded,
    Generator,
}

impl Judge {
    fn heading(self) -> String {
        format!("judged by {}", self.name())
    }

    fn name(self) -> &'static str {
        match self {
            Self::Peers => "all peers",
            Self::Seconded => "one peer and the generator",
            Self::Generator => "the generator alone",
        }
    }
}

fn ruling(script: &Script, peers: &[Reading]) -> Option<(Judge, Vec<bool>)> {
    let decided: Vec<_> = peers.iter().map(Reading::decided).collect();
    // The peers take the rest of a file without any LF for a part of its first comment.
    let is_cut_short =
        !script.bytes.contains(&b'\n') && decided.iter().any(|flags| *flags != script.planted);
    match &decided[..] {
        [Some(first), others @ ..]
            if !others.is_empty()
                && !is_cut_short
                && others.iter().all(|flags| flags.as_ref() == Some(first)) =>
        {
            Some((Judge::Peers, first.clone()))
        }
        _ if decided.contains(&script.planted) => Some((Judge::Seconded, script.planted.clone()?)),
        _ => Some((Judge::Generator, script.planted.clone()?)),
    }
}

/// The script in a form that `printf %b` turns back into its bytes.
pub(super) fn shown(bytes: &[u8]) -> String {
    let escaped = |&byte: &u8| match byte {
        b'\\' => "\\\\".into(),
        b'\n' | b' '..=b'~' => char::from(byte).to_string(),
        _ => format!("\\0{byte:03o}"),
    };
    bytes.iter().map(escaped).collect()
}

/// Counts the case. Tells whether we read it, and as the judge does.
fn judge(
    seed: u64,
    script: &Script,
    ours: &Reading,
    peers: &[Reading],
    findings: &mut Findings,
) -> bool {
    let Some((judge, expected)) = ruling(script, peers) else {
        findings.count("judged by nobody");
        return false;
    };
    let heading = judge.heading();
    findings.count(&heading);
    if script.planted.as_ref().is_some_and(|planted| *planted != expected) {
        findings.count(format!("{heading}, against the generator"));
    }
    if ours.contradicts(&expected) {
        let words = |all: Vec<Option<bool>>| {
            all.iter()
                .map(|flag| flag.map_or("unknown", |is_sat| if is_sat { "sat" } else { "unsat" }))
                .collect::<Vec<_>>()
                .join(" ")
        };
        let (ours, theirs) =
            (words(ours.answers.clone()), words(expected.into_iter().map(Some).collect()));
        findings.fail(
            seed,
            &format!("we say [{ours}], and {} [{theirs}]", judge.name()),
            &shown(&script.bytes),
        );
        return false;
    }
    if let Some(cause) = ours.cause() {
        findings.count(format!("{heading}, refused"));
        if judge == Judge::Peers {
            findings.count(format!("{heading}, refused: {cause}"));
        }
    } else if ours.answers.contains(&None) {
        findings.count(format!("{heading}, with an unknown"));
    }
    ours.error.is_none()
}

/// Of the scripts on which the peers agree, the share that we refuse.
pub(super) fn refusal_share(counts: &BTreeMap<String, u64>) -> Option<f64> {
    let heading = Judge::Peers.heading();
    let refused = counts.get(&format!("{heading}, refused")).copied().unwrap_or(0);
    Some(refused as f64 / *counts.get(&heading)? as f64)
}

/// The peers' readings of each script.
fn readings(scripts: &[&[u8]], plan: &Plan) -> Result<Vec<Vec<Reading>>, Error> {
    let mut all = vec![Vec::new(); scripts.len()];
    for peer in &plan.peers {
        for (readings, output) in all.iter_mut().zip(batch::ask(peer, scripts)?) {
            readings.push(Reading::of(&output));
        }
    }
    Ok(all)
}

pub(super) fn script(seed: u64) -> Vec<u8> {
    Script::generate(seed).bytes
}

/// Tests the program, or else this build.
pub(super) fn scripts(
    seeds: &[u64],
    program: Option<&Path>,
    plan: &Plan,
    findings: &mut Findings,
) -> Result<(), Error> {
    let scripts: Vec<_> = seeds.iter().map(|&seed| Script::generate(seed)).collect();
    let all = readings(&Vec::from_iter(scripts.iter().map(|script| &script.bytes[..])), plan)?;
    let mut pinned = Vec::new();
    for ((&seed, script), mut peers) in seeds.iter().zip(&scripts).zip(all) {
        let ours = match subject::run(program, &script.bytes, plan)? {
            Ok(output) => Reading::of(&output),
            Err(fault) => {
                findings.fail(seed, fault, &shown(&script.bytes));
                continue;
            }
        };
        // A failure must not rest on what an earlier script left behind in a peer.
        if ruling(script, &peers).is_some_and(|(_, expected)| ours.contradicts(&expected)) {
            peers = readings(&[&script.bytes], plan)?.remove(0);
        }
        let is_shared = ruling(script, &peers).is_some_and(|(judge, _)| judge == Judge::Peers);
        if judge(seed, script, &ours, &peers, findings) && is_shared {
            let last = subject::models(program, &script.bytes, plan)?.pop();
            pinned
                .extend(last.map(|(query, model)| Pinned::new(seed, &script.bytes, query, &model)));
        }
    }
    models::check(pinned, plan, findings)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn failures(planted: Option<bool>, ours: &str, peers: [&str; 2]) -> usize {
        let script = Script { bytes: b"\n".into(), planted: planted.map(|flag| vec![flag]) };
        let mut findings = Findings::default();
        judge(0, &script, &Reading::of(ours), &peers.map(Reading::of), &mut findings);
        findings.failures.len()
    }

    #[test]
    fn where_the_peers_agree_we_follow_them_or_refuse() {
        assert_eq!(failures(Some(false), "unsat", ["sat", "sat"]), 1);
        assert_eq!(failures(None, "", ["sat", "sat"]), 1);
        assert_eq!(failures(Some(false), "sat", ["sat", "sat"]), 0);
        assert_eq!(failures(Some(false), "(error \"no\")", ["sat", "sat"]), 0);
    }

    #[test]
    fn an_answer_after_an_error_does_not_count() {
        let peers = ["(error \"no\")\nsat", "sat"];
        assert_eq!(failures(None, "unsat", peers), 0);
        assert_eq!(failures(Some(true), "unsat", peers), 1);
    }
}
