//! Bit-vectors and arrays against enumeration.

use crate::common::{Dice, Tally, sat, seeds, unsat};

const OPERATORS: [&str; 14] = [
    "bvadd", "bvsub", "bvmul", "bvand", "bvor", "bvxnor", "bvshl", "bvlshr", "bvashr", "bvudiv",
    "bvurem", "bvsdiv", "bvsrem", "bvsmod",
];

#[test]
fn bit_vector_problems_agree_with_enumeration() {
    let (mut tally, all) =
        (Tally::default(), |_: &str| (0..16).map(|own| format!("#x{own:x}")).collect());
    for seed in seeds(150) {
        let fact = |dice: &mut Dice| {
            format!("(assert (= #x{:x} ({} a b)))", dice.below(16), dice.pick(&OPERATORS))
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
