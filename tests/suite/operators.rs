//! Each operator on symbolic arguments that constraints pin down, against the evaluator.

use crate::common::{Dice, audit, int, sat, seeds, unsat};
use seqsolve::{Answer, Solver};

/// Over the sequences `s`, `t` and `u`, and the integers `i` and `n`.
const ON_SEQUENCES: [&str; 19] = [
    "(seq.at s i)",
    "(seq.extract s i n)",
    "(seq.update s i t)",
    "(seq.indexof s t i)",
    "(seq.last_indexof s t)",
    "(seq.contains s t)",
    "(seq.prefixof t s)",
    "(seq.suffixof t s)",
    "(seq.replace s t u)",
    "(seq.replace_all s t u)",
    "(seq.rev s)",
    "(seq.power t n)",
    "(ite (< (- 1) i (seq.len s)) (seq.nth s i) n)",
    "(seq.++ s t u)",
    "(seq.map (lambda ((e Int)) (+ e n)) s)",
    "(seq.mapi (lambda ((j Int) (e Int)) (+ (* 10 j) e)) i s)",
    "(seq.filter (lambda ((e Int)) (distinct e n)) s)",
    "(seq.foldl (lambda ((a Int) (e Int)) (+ (* 10 a) e)) n s)",
    "(seq.foldli (lambda ((j Int) (a Int) (e Int)) (+ (* 100 a) (* 10 j) e)) i n s)",
];
const ON_STRINGS: [&str; 15] = [
    "(str.< s t)",
    "(str.<= s t)",
    "(str.is_digit t)",
    "(str.to_code t)",
    "(str.from_code (* 99000 i))",
    "(str.to_int s)",
    "(str.from_int (* 37 i))",
    "(str.to_lower s)",
    "(str.to_upper s)",
    "(str.update s i t)",
    "(str.rev s)",
    r#"(str.replace_re s (re.+ (re.range "0" "9")) u)"#,
    r#"(str.replace_re s (re.* (str.to_re "a")) u)"#,
    r#"(str.replace_re_all s (re.* (re.range "0" "9")) u)"#,
    r#"(str.indexof_re s (re.+ (str.to_re "0")) i)"#,
];

/// The term can have the evaluator's value, and no other. No argument is equated with a value.
fn agrees(term: &str, sort: &str, sequences: [Vec<&str>; 3], integers: [i64; 2]) {
    let (mut defined, mut pinned) = (String::new(), String::new());
    for (name, elements) in ["s", "t", "u"].into_iter().zip(sequences) {
        let units: String =
            elements.iter().map(|element| format!(" (seq.unit {element})")).collect();
        defined += &format!("(define-const {name} {sort} (seq.++ (as seq.empty {sort}){units}))");
        pinned += &format!(
            "(declare-const {name} {sort})(assert (= (seq.len {name}) {}))",
            elements.len()
        );
        for (index, element) in elements.iter().enumerate() {
            pinned += &format!("(assert (= (seq.nth {name} {index}) {element}))");
        }
    }
    for (name, value) in ["i", "n"].into_iter().zip(integers.map(int)) {
        defined += &format!("(define-const {name} Int {value})");
        pinned += &format!("(declare-const {name} Int)(assert (<= {value} {name} {value}))");
    }
    let mut solver = Solver::default();
    solver.run(&format!("{defined}(check-sat)")).unwrap();
    let value = solver.value_text(term).unwrap();
    let script = format!(
        "{pinned}(check-sat-assuming ((= {term} {value})))(check-sat-assuming ((distinct {term} {value})))"
    );
    assert_eq!(audit(&script), [Answer::Sat, Answer::Unsat], "{script}");
}

fn agree_at_random(terms: &[&str], sort: &str, elements: &[&'static str]) {
    for term in terms {
        for seed in seeds(25) {
            let mut dice = Dice::new(seed);
            let sequences = [4, 2, 2].map(|longest| {
                (0..dice.between(0, longest)).map(|_| dice.pick(elements)).collect()
            });
            agrees(term, sort, sequences, [dice.between(-1, 4), dice.between(-1, 3)]);
        }
    }
}

#[test]
fn sequence_operators_agree_with_the_evaluator() {
    agree_at_random(&ON_SEQUENCES, "(Seq Int)", &["1", "2"]);
}

#[test]
fn string_operators_agree_with_the_evaluator() {
    agree_at_random(
        &ON_STRINGS,
        "String",
        &["(_ Char 48)", "(_ Char 55)", "(_ Char 65)", "(_ Char 97)"],
    );
}

#[test]
fn edge_cases_agree_with_the_evaluator() {
    for term in &ON_SEQUENCES[..10] {
        for text in [&["1", "2", "3"][..], &["1", "1", "1"], &[]] {
            for pattern in [&[][..], &["1", "1"], &["6", "7", "8", "9"]] {
                for integers in [[-1, 2], [0, 0], [1, -1], [1, 9], [2, 1], [3, 1], [4, 1]] {
                    agrees(term, "(Seq Int)", [text.into(), pattern.into(), vec!["9"]], integers);
                }
            }
        }
    }
}

#[test]
fn a_read_out_of_range_is_a_function_and_no_more() {
    let start = "(declare-const s (Seq Int))(declare-const t (Seq Int))(assert (= (seq.len s) 1))";
    sat(&format!(
        "{start}(assert (distinct (seq.nth s 5) (seq.nth s (- 1)) (seq.nth (seq.++ (seq.unit 1) s) 6)))"
    ));
    sat(&format!("{start}(assert (= 1 (seq.nth (seq.map (lambda ((e Int)) 0) s) 1)))"));
    unsat(&format!(
        "{start}(assert (= t (seq.unit (seq.nth s 0))))(assert (distinct (seq.nth s 5) (seq.nth t 5)))"
    ));
}

#[test]
fn finite_elements_give_few_sequences() {
    let all_differ = |count: usize, sort: &str| {
        let names: Vec<String> = (0..count).map(|index| format!("s{index}")).collect();
        let each = |name: &String| {
            format!("(declare-const {name} (Seq {sort}))(assert (= (seq.len {name}) 2))")
        };
        format!(
            "{}(assert (distinct {}))",
            names.iter().map(each).collect::<String>(),
            names.join(" ")
        )
    };
    for sort in ["Bool", "(_ BitVec 1)"] {
        sat(&all_differ(4, sort));
        unsat(&all_differ(5, sort));
    }
}

#[test]
fn elements_may_hold_sequences() {
    let start = "(declare-datatype Row ((row (cells (Seq String)))))(declare-const table (Seq Row))
 (define-const cell String (seq.nth (cells (seq.nth table 1)) 2))(assert (= (str.len cell) 3))";
    sat(&format!("{start}(assert (= (seq.len table) (seq.len (cells (seq.nth table 1))) 3))"));
    unsat(&format!(r#"{start}(assert (str.prefixof "abcd" cell))"#));
}

#[test]
fn a_length_of_a_billion_stays_compressed() {
    let mut solver = Solver::default();
    let script = "(declare-const s (Seq Int))(assert (> (seq.len s) 1000000000))(assert (= (seq.nth s 999999999) 7))(check-sat)";
    assert_eq!(solver.run(script).unwrap(), [Answer::Sat]);
    assert!(solver.model_text().unwrap().len() < 300);
    assert_eq!(solver.value_text("(seq.at s 999999999)").unwrap(), "(seq.unit 7)");
}
