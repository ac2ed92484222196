//! What clients and the standard expect of the command.

use crate::command_line::{endless, on_file, piped, run};
use std::io::{BufRead, BufReader, Write};
use std::process::{Command, Stdio};

fn output(name: &str) -> String {
    piped(&[&format!("tests/faults/{name}.smt2")], "").out.replace('\n', " ")
}

#[test]
fn each_script_of_the_protocol_gets_what_its_client_expects() {
    for (name, expected) in [
        ("abstract-value", "sat ((a (as @U_0 U))) (((= a (as @U_0 U)) true)) "),
        ("benchexec-last-query", "unknown unsat "),
        ("error-behavior", "(:error-behavior immediate-exit) (error "),
        ("exponent", "sat "),
        ("get-value-function", "sat ((f (lambda ((x!0 Int)) (ite "),
        ("labels", "sat (labels @1) "),
        ("let-lambda", "unsat "),
        ("limit-options", "(:rlimit 0) "),
        ("long-value", "sat ((s \"GET aaaa"),
        ("mbqi-false-ignored", "unknown (:reason-unknown \"(incomplete quantifiers)\") "),
        ("missing-operators", "sat "),
        ("model-add", "sat "),
        ("model-after-unknown", "unknown ((a 0)) "),
        ("options", "success success success \"stderr\" (error "),
        ("overflow-predicates", "sat "),
        ("quoting", "sat ((|let| 0)) "),
        ("reason-after-sat", "sat (:reason-unknown \"\") ("),
        ("recfun-index", "sat "),
        ("rounding-mode", "sat "),
        ("value-after-define", "sat ((y 2)) "),
        ("why3-mult-axiom", "sat "),
    ] {
        let out = output(&format!("protocol/{name}"));
        assert!(out.starts_with(expected) && !out.contains("unsupported"), "{name}: {out}");
        assert_eq!(
            out.matches("(error").count(),
            expected.matches("(error").count(),
            "{name}: {out}"
        );
    }
    assert!(output("protocol/options").contains(":rlimit-count"));
}

#[test]
fn what_lies_outside_our_theories_is_named() {
    for (name, feature) in [
        ("area-rule-beside-a-name", "not linear"),
        ("terminated-buffer-has-end", "a byte is not a character"),
        ("unknown-pattern-from-samples", "regex"),
    ] {
        let script = std::fs::read_to_string(format!("tests/faults/outside/{name}.smt2")).unwrap();
        let out = on_file(&[], script + "(get-info :reason-unknown)").out;
        let said = out.lines().last().unwrap();
        assert!(said.contains(feature) && !out.contains("did you mean"), "{name}: {out}");
        let digits = out.split(|c: char| !c.is_ascii_digit());
        assert!(digits.map(str::len).max() < Some(21), "{name}: {out}");
    }
}

#[test]
fn the_command_lines_of_z3_and_cvc5_are_taken() {
    for flags in [
        "-smt2 -T:50 sat.random_seed=42 nlsat.randomize=false smt.random_seed=42 -st -in",
        "AUTO_CONFIG=false -smt2 -in -v:0 -memory:4000",
        "--stats --tlimit=50000 --lang=smt2 --strings-exp",
        "--lang smt --incremental --interactive --no-interactive-prompt --model-witness-value",
    ] {
        let run = piped(&Vec::from_iter(flags.split(' ')), "(check-sat)");
        assert!(run.status == 0 && run.out.starts_with("sat\n"), "{flags}: {}", run.err);
    }
    for flag in ["--lang=sygus", "--incrementl", "timeout=soon"] {
        assert_eq!(piped(&[flag], "").status, 2, "{flag}");
    }
}

#[test]
fn a_limit_holds_under_any_spelling() {
    for flag in ["timeout=20", "rlimit=20000", "--tlimit=20", "--tlimit-per=20", "--rlimit=20000"] {
        assert_eq!(piped(&[flag], &endless()).out, "unknown\n", "{flag}");
    }
    for option in
        [":timeout 20", ":TIMEOUT 20", ":SOFT_TIMEOUT 20", ":rlimit 20000", ":tlimit-per 20"]
    {
        assert_eq!(piped(&[], &format!("(set-option {option}){}", endless())).out, "unknown\n");
    }
}

#[test]
#[cfg(unix)]
fn a_link_answers_the_version_probe_of_its_name() {
    let folder = tempfile::tempdir().unwrap();
    for (name, probe, start) in [
        ("z3", "-version", "Z3 version 4."),
        ("z3", "--version", "Z3 version 4."),
        ("cvc5", "--version", "This is cvc5 version 1."),
    ] {
        let link = folder.path().join(name);
        _ = std::os::unix::fs::symlink(env!("CARGO_BIN_EXE_seqsolve"), &link);
        let out = run(link.to_str().unwrap(), &[probe], "").out;
        assert!(out.starts_with(start) && out.contains("seqsolve"), "{out}");
    }
}

#[test]
fn output_follows_its_channel() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("answers");
    let channel =
        |name: &str| format!("(set-option :regular-output-channel \"{name}\")(check-sat)");
    let run = piped(&[], &[path.to_str().unwrap(), "stderr", "stdout"].map(channel).concat());
    assert_eq!([std::fs::read_to_string(path).unwrap(), run.err, run.out], ["sat\n"; 3]);
}

#[test]
fn simplify_gives_an_equal_term() {
    let start = "(declare-const n Int)(declare-const s String)(assert (= n 5))";
    for (term, simple) in [
        ("(+ n 1 (* 2 n) 2)", "(+ 3 (* 3 n))"),
        ("(str.rev (str.rev (str.++ s \"\")))", "s"),
        ("(and (< 1 2) (ite (= n n) (= s \"a\") false))", "(= s \"a\")"),
    ] {
        let out = piped(&[], &format!("{start}(simplify {term})")).out;
        assert!(out.len() <= simple.len() + 1, "{out}");
        crate::common::unsat(&format!(
            "(declare-const n Int)(declare-const s String)(assert (distinct {term} {out}))"
        ));
    }
}

#[test]
fn an_audited_run_is_whole_when_it_is_killed() {
    let folder = tempfile::tempdir().unwrap();
    let mut command = Command::new(env!("CARGO_BIN_EXE_seqsolve"));
    command.env("SEQSOLVE_AUDIT", folder.path()).stdin(Stdio::piped()).stdout(Stdio::piped());
    let mut child = command.stderr(Stdio::null()).spawn().unwrap();
    let script = "(declare-const |a b| String)(get-value (nothing))(assert (= |a b| \"\"\"\"))(check-sat)
        (push)(assert (= (str.len |a b|) 2))(check-sat)(pop)(minimize (str.len |a b|))(check-sat)(assert false)";
    child.stdin.as_mut().unwrap().write_all(script.as_bytes()).unwrap();
    let lines = BufReader::new(child.stdout.take().unwrap()).lines().map(Result::unwrap);
    assert_eq!(Vec::from_iter(lines.skip(1).take(3)), ["sat", "unsat", "sat"]);
    child.kill().unwrap();
    child.wait().unwrap();
    assert_eq!(audited(folder.path()), ["verified sat", "verified unsat", "verified sat"]);
}

/// The checker's verdicts on all the runs in a folder.
pub fn audited(folder: &std::path::Path) -> Vec<String> {
    let paths = folder.read_dir().unwrap().map(|entry| entry.unwrap().path());
    let check = |script: std::path::PathBuf| {
        let certificate = seqcheck::decode(&std::fs::read(script.with_extension("cert")).unwrap());
        let report = seqcheck::check_script(&std::fs::read(script).unwrap(), &certificate.unwrap());
        assert!(report.fault.is_none() && report.surplus == 0, "{report:?}");
        report.verdicts.into_iter().map(|verdict| verdict.to_string())
    };
    paths.filter(|path| path.extension().unwrap() == "smt2").flat_map(check).collect()
}
