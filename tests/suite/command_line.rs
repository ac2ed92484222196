//! The `seqsolve` command, as a user runs it.

use std::io::{BufRead, BufReader, Write};
use std::process::{Command, Stdio};

pub struct Run {
    pub status: i32,
    pub out: String,
    pub err: String,
}

pub fn run(program: &str, args: &[&str], input: &str) -> Run {
    let mut command = Command::new(program);
    command.args(args).current_dir(env!("CARGO_MANIFEST_DIR"));
    let piped = command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    let mut child = piped.spawn().unwrap();
    child.stdin.take().unwrap().write_all(input.as_bytes()).unwrap();
    let output = child.wait_with_output().unwrap();
    let text = |bytes| {
        let text = String::from_utf8(bytes).unwrap();
        assert!(!text.contains("internal error"), "{text}");
        text
    };
    Run {
        status: output.status.code().unwrap(),
        out: text(output.stdout),
        err: text(output.stderr),
    }
}

pub fn piped(args: &[&str], input: &str) -> Run {
    run(env!("CARGO_BIN_EXE_seqsolve"), args, input)
}

pub fn on_file(args: &[&str], script: impl AsRef<[u8]>) -> Run {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("script.smt2");
    std::fs::write(&path, script).unwrap();
    piped(&[args, &[path.to_str().unwrap()]].concat(), "")
}

#[test]
fn an_example_is_solved_and_verified() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("split.cert");
    let run = piped(&["--cert", path.to_str().unwrap(), "examples/split.smt2"], "");
    assert_eq!((run.status, &*run.out), (0, "sat\n((k 7))\nunsat\n"));
    let script = include_str!("../../examples/split.smt2");
    let certificate = seqcheck::decode(&std::fs::read(path).unwrap()).unwrap();
    assert!(seqcheck::check_script(script.as_bytes(), &certificate).is_verified());
    assert_eq!(folder.path().read_dir().unwrap().count(), 1);
}

#[test]
fn commands_are_answered_as_the_standard_says() {
    let script = r#"(set-option :print-success true) (set-option :no-such false) (set-logic QF_SEQ)
        (declare-const |a b| Int) (define-sort L (T) (Seq T)) (declare-const x (L Real))
        (push 1) (assert (! (< |a b| |a b|) :named never)) (check-sat) (pop 1)
        (assert (= x (seq.unit (/ (- 1) 3)))) (check-sat-assuming ((= |a b| (- 2))))
        (get-value ((+ |a b| 1) (exists ((n Int)) (= (* 2 n) |a b|)))) (get-model)
        (echo "a ""b""") (get-info :name) (get-option :print-success) (reset) (check-sat) (exit) (echo "no")"#;
    let expected = r#"success
unsupported
success
success
success
success
success
success
unsat
success
success
sat
(((+ |a b| 1) (- 1)) ((exists ((n Int)) (= (* 2 n) |a b|)) true))
(
  (define-fun |a b| () Int (- 2))
  (define-fun x () (Seq Real) (seq.unit (- (/ 1.0 3.0))))
)
"a ""b"""
(:name "seqsolve")
true
success
sat
"#;
    let run = on_file(&[], script);
    assert_eq!((run.status, &*run.out), (0, expected));
}

#[test]
fn a_faulty_assertion_ends_a_file_but_not_a_pipe() {
    let script = "(declare-const x Int)\n(assert (< x \"é\" y))\n(check-sat)";
    let error = "(error \"line 2 column 18: unknown constant y\")\n";
    let run = on_file(&[], script);
    assert_eq!((run.status, &*run.out), (1, error));
    assert!(run.err.contains("(assert (< x \"é\" y))") && run.err.contains('^'), "{}", run.err);
    for args in [&[][..], &["-"], &["-in"]] {
        let run = piped(args, script);
        assert_eq!((run.status, run.out), (1, format!("{error}sat\n")));
    }
}

#[test]
fn a_faulty_question_does_not_end_a_file() {
    let run = on_file(&[], "(assert false)(check-sat)(get-model)(get-value (y))(check-sat)");
    assert_eq!(run.status, 0);
    assert_eq!(run.out.lines().filter(|line| line.starts_with("(error")).count(), 2);
    assert!(run.out.ends_with("unsat\n"));
}

#[test]
fn usage_and_missing_files_give_status_two() {
    for args in
        [&["missing.smt2"][..], &["--backend", "none"], &["--timeout=-1"], &["--what"], &["src"]]
    {
        let run = piped(args, "");
        assert_eq!((run.status, &*run.out), (2, ""), "{args:?}");
        assert!(!run.err.is_empty());
    }
    let run = on_file(&["--cert", "no/such/folder/a.cert"], "(check-sat)");
    assert_eq!(run.status, 2);
    assert!(run.err.contains("no/such/folder/a.cert"));
    assert!(piped(&["--help"], "").out.contains("--cert <PATH>"));
}

/// Pigeons that take resolution far longer than any test may.
pub fn endless() -> String {
    let names: Vec<String> = (0..30).map(|pigeon| format!("p{pigeon}")).collect();
    let each = |name: &String| format!("(declare-const {name} Int)(assert (<= 1 {name} 29))");
    let declared: String = names.iter().map(each).collect();
    format!("(push){declared}(assert (distinct {}))(check-sat)", names.join(" "))
}

#[test]
fn limits_end_a_query_and_the_script_goes_on() {
    let script = endless() + "(get-info :reason-unknown)(pop)(check-sat)";
    let run = on_file(&["--timeout", "1"], &script);
    assert_eq!(run.out, "unknown\n(:reason-unknown timeout)\nsat\n");
    let run = on_file(&["--memory", "1"], endless() + "(get-info :reason-unknown)");
    assert_eq!(run.out, "unknown\n(:reason-unknown memout)\n");
}

#[test]
fn an_unsupported_operator_is_named() {
    let script = "(declare-const x (Seq Int))
        (assert (= (seq.foldl (lambda ((a Int) (e Int)) (- e a)) 0 x) 7))
        (check-sat) (get-info :reason-unknown)";
    let run = on_file(&["--backend", "product"], script);
    assert_eq!(run.out, "unknown\n(:reason-unknown \"unsupported operator seq.foldl\")\n");
}

#[test]
fn outside_its_fragment_a_named_backend_gives_up_by_itself() {
    let script =
        format!("{}(get-info :reason-unknown)", include_str!("../../problems/paper/dijkstra.smt2"));
    for backend in ["wordeq", "index", "register"] {
        let out = on_file(&["--backend", backend], &script).out;
        let end = format!("outside the fragment of the backend {backend}\")\n");
        assert!(out.starts_with("unknown\n") && out.ends_with(&end), "{out}");
    }
    assert!(on_file(&["--backend", "product"], &script).out.starts_with("unsat\n"));
}

#[test]
fn statistics_are_one_line_of_json_for_each_query() {
    let run = piped(&["--stats", "examples/split.smt2"], "");
    let parse = |line| serde_json::from_str::<serde_json::Value>(line).unwrap();
    let answers: Vec<_> = run.err.lines().map(|line| parse(line)["answer"].clone()).collect();
    assert_eq!(answers, ["sat", "unsat"]);
}

#[test]
fn a_pipe_is_answered_before_it_closes() {
    let mut command = Command::new(env!("CARGO_BIN_EXE_seqsolve"));
    let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
    let mut input = child.stdin.take().unwrap();
    let mut lines = BufReader::new(child.stdout.take().unwrap()).lines();
    for (commands, answer) in [("(check-sat)", "sat"), ("(assert false)(check-sat)", "unsat")] {
        input.write_all(commands.as_bytes()).unwrap();
        assert_eq!(lines.next().unwrap().unwrap(), answer);
    }
    drop(input);
    assert!(child.wait().unwrap().success());
}

#[test]
fn completions_name_the_flags() {
    for shell in ["bash", "zsh", "fish"] {
        assert!(piped(&["--completions", shell], "").out.contains("no-simplify"));
    }
}
