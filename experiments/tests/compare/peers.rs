//! What z3 and cvc5 are given. Shell scripts stand in for them.

use crate::common::shell;
use crate::{outcomes, report};

const INTEGERS: &str = "(declare-fun P (Int) Bool)(assert (P 0))
(assert (forall ((x Int)) (=> (P x) (P x))))(assert (forall ((x Int)) (=> (and (P x) (< x 0)) false)))";
const ARRAY_OPTIONS: &str = "fp.spacer.q3.use_qgen=true fp.spacer.ground_pobs=false fp.spacer.mbqi=false fp.spacer.use_euf_gen=true";

/// A folder with the scripts in `in`, and peers that log each call and answer only if it holds `key`.
fn folder(scripts: &[(&str, &str)]) -> tempfile::TempDir {
    let folder = tempfile::tempdir().unwrap();
    for (name, version) in [("z3", "Z3 version 5"), ("cvc5", "This is cvc5 version 1")] {
        let peer = format!(
            "case $* in *--version) exec echo '{version}';; esac
            call=; while test $# -gt 1; do call=\"$call$1 \"; shift; done
            call=\"$call$(grep -oE '[(](set-|check-sat|labels)[^)]*[)]' \"$1\" | tr -d '\\n')\"
            echo \"$call\" >> {name}.calls
            case $call in *\"$(cat key)\"*) echo sat;; *) echo unknown;; esac"
        );
        std::fs::write(folder.path().join(format!("{name}.sh")), peer).unwrap();
    }
    std::fs::write(folder.path().join("key"), "none").unwrap();
    for (name, text) in scripts {
        let path = folder.path().join("in").join(name);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(path, text).unwrap();
    }
    folder
}

fn calls(script: &str, peer: &str, flags: &str) -> Vec<String> {
    let command = format!(
        "seqbench compare in --peer 'peer=sh {peer}.sh {flags}' > log 2>&1; touch {peer}.calls; cat {peer}.calls"
    );
    shell(folder(&[("a.smt2", script)]).path(), &command).1.lines().map(String::from).collect()
}

#[test]
fn z3_gets_the_settings_that_fit_the_sorts() {
    let horn = |sort| format!("(set-logic HORN)(declare-fun P ({sort}) Bool)(check-sat)");
    let (plain, tactic) = ("(set-logic HORN)(check-sat)", "(set-logic ALL)(check-sat-using horn)");
    let global = format!("fp.spacer.global=true {plain}");
    assert_eq!(calls(&horn("Int"), "z3", ""), [plain, &global]);
    assert_eq!(
        calls(&horn("(Array Bool Bool)"), "z3", ""),
        [&format!("{ARRAY_OPTIONS} {plain}"), plain]
    );
    assert_eq!(calls(&horn("String"), "z3", ""), [tactic, plain]);
    assert_eq!(calls(&horn("Int"), "z3", "fp.engine=bmc"), [format!("fp.engine=bmc {plain}")]);
    assert_eq!(calls("(declare-rel P (Int))(query P)", "z3", ""), ["", "fp.spacer.global=true "]);
}

#[test]
fn clauses_are_told_by_their_shape() {
    assert_eq!(calls(&format!("{INTEGERS}(check-sat)"), "z3", "")[0], "(check-sat-using horn)");
    for more in ["(declare-fun f (Int) Int)", "(assert (or (P 1) (P 2)))"] {
        assert_eq!(calls(&format!("{INTEGERS}{more}(check-sat)"), "z3", ""), ["(check-sat)"]);
    }
}

#[test]
fn each_peer_gets_options_that_it_knows() {
    let script = "(set-option :global-decls true)(set-option :timeout 9)(declare-const my.seq.filter Int)(check-sat)(labels)";
    assert_eq!(
        calls(script, "z3", ""),
        ["(set-option :global-decls true)(set-option :timeout 9)(check-sat)(labels)"]
    );
    assert_eq!(
        calls(script, "cvc5", ""),
        ["(set-option :global-declarations true)(set-option :tlimit-per 9)(check-sat)"]
    );
}

#[test]
fn cvc5_gets_its_own_spellings() {
    let folder = folder(&[("a.smt2", "(declare-const r (RegEx String))(assert (= (bv2int b) 0))")]);
    let command = "echo 'cat \"$1\" > seen; echo cvc5' > copy.sh
        seqbench compare in --peer 'cvc5=sh copy.sh' > log 2>&1; cat seen";
    assert_eq!(
        shell(folder.path(), command).1,
        "(declare-const r  RegLan )(assert (= (bv2nat b) 0))"
    );
}

#[test]
fn the_first_answer_counts_and_kinds_are_summed() {
    let horn = format!(
        "(set-logic HORN)(declare-sort U 0)(define-sort A () (Array Int Int)){INTEGERS}(check-sat)"
    );
    let folder = folder(&[
        ("horn/loops/a.smt2", &horn),
        ("plain/easy/a.smt2", "(check-sat)"),
        ("plain/faulty/a.smt2", "(assert undeclared)(check-sat)"),
    ]);
    let command = "echo check-sat > key
        seqbench compare in --solvers seqsolve --peer 'z3=sh z3.sh' --peer 'cvc5=sh cvc5.sh'";
    let (status, out) = shell(folder.path(), command);
    assert!(status == 0 && out.matches("time of z3 / seqsolve").count() == 1, "{out}");
    assert_eq!(shell(folder.path(), "grep -c HORN z3.calls").1, "1\n");
    let report = report(folder.path(), "comparison");
    assert_eq!(outcomes(&report, "cvc5"), ["unsupported", "solved", "solved"]);
    assert_eq!(report["runs"][2]["setting"], ARRAY_OPTIONS);
    let [horn, plain] = [0, 1].map(|row| &report["kinds"][row]);
    assert!(horn["kind"] == "in/horn" && horn["cvc5"] == "not run" && horn["z3"] == 1);
    assert!(plain["files"] == 2 && plain["only a peer solves"] == 1);
    assert_eq!(report["summary"][2]["files"], 2);
    let table = shell(folder.path(), "cat comparison/families.md").1;
    assert!(
        table.contains("| all | 3 | 2 | 3 | 2 of 2 |") && table.contains("| kind |"),
        "{table}"
    );
}

#[test]
fn labels_say_what_is_expected() {
    let script = "(check-sat)";
    let folder = folder(&[
        ("x/a.smt2", script),
        ("x/b.smt2", script),
        ("expected.tsv", "x/a.smt2\tany\nx/b.smt2\t?\n"),
    ]);
    let compare = "seqbench compare in/x --peer 'z3=sh z3.sh' --solvers seqsolve";
    assert_eq!(shell(folder.path(), compare).0, 0);
    assert_eq!(outcomes(&report(folder.path(), "comparison"), "z3"), ["solved", "unknown"]);
    let (status, out) =
        shell(folder.path(), &format!("sed -i s/?/unsat/ in/expected.tsv; {compare}"));
    assert!(status == 1 && out.contains("sat by seqsolve; unsat by expected.tsv"), "{out}");
    let (status, out) =
        shell(folder.path(), &format!("sed -i s/any/maybe/ in/expected.tsv; {compare}"));
    assert!(status == 2 && out.contains("expected.tsv: \"maybe\" is no list"), "{out}");
}
