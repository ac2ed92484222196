//! A quick run of each target of `seqbench fuzz`.

use seqbench::compare::Solver;
use seqbench::fuzz::{Findings, Plan, Target, findings};
use seqsolve::Rule;
use std::time::Duration;

fn run(target: Target, count: usize, peers: Vec<Solver>) -> Findings {
    findings(target, &Plan { count, seed: 0, peers, timeout: Duration::from_millis(100), jobs: 2 })
        .unwrap()
}

#[track_caller]
fn assert_clean(found: &Findings, seen: &[&str]) {
    assert!(found.failures.is_empty(), "{}", found.failures.join("\n"));
    assert!(seen.iter().all(|&what| found.counts.contains_key(what)), "{:?}", found.counts);
}

#[test]
fn backends_agree_with_each_other_and_with_brute_force() {
    assert_clean(&run(Target::Problems, 1500, Vec::new()), &["sat", "unsat"]);
}

#[test]
fn no_forgery_verifies_and_every_rule_refuses_some() {
    let refusals = Rule::ALL.map(|rule| format!("refused by {}", rule.name()));
    assert_clean(
        &run(Target::Forgeries, 6000, Vec::new()),
        &refusals.each_ref().map(String::as_str),
    );
}

#[test]
fn damaged_input_causes_no_panic() {
    assert_clean(
        &run(Target::Readers, 2000, Vec::new()),
        &["scripts read", "scripts refused", "certificates decoded", "certificates refused"],
    );
}

#[test]
#[cfg(unix)]
fn a_peer_that_disagrees_is_noticed() {
    let liar = Solver::new(
        "liar",
        "sh -c 'grep -o @done \"$1\" | while read -r end; do echo sat; echo $end; done'",
        false,
    );
    let found = run(Target::Terms, 20, vec![liar]);
    assert!(!found.failures.is_empty() && !found.counts.contains_key("liar agrees"));
}

#[test]
#[ignore = "needs z3 and cvc5"]
fn peers_agree_on_ground_terms_and_on_exported_problems() {
    let peers =
        Solver::available(["z3", "cvc5"].map(|name| Solver::named(name).unwrap()).into()).unwrap();
    assert_clean(&run(Target::Terms, 3000, peers.clone()), &["z3 agrees", "cvc5 agrees"]);
    assert_clean(&run(Target::Problems, 400, peers), &["z3 agrees", "cvc5 agrees"]);
}
