//! `--elaborate`. `certs/second` checks what it writes, so these tests are of the command alone.

use super::command::{run, samples};
use ciborium::Value;
use std::path::{Path, PathBuf};

fn scratch(name: &str) -> PathBuf {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join(format!("elaborated-{name}"));
    let _ = std::fs::remove_dir_all(&folder);
    std::fs::create_dir_all(&folder).unwrap();
    folder
}

fn field<'a>(map: &'a Value, name: &str) -> &'a Value {
    &map.as_map().unwrap().iter().find(|entry| entry.0.as_text() == Some(name)).unwrap().1
}

fn texts(value: &Value) -> Vec<&str> {
    match value {
        Value::Text(text) => vec![text],
        Value::Array(items) => items.iter().flat_map(texts).collect(),
        Value::Map(entries) => entries.iter().flat_map(|entry| texts(&entry.1)).collect(),
        _ => Vec::new(),
    }
}

#[test]
fn every_sample_gets_an_answer_for_each_query_and_no_private_name() {
    let (out, mut count) = (scratch("samples").join("out"), 0);
    let files = samples().read_dir().unwrap().flat_map(|folder| folder.unwrap().path().read_dir());
    for script in files.flatten().map(|file| file.unwrap().path()) {
        if script.extension().is_some_and(|text| text == "smt2") {
            let certificate = script.with_extension("cert");
            let outcome = run(&["--elaborate".as_ref(), &out, &script, &certificate]);
            assert_eq!(outcome, run(&[&script, &certificate]));
            let proof: Value = ciborium::from_reader(&std::fs::read(&out).unwrap()[..]).unwrap();
            assert_eq!(field(&proof, "version"), &Value::from(1));
            assert_eq!(
                field(&proof, "answers").as_array().unwrap().len(),
                outcome.1.lines().count()
            );
            assert!(!texts(&proof).iter().any(|text| text.contains('|')), "{}", script.display());
            count += 1;
        }
    }
    assert!(count >= 12);
}

#[test]
fn a_rejected_certificate_leaves_no_file() {
    let (folder, sample) = (scratch("rejected"), samples().join("v1/pigeons.smt2"));
    let (script, out) = (folder.join("other.smt2"), folder.join("out"));
    std::fs::write(&script, "(check-sat)").unwrap();
    let (status, ..) =
        run(&["--elaborate".as_ref(), &out, &script, &sample.with_extension("cert")]);
    assert_eq!((status, folder.read_dir().unwrap().count()), (1, 1));
}

#[test]
fn an_input_is_never_overwritten_and_a_bad_place_is_named() {
    let (folder, sample) = (scratch("places"), samples().join("v1/pigeons.smt2"));
    let (script, certificate) = (folder.join("copy.smt2"), sample.with_extension("cert"));
    std::fs::copy(&sample, &script).unwrap();
    for (out, part) in [(script.clone(), "it is an input"), (folder.join("no/out"), "no/out")] {
        let (status, _, err) = run(&["--elaborate".as_ref(), &out, &script, &certificate]);
        assert!(status == 2 && err.contains(part), "{err}");
    }
    assert_eq!(std::fs::read(&script).unwrap(), std::fs::read(&sample).unwrap());
    assert_eq!(run(&["--elaborate".as_ref(), &folder.join("out"), &folder]).0, 2);
}
