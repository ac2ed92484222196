//! The `seqcheck` command, and the sample certificates of each released format version.

use std::path::{Path, PathBuf};
use std::process::Command;

fn samples() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/samples")
}

fn run(args: &[&Path]) -> (i32, String, String) {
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
fn every_sample_still_verifies() {
    let versions = samples().read_dir().unwrap().map(|version| version.unwrap().path());
    let files = versions.flat_map(|version| version.read_dir().unwrap()).map(|f| f.unwrap().path());
    let scripts: Vec<_> = files.filter(|path| path.extension().unwrap() == "smt2").collect();
    assert!(scripts.len() >= 4);
    for script in scripts {
        let (status, out, err) = run(&[&script, &script.with_extension("cert")]);
        assert_eq!(status, 0, "{}: {out}{err}", script.display());
    }
}

#[test]
fn layout_and_comments_do_not_matter() {
    let outcome = edited("layout", |script| script.replace(") (", ") ; note\r\n\t("), |_| {});
    assert_eq!(outcome, (0, "verified sat\nverified unsat\n".into(), String::new()));
}

#[test]
fn another_problem_is_rejected() {
    let (status, out, _) = edited("other", |script| script.replace("(< k 7)", "(< k 8)"), |_| {});
    assert_eq!(status, 1);
    assert!(out.starts_with("verified sat\nrejected: step "), "{out}");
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
