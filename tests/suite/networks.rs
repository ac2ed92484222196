//! Comparisons of transducers' outputs, against running them on all short inputs.

use crate::common::{Dice, Tally, answer, has_model, sat, seeds, small_domain, unsat, words};
use seqsolve::{Answer, Options, Solver};

/// A transducer over integers with the register `p`, and perhaps a final output.
pub fn rich_transducer(dice: &mut Dice, name: &str) -> String {
    let graph = dice.graph(&mut |dice| {
        let output = dice.some(0, 2, |dice| dice.pick(&["c", "p", "1"]).into());
        format!("({output}) {}", dice.pick(&["()", "((p c))"]))
    });
    let finals = dice.pick(&["q0 (q1 (p)) q2", "(q0 (p 0)) q2", "q0 q1 q2", "(q2 (1))"]);
    let moves = &graph[graph.find(":moves").unwrap()..];
    format!(
        "(define-register-transducer {name} ((p Int)) (c Int) Int :init q0 :final ({finals}) {moves})\n"
    )
}

/// A deterministic and total transducer over characters, with the states `q0` to `q2`.
pub fn function(dice: &mut Dice, name: &str) -> String {
    let (states, mut moves) = (&["q0", "q1", "q2"][..dice.below(3) + 1], String::new());
    for from in states {
        for guard in [r#"(= c "a")"#, r#"(= c "b")"#, r#"(distinct c "a" "b")"#] {
            let output = dice.pick(&["c", "c", "c", "c", "", "c c", r#""a""#, r#""b" c"#]);
            moves += &format!("({from} {guard} ({output}) {})", dice.pick(states));
        }
    }
    let last = |state| format!("({state} ({}))", dice.pick(&["", "", "", r#""a""#]));
    let finals: String = states.iter().map(last).collect();
    format!(
        "(define-transducer {name} () (c Unicode) Unicode :init q0 :final ({finals}) :moves ({moves}))\n"
    )
}

/// Some of the transducers `S` and `T` and of the built-in ones, in turn.
pub fn chain(dice: &mut Dice, input: &str, longest: i64) -> String {
    (0..dice.between(0, longest)).fold(input.into(), |inner, _| {
        let [old, new] = [["a", "ab", "aa", "b"], ["", "a", "ba", "b"]].map(|all| dice.pick(&all));
        match dice.below(8) {
            0 | 1 => format!("({} {inner})", dice.pick(&["S", "T"])),
            2 => format!(r#"(str.replace {inner} "{old}" "{new}")"#),
            3 | 4 => format!(r#"(str.replace_all {inner} "{old}" "{new}")"#),
            5 => format!(r#"(str.replace_re_all {inner} (re.++ (re.* (str.to_re "b")) (str.to_re "{old}")) "{new}")"#),
            6 => format!(r#"(seq.filter (lambda ((e Unicode)) (distinct e "b")) {inner})"#),
            _ => format!("(str.to_lower {inner})"),
        }
    })
}

pub fn strings(longest: usize) -> impl Fn(&str) -> Vec<String> {
    let letters = [65, 97, 98].map(|code| format!("(_ Char {code})"));
    move |_| words("String", &letters, longest)
}

fn value_of(commands: &str, term: &str) -> String {
    let mut solver = Solver::new(Options::default());
    assert_eq!(solver.run(&format!("{commands}(check-sat)")).unwrap(), [Answer::Sat]);
    solver.value_text(term).unwrap()
}

#[test]
fn chains_are_compared_as_by_running_them() {
    let mut tally = Tally::default();
    for seed in seeds(150) {
        let mut dice = Dice::new(seed);
        let mut commands = function(&mut dice, "S") + &function(&mut dice, "T");
        let common = chain(&mut dice, "x", 1);
        let [left, right] = [(); 2].map(|()| chain(&mut dice, &common, 2));
        let language =
            dice.pick(&["re.all", r#"(re.* (re.range "b" "z"))"#, r#"(re.+ (str.to_re "ab"))"#]);
        commands += &format!("(declare-const x String)(assert (str.in_re x {language}))");
        commands += &match dice.below(4) {
            0 => format!("(assert (distinct (str.len {left}) (str.len {right})))"),
            _ => format!("(assert (distinct {left} {right}))"),
        };
        tally.decide(&commands, &strings(4));
    }
    tally.assert_mixed();
}

#[test]
fn transducers_with_registers_and_choices_agree_with_brute_force() {
    let short = |sort: &str| words(sort, &small_domain("Int"), 2);
    let (mut tally, mut options) = (Tally::default(), Options::default());
    options.timeout = Some(std::time::Duration::from_secs(2));
    for seed in seeds(100) {
        let mut dice = Dice::new(seed);
        let mut commands = rich_transducer(&mut dice, "T");
        commands +=
            "(declare-const x (Seq Int))(declare-const y (Seq Int))(declare-const z (Seq Int))";
        commands += dice.pick(&[
            "(assert (and (T 0 x y) (T 0 x z) (distinct y z)))",
            "(assert (and (T 0 x y) (T 1 x z) (distinct y z)))",
            "(assert (and (T 1 x y) (< (seq.len y) (seq.len x))))",
            "(assert (and (T 0 x y) (T 0 y z) (distinct x z)))",
        ]);
        tally.add(&options, &commands, &short);
    }
    tally.assert_mixed();
}

#[test]
fn a_failure_comes_with_a_shortest_input() {
    let mut found = 0;
    for seed in seeds(60) {
        let mut dice = Dice::new(seed);
        let commands = function(&mut dice, "S")
            + "(declare-const x String)(assert (distinct (S (S x)) (S x)))";
        if let Some(least) = (0..4).find(|&length| has_model(&commands, &strings(length))) {
            assert_eq!(value_of(&commands, "(str.len x)"), least.to_string(), "{commands}");
            found += 1;
        }
    }
    assert!(found > 20, "{found}");
}

const SUM: &str = "(define-register-transducer Sum ((n Int)) (c Int) Int :init q :final ((q (n)))
    :moves ((q (> c 0) () ((n (+ n c))) q)))";

#[test]
fn a_final_output_sees_the_last_registers() {
    let two = "(seq.++ (seq.unit 2) (seq.unit 3))";
    assert_eq!(value_of(SUM, &format!("(Sum 1 {two})")), "(seq.unit 6)");
    assert_eq!(value_of(SUM, "(Sum 1 (as seq.empty (Seq Int)))"), "(seq.unit 1)");
    unsat(&format!("{SUM}(assert (not (Sum 1 {two} (seq.unit 6))))"));
    unsat(&format!("{SUM}(declare-const x (Seq Int))(assert (< 1 (seq.len (Sum 0 x))))"));
}

#[test]
fn an_application_takes_the_first_run_or_gives_nothing() {
    let start = r#"(define-transducer T () (c Unicode) Unicode :init q :final (q)
        :moves ((q (= c "a") ("0") stuck) (q (= c "a") ("1") q) (q (= c "a") ("2") q)))
        (declare-const x String)(declare-const y String)"#;
    assert_eq!(value_of(start, r#"(T "aa")"#), r#""11""#);
    assert_eq!(value_of(start, r#"(T "ab")"#), r#""""#);
    sat(&format!("{start}(assert (T x y))(assert (distinct y (T x)))"));
    sat(&format!("{start}(assert (not (T x (T x))))"));
    unsat(&format!("{start}(assert (T x y))(assert (not (T x (T x))))"));
    assert_ne!(answer(&format!(r#"{start}(assert (= x "a"))(assert (= (T x) "2"))"#)), Answer::Sat);
}

#[test]
fn faulty_final_outputs_are_refused() {
    for (finals, cause) in [
        ("(q (c))", "without the current element"),
        ("(q (true))", "Int"),
        ("(q (1)) (q (2))", "one final output"),
        ("(r (1))", "r"),
    ] {
        let script = format!(
            "(define-transducer T () (c Int) Int :init q :final ({finals}) :moves ((q true (c) q)))"
        );
        let error = Solver::new(Options::default()).run(&script).unwrap_err().to_string();
        assert!(error.contains(cause) && error.contains("line 1"), "{error}");
    }
}

#[test]
fn an_equation_with_free_variables_is_a_pattern() {
    let mut tally = Tally::default();
    for seed in seeds(80) {
        let mut dice = Dice::new(seed);
        let mut commands = function(&mut dice, "S") + &function(&mut dice, "T");
        let (output, word) = (chain(&mut dice, "x", 2), dice.pick(&["A", "ab", "bb", "aa"]));
        let language = dice.pick(&["re.all", r#"(re.+ (str.to_re "b"))"#, r#"(str.to_re "a")"#]);
        commands += &format!(
            r#"(declare-const x String)(declare-const u String)(declare-const v String)
            (assert (= (str.++ {output} "{}") (str.++ u "{word}" v)))
            (assert (str.in_re v {language}))(assert (< (str.len x) {}))"#,
            dice.pick(&["a", "b"]),
            dice.between(1, 6),
        );
        tally.decide(&commands, &strings(2));
    }
    tally.assert_mixed();
}
