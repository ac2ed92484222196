//! `seqbench paper`, and the generators behind it.

use seqbench::audit::{Verdict, audit};
use seqbench::families::pipeline;
use seqsolve::{Answer, Options};
use std::process::Command;

fn paper(args: &[&str]) -> (Option<i32>, String) {
    let folder = tempfile::tempdir().unwrap();
    let mut command = Command::new(env!("CARGO_BIN_EXE_seqbench"));
    let output = command.arg("paper").args(args).current_dir(&folder).output().unwrap();
    assert!(String::from_utf8(output.stdout).unwrap().contains("another machine"));
    assert_eq!(folder.path().join("paper-artifacts").read_dir().unwrap().count(), 6);
    let table = std::fs::read_to_string(folder.path().join("paper-artifacts/back-references.csv"));
    (output.status.code(), table.unwrap())
}

#[test]
fn all_cells_and_programs_are_verified_and_scale_to_nine() {
    let (status, table) = paper(&["--sizes", "9", "--timeout", "600"]);
    assert_eq!(status, Some(0), "{table}");
    assert_eq!(table.lines().count(), 1 + 36 + 9);
}

#[test]
fn a_cell_that_times_out_says_so() {
    let (status, table) = paper(&["--sizes", "200", "--timeout", "0"]);
    assert_eq!(status, Some(1));
    assert!(table.trim_end().ends_with("timeout"), "{table}");
}

#[test]
fn a_long_pipeline_is_verified_and_an_unexpected_answer_is_not() {
    let (script, expected) = pipeline(120);
    assert!(matches!(audit(&script, &Options::default(), &expected).0, Verdict::Verified(_)));
    assert!(matches!(audit(&script, &Options::default(), &Answer::Sat).0, Verdict::Failed(_)));
}
