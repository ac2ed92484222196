//! Bit-vectors against machine arithmetic, and arrays against enumeration.

use crate::common::{Dice, Tally, sat, seeds, unsat};
use seqsolve::Solver;

fn signed(number: i32) -> i32 {
    if number < 8 { number } else { number - 16 }
}

/// A term over the 4-bit `a` and `b`, and its number modulo 16.
type Operator = (&'static str, fn(i32, i32) -> i32);

const OPERATORS: [Operator; 26] = [
    ("(bvadd a b)", |a, b| a + b),
    ("(bvsub a b)", |a, b| a - b),
    ("(bvmul a b)", |a, b| a * b),
    ("(bvneg a)", |a, _| -a),
    ("(bvnot a)", |a, _| !a),
    ("(bvand a b)", |a, b| a & b),
    ("(bvor a b)", |a, b| a | b),
    ("(bvxor a b)", |a, b| a ^ b),
    ("(bvnand a b)", |a, b| !(a & b)),
    ("(bvnor a b)", |a, b| !(a | b)),
    ("(bvxnor a b)", |a, b| !(a ^ b)),
    ("(bvshl a b)", |a, b| a << b),
    ("(bvlshr a b)", |a, b| a >> b),
    ("(bvashr a b)", |a, b| signed(a) >> b),
    ("(bvudiv a b)", |a, b| a.checked_div(b).unwrap_or(15)),
    ("(bvurem a b)", |a, b| a.checked_rem(b).unwrap_or(a)),
    ("(bvsdiv a b)", |a, b| signed(a).checked_div(signed(b)).unwrap_or(if a < 8 { 15 } else { 1 })),
    ("(bvsrem a b)", |a, b| signed(a).checked_rem(signed(b)).unwrap_or(a)),
    (
        "(bvsmod a b)",
        |a, b| if b == 0 { a } else { (signed(a) % signed(b) + signed(b)) % signed(b) },
    ),
    ("(concat ((_ extract 2 1) a) ((_ repeat 2) (bvcomp a b)))", |a, b| {
        (a >> 1 << 2) | (3 * i32::from(a == b))
    }),
    ("((_ rotate_left 1) a)", |a, _| (a << 1) | (a >> 3)),
    ("((_ rotate_right 5) a)", |a, _| (a >> 1) | (a << 3)),
    ("((_ sign_extend 2) ((_ extract 3 2) a))", |a, _| signed(a) >> 2),
    ("((_ int2bv 4) (div (sbv_to_int a) 3))", |a, _| signed(a).div_euclid(3)),
    ("(ite (bvult a b) a b)", |a, b| a.min(b)),
    ("(ite (bvsge a b) a b)", |a, b| signed(a).max(signed(b))),
];

#[test]
fn bit_vector_operators_agree_with_machine_arithmetic() {
    let mut solver = Solver::default();
    solver.run("(check-sat)").unwrap();
    for (term, meaning) in OPERATORS {
        for (a, b) in (0..256).map(|both| (both / 16, both % 16)) {
            let value =
                solver.value_text(&format!("(let ((a #x{a:x}) (b #x{b:x})) {term})")).unwrap();
            assert_eq!(value, format!("#x{:x}", meaning(a, b) & 15), "{term} at {a}, {b}");
        }
    }
}

#[test]
fn bit_vector_problems_agree_with_enumeration() {
    let (mut tally, all) =
        (Tally::default(), |_: &str| (0..16).map(|own| format!("#x{own:x}")).collect());
    for seed in seeds(150) {
        let fact = |dice: &mut Dice| {
            format!(
                "(assert (= #x{:x} {}))",
                dice.below(16),
                OPERATORS[dice.below(OPERATORS.len())].0
            )
        };
        let facts = Dice::new(seed).some(1, 3, fact);
        tally.decide(
            &format!("(declare-const a (_ BitVec 4))(declare-const b (_ BitVec 4)){facts}"),
            &all,
        );
    }
    tally.assert_mixed();
}

#[test]
fn arrays_agree_with_enumeration() {
    fn array(dice: &mut Dice, index: &str, depth: u32) -> String {
        match dice.below(if depth == 0 { 3 } else { 6 }) {
            0 => format!("((as const (Array {index} Bool)) p)"),
            1 | 2 => dice.pick(&["a", "b"]).into(),
            _ => format!(
                "(store {} {} {})",
                array(dice, index, depth - 1),
                dice.pick(&["i", "j"]),
                dice.pick(&["p", "true", "false"])
            ),
        }
    }
    for (index, [first, second]) in [("Int", ["0", "1"]), ("Bool", ["false", "true"])] {
        let domain = |sort: &str| match sort {
            "Bool" => vec!["false".into(), "true".into()],
            "Int" => vec![first.into(), second.into()],
            _ => (0..8)
                .map(|code| {
                    format!(
                        "(store (store ((as const {sort}) {}) {first} {}) {second} {})",
                        code & 1 > 0,
                        code & 2 > 0,
                        code & 4 > 0
                    )
                })
                .collect(),
        };
        let mut tally = Tally::default();
        for seed in seeds(150) {
            let mut atom = |dice: &mut Dice| match dice.below(2) {
                0 => format!("(select {} {})", array(dice, index, 2), dice.pick(&["i", "j"])),
                _ => format!("(= {} {})", array(dice, index, 2), array(dice, index, 2)),
            };
            let facts = Dice::new(seed)
                .some(2, 5, |dice| format!("(assert {})", dice.formula(0, &mut atom)));
            let start = format!(
                "(declare-const a (Array {index} Bool))(declare-const b (Array {index} Bool))(declare-const i {index})(declare-const j {index})(declare-const p Bool)"
            );
            tally.decide(&(start + &facts), &domain);
        }
        tally.assert_mixed();
    }
}

#[test]
fn arrays_hold_sequences() {
    let start = "(declare-const a (Array Int (Seq Int)))(declare-const i Int)(assert (= (seq.len (select a 1)) 2))
 (assert (= (seq.len (select (store a i (seq.unit 5)) 1)) 1))";
    sat(start);
    unsat(&format!("{start}(assert (distinct i 1))"));
}
