//! Certificates of versions 1 and 2, which take every set for an array. `samples/v2/sets` still verifies.

use seqsolve_cert::{Certificate, Evidence, Head, Model, Rule, SortEntry, Step, Tables, TermEntry};
use std::path::Path;

const INFINITE: &str =
    "rejected: step 0 (term): expected no infinite set, as cvc5's operators make sets finite";
const SET: &str = "(declare-const s (Set Int))(assert (not (set.member 0 s)))";
const QUANTIFIER: &str = "(assert (or (not (set.member 0 s)) (exists ((n Int)) (set.member n s))))";
const RECURSION: &str = "(define-fun-rec f ((t (Set Int))) Int (ite (set.member 0 t) 1 0))";

fn verdicts(script: &[u8], certificate: &Certificate) -> Vec<String> {
    seqcheck::check_script(script, certificate).verdicts.iter().map(ToString::to_string).collect()
}

fn last_verdict(commands: &str, answers: Vec<Evidence>) -> String {
    let mut certificate = Certificate::new(answers);
    certificate.version = 2;
    verdicts(format!("{commands}(check-sat)").as_bytes(), &certificate).pop().unwrap()
}

/// Tables with a constant array to `Bool`. The index sort may be built from `Int`, which is sort 1.
fn constant(index: SortEntry, filler: &str) -> Tables {
    let entry = |name: &str, sort, args| TermEntry(Head::Op(name.into()), sort, args);
    Tables {
        sorts: vec![SortEntry::Bool, SortEntry::Int, index, SortEntry::Array(2, 0)],
        terms: vec![entry(filler, 0, vec![]), entry("const", 3, vec![0])],
    }
}

fn model(tables: Tables) -> Evidence {
    Evidence::Sat { tables, model: Model::default() }
}

/// The first two assertions contradict each other.
fn clash(tables: Tables) -> Evidence {
    let step = |rule, numbers: &[u32]| Step(rule, vec![], numbers.into(), 0);
    let steps =
        vec![step(Rule::Assume, &[0]), step(Rule::Assume, &[1]), step(Rule::Resolve, &[0, 1])];
    Evidence::Unsat { tables, steps }
}

#[test]
fn wrong_answers_that_rest_on_an_infinite_set_are_rejected() {
    for name in ["finite-set", "set-as-function", "set-beside-array"] {
        let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/faults").join(name);
        let [script, bytes] = ["smt2", "cert"]
            .map(|extension| std::fs::read(path.with_extension(extension)).unwrap());
        let mut certificate = seqcheck::decode(&bytes).unwrap();
        assert_eq!(verdicts(&script, &certificate), [INFINITE], "{name}");
        certificate.version = 3;
        assert!(verdicts(&script, &certificate)[0].starts_with("rejected"), "{name}");
    }
}

#[test]
fn a_model_is_rejected_only_with_a_quantifier_and_an_infinite_set() {
    use SortEntry::{Char, Declared, Int};
    let (quantified, arrays) = (format!("{SET}{QUANTIFIER}"), "(assert (not (select s 1)))");
    for (commands, tables, expected) in [
        (&*quantified, constant(Int, "true"), INFINITE),
        (&quantified, constant(Declared("|Bag".into(), vec![1]), "true"), INFINITE),
        (&quantified, constant(Int, "false"), "verified sat"),
        (&quantified, constant(Char, "true"), "verified sat"),
        (&quantified, constant(Declared("U".into(), vec![]), "true"), "verified sat"),
        (SET, constant(Int, "true"), "verified sat"),
        (&format!("{SET}(push){QUANTIFIER}(pop)"), constant(Int, "true"), "verified sat"),
        (&format!("{quantified}{arrays}"), constant(Int, "true"), "verified sat"),
    ] {
        assert_eq!(last_verdict(commands, vec![model(tables)]), expected, "{commands}");
    }
}

#[test]
fn only_an_enumeration_is_known_to_be_a_finite_datatype() {
    let datatypes =
        "(declare-datatype Coin ((heads) (tails)))(declare-datatype Box ((box (it Int))))";
    for (name, expected) in [("Coin", "verified sat"), ("Box", INFINITE)] {
        let tables = constant(SortEntry::Data(name.into(), vec![]), "true");
        let commands = format!("{datatypes}{SET}{QUANTIFIER}");
        assert_eq!(last_verdict(&commands, vec![model(tables)]), expected, "{name}");
    }
}

#[test]
fn in_a_refutation_a_recursive_definition_is_a_quantifier_too() {
    let like = "(declare-const a (Array Int Bool))(assert (select a 0))";
    let unlike = "(declare-const a (Array Real Bool))(assert (select a 0.0))";
    for (more, filler, expected) in [
        (RECURSION, "true", INFINITE),
        (RECURSION, "false", "verified unsat"),
        (like, "true", "verified unsat"),
        (&format!("{QUANTIFIER}{like}"), "false", INFINITE),
        (&format!("{QUANTIFIER}{unlike}"), "false", "verified unsat"),
    ] {
        let commands = format!("{SET}(assert (set.member 0 s)){more}");
        let evidence = clash(constant(SortEntry::Int, filler));
        assert_eq!(last_verdict(&commands, vec![evidence]), expected, "{more}");
    }
}

#[test]
fn an_axiom_can_bring_in_an_infinite_set() {
    let commands = format!("{SET}(assert (set.member 0 s)){QUANTIFIER}");
    for (axiom, filler, expected) in [
        ("select-const", "true", INFINITE),
        ("select-const", "false", "verified unsat"),
        ("array-extensionality", "true", "verified unsat"),
    ] {
        let mut tables = constant(SortEntry::Int, "false");
        tables.terms.push(TermEntry(Head::Op(filler.into()), 0, vec![]));
        tables.terms.push(TermEntry(Head::Int(0), 1, vec![]));
        let Evidence::Unsat { tables, mut steps } = clash(tables) else { unreachable!() };
        let args = if axiom == "select-const" { vec![1, 2, 3] } else { vec![1, 1, 3] };
        let position = seqcheck::rules::axioms::position(axiom).unwrap();
        steps.insert(2, Step(Rule::Axiom, args, vec![position], 0));
        assert_eq!(last_verdict(&commands, vec![Evidence::Unsat { tables, steps }]), expected);
    }
}

#[test]
fn the_evidence_for_an_optimum_has_no_infinite_set_either() {
    let commands = format!("{SET}{QUANTIFIER}(minimize 0)");
    let is_about_sets = |filler| {
        let answers = vec![model(Tables::default()), clash(constant(SortEntry::Int, filler))];
        last_verdict(&commands, answers) == INFINITE
    };
    assert_eq!(["true", "false"].map(is_about_sets), [true, false]);
}
