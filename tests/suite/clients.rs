//! What clients ask over a pipe.

use crate::command_line::piped;
use crate::common::audit;
use seqsolve::{Answer, Solver};

#[test]
fn cores_name_what_the_proof_uses() {
    let script = "(declare-const s (Seq Int))(declare-const p Bool)(declare-const q Bool)
 (assert (! (> (seq.len s) 3) :named long))(assert (! (= (seq.nth s 0) 1) :named idle))
 (assert (! (=> p (< (seq.len s) 2)) :named short))
 (check-sat-assuming (q p))(get-unsat-core)(get-unsat-assumptions)(check-sat)(get-unsat-core)";
    let out = piped(&[], script).out;
    assert!(out.starts_with("unsat\n(long short p)\n(p)\nsat\n(error "), "{out}");
}

#[test]
fn answers_are_kept_across_push_and_pop_only_where_they_hold() {
    let steps = [
        ("(declare-const n Int)(push)(assert (> n 5))(assert (< n 3))", Answer::Unsat, false),
        ("(pop)(assert (> n 5))", Answer::Sat, false),
        ("(push)(assert (> n 0))(assert (< n 3))", Answer::Unsat, true),
        ("(pop)(assert (> n 4))", Answer::Sat, true),
        ("(assert (> n 1000))", Answer::Sat, false),
    ];
    let (mut solver, mut script) = (Solver::default(), String::new());
    for (commands, answer, is_reused) in &steps {
        let commands = format!("{commands}(check-sat)");
        assert_eq!(solver.run(&commands).unwrap()[0], *answer);
        assert_eq!(solver.statistics().counts.contains_key("reused"), *is_reused, "{commands}");
        script += &commands;
    }
    assert_eq!(audit(&script).len(), steps.len());
}

#[test]
fn global_declarations_outlive_pop() {
    let script = "(push)(declare-const n Int)(assert (< n n))(pop)(assert (= n 1))(check-sat)";
    assert_eq!(audit(&format!("(set-option :global-declarations true){script}")), [Answer::Sat]);
    assert!(Solver::default().run(script).is_err());
}

#[test]
fn z3s_flags_and_options_are_taken() {
    let script = "(set-option :print-success true)(set-option :smt.mbqi false)(get-option :timeout)(check-sat)";
    let run = piped(&["-smt2", "-in", "-T:600", "-t:90000"], script);
    assert_eq!((run.status, &*run.out), (0, "success\nsuccess\n90000\nsat\n"));
    assert_eq!(piped(&["-in", "-T:0.001"], &crate::command_line::endless()).out, "unknown\n");
}
