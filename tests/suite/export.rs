//! `--export` and `--dot`.

use crate::command_line::{on_file, piped};
use crate::common::{Dice, audit, audit_with, int, seeds};
use seqsolve::{Answer, Options, export};

/// The script and its export get one answer, and the export has nothing of ours left.
#[track_caller]
fn agrees(script: &str) -> Answer {
    let plain = export(script.as_bytes()).unwrap();
    for ours in [
        "-automaton",
        "-transducer",
        "seq.filter",
        "seq.map",
        "seq.fold",
        "seq.rev",
        "lambda",
        "seq.in.re",
    ] {
        assert!(!plain.contains(ours), "{plain}");
    }
    let answers = audit(script);
    assert_eq!(audit_with(Options::default(), &plain), answers, "{script}\n{plain}");
    answers[0].clone()
}

#[test]
fn machines_and_functions_keep_their_meaning_on_random_words() {
    let mut answers = Vec::new();
    for seed in seeds(300) {
        let mut dice = Dice::new(seed);
        let registers = dice.graph(&mut |dice| dice.pick(&["()", "((p (+ p c)))"]).into());
        let mut script = dice.automaton("A") + &crate::transducers::transducer(&mut dice, "T");
        script += &format!("(define-register-automaton R ((p Int)) (c Int) {registers})");
        script += &crate::networks::rich_transducer(&mut dice, "U");
        for name in ["x", "y"] {
            let units = dice.some(0, 3, |dice| format!("(seq.unit {})", dice.below(2)));
            script += &format!(
                "(define-const {name} (Seq Int) (seq.++ (as seq.empty (Seq Int)) {units}))"
            );
        }
        let atom = dice.pick(&[
   "(A k x)", "(R k x)", "(T k x y)", "(U k x y)", "(A 1 (T k x))", "(A k (U 1 (U k y)))",
   "(< (seq.len (U k x)) (seq.len y))", "(A 1 (seq.rev (seq.update x k y)))",
   "(seq.in.re x (re.* (re.union (seq.to.re y) (re.of.pred (lambda ((e Int)) (> e k))))))",
   "(= y (seq.filter (lambda ((e Int)) (A e (seq.map (lambda ((d Int)) (- d e k)) x))) y))",
   "(< (seq.foldli (lambda ((i Int) (a Int) (e Int)) (- (* i e) a)) k 1 x) (seq.foldl (lambda ((a Int) (e Int)) (- e a)) k (seq.mapi (lambda ((i Int) (e Int)) (- i e)) 2 (seq.power y k))))",
  ]);
        answers.push(agrees(&format!(
            "{script}(define-const k Int {})(assert {atom})(check-sat)",
            int(dice.between(-1, 2))
        )));
    }
    assert!(answers.contains(&Answer::Sat) && answers.contains(&Answer::Unsat));
}

#[test]
fn an_automaton_over_characters_becomes_a_regex() {
    let start = r#"(define-automaton Even ((k Unicode)) (c Unicode) :init a :final (a)
    :moves ((a (= c k) b) (b (= c k) a) (a (> c k) a) (b (> c k) b)))(declare-const x String)"#;
    let by_hand = r#"(let ((o (re.* (re.range "b" "\u{2ffff}"))) (a (str.to_re "a"))) (re.++ o (re.* (re.++ a o a o))))"#;
    let script =
        format!(r#"{start}(assert (xor (Even "a" x) (str.in_re x {by_hand})))(check-sat)"#);
    assert_eq!(agrees(&script), Answer::Unsat);
    assert!(!export(script.as_bytes()).unwrap().contains("define-fun"));
}

#[test]
fn names_and_scopes_survive() {
    agrees(
        "(declare-const x!0 Int)(declare-const v%1 (Seq Int))(assert (= (seq.len v%1) 1))
    (push)(assert (! (distinct v%1 (seq.rev v%1)) :named never))(check-sat)(pop)
    (assert (exists ((n Int)) (< x!0 n (seq.len (seq.rev v%1)))))(check-sat)",
    );
}

#[test]
fn the_flags_print_in_place_of_solving() {
    let run = piped(&["--export", "examples/split.smt2"], "");
    assert!(
        run.status == 0
            && run.out.starts_with("(set-logic ALL)")
            && run.out.contains("define-funs-rec")
    );
    let run = on_file(
        &["--dot"],
        r#"(push)(define-automaton |a"b| () (c Int) :init q :final (q) :moves ((q (> c 0) q)))(pop)"#,
    );
    assert!(run.out.contains(r#"label="a\"b""#) && run.out.contains("m0s0 -> m0s0"), "{}", run.out);
    let run = on_file(
        &["--dot"],
        "(define-register-transducer Sum ((n Int)) (c Int) Int :init q :final ((q (n))) :moves ((q true () ((n (+ n c))) q)))",
    );
    assert!(run.out.contains(r#"m0s0 -> m0e0 [label="end / [n]"]"#), "{}", run.out);
    assert!(run.out.contains("n := (+ n c)") && !run.out.contains("m0s1"), "{}", run.out);
    for flag in ["--export", "--dot"] {
        let run = on_file(&[flag], "(assert y)");
        assert_eq!(
            (run.status, &*run.out),
            (1, "(error \"line 1 column 9: unknown constant y\")\n")
        );
    }
}
