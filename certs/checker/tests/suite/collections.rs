//! The rules on finite sets and bags.

use crate::induction::{INTEGERS, lambda, numeral, script};
use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use seqcheck::Fault;
use seqcheck::rules::axioms::position;
use seqcheck::rules::{Clause, Kernel, WEIGHTED_SUM};
use seqsolve_cert::{self as cert, Defined, Evidence, Head, Rule, SortEntry, Tables, TermEntry};
use seqsolve_ir::smtlib::Script;
use seqsolve_ir::{EvalError, Evaluator, MAX_DEPTH, Model, Op, TermId};

const DECLARATIONS: &str = "
    (declare-const i Int) (declare-const j Int) (declare-const r Real) (declare-const c Unicode)
    (declare-const X (FiniteSet Int)) (declare-const B (Bag Int)) (declare-const s (Seq Int))
    (declare-const Reals (FiniteSet Real)) (declare-const RealBag (Bag Real))
    (declare-const a (Array Int Bool))";

/// Takes terms with commas between. A lambda is written `variables => body`.
fn apply(
    script: &mut Script,
    rule: Rule,
    args: &str,
    numbers: &[u32],
) -> Result<Vec<Clause>, Fault> {
    let read = |text: &str| {
        let (variables, body) = text.split_once("=>").unwrap_or(("", text));
        lambda(script, variables, body)
    };
    let args = Vec::from_iter(args.split(',').filter(|text| !text.is_empty()).map(read));
    let mut kernel = Kernel::new(Vec::new(), Evaluator::new(Model::default()));
    kernel.apply(&mut script.terms, rule, &args, numbers)
}

/// An integer among [`INTEGERS`], which need not be a numeral.
fn integer(dice: &mut ChaCha8Rng) -> String {
    let value = numeral(*INTEGERS.choose(dice).unwrap());
    if dice.random() { value } else { format!("(+ i {value})") }
}

/// A list of up to three entries, and whether it is a bag.
fn list(dice: &mut ChaCha8Rng) -> (String, bool) {
    let is_bag = dice.random();
    let (mut text, union) = match is_bag {
        true => ("(as bag.empty (Bag Int))".to_string(), "bag.union_disjoint"),
        false => ("(as set.empty (FiniteSet Int))".to_string(), "set.union"),
    };
    for _ in 0..dice.random_range(0..4) {
        let (element, copies) = (integer(dice), numeral(dice.random_range(-1..4)));
        let entry = if is_bag {
            format!("bag {element} {copies}")
        } else {
            format!("set.singleton {element}")
        };
        text = format!("({union} ({entry}) {text})");
    }
    (text, is_bag)
}

/// In the model in which all integers are 0, and with this value for each witness.
fn holds(script: &mut Script, formula: TermId, witness: i64) -> bool {
    let (mut evaluator, terms) = (Evaluator::new(Model::default()), &mut script.terms);
    for part in terms.subterms(&[formula], |_| true) {
        if terms.op(part) == Op::Witness(0) {
            evaluator.assume(part, terms.int(witness));
        }
    }
    evaluator.holds(terms, formula).unwrap()
}

#[test]
fn the_clauses_on_a_list_are_true() {
    let (mut dice, mut script) = (ChaCha8Rng::seed_from_u64(1), script(DECLARATIONS));
    for _ in 0..300 {
        let ((list, is_bag), element) = (list(&mut dice), integer(&mut dice));
        let [size, content] =
            if is_bag { ["bag.card", "bag.count"] } else { ["set.card", "set.member"] };
        for text in [format!("({size} {list})"), format!("({content} {element} {list})")] {
            let clauses = apply(&mut script, Rule::Define, &text, &[]).unwrap();
            assert_eq!(clauses.len(), 2, "{text}");
            for clause in clauses {
                let formula = script.terms.or(&clause);
                assert!(holds(&mut script, formula, 0), "{text}");
            }
        }
    }
}

#[test]
fn a_list_gives_its_members_counts_and_size() {
    let mut script = script(DECLARATIONS);
    let (pair, copies) = ("(set.insert i (set.singleton j))", "(bag i j)");
    for (term, expected) in [
        (
            format!("(set.member 1 {pair})"),
            ["(not T), (or (= 1 i) (= 1 j))", "T, (not (or (= 1 i) (= 1 j)))"],
        ),
        (format!("(set.card {pair})"), ["(<= 1 T)", "(<= T 2)"]),
        (format!("(bag.card {copies})"), ["(<= T S)", "(<= S T)"]),
        (format!("(bag.count i {copies})"), ["(<= T S)", "(<= S T)"]),
    ] {
        let found = apply(&mut script, Rule::Define, &term, &[]).unwrap();
        let expected = expected.map(|clause| {
            let clause = clause.replace('S', "(+ 0 (ite (<= 0 j) j 0))").replace('T', &term);
            Vec::from_iter(clause.split(',').map(|text| script.parse_term(text).unwrap()))
        });
        // The rule puts the parts of a disjunction in their canonical order.
        let mut normal = |literal: &TermId| {
            let (atom, sign) = script.terms.strip_not(*literal);
            let parts =
                if script.terms.op(atom) == Op::Or { script.terms.args(atom) } else { &[atom] };
            (script.terms.or(&Vec::from(parts)), sign)
        };
        let [found, expected] = [&found[..], &expected].map(|clauses| {
            Vec::from_iter(
                clauses.iter().map(|clause| Vec::from_iter(clause.iter().map(&mut normal))),
            )
        });
        assert_eq!(found, expected, "{term}");
    }
}

#[test]
fn nothing_follows_where_the_collection_is_no_list() {
    let mut script = script(DECLARATIONS);
    for text in [
        "(set.member i X)",
        "(set.card (set.insert i X))",
        "(set.member i (set.minus X (set.singleton j)))",
        "(set.member (set.singleton i) (set.minus (set.singleton X) (set.singleton X)))",
        "(set.count i (set.insert i (set.singleton j)))",
        "(set.singleton (set.singleton i))",
        "(bag.union_max B (bag i 1))",
        "(bag.count i (bag.union_max (bag i 1) (bag i 2)))",
    ] {
        assert_eq!(apply(&mut script, Rule::Define, text, &[]), Ok(vec![]), "{text}");
    }
}

/// The truth of the bound, and whether some witness makes the other literal true.
fn weighted_sum(script: &mut Script, args: &str, pairs: u32) -> [bool; 2] {
    let clauses = apply(script, Rule::Define, args, &[WEIGHTED_SUM, pairs]).unwrap();
    let [bound, other] = clauses.concat()[..] else { panic!("one clause of two literals") };
    [holds(script, bound, 0), INTEGERS.iter().any(|&witness| holds(script, other, witness))]
}

#[test]
fn a_weighted_sum_is_bounded_unless_another_element_has_weight() {
    let (mut dice, mut script) = (ChaCha8Rng::seed_from_u64(2), script(DECLARATIONS));
    let mut seen = Vec::new();
    for _ in 0..1000 {
        let (pairs, mut args) = (dice.random_range(1..4), Vec::new());
        for _ in 0..pairs {
            args.extend([numeral(dice.random_range(-2..3)), list(&mut dice).0]);
        }
        args.extend((0..dice.random_range(0..5)).map(|_| integer(&mut dice)));
        let truths = weighted_sum(&mut script, &args.join(","), pairs);
        assert!(truths.contains(&true), "{args:?}");
        seen.push(truths);
    }
    assert!(seen.contains(&[true, false]) && seen.contains(&[false, true]));
}

#[test]
fn an_exception_counts_once_however_it_is_written() {
    let mut script = script(DECLARATIONS);
    for exceptions in ["0", "0, 0", "i, 0", "0, i", "i, j", "i, i, 1, 0"] {
        for factor in ["1", "(- 1)"] {
            let args = format!("{factor}, (bag 0 3), {exceptions}");
            assert_eq!(weighted_sum(&mut script, &args, 1), [true, false], "{args}");
        }
    }
    assert_eq!(weighted_sum(&mut script, "1, (bag 0 3), 1", 1), [false, true]);
    for exceptions in ["(seq.unit 0), (seq.unit i)", "(seq.unit 0), (seq.rev (seq.unit 0))"] {
        let args = format!("(- 1), (bag (seq.unit 0) 3), {exceptions}");
        let clauses = apply(&mut script, Rule::Define, &args, &[WEIGHTED_SUM, 1]).unwrap();
        assert!(holds(&mut script, clauses[0][0], 0), "{args}");
    }
}

#[test]
fn the_order_of_literal_exceptions_does_not_matter() {
    let mut script = script(DECLARATIONS);
    for (bag, this, that) in [("(bag 0 3)", "0", "1"), ("(bag \"a\" 3)", "\"a\"", "\"b\"")] {
        let [first, second] = [[this, that], [that, this]].map(|[this, that]| {
            let args = format!("1, {bag}, {this}, {that}");
            apply(&mut script, Rule::Define, &args, &[WEIGHTED_SUM, 1]).unwrap()
        });
        assert_eq!(first, second, "{bag}");
    }
}

#[test]
fn a_weighted_sum_refuses_terms_of_other_sorts() {
    let mut script = script(DECLARATIONS);
    assert!(apply(&mut script, Rule::Define, "1, X, j, B, i", &[WEIGHTED_SUM, 2]).is_ok());
    for (args, pairs) in [
        ("", 0),
        ("i", 0),
        ("1, X", 2),
        ("1, X", u32::MAX),
        ("X, 1", 1),
        ("1, a", 1),
        ("1, s", 1),
        ("r, X", 1),
        ("1, X, 1, RealBag", 2),
        ("1, X, 1, 1", 2),
        ("1, Reals, i", 1),
        ("1, X, c", 1),
        ("1, X, (n Int) => n", 1),
    ] {
        let outcome = apply(&mut script, Rule::Define, args, &[WEIGHTED_SUM, pairs]);
        assert!(matches!(outcome, Err(Fault::Expected(_))), "{args}");
    }
}

#[test]
fn a_weighted_sum_refuses_what_is_too_deep_or_too_many() {
    let mut script = script(DECLARATIONS);
    let [one, set, i] = ["1", "X", "i"].map(|text| script.parse_term(text).unwrap());
    let deep = (1..MAX_DEPTH).fold(i, |term, _| script.terms.make(Op::Add, &[term, one]));
    for (exceptions, fault) in
        [(vec![deep], "terms that are less deep"), (vec![i; 2049], "fewer exceptions")]
    {
        let args = [vec![one, set], exceptions].concat();
        let mut kernel = Kernel::new(Vec::new(), Evaluator::default());
        let outcome = kernel.apply(&mut script.terms, Rule::Define, &args, &[WEIGHTED_SUM, 1]);
        assert_eq!(outcome, Err(Fault::Expected(fault)));
    }
}

/// Each near miss would be false: it speaks of the integers where it must of all reals.
#[test]
fn an_axiom_quantifies_over_the_very_sort_of_its_elements() {
    let mut script = script(&format!("{DECLARATIONS} (declare-const A (Array Real Bool))"));
    let step = "(x Real) (n Int) => (/ (+ x n) 2)";
    for (name, good, near_miss) in [
        ("set-extensionality", "Reals, Reals, r", "Reals, Reals, i"),
        ("set-extensionality", "X, X, i", "X, X, c"),
        ("set-extensionality", "X, X, i", "A, A, i"),
        ("bag-extensionality", "RealBag, RealBag, r", "RealBag, RealBag, i"),
        ("count-map", "r, (x Real) => x, RealBag, r", "r, (x Real) => x, RealBag, i"),
        ("fold-permutation", &format!("s, s, {step}, r"), &*format!("s, s, {step}, i")),
    ] {
        let number = [position(name).unwrap()];
        assert!(apply(&mut script, Rule::Axiom, good, &number).is_ok(), "{name} {good}");
        assert!(apply(&mut script, Rule::Axiom, near_miss, &number).is_err(), "{name} {near_miss}");
    }
}

#[test]
fn an_axiom_tells_sets_from_bags_and_from_arrays() {
    let mut script = script(DECLARATIONS);
    for (name, args) in [
        ("member-union", "i, a, a"),
        ("member-union", "i, B, B"),
        ("count-set", "i, B"),
        ("count-sum", "i, X, X"),
        ("pick-member", "X, i"),
    ] {
        let outcome = apply(&mut script, Rule::Axiom, args, &[position(name).unwrap()]);
        assert_eq!(
            outcome,
            Err(Fault::Expected("terms of the kinds that the variables' names say"))
        );
    }
}

#[test]
fn no_model_interprets_a_collection_or_its_operators() {
    let mut script = script(DECLARATIONS);
    assert!(apply(&mut script, Rule::Interpret, "X", &[]).is_ok());
    for term in ["(set.card X)", "(as bag.empty (Bag Int))", "(bag.pick B i)"] {
        let outcome = apply(&mut script, Rule::Interpret, term, &[]);
        assert_eq!(outcome, Err(Fault::Expected("a term that the model interprets")));
    }
    for term in ["X", "B"] {
        let outcome = apply(&mut script, Rule::Universe, term, &[]);
        assert_eq!(outcome, Err(Fault::Expected("a term of a declared sort")));
    }
}

#[test]
fn a_refutation_cannot_evaluate_a_choice_that_is_left_open() {
    let mut script = script(DECLARATIONS);
    let two = "(bag.union_disjoint (bag 1 1) (bag 2 1))";
    for (text, is_open) in [
        (format!("(= (bag.pick {two} 2) 2)"), false),
        (format!("(= (bag.pick {two} 3) 1)"), true),
        (
            format!("(= (seq.nth (bag.arrange {two} (seq.++ (seq.unit 2) (seq.unit 1))) 0) 2)"),
            false,
        ),
        (format!("(= (seq.nth (bag.arrange {two} (seq.unit 2)) 0) 1)"), true),
    ] {
        let formula = script.parse_term(&text).unwrap();
        let mut kernel = Kernel::new(Vec::new(), Evaluator::default());
        match kernel.apply(&mut script.terms, Rule::Evaluate, &[formula], &[]) {
            Err(Fault::Eval(EvalError::NeedsModel(_))) => assert!(is_open, "{text}"),
            outcome => assert!(!is_open && outcome == Ok(vec![vec![formula]]), "{text}"),
        }
    }
}

/// The verdict on a model in which `X` is the list of 2, 1 and 2, after a change to it.
fn verdict(assertion: &str, change: fn(&mut Tables, &mut cert::Model)) -> String {
    let number = |value| TermEntry(Head::Int(value), 0, vec![]);
    let mut tables = Tables {
        sorts: vec![SortEntry::Int, SortEntry::Declared("|Set".into(), vec![0])],
        terms: vec![
            number(1),
            number(2),
            TermEntry(Head::Op("finite.list".into()), 1, vec![1, 0, 1]),
        ],
    };
    let mut model =
        cert::Model { definitions: vec![(Defined::Symbol("X".into()), 2)], ..Default::default() };
    change(&mut tables, &mut model);
    let text = format!("(declare-const X (Set Int))(assert {assertion})(check-sat)");
    let certificate = cert::Certificate::new(vec![Evidence::Sat { tables, model }]);
    seqcheck::check_script(text.as_bytes(), &certificate).verdicts[0].to_string()
}

#[test]
fn a_model_may_list_elements_in_any_order_and_again() {
    let same = "(= X (set.insert 1 (set.singleton 2)))";
    assert_eq!(verdict(&format!("(and {same} (= (set.card X) 2))"), |_, _| {}), "verified sat");
    for assertion in [&format!("(not {same})"), "(= (set.card X) 3)"] {
        assert!(verdict(assertion, |_, _| {}).starts_with("rejected: step 0 (assertion)"));
    }
}

#[test]
fn a_model_cannot_take_a_collection_for_a_declared_sort() {
    type Change = fn(&mut Tables, &mut cert::Model);
    let changes: [(Change, &str); 7] = [
        (|_, model| model.universes.push((1, 2)), "(universe)"),
        (|tables, _| tables.terms[2] = TermEntry(Head::Element(0), 1, vec![]), "(term)"),
        (|tables, _| tables.terms[2].0 = Head::Symbol("finite.list".into()), "(term)"),
        (|tables, _| tables.terms[2].0 = Head::Op("finite.union".into()), "(term)"),
        (|tables, _| tables.sorts[1] = SortEntry::Declared("|Bag".into(), vec![0]), "(term)"),
        (|tables, _| tables.sorts[1] = SortEntry::Declared("Set".into(), vec![0]), "(term)"),
        (
            |_, model| model.definitions.push((Defined::Symbol("finite.size".into()), 0)),
            "(definition)",
        ),
    ];
    for (change, place) in changes {
        let found = verdict("(<= 0 (set.card X))", change);
        assert!(found.starts_with("rejected") && found.contains(place), "{found}");
    }
}
