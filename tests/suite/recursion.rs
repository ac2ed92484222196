//! Folds, recursive functions, and statements about positions.

use crate::common::{Dice, Tally, audit_with, sat, seeds, small_domain, unsat};
use seqsolve::{Answer, Options};
use std::time::Duration;

const SUM: &str = "(define-fun-rec sum ((s (Seq Int))) Int
 (ite (= (seq.len s) 0) 0 (+ (seq.nth s 0) (sum (seq.extract s 1 (- (seq.len s) 1))))))
 (declare-const x (Seq Int))";

fn briefly() -> Options {
    let mut options = Options::default();
    options.timeout = Some(Duration::from_millis(500));
    options
}

#[test]
fn recursion_over_a_sequence_is_unfolded_and_proved_by_induction() {
    sat(&format!("{SUM}(assert (= (seq.len x) 3))(assert (= (sum x) 10))"));
    unsat(&format!(
        "{SUM}(assert (seq.in.re x (re.* (re.of.pred (lambda ((e Int)) (> e 0))))))(assert (< (sum x) (seq.len x)))"
    ));
}

#[test]
fn mutual_recursion_terminates() {
    sat("(define-funs-rec ((even ((n Int)) Bool) (odd ((n Int)) Bool))
  ((ite (<= n 0) true (odd (- n 1))) (ite (<= n 0) false (even (- n 1)))))
  (declare-const k Int)(assert (> k 2))(assert (odd k))");
}

#[test]
fn a_definition_that_may_have_no_solution_is_never_sat() {
    for body in [
        "(+ (f n) 1)",
        "(ite (= n 7) (+ (f n) 1) 0)",
        "(ite (< n 5) 0 (+ 1 (abs (f (+ n 1)))))",
        "(ite (exists ((m Int)) (> (f m) 0)) 0 1)",
    ] {
        let script = format!(
            "(define-fun-rec f ((n Int)) Int {body})(check-sat)(assert (= (f 0) 0))(check-sat)"
        );
        assert!(!audit_with(briefly(), &script).contains(&Answer::Sat), "{script}");
    }
}

#[test]
fn folds_agree_with_brute_force() {
    let mut tally = Tally::default();
    for seed in seeds(80) {
        let measure = |dice: &mut Dice| {
            let over = dice.pick(&[
                "x",
                "y",
                "(seq.++ x y)",
                "(seq.rev x)",
                "(seq.filter (lambda ((e Int)) (> e 0)) x)",
            ]);
            match dice.pick(&["", "(+ a e)", "(+ a 1)", "(ite (= e 1) (+ a 1) a)"]) {
                "" => format!("(seq.len {over})"),
                step => format!("(seq.foldl (lambda ((a Int) (e Int)) {step}) 0 {over})"),
            }
        };
        let fact = |dice: &mut Dice| {
            format!(
                "(assert ({} {} {}))",
                dice.pick(&["<", "=", "distinct"]),
                measure(dice),
                measure(dice)
            )
        };
        let facts = Dice::new(seed).some(1, 2, fact);
        tally.add(
            &briefly(),
            &format!("(declare-const x (Seq Int))(declare-const y (Seq Int)){facts}"),
            &small_domain,
        );
    }
    tally.assert_mixed();
}

#[test]
fn statements_about_positions_are_instantiated() {
    let sorted = "(declare-const x (Seq Int))(assert (> (seq.len x) 2))
 (assert (forall ((i Int) (j Int)) (=> (< (- 1) i j (seq.len x)) (< (seq.nth x i) (seq.nth x j)))))";
    sat(sorted);
    unsat(&format!("{sorted}(assert (<= (seq.nth x 2) (+ (seq.nth x 0) 1)))"));
}

#[test]
fn patterns_match_up_to_equality() {
    unsat("(declare-sort Set 0)(declare-fun add (Set Int) Set)(declare-fun has (Set Int) Bool)
 (assert (forall ((s Set) (a Int) (b Int)) (! (= (has (add s a) b) (or (= a b) (has s b))) :pattern ((has (add s a) b)))))
 (declare-const s Set)(declare-const t Set)(declare-const u Set)
 (assert (= t (add s 1)))(assert (= u (add t 2)))(assert (not (has u 1)))");
}
