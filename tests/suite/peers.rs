//! Real clients and peers. `.ci/run` installs them and runs these tests.

use crate::command_line::run;
use seqsolve::{Answer, Solver};

#[test]
#[ignore = "needs pySMT"]
fn pysmt_drives_the_solver_over_a_pipe() {
    let run = run("python3", &["tests/pysmt_client.py", env!("CARGO_BIN_EXE_seqsolve")], "");
    assert_eq!((run.status, &*run.out), (0, "all answers are right\n"), "{}", run.err);
}

#[test]
#[ignore = "needs z3"]
fn z3_reads_models_back() {
    let sorts = "(declare-datatypes ((Box 1)) ((par (T) ((empty) (box (item T))))))";
    let declarations = "(declare-const s (Seq Int))(declare-const r (Seq Real))(declare-const |a b| String)
 (declare-const n (Seq (Seq Bool)))(declare-const v (Seq (_ BitVec 5)))(declare-const b (Seq (Box Int)))
 (declare-const m (Array Int String))(declare-fun f ((Seq Int)) Int)";
    let facts = r#"(assert (= (seq.len s) 300))(assert (< (seq.nth s 299) 0))(assert (= (f s) (+ 1 (f (seq.unit 1)))))
 (assert (= (seq.len r) (seq.len n) (seq.len v) (seq.len b) 2))(assert (< (- 1) (seq.nth r 1) 0))
 (assert (str.suffixof "\u{1F600}""\u{5c}u0041" |a b|))(assert (= (seq.nth n 1) (seq.unit true)))
 (assert (bvugt (seq.nth v 0) #b11000))(assert (= (seq.nth b 1) (box 4)))(assert (= (select m 3) |a b|))"#;
    let mut solver = Solver::default();
    assert_eq!(
        solver.run(&format!("{sorts}{declarations}{facts}(check-sat)")).unwrap(),
        [Answer::Sat]
    );
    let model = solver.model_text().unwrap();
    let script = format!("{sorts}{}{facts}(check-sat)", &model[1..model.len() - 1]);
    assert_eq!(run("z3", &["-in"], &script).out, "sat\n", "{script}");
}
