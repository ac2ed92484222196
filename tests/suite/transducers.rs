//! Transducers and functions on straight lines, against brute force, with and without rewriting.

use crate::common::{Dice, Tally, answer, audit_with, sat, seeds, small_domain, unsat, words};
use seqsolve::{Answer, BackendChoice, Options};

fn options(simplify: bool) -> Options {
    let mut options = Options::default();
    (options.simplify, options.backend) = (simplify, BackendChoice::Product);
    options
}

pub fn transducer(dice: &mut Dice, name: &str) -> String {
    let mut output = |dice: &mut Dice| {
        format!("({})", dice.some(0, 2, |d| d.pick(&["c", "c", "p", "(- 2 c)"]).into()))
    };
    format!("(define-transducer {name} ((p Int)) (c Int) Int {})\n", dice.graph(&mut output))
}

#[test]
fn transducers_agree_with_brute_force() {
    let short = |sort: &str| {
        if sort == "Int" { small_domain(sort) } else { words(sort, &small_domain("Int"), 2) }
    };
    let mut tally = Tally::default();
    for seed in seeds(250) {
        let mut dice = Dice::new(seed);
        let mut commands =
            dice.automaton("A") + &transducer(&mut dice, "S") + &transducer(&mut dice, "T");
        commands += "(declare-const k Int)(declare-const x (Seq Int))(declare-const y (Seq Int))(declare-const z (Seq Int))";
        let input = dice.pick(&["x", "y", "(seq.++ y x)", "(seq.++ (seq.unit k) y)"]);
        commands += &format!("(assert (S k x y))(assert (T 1 {input} z))");
        let mut atom = |dice: &mut Dice| {
            format!("(A {} {})", dice.pick(&["k", "1"]), dice.pick(&["x", "y", "z"]))
        };
        commands += &dice.some(1, 4, |dice| format!("(assert {})", dice.formula(0, &mut atom)));
        tally.add(&options(true), &commands, &short);
        assert_eq!(tally.unknown, 0, "{commands}");
    }
    tally.assert_mixed();
}

fn function(dice: &mut Dice, depth: u32) -> String {
    if depth == 0 {
        return dice.pick(&["x", "x", "y"]).into();
    }
    let inner = function(dice, depth - 1);
    let pattern = dice.pick(&[
        "(seq.unit 1)",
        "(seq.++ (seq.unit 0) (seq.unit 0))",
        "(as seq.empty (Seq Int))",
    ]);
    match dice.below(9) {
        0 => format!("(seq.rev {inner})"),
        1 => format!("(seq.map (lambda ((e Int)) (- 2 e)) {inner})"),
        2 => format!("(seq.filter (lambda ((e Int)) (distinct e k)) {inner})"),
        3 => format!("(seq.replace {inner} {pattern} (seq.unit k))"),
        4 => format!("(seq.replace_all {inner} {pattern} (seq.++ (seq.unit 2) (seq.unit k)))"),
        5 => format!("(seq.extract {inner} {} 2)", dice.pick(&["0", "1"])),
        6 => format!("(let ((s {inner})) (seq.extract s 1 (- (seq.len s) 1)))"),
        7 => format!("(let ((s {inner})) (seq.at s (- (seq.len s) 1)))"),
        _ => format!("(seq.++ {inner} {})", dice.pick(&["y", "(seq.unit 0)"])),
    }
}

#[test]
fn functions_agree_with_brute_force_and_with_their_rewriting() {
    let mut tally = Tally::default();
    for seed in seeds(250) {
        let mut dice = Dice::new(seed);
        let mut commands = dice.automaton("A");
        commands += "(declare-const k Int)(declare-const x (Seq Int))(declare-const y (Seq Int))";
        let mut atom = |dice: &mut Dice| {
            let depth = dice.below(3) as u32;
            let sequence = function(dice, depth);
            match dice.below(8) {
                0 => format!("(seq.contains {sequence} (seq.++ (seq.unit k) (seq.unit 1)))"),
                1 => format!(
                    "({} (seq.unit 2) {sequence})",
                    dice.pick(&["seq.prefixof", "seq.suffixof", "="])
                ),
                2 => format!("(< 1 (seq.len {sequence}))"),
                3 => format!("(let ((s {sequence})) (and (< 1 (seq.len s)) (= k (seq.nth s 1))))"),
                _ => format!("(A k {sequence})"),
            }
        };
        commands += &dice.some(2, 4, |dice| format!("(assert {})", dice.formula(0, &mut atom)));
        let plain = tally.add(&options(false), &commands, &small_domain);
        assert_eq!(tally.unknown, 0, "{plain:?} {commands}");
        assert_eq!(
            audit_with(options(true), &format!("{commands}(check-sat)")),
            [plain],
            "{commands}"
        );
    }
    tally.assert_mixed();
}

#[test]
fn a_negated_transducer_gets_a_model_or_an_honest_unknown() {
    let start =
        "(define-transducer Double () (c Int) Int :init q :final (q) :moves ((q true ((* 2 c)) q)))
        (declare-const x (Seq Int)) (declare-const y (Seq Int)) (assert (not (Double x y)))";
    sat(&format!(
        "{start}(assert (= (seq.len x) (seq.len y) 3))(assert (= (seq.nth y 0) (* 2 (seq.nth x 0))))"
    ));
    let open = format!("{start}(assert (= y (seq.map (lambda ((e Int)) (+ e e)) x)))(check-sat)");
    let [Answer::Unknown(why)] = &audit_with(options(true), &open)[..] else {
        panic!("it has no model")
    };
    assert!(why.to_string().contains("negated transducer"), "{why}");
    assert_eq!(
        answer(&format!("{start}(assert (= x (seq.unit 1)))(assert (= y (seq.unit 2)))")),
        Answer::Unsat
    );
}

#[test]
fn replacement_by_a_regex_has_a_preimage() {
    let start =
        r#"(declare-const x String) (define-const digits RegLan (re.+ (re.range "0" "9")))"#;
    unsat(&format!(r#"{start}(assert (str.contains (str.replace_re_all x digits "n") "7"))"#));
    sat(&format!(r#"{start}(assert (= (str.replace_re x digits "n") "an7"))"#));
}
