//! A generator for each row of the README that says "decided". None of its problems is `unknown`.

use crate::common::{Dice, Tally, seeds, small_domain, words};
use crate::networks::{chain, function, strings};
use crate::transducers::transducer;

const SEQUENCES: &str =
    "(declare-const k Int)(declare-const x (Seq Int))(declare-const y (Seq Int))";

fn short(sort: &str) -> Vec<String> {
    if sort == "Int" { small_domain(sort) } else { words(sort, &small_domain("Int"), 2) }
}

fn all_are_decided(
    count: u64,
    domain: &dyn Fn(&str) -> Vec<String>,
    problem: impl Fn(&mut Dice) -> String,
) {
    let mut tally = Tally::default();
    for seed in seeds(count) {
        tally.decide(&problem(&mut Dice::new(seed + (1 << 32))), domain);
    }
    tally.assert_mixed();
}

/// Boolean combinations of a machine's predicate on these sequences.
fn memberships(dice: &mut Dice, machine: &str, sequences: &[&str]) -> String {
    let mut atom = |dice: &mut Dice| {
        format!("({machine} {} {})", dice.pick(&["k", "1"]), dice.pick(sequences))
    };
    dice.some(1, 3, |dice| format!("(assert {})", dice.formula(1, &mut atom)))
}

#[test]
fn straight_line_definitions() {
    all_are_decided(150, &short, |dice| {
        let input = dice.pick(&["x", "(seq.++ x x)", "(seq.rev x)", "(seq.++ x (seq.unit k))"]);
        let sequences = ["x", "y", "(seq.++ y x)", "(seq.map (lambda ((e Int)) (- 2 e)) y)"];
        dice.automaton("A")
            + &transducer(dice, "T")
            + &format!("{SEQUENCES}(assert (T k {input} y))")
            + &memberships(dice, "A", &sequences)
    });
}

#[test]
fn differences_between_two_chains_of_functions() {
    all_are_decided(100, &strings(3), |dice| {
        let [left, right] = [(); 2].map(|()| chain(dice, "x", 2));
        let (side, word) = (dice.pick(&["x", &left, &right]), dice.pick(&["a", "b", "ab"]));
        function(dice, "S")
            + &function(dice, "T")
            + &format!("(declare-const x String)(assert (distinct {left} {right}))")
            + &format!(r#"(assert (not (str.contains {side} "{word}")))"#)
    });
}

#[test]
fn word_equations_with_automata() {
    all_are_decided(150, &short, |dice| {
        let parts = ["x", "y", "(seq.unit k)", "(seq.unit 1)"];
        let [left, right] = [(); 2].map(|()| dice.some(2, 4, |dice| dice.pick(&parts).into()));
        dice.automaton("A")
            + &format!("{SEQUENCES}(assert (= (seq.++ {left}) (seq.++ {right})))")
            + &memberships(dice, "A", &["x", "y"])
    });
}

#[test]
fn register_automata_that_copy_and_compare() {
    all_are_decided(150, &short, |dice| {
        let states = ["q0", "q1", "q2"];
        let mut script = SEQUENCES.to_string();
        for (name, first) in [("R", "k"), ("S", "1")] {
            let moves = dice.some(3, 6, |dice| {
                let guard = dice.pick(&[
                    "true",
                    "(= c p)",
                    "(distinct c p)",
                    "(= c r)",
                    "(distinct c p r)",
                ]);
                let update = dice.pick(&["", "(p c)", "(r c)", "(p r) (r c)"]);
                format!("({} {guard} ({update}) {})", dice.pick(&states), dice.pick(&states))
            });
            script += &format!(
                "(define-register-automaton {name} ((p Int) (r Int)) (c Int) :init q0 :final (q2)
                 :moves ((q0 (= c p) ((r c)) q1) (q1 (= c r) () q2) {moves}))
                (assert ({name} {first} {} x))",
                dice.pick(&["k", "0"])
            );
        }
        script + dice.pick(&["", "(assert (distinct k 1))", "(assert (= k 2))"])
    });
}
