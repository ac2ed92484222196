//! Numbers in text, against brute force and at great lengths.

use crate::common::{Dice, Tally, int, sat, seeds, unsat, words};
use seqsolve::Options;

fn language(dice: &mut Dice, depth: u32) -> String {
    match dice.below(if depth == 0 { 2 } else { 6 }) {
        0 => format!(r#"(str.to_re "{}")"#, dice.pick(&["0", "1", "19", "90", "01"])),
        1 => format!(r#"(re.range "{}" "9")"#, dice.pick(&["0", "1", "9"])),
        2 | 3 => format!("({} {})", dice.pick(&["re.*", "re.+"]), language(dice, depth - 1)),
        _ => {
            let [left, right] = [(); 2].map(|()| language(dice, depth - 1));
            format!("({} {left} {right})", dice.pick(&["re.++", "re.union"]))
        }
    }
}

#[test]
fn numerals_agree_with_brute_force() {
    let digits = [48, 49, 57].map(|code| format!("(_ Char {code})"));
    let (mut tally, mut options) = (Tally::default(), Options::default());
    options.timeout = Some(std::time::Duration::from_secs(2));
    for seed in seeds(120) {
        let mut dice = Dice::new(seed);
        let mut commands = "(declare-const x String)(declare-const y String)".to_string();
        for name in ["x", "y"] {
            commands += &format!("(assert (str.in_re {name} {}))", language(&mut dice, 2));
        }
        commands += &dice.some(1, 2, |dice| {
            let sum = dice.some(1, 2, |dice| {
                let term = dice.pick(&[
                    "(str.len x)",
                    "(str.to_int x)",
                    "(str.to_int y)",
                    "(str.to_int (str.++ x y))",
                    "(str.len (str.from_int (str.to_int y)))",
                ]);
                format!("(* {} {term})", int(dice.between(-3, 3)))
            });
            format!(
                "(assert ({} (+ 0 {sum}) {}))",
                dice.pick(&["<", ">"]),
                int(dice.between(-20, 200))
            )
        });
        tally.add(&options, &commands, &|_| words("String", &digits, 3));
    }
    tally.assert_mixed();
}

#[test]
fn numerals_of_a_thousand_digits() {
    let start = r#"(declare-const x String)(declare-const y String)
        (assert (str.in_re x (re.+ (str.to_re "27"))))(assert (>= (str.len x) 1000))
        (assert (str.in_re y (re.+ (re.range "1" "5"))))"#;
    sat(&format!("{start}(assert (> (str.to_int y) (str.to_int x)))"));
    unsat(&format!("{start}(assert (< (str.to_int x) (* 1000 (str.len x))))"));
    unsat(&format!(
        "{start}(assert (< (str.len y) (str.len x)))(assert (> (str.to_int y) (str.to_int x)))"
    ));
}

#[test]
fn gaps_between_numerals_are_refuted() {
    let start = r#"(declare-const x String)(assert (str.in_re x (re.+ (re.range "0" "1"))))"#;
    unsat(&format!("{start}(assert (< 1111111 (str.to_int x) 10000000))"));
    unsat(&format!("{start}(assert (= (str.to_int x) 1010201))"));
    sat(&format!("{start}(assert (= (str.to_int x) 1010101))(assert (= (str.len x) 40))"));
}
