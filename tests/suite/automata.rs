//! Parametric automata and regexes against brute force.

use crate::common::{Dice, Tally, sat, seeds, small_domain, unsat, words};

#[test]
fn automata_agree_with_brute_force() {
    let mut tally = Tally::default();
    for seed in seeds(400) {
        let mut dice = Dice::new(seed);
        let mut commands = dice.automaton("A") + &dice.automaton("B");
        commands += "(declare-const k Int) (declare-const x (Seq Int)) (declare-const y (Seq Int))";
        let mut atom = |dice: &mut Dice| {
            if dice.below(6) == 0 {
                return format!("({} k 1)", dice.pick(&["<", "="]));
            }
            let parts = dice.some(1, 3, |dice| {
                dice.pick(&["x", "x", "y", "(seq.unit k)", "(seq.unit 1)"]).into()
            });
            let (name, parameter) =
                (dice.pick(&["A", "B"]), dice.pick(&["k", "k", "1", "(- k 1)"]));
            format!("({name} {parameter} (seq.++ {parts}))")
        };
        commands += &dice.some(2, 4, |dice| format!("(assert {})", dice.formula(1, &mut atom)));
        tally.decide(&commands, &small_domain);
    }
    tally.assert_mixed();
}

pub fn regex(dice: &mut Dice, depth: u32) -> String {
    if depth == 0 {
        let leaves = [
            r#"(str.to_re "a")"#,
            r#"(str.to_re "b")"#,
            r#"(str.to_re "ab")"#,
            r#"(str.to_re "")"#,
            r#"(re.range "a" "b")"#,
            "re.allchar",
            "re.all",
        ];
        return dice.pick(&leaves).into();
    }
    if dice.below(2) == 0 {
        let name =
            dice.pick(&["re.*", "re.+", "re.opt", "re.comp", "re.reverse", "(_ re.loop 2 3)"]);
        return format!("({name} {})", regex(dice, depth - 1));
    }
    let name = dice.pick(&["re.++", "re.++", "re.union", "re.inter", "re.diff"]);
    format!("({name} {} {})", regex(dice, depth - 1), regex(dice, depth - 1))
}

pub fn strings(sort: &str) -> Vec<String> {
    words(sort, &["(_ Char 97)", "(_ Char 98)", "(_ Char 99)"].map(String::from), 3)
}

#[test]
fn regexes_on_straight_lines_agree_with_brute_force() {
    let mut tally = Tally::default();
    for seed in seeds(300) {
        let mut dice = Dice::new(seed);
        let mut atom = |dice: &mut Dice| match dice.below(6) {
            0 => format!("(= {} {})", dice.pick(&["x", "z"]), dice.pick(&[r#""ab""#, r#""""#])),
            _ => format!("(str.in_re {} {})", dice.pick(&["x", "y", "z"]), regex(dice, 2)),
        };
        let body = dice.some(2, 4, |dice| format!("(assert {})", dice.formula(1, &mut atom)));
        let parts = dice.some(2, 3, |dice| dice.pick(&["x", "y", r#""a""#]).into());
        let start = "(declare-const x String) (declare-const y String)";
        let inlined = format!("{start}(define-const z String (str.++ {parts})){body}");
        let defined =
            format!("{start}(declare-const z String)(assert (= z (str.++ {parts}))){body}");
        assert_eq!(tally.decide(&inlined, &strings), crate::common::answer(&defined), "{defined}");
    }
    tally.assert_mixed();
}

#[test]
fn regex_equations_agree_with_their_differences() {
    let mut tally = Tally::default();
    for seed in seeds(200) {
        let mut dice = Dice::new(seed);
        let (this, that) = (regex(&mut dice, 2), regex(&mut dice, 1));
        let that = if seed % 2 == 0 { format!("(re.union {this} {that})") } else { that };
        let differ = format!(
            "(declare-const x String)(assert (xor (str.in_re x {this}) (str.in_re x {that})))"
        );
        let are_equal = tally.decide(&differ, &strings) == seqsolve::Answer::Unsat;
        let named = format!("(declare-const r RegLan)(assert (= r {this}))");
        for (relation, holds) in [("=", are_equal), ("distinct", !are_equal)] {
            let commands = format!("{named}(assert ({relation} r {that}))");
            if holds { sat(&commands) } else { unsat(&commands) }
        }
    }
    tally.assert_mixed();
}

#[test]
fn regexes_take_any_element_sort() {
    let one = |guard: &str| format!("(re.of.pred (lambda ((c Real)) {guard}))");
    let start = "(declare-const x (Seq Real)) (declare-const a Real) (declare-fun f (Real) Real)";
    let (above, below) = (one("(> c a)"), one("(< c (+ a 0.001))"));
    sat(&format!("{start}(assert (seq.in.re x (re.inter (re.+ {above}) (re.* {below}))))"));
    let (up, down) = (one("(> (f c) c)"), one("(< (f c) a)"));
    sat(&format!("{start}(assert (seq.in.re x (re.++ {up} (re.inter {down} {above}))))"));
    unsat(&format!("{start}(assert (seq.in.re x (re.inter {up} {down} {above})))"));
}

#[test]
fn counted_loops_stay_unexpanded() {
    let many = "((_ re.loop 0 4000000000) re.allchar)";
    sat(&format!(
        r#"(declare-const x String) (assert (str.in_re x (re.++ {many} (str.to_re "ab") {many})))"#
    ));
}

#[test]
fn a_regex_constant_without_a_definition_gets_one() {
    sat(r#"(declare-const r RegLan) (assert (str.in_re "a" r)) (assert (not (str.in_re "b" r)))"#);
}
