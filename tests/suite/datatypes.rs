//! Algebraic datatypes.

use crate::common::{Dice, Tally, sat, seeds, unsat};
use seqsolve::Solver;

const LIST: &str =
    "(declare-datatypes ((List 1)) ((par (T) ((nil) (cons (head T) (tail (List T)))))))
    (declare-const l (List Int)) (declare-const m (List Int))";

#[test]
fn finite_datatypes_agree_with_enumeration() {
    let start = "(declare-datatype Hue ((red) (green) (blue)))
        (declare-datatype Spot ((blank) (dot (hue Hue) (lit Bool))))
        (declare-const a Spot) (declare-const b Spot) (declare-const h Hue)";
    let domain = |sort: &str| {
        let hues = ["red", "green", "blue"].map(String::from);
        let dots =
            hues.iter().flat_map(|hue| ["true", "false"].map(|lit| format!("(dot {hue} {lit})")));
        if sort == "Hue" { hues.to_vec() } else { dots.chain(["blank".into()]).collect() }
    };
    let mut tally = Tally::default();
    for seed in seeds(200) {
        let mut atom = |dice: &mut Dice| {
            let [this, that] = [(); 2]
                .map(|()| dice.pick(&["a", "b", "blank", "(dot h true)", "(dot red false)"]));
            match dice.below(4) {
                0 => format!("((_ is dot) {this})"),
                1 => format!("(match {this} ((blank false) ((dot own on) (xor on (= own h)))))"),
                2 => format!("(distinct h {})", dice.pick(&["red", "green", "blue"])),
                _ => format!("(= {this} {that})"),
            }
        };
        let body = Dice::new(seed).some(3, 7, |d| format!("(assert {})", d.formula(1, &mut atom)));
        tally.decide(&format!("{start}{body}"), &domain);
    }
    tally.assert_mixed();
}

#[test]
fn recursive_datatypes_have_no_cycles() {
    unsat(&format!("{LIST}(assert (= l (cons 1 m)))(assert (= m (cons 2 l)))"));
    unsat(&format!("{LIST}(assert (is-cons l))(assert (= (tail l) l))"));
    sat(&format!("{LIST}(assert (distinct l m (tail l) (tail m) (as nil (List Int))))"));
}

#[test]
fn a_selector_on_another_constructor_is_unspecified_but_a_function() {
    sat(&format!(
        "{LIST}(assert (= l (as nil (List Int))))(assert (= (head l) 7))(assert (= (tail l) (cons 1 l)))"
    ));
    unsat(&format!("{LIST}(assert (and (is-nil l) (is-nil m)))(assert (< (head l) (head m)))"));
}

#[test]
fn values_print_as_they_are_written() {
    let mut solver = Solver::default();
    solver.run(&format!("{LIST}(assert (= l (cons 4 (as nil (List Int)))))(check-sat)")).unwrap();
    assert_eq!(solver.value_text("l").unwrap(), "((as cons (List Int)) 4 (as nil (List Int)))");
}

#[test]
fn faulty_declarations_are_refused() {
    for (script, message) in [
        ("(declare-datatype S ((next (rest S))))", "a datatype that has a finite value"),
        ("(declare-datatype S ((a) (a)))", "a is already declared"),
        ("(declare-datatype S ((a) (b (set (RegEx (Seq S))))))", "this recursion is not supported"),
        (
            "(declare-datatype S ((a) (b)))(assert (match a ((a true))))",
            "a case for every constructor",
        ),
        (&format!("{LIST}(assert (= l nil))"), "(as name sort)"),
    ] {
        let error = Solver::default().run(script).unwrap_err().to_string();
        assert!(error.ends_with(message), "{error}");
    }
}
