//! `seqbench compare` and `seqbench scaling`, with shell scripts as peers, and the other ways
//! to compare solvers.
#![cfg(target_os = "linux")]

#[path = "compare/benchexec.rs"]
mod benchexec;
mod common;
#[path = "compare/families.rs"]
mod families;
#[path = "compare/growth.rs"]
mod growth;
#[path = "compare/peers.rs"]
mod peers;

use common::shell;
use serde_json::Value;
use std::path::Path;

const ODD: &str = "=1+1,\"<script>&$x_%{}.smt2";

fn problems() -> tempfile::TempDir {
    let folder = tempfile::tempdir().unwrap();
    std::fs::create_dir(folder.path().join("in")).unwrap();
    for (name, text) in [
        ("in/a.smt2", "(check-sat)"),
        ("in/b.smt2", "(set-info :status unsat)(assert false)(check-sat)"),
        (
            "in/c.smt2",
            "(declare-const x (Seq Int))(assert (= x (seq.filter (lambda ((e Int)) true) x)))(check-sat)",
        ),
        (ODD, "(check-sat)"),
        ("yes.sh", "echo \"$1\" >> calls; echo sat"),
        ("slow.sh", "test \"$1\" = --version || sleep 600"),
        ("plain.sh", "grep -q seq.filter \"$1\" && echo '(error \"filter\")'; echo unknown"),
    ] {
        std::fs::write(folder.path().join(name), text).unwrap();
    }
    folder
}

fn report(folder: &Path, out: &str) -> Value {
    serde_json::from_slice(&std::fs::read(folder.join(out).join("results.json")).unwrap()).unwrap()
}

fn outcomes(report: &Value, solver: &str) -> Vec<String> {
    let runs = report["runs"].as_array().unwrap().iter().filter(|run| run["solver"] == solver);
    runs.map(|run| run["outcome"].as_str().unwrap().into()).collect()
}

#[test]
fn our_answers_are_audited_and_peers_get_plain_scripts() {
    let folder = problems();
    let (status, out) = shell(
        folder.path(),
        "seqbench compare in --solvers seqsolve,no-simplify --ours 'seeded=--seed 7' --peer 'plain=sh plain.sh' --peer gone=no-such-solver --repeat 2",
    );
    assert!(status == 0 && out.contains("gone is not installed"), "{out}");
    let report = report(folder.path(), "comparison");
    assert_eq!(outcomes(&report, "seeded"), ["solved"; 3]);
    assert_eq!(outcomes(&report, "plain"), ["unknown"; 3]);
    let [ours, plain, best] = [0, 3, 4].map(|row| &report["summary"][row]);
    assert!(
        ours["checking (s)"].as_f64().unwrap() > 0.0
            && ours["peak memory (MiB)"].as_f64().unwrap() > 1.0
    );
    assert!(plain["PAR-2 (s)"] == 20.0 && best["solver"] == "virtual best" && best["solved"] == 3);
}

#[test]
fn a_disagreement_is_shouted() {
    let (status, out) =
        shell(problems().path(), "seqbench compare in --solvers seqsolve --peer 'yes=sh yes.sh'");
    assert!(
        status == 1
            && out.contains(
                "DISAGREEMENT on \"in/b.smt2\", query 1: sat by yes; unsat by seqsolve, its :status"
            ),
        "{out}"
    );
}

#[test]
fn a_refused_certificate_is_shouted() {
    let command = "mkdir bin; cp \"$(command -v seqbench)\" bin; echo '#!/bin/sh\necho rejected; exit 1' > bin/seqcheck; chmod +x bin/seqcheck
 bin/seqbench compare in/a.smt2 --solvers seqsolve";
    let (status, out) = shell(problems().path(), command);
    assert!(status == 1 && out.contains("REJECTED on \"in/a.smt2\""), "{out}");
}

#[test]
fn a_second_opinion_is_on_the_files_own_text() {
    let folder = problems();
    let script = "(declare-const |x| Int) ; mine\n(assert (= x 7))(check-sat)";
    std::fs::write(folder.path().join("x.smt2"), script).unwrap();
    let peer = "grep -q define-fun \"$1\" || exec echo sat; cp \"$1\" pinned; cat opinion";
    std::fs::write(folder.path().join("judge.sh"), peer).unwrap();
    let compare = "seqbench compare x.smt2 --solvers seqsolve --peer 'judge=sh judge.sh'";
    for (opinion, expected, counts) in [
        ("sat", 0, "1 confirmed, 0 refuted, 0 open"),
        ("(error)\nunsat", 0, "0 confirmed, 0 refuted, 1 open"),
        ("unsat", 1, "REFUTED MODEL on \"x.smt2\", query 1: seqsolve"),
    ] {
        std::fs::write(folder.path().join("opinion"), opinion).unwrap();
        // A log without opinions is resumed, and only our run is repeated.
        let command = format!("rm -rf comparison; {compare}; {compare} --second-opinion");
        let (status, out) = shell(folder.path(), &command);
        assert!(status == expected && out.contains(counts) && out.contains("1 of 2 runs"), "{out}");
    }
    let pinned = "(define-fun |x| () Int 7) ; mine\n(assert (= x 7))(check-sat)\n";
    assert_eq!(shell(folder.path(), "cat pinned").1, pinned);
    assert_eq!(shell(folder.path(), "seqbench compare --merge comparison --out merged").0, 1);
}

#[test]
#[ignore = "needs z3 and cvc5"]
fn peers_confirm_our_models_and_catch_a_wrong_one() {
    let folder = problems();
    let script = "(set-logic ALL)(declare-sort U 0)(declare-const u U)(declare-fun f (U) U)
        (declare-const x Int)(assert (distinct u (f u)))(push 1)(assert (= x 7))(check-sat)(pop 1)
        (check-sat-assuming (false))(assert (= x 8))(check-sat)";
    std::fs::write(folder.path().join("in/d.smt2"), script).unwrap();
    let compare = "seqbench compare in --solvers seqsolve --second-opinion";
    let (status, out) = shell(folder.path(), compare);
    assert!(status == 0 && out.contains("4 confirmed, 0 refuted, 0 open"), "{out}");
    let misprinting = "#!/bin/sh\nseqsolve \"$@\" | sed 's/Int 8/Int 9/'\n";
    std::fs::write(folder.path().join("seqsolve"), misprinting).unwrap();
    let command =
        format!("chmod +x seqsolve; cp \"$(command -v seqbench)\" .; ./{compare} --out wrong");
    let (status, out) = shell(folder.path(), &command);
    assert!(status == 1 && out.contains("REFUTED MODEL on \"in/d.smt2\", query 3"), "{out}");
    assert!(out.contains("3 confirmed, 1 refuted"), "{out}");
}

#[test]
fn limits_end_a_run() {
    let folder = problems();
    shell(
        folder.path(),
        "seqbench compare in/a.smt2 --peer 'slow=sh slow.sh' --timeout 0.1 --out time; seqbench compare in/a.smt2 --solvers seqsolve --memory 1 --out memory",
    );
    assert_eq!(outcomes(&report(folder.path(), "time"), "slow"), ["timeout"]);
    assert_eq!(outcomes(&report(folder.path(), "memory"), "seqsolve"), ["memout"]);
}

#[test]
fn a_run_resumes_without_losing_or_repeating_a_result() {
    let (folder, command) =
        (problems(), "seqbench compare in/a.smt2 in/c.smt2 --peer 'yes=sh yes.sh' --jobs 1");
    for (before, left) in [
        ("", 2),
        ("truncate -s -9 comparison/results.jsonl;", 1),
        ("", 0),
        ("echo >> in/a.smt2;", 1),
    ] {
        let (status, out) = shell(folder.path(), &format!("{before}{command}"));
        assert!(status == 0 && out.contains(&format!("{left} of 2 runs are left")), "{out}");
        assert_eq!(outcomes(&report(folder.path(), "comparison"), "yes"), ["solved"; 2]);
    }
    assert_eq!(shell(folder.path(), "grep -c smt2 calls").1, "4\n");
    let (status, out) = shell(folder.path(), &format!("{command} --timeout 5"));
    assert!(status == 2 && out.contains("other limits"), "{out}");
}

#[test]
fn shards_of_the_projects_problems_merge() {
    let (folder, count) = (problems(), seqbench::PROBLEMS.len());
    let command = format!(
        "for k in 1 2; do seqbench compare --solvers seqsolve --shard $k/{} --out $k; done; seqbench compare --merge 1 2 2",
        count - 1
    );
    assert_eq!(shell(folder.path(), &command).0, 0);
    assert_eq!(outcomes(&report(folder.path(), "comparison"), "seqsolve"), ["solved"; 3]);
    for flags in [
        "--shard 0/2",
        "--shard 3/2",
        "--solvers none",
        "--solvers index,index",
        "missing",
        "--merge missing",
    ] {
        assert_eq!(shell(folder.path(), &format!("seqbench compare {flags}")).0, 2, "{flags}");
    }
}

#[test]
fn names_stay_text() {
    let folder = problems();
    assert_eq!(
        shell(
            folder.path(),
            &format!("seqbench compare '{ODD}' --solvers seqsolve --ours '<b>\\x$='")
        )
        .0,
        0
    );
    let read =
        |name: &str| std::fs::read_to_string(folder.path().join("comparison").join(name)).unwrap();
    let page = read("report.html");
    assert!(
        page.matches("<script>").count() == 1
            && !page.contains("<b>")
            && page.contains("<title>=1+1,&#34;&#60;script&#62;")
    );
    assert!(
        !read("cactus.svg").contains("<b>")
            && read("results.csv").contains("\n\"'=1+1,\"\"<script>")
    );
    assert!(read("summary.tex").contains("$<$b$>$\\textbackslash{}x\\$"));
}

#[test]
fn scaling_writes_a_row_for_each_size() {
    let folder = problems();
    let (status, out) = shell(
        folder.path(),
        "seqbench scaling --steps 1 --out curves > log; cat curves/scaling.csv; test -s curves/scaling-memory.svg",
    );
    assert!(status == 0 && out.lines().filter(|line| line.contains("sat,")).count() == 6, "{out}");
}

#[test]
fn only_out_replaces_the_shipped_tables() {
    let folder = problems();
    let command = "mkdir paper-artifacts; cd paper-artifacts; touch README.md scaling.csv; cd ..
        run() { seqbench scaling --steps 1 --timeout 0 \"$@\" > log; find paper-artifacts -name '*.csv' -size +0 | sort; }
        run; run --out paper-artifacts";
    let (rerun, shipped) = ("paper-artifacts/rerun/scaling.csv\n", "paper-artifacts/scaling.csv\n");
    let (status, out) = shell(folder.path(), command);
    assert!(status == 0 && out.starts_with(&[rerun, rerun, shipped].concat()), "{out}");
}

#[test]
fn the_counters_only_word_counts() {
    let (script, mut solver) = (seqbench::families::counter(2).0, seqsolve::Solver::default());
    let word: String = "002102012112".chars().map(|digit| format!(" (seq.unit {digit})")).collect();
    let answers =
        solver.run(&format!("{script}(assert (distinct x (seq.++{word})))(check-sat)")).unwrap();
    assert_eq!(answers, [seqsolve::Answer::Sat, seqsolve::Answer::Unsat]);
}
