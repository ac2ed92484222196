//! Register automata, against brute force and against the product backend.

use crate::common::{Dice, Tally, audit_with, seeds, small_domain};
use crate::problems::solve_all;
use seqsolve::{Answer, BackendChoice, Options};
use std::time::Duration;

fn by_registers() -> Options {
    let mut options = Options::default();
    options.backend = BackendChoice::Register;
    options
}

/// An automaton with the one register `p`, which it may load with the element.
fn automaton(dice: &mut Dice, name: &str, guards: &[&str]) -> String {
    let states = ["q0", "q1", "q2"];
    let step = |dice: &mut Dice, from: &str, to: &str| {
        format!("({from} {} {} {to})", dice.pick(guards), dice.pick(&["()", "((p c))"]))
    };
    let spine = format!("{} {}", step(dice, "q0", "q1"), step(dice, "q1", "q2"));
    let moves = dice.some(1, 3, |dice| {
        let (from, to) = (dice.pick(&states), dice.pick(&states));
        step(dice, from, to)
    });
    let last = dice.pick(&states);
    format!(
        "(define-register-automaton {name} ((p Int)) (c Int) :init q0 :final ({last}) :moves ({spine} {moves}))\n"
    )
}

#[test]
fn the_problems_are_solved() {
    solve_all("register", &Options::default());
    solve_all("register", &by_registers());
}

#[test]
fn intersections_under_equality_are_decided() {
    let mut tally = Tally::default();
    for seed in seeds(150) {
        let (mut dice, guards) =
            (Dice::new(seed), ["true", "(= c p)", "(distinct c p)", "(> c 0)"]);
        let automata = ["A", "B"].map(|name| automaton(&mut dice, name, &guards)).concat();
        let commands = format!(
            "{automata}(declare-const x (Seq Int))(declare-const k Int)(assert (A k x))(assert (B {} x))",
            dice.pick(&["k", "0", "1"])
        );
        tally.decide(&commands, &small_domain);
    }
    tally.assert_mixed();
}

#[test]
fn order_negation_and_concatenation_agree_with_brute_force() {
    let (mut tally, mut options) = (Tally::default(), Options::default());
    options.timeout = Some(Duration::from_millis(300));
    for seed in seeds(100) {
        let (mut dice, guards) = (Dice::new(seed), ["true", "(= c p)", "(> c p)", "(<= c p)"]);
        let automata = ["A", "B"].map(|name| automaton(&mut dice, name, &guards)).concat();
        let mut atom = |dice: &mut Dice| {
            let word = dice.pick(&["x", "x", "(seq.++ x (seq.unit 1))", "(seq.++ (seq.unit k) x)"]);
            format!("({} {} {word})", dice.pick(&["A", "B"]), dice.pick(&["k", "0"]))
        };
        let facts = dice.some(2, 4, |dice| format!("(assert {})", dice.formula(0, &mut atom)));
        let commands = format!("{automata}(declare-const x (Seq Int))(declare-const k Int){facts}");
        tally.add(&options, &commands, &small_domain);
    }
    tally.assert_mixed();
}

#[test]
fn parametric_automata_get_the_product_backends_answers() {
    for seed in seeds(80) {
        let mut dice = Dice::new(seed);
        let script = format!(
            "{}{}(declare-const x (Seq Int))(declare-const k Int)(assert (A k x))(assert {})(check-sat)",
            dice.automaton("A"),
            dice.automaton("B"),
            dice.pick(&["(B k x)", "(not (B k x))", "(B 1 x)"])
        );
        let answers = audit_with(by_registers(), &script);
        assert!(!matches!(answers[0], Answer::Unknown(_)), "{script}");
        assert_eq!(answers, audit_with(Options::default(), &script), "{script}");
    }
}
