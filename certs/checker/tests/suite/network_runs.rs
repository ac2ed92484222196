//! Networks read listed inputs step by step, and must accept just those that satisfy their literals.

use crate::induction::script;
use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use seqcheck::rules::transducers::{Case, Network};
use seqsolve_ir::{Evaluator, Model, SortId, TermId, Terms};

const DECLARATIONS: &str = r#"
    (declare-const x String) (declare-const y String)
    (define-transducer Mask () (c Unicode) Unicode :init q :final (q)
      :moves ((q (= c "a") ("b") q) (q (distinct c "a") () r) (r true (c c) q)))
    (define-register-transducer Delay ((last Unicode)) (c Unicode) Unicode :init q :final (q)
      :moves ((q true (last) ((last c)) q)))
    (define-register-automaton Repeats ((last Unicode)) (c Unicode) :init q :final (r)
      :moves ((q true ((last c)) q) (q (= c last) () r) (r true () r)))"#;
const LETTERS: [char; 7] = ['a', 'a', 'b', 'b', 'A', 'Z', 'z'];

fn sequence(dice: &mut ChaCha8Rng, depth: u32) -> String {
    let forms = [
        "(str.++ $ $)",
        "(str.to_lower $)",
        "(str.to_upper $)",
        r#"(seq.filter (lambda ((c Unicode)) (distinct c "a")) $)"#,
        r#"(seq.filter (lambda ((c Unicode)) (or (= c "b") (and (<= c "Z") (distinct c "A")))) $)"#,
        r#"(seq.map (lambda ((c Unicode)) (ite (= c "a") (_ Char 98) c)) $)"#,
        r#"(str.replace $ "ab" "A")"#,
        r#"(str.replace $ "a" "")"#,
        r#"(str.replace_all $ "a" "bb")"#,
        r#"(str.replace_all $ "bb" "a")"#,
        r#"(str.replace_re $ (re.++ (re.* (str.to_re "a")) (str.to_re "b")) "Z")"#,
        r#"(str.replace_re_all $ (re.opt (re.++ (re.range "a" "b") (str.to_re "b"))) "z")"#,
    ];
    let leaves = ["x", "x", "y", "y", r#""ab""#, r#""b""#];
    let form = if depth == 0 || dice.random_bool(0.3) { &leaves[..] } else { &forms };
    filled(form.choose(dice).unwrap(), || sequence(dice, depth - 1))
}

fn filled(form: &str, mut part: impl FnMut() -> String) -> String {
    form.chars().map(|c| if c == '$' { part() } else { c.into() }).collect()
}

fn literal(dice: &mut ChaCha8Rng) -> String {
    let forms = [
        "(distinct $ $)",
        r#"(str.in_re $ (re.++ re.all (str.to_re "b") (re.opt re.allchar)))"#,
        r#"(not (str.in_re $ (re.++ re.all (re.range "A" "a") re.allchar)))"#,
        r#"(Repeats "a" $)"#,
        r#"(not (Repeats "b" $))"#,
        "(<= (+ (str.len $) (* (- 2) (str.len $)) 2) 1)",
        "(<= (str.len $) 1)",
        "(= x $)",
        "(= (str.++ x y) $)",
        "(Mask $ y)",
        r#"(Mask $ "b")"#,
        r#"(Delay "a" $ x)"#,
    ];
    filled(forms.choose(dice).unwrap(), || sequence(dice, 2))
}

/// Each element is a numeral, or a new constant that only the model knows.
fn accepts(
    terms: &mut Terms,
    network: &mut Network,
    mut model: Model,
    dice: &mut ChaCha8Rng,
) -> bool {
    let mut unread = Vec::new();
    for &(input, _) in &network.inputs {
        let word = Evaluator::new(model.clone()).value(terms, input).unwrap();
        let elements = terms.args(word).iter().rev().map(|&element| Some(element));
        unread.push(Vec::from_iter([None].into_iter().chain(elements)));
    }
    let mut cases = network.start(terms).unwrap();
    loop {
        let mut evaluator = Evaluator::new(model.clone());
        cases.retain(|case| {
            let literals = case.condition.literals(terms);
            literals.into_iter().all(|literal| evaluator.holds(terms, literal).unwrap())
        });
        let open = Vec::from_iter((0..unread.len()).filter(|&input| !unread[input].is_empty()));
        let Some(&input) = open.choose(dice) else { return !cases.is_empty() };
        let mut element = unread[input].pop().unwrap();
        if let Some(value) = element.filter(|_| dice.random_bool(0.7)) {
            let symbol = terms.declare(&format!("e{}", model.definitions.len()), &[], SortId::CHAR);
            model.definitions.insert(symbol, value);
            element = Some(terms.make(seqsolve_ir::Op::Apply(symbol), &[]));
        }
        let mut step =
            |Case { condition, cells, .. }| network.read(terms, condition, cells, input, element);
        cases = cases.into_iter().flat_map(|case| step(case).unwrap()).collect();
    }
}

#[test]
fn a_network_accepts_just_the_inputs_that_satisfy_its_literals() {
    let mut counts = [0; 2];
    for seed in 0..400 {
        let (dice, mut script) = (&mut ChaCha8Rng::seed_from_u64(seed), script(DECLARATIONS));
        // These give both inputs, and their concatenation, a node.
        let first = ["(str.in_re (str.++ x y) re.all)".into(), literal(dice)];
        let mut literals: Vec<TermId> =
            first.iter().map(|text| script.parse_term(text).unwrap()).collect();
        let (symbols, terms) = (script.query().symbols, &mut script.terms);
        literals.retain(|&literal| literal != TermId::TRUE && literal != TermId::FALSE);
        // The reader orders the sides, and a left one without a node would be defined, not compared.
        if let Some(&equation) = literals.get(1).filter(|&&it| terms.op(it) == seqsolve_ir::Op::Eq)
        {
            let all = terms.regex_constant(seqsolve_ir::Op::ReAll, SortId::CHAR);
            literals.insert(1, terms.in_re(terms.args(equation)[0], all));
        }
        let mut network = Network::new(terms, &literals).unwrap();
        for _ in 0..6 {
            let mut model = Model::default();
            for &symbol in &symbols {
                let letters = Vec::from_iter(
                    (0..dice.random_range(0..4)).map(|_| *LETTERS.choose(dice).unwrap()),
                );
                model.definitions.insert(symbol, terms.string(letters.into_iter().map(u32::from)));
            }
            let mut evaluator = Evaluator::new(model.clone());
            let holds = literals.iter().all(|&literal| evaluator.holds(terms, literal).unwrap());
            assert_eq!(accepts(terms, &mut network, model, dice), holds, "{seed}: {}", first[1]);
            counts[usize::from(holds)] += 1;
        }
    }
    assert!(counts.iter().all(|&count| count > 500), "{counts:?}");
}
