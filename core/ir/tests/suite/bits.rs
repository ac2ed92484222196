//! Bit-vectors against machine arithmetic.

use seqsolve_ir::Evaluator;
use seqsolve_ir::smtlib::{Script, print_term};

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
fn operators_agree_with_machine_arithmetic() {
    let mut script = Script::default();
    for (text, meaning) in OPERATORS {
        for (a, b) in (0..256).step_by(3).map(|both| (both / 16, both % 16)) {
            let term =
                script.parse_term(&format!("(let ((a #x{a:x}) (b #x{b:x})) {text})")).unwrap();
            let value = Evaluator::default().value(&mut script.terms, term).unwrap();
            assert_eq!(
                print_term(&script.terms, value),
                format!("#x{:x}", meaning(a, b) & 15),
                "{text} at {a}, {b}"
            );
        }
    }
}
