//! The `seqcheck` command. `verdicts.rs` has the tests that its minimal build passes too.

use seqsolve_cert::{Certificate, Defined, Evidence, Head, Model, Rule, SortEntry, Step};
use seqsolve_cert::{Tables, TermEntry};
use std::path::{Path, PathBuf};
use std::process::Command;

pub fn samples() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/samples")
}

pub fn run(args: &[&Path]) -> (i32, String, String) {
    let output = Command::new(env!("CARGO_BIN_EXE_seqcheck")).args(args).output().unwrap();
    let text = |bytes| String::from_utf8(bytes).unwrap();
    (output.status.code().unwrap(), text(output.stdout), text(output.stderr))
}

/// Runs on a sample whose script and certificate have been edited.
fn edited(
    name: &str,
    script: fn(String) -> String,
    bytes: fn(&mut Vec<u8>),
) -> (i32, String, String) {
    let original = samples().join("v1/scopes.smt2");
    let path = Path::new(env!("CARGO_TARGET_TMPDIR")).join(name);
    let mut certificate = std::fs::read(original.with_extension("cert")).unwrap();
    bytes(&mut certificate);
    std::fs::write(path.with_extension("cert"), certificate).unwrap();
    std::fs::write(&path, script(std::fs::read_to_string(original).unwrap())).unwrap();
    run(&[&path, &path.with_extension("cert")])
}

#[test]
fn layout_and_comments_do_not_matter() {
    let outcome = edited("layout", |script| script.replace(") (", ") ; note\r\n\t("), |_| {});
    assert_eq!(outcome, (0, "verified sat\nverified unsat\n".into(), String::new()));
}

#[test]
fn a_question_without_an_answer_gives_status_three() {
    let (status, out, _) = edited("more", |script| script + "(check-sat)", |_| {});
    assert_eq!((status, &*out), (3, "verified sat\nverified unsat\nunanswered\n"));
}

#[test]
fn unreadable_input_gives_status_two_and_its_place() {
    let (status, out, err) = edited("cut", |script| script, |bytes| bytes.truncate(100));
    assert_eq!((status, &*out), (2, ""));
    assert!(err.contains("byte 100: the certificate is truncated"), "{err}");
    let (status, _, err) = edited("future", |script| script, |bytes| bytes[9] = 23);
    assert!(status == 2 && err.contains("format version 23"), "{err}");
    let (status, _, err) = edited("faulty", |script| format!("(assert y){script}"), |_| {});
    assert!(status == 2 && err.contains("line 1 column 9"), "{err}");
    assert_eq!(run(&["missing".as_ref(), "missing".as_ref()]).0, 2);
    assert_eq!(run(&[]).0, 2);
}

/// The output for a script and its answers, with each flag and then for their folder.
pub fn reports(name: &str, text: &str, answers: Vec<Evidence>) -> [String; 3] {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join(name);
    let (script, certificate) = (folder.join("run.smt2"), folder.join("run.cert"));
    std::fs::create_dir_all(&folder).unwrap();
    std::fs::write(&script, text).unwrap();
    let file = std::fs::File::create(&certificate).unwrap();
    ciborium::into_writer(&Certificate::new(answers), file).unwrap();
    let with = |flag: &str| run(&[flag.as_ref(), &script, &certificate]).1;
    [with("--explain"), with("--json"), run(&[&folder]).1]
}

fn on_scopes(flags: &[&str]) -> (i32, String, String) {
    let script = samples().join("v1/scopes.smt2");
    let certificate = script.with_extension("cert");
    run(&flags.iter().map(Path::new).chain([&*script, &*certificate]).collect::<Vec<_>>())
}

#[test]
fn an_explanation_shows_the_model_the_assertions_the_rules_and_the_proof() {
    let (status, out, _) = on_scopes(&["--explain-all"]);
    let verdicts: Vec<&str> = out.lines().filter(|line| !line.starts_with(' ')).collect();
    assert_eq!((status, verdicts), (0, vec!["verified sat", "verified unsat"]));
    for part in [
        "(define-fun k () Int 7)",
        "assertions used:\n    0: (Has k ",
        "rules used:\n    assume: 3\n",
        "[assume 2]",
        "(reach ((_ state Has no) k) ",
        ". false  [resolve ",
    ] {
        assert!(out.contains(part), "{part}\n{out}");
    }
}

#[test]
fn a_brief_explanation_names_long_terms_once_and_says_what_it_cuts() {
    let sum = format!("(+ {})", Vec::from_iter((1..20).map(|k| format!("(* {k} n)"))).join(" "));
    let facts =
        (0..30).map(|k| format!("(assert (<= {k} (+ {sum} {})))\n", "1 ".repeat(40 + 2 * k)));
    let script = format!("(declare-const n Int)\n{}(check-sat)", String::from_iter(facts));
    let model = Evidence::Sat { tables: Tables::default(), model: Model::default() };
    let [text, ..] = reports("brief", &script, vec![model]);
    for part in ["    29: (<= 29 (+ a!0 1 ", "    and 24 more\n", "…\n", "--explain-all shows"] {
        assert!(text.contains(part), "{part}\n{text}");
    }
    assert_eq!(text.matches("a!0 = (+ (* 1 n) ").count(), 1, "{text}");
    assert!(text.lines().count() < 20 && text.lines().all(|line| line.len() < 210), "{text}");
    let (_, scopes, _) = on_scopes(&["--explain"]);
    assert!(scopes.contains("assume: 3") && !scopes.contains("[resolve"), "{scopes}");
}

#[test]
fn json_gives_the_verdicts_to_scripts() {
    let parse = |out: &str| serde_json::from_str::<serde_json::Value>(out).unwrap();
    let (status, out, _) = on_scopes(&["--json"]);
    let report = parse(&out);
    assert!(
        status == 0
            && report["verified"] == true
            && report["answers"][0]["verdict"] == "verified sat"
    );
    assert_eq!(report["answers"][1]["assertions"], serde_json::json!([0, 1, 2]));
    let [script, other] = ["v1/pigeons.smt2", "v1/elements.cert"].map(|name| samples().join(name));
    let (status, out, _) = run(&["--json".as_ref(), &script, &other]);
    let report = parse(&out);
    assert!(
        status == 1 && report["verified"] == false && report["answers"][0]["verdict"] == "rejected"
    );
    assert!(report["answers"][0]["reason"].as_str().unwrap().starts_with('"'), "{out}");
}

#[test]
fn flags_are_checked() {
    for flags in
        [&["--what"][..], &["--memory", "much"], &["--timeout", "-1"], &["--completions", "none"]]
    {
        assert_eq!(on_scopes(flags).0, 2, "{flags:?}");
    }
    assert_eq!(on_scopes(&["--memory", "1000", "--timeout", "600", "--"]).0, 0);
    for (flags, part) in [
        (&["--help"][..], "Exit status"),
        (&["--version"], "seqcheck 0."),
        (&["--completions", "bash"], "--explain"),
        (&["--completions", "zsh"], "#compdef"),
        (&["--completions", "fish"], "-l json"),
    ] {
        let (status, out, _) = on_scopes(flags);
        assert!(status == 0 && out.contains(part), "{flags:?}");
    }
}

#[test]
fn claimed_lengths_are_not_believed() {
    // Four billion answers, and then a key of as many bytes.
    let (status, _, err) = edited(
        "answers",
        |text| text,
        |bytes| drop(bytes.splice(18..19, *b"\x9a\xff\xff\xff\xff")),
    );
    assert!(status == 2 && err.contains("truncated"), "{err}");
    let (status, _, err) =
        edited("key", |text| text, |bytes| drop(bytes.splice(1..2, *b"\x7a\xff\xff\xff\xff")));
    assert!(status == 2 && err.contains("byte "), "{err}");
}

#[test]
fn a_model_that_asks_for_too_much_work_meets_a_limit() {
    let check = |term: &str, flags: &[&str]| {
        let path = Path::new(env!("CARGO_TARGET_TMPDIR")).join("costly");
        let evidence =
            seqsolve_cert::Evidence::Sat { tables: Default::default(), model: Default::default() };
        let file = std::fs::File::create(path.with_extension("cert")).unwrap();
        ciborium::into_writer(&seqsolve_cert::Certificate::new(vec![evidence]), file).unwrap();
        std::fs::write(&path, format!("(assert (= 0 {term}))(check-sat)")).unwrap();
        run(&flags
            .iter()
            .map(Path::new)
            .chain([&*path, &*path.with_extension("cert")])
            .collect::<Vec<_>>())
    };
    let (status, out, _) = check(r#"(seq.len (seq.rev (seq.power "ab" 1000000000000)))"#, &[]);
    assert!(status == 1 && out.contains("too large to expand"), "{out}");
    let count = r#"(seq.foldl (lambda ((n Int) (c Unicode)) (+ n 1)) 0 (seq.power "a" 16000000))"#;
    for flags in [["--memory", "30"], ["--timeout", "0.01"]] {
        let (status, out, err) = check(count, &flags);
        assert!(status == 2 && out.is_empty() && err.contains(flags[0]), "{err}");
    }
}

#[test]
fn nothing_may_follow_a_certificate_and_no_answer_may_be_spare() {
    let (status, _, err) = edited("longer", |text| text, |bytes| bytes.push(0));
    let length = samples().join("v1/scopes.cert").metadata().unwrap().len();
    assert!(
        status == 2 && err.contains(&format!("byte {length}: not a certificate: more bytes")),
        "{err}"
    );
    let (status, out, err) =
        edited("fewer", |text| text.replacen("(check-sat)", "(check-sat)(exit)", 1), |_| {});
    assert!(status == 1 && out == "verified sat\n" && err.contains("more answers"), "{out}{err}");
    assert_eq!(run(&["--what".as_ref(), "x".as_ref()]).2.split(' ').nth(1), Some("usage:"));
}

fn on_fault(flag: &str, name: &str) -> (i32, String, String) {
    let script = Path::new(env!("CARGO_MANIFEST_DIR")).join(format!("tests/faults/{name}.smt2"));
    run(&[flag.as_ref(), &script, &script.with_extension("cert")])
}

#[test]
fn deep_and_self_referring_evidence_is_rejected() {
    for (name, reason) in [
        ("fold-comp", "(evaluate): a value is too large to expand"),
        ("rec-fresh-evaluator", "(evaluate): a recursion is too deep"),
        ("deep-default", "(sort): expected a sort of at most 2^16 parts"),
        ("explain-wrong-model", "(definition): expected a symbol that the script does not define"),
    ] {
        let (status, out, _) = on_fault("--explain", name);
        assert!(
            status == 1 && out.ends_with(&format!("{reason}\n")) && out.lines().count() == 1,
            "{out}"
        );
    }
}

#[test]
fn a_script_without_a_query_is_not_verified() {
    let (status, out, err) = on_fault("--json", "no-query");
    assert!(
        status == 3 && out.starts_with(r#"{"verified":false,"#) && err.contains("no check-sat")
    );
}

/// What `--explain` says of a model for `(assert p)`.
fn explained(name: &str, change: fn(&mut Tables, &mut Model)) -> String {
    let truth = TermEntry(Head::Op("true".into()), 0, vec![]);
    let mut tables = Tables { sorts: vec![SortEntry::Bool], terms: vec![truth] };
    let mut model =
        Model { definitions: vec![(Defined::Symbol("p".into()), 0)], ..Model::default() };
    change(&mut tables, &mut model);
    let script = Path::new(env!("CARGO_TARGET_TMPDIR")).join(name);
    let text = "(declare-const p Bool)(push)(assert false)(pop)\n(assert\n  (=> true p))\n(check-sat-assuming (p))";
    std::fs::write(&script, text).unwrap();
    let file = std::fs::File::create(script.with_extension("cert")).unwrap();
    ciborium::into_writer(&Certificate::new(vec![Evidence::Sat { tables, model }]), file).unwrap();
    run(&["--explain".as_ref(), &script, &script.with_extension("cert")]).1
}

#[test]
fn an_explanation_has_each_assertion_beside_its_line_and_only_what_was_checked() {
    let plain = explained("plain", |_, _| {});
    assert!(
        plain.contains("    0: (or false p)\n      read from line 2: (assert (=> true p))\n"),
        "{plain}"
    );
    assert!(plain.contains("    1 (p): p\n      read from line 4: (check-sat-assuming (p))\n"));
    let padded = explained("padded", |tables, model| {
        model.termination = Some((vec![], vec![Step(Rule::Axiom, vec![], vec![], 0)]));
        tables.sorts.push(SortEntry::Declared("Absent".into(), vec![]));
        model.universes.push((1, 5));
    });
    assert_eq!(padded, plain);
    let ill_sorted = explained("ill-sorted", |tables, model| {
        tables.sorts.push(SortEntry::Function(vec![0], 0));
        tables.terms.push(TermEntry(Head::Op("lambda".into()), 1, vec![0]));
        model.definitions.push((Defined::Completion("div".into()), 1));
    });
    assert!(ill_sorted.starts_with("rejected: step 1 (definition): div cannot be applied"));
}

#[test]
fn a_folder_is_checked_whole_and_summed_up() {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join("audit");
    _ = std::fs::remove_dir_all(&folder);
    std::fs::create_dir(&folder).unwrap();
    assert_eq!(run(&[&folder]).0, 3);
    for name in ["a.smt2", "a.cert", "b.smt2", "b.cert"] {
        let sample = samples().join("v1/scopes").with_extension(&name[2..]);
        std::fs::copy(sample, folder.join(name)).unwrap();
    }
    let (status, out, _) = run(&[&folder]);
    let sums = "in all, 2 runs: 2 verified sat, 2 verified unsat, 0 unanswered, 0 rejected";
    assert_eq!((status, out.lines().last()), (0, Some(sums)));
    std::fs::remove_file(folder.join("a.smt2")).unwrap();
    assert_eq!(run(&[&folder]).0, 2);
    let script = std::fs::read_to_string(folder.join("b.smt2")).unwrap();
    std::fs::write(folder.join("b.smt2"), script.replace("(< k 7)", "(< k 8)")).unwrap();
    let (status, out, _) = run(&[&folder]);
    assert!(status == 1 && out.ends_with("1 rejected, 1 unreadable\n"), "{out}");
}
