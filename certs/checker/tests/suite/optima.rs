//! What follows a model: the proof that it is optimal, and the assertion that blocks it.

use seqcheck::{check_answers, decode_answers};
use seqsolve_cert::{
    Certificate, Defined, Evidence, Head, Model, Rule, SortEntry, Step, Tables, TermEntry,
};

const NATURALS: &str =
    "(declare-const n Int)(declare-const m Int)(assert (<= 0 n))(assert (<= 0 m))";

/// `m` is 0.
fn model(n: i64) -> Evidence {
    let terms = vec![TermEntry(Head::Int(n), 0, vec![])];
    let definitions = vec![(Defined::Symbol("n".into()), 0)];
    let tables = Tables { sorts: vec![SortEntry::Int], terms };
    Evidence::Sat { tables, model: Model { definitions, ..Model::default() } }
}

/// This assertion contradicts the third, which for an optimum says that the cost is less.
fn clash(assertion: u32) -> Evidence {
    let step = |rule, numbers: &[u32]| Step(rule, vec![], numbers.into(), 0);
    let steps = vec![
        step(Rule::Assume, &[assertion]),
        step(Rule::Assume, &[2]),
        step(Rule::Resolve, &[0, 1]),
    ];
    Evidence::Unsat { tables: Tables::default(), steps }
}

/// The start of each verdict, a mark for each optimum, and one for a fault or spare evidence.
fn outcome(commands: &str, answers: Vec<Evidence>) -> String {
    let (mut bytes, mut optima) = (Vec::new(), String::new());
    ciborium::into_writer(&Certificate::new(answers), &mut bytes).unwrap();
    let (script, answers) = (format!("{NATURALS}{commands}"), decode_answers(&bytes).unwrap());
    let report = check_answers(script.as_bytes(), answers, false, &mut |checked| {
        optima += checked.is_optimal.map_or("", |is| if is { " optimal" } else { " open" });
    });
    let start =
        |verdict: &seqcheck::Verdict| verdict.to_string().split(':').next().map(String::from);
    let end = if report.fault.is_some() {
        " fault"
    } else if report.surplus > 0 {
        " surplus"
    } else {
        ""
    };
    Vec::from_iter(report.verdicts.iter().filter_map(start)).join(", ") + &optima + end
}

#[test]
fn an_optimum_needs_a_refutation_of_all_better_models() {
    for (answers, expected) in [
        (vec![model(0), clash(0)], "verified sat optimal"),
        (vec![model(1), Evidence::Unknown], "verified sat open"),
        (vec![model(1)], "verified sat open"),
        (vec![model(1), clash(0)], "rejected"),
        (vec![model(0), clash(1)], "rejected"),
        (vec![model(0), model(0)], "rejected"),
        (vec![model(-1), clash(0)], "rejected"),
        (vec![Evidence::Unknown, clash(0)], "unanswered"),
    ] {
        assert_eq!(outcome("(minimize n)(check-sat)", answers.clone()), expected, "{answers:?}");
    }
    assert_eq!(outcome("(maximize n)(check-sat)", vec![model(0), clash(0)]), "rejected");
}

#[test]
fn independent_objectives_need_a_model_and_a_bound_each() {
    let both = "(set-option :opt.priority box)(minimize n)(minimize m)(check-sat)";
    for (more, expected) in [
        (vec![model(0), clash(0), model(5), clash(1)], "verified sat optimal"),
        (vec![model(0), Evidence::Unknown, model(5), clash(1)], "verified sat open"),
        (vec![model(0), clash(0), model(5), Evidence::Unknown], "verified sat open"),
        (vec![Evidence::Unknown], "verified sat open"),
        (vec![model(5), clash(0), model(0), clash(1)], "rejected surplus"),
        (vec![model(0), clash(0), model(-1), clash(1)], "rejected surplus"),
        (vec![model(0), clash(0), clash(1)], "rejected"),
    ] {
        assert_eq!(outcome(both, [vec![model(3)], more.clone()].concat()), expected, "{more:?}");
    }
    let one = "(set-option :opt.priority box)(minimize n)(check-sat)";
    assert_eq!(outcome(one, vec![model(0), clash(0)]), "verified sat optimal");
    let ordered = vec![model(0), model(0), clash(0), model(0), clash(1)];
    assert_eq!(outcome("(minimize n)(minimize m)(check-sat)", ordered), "rejected surplus");
}

#[test]
fn only_a_verified_model_that_still_stands_is_blocked() {
    let (twice, lost) = ("verified sat, verified sat", "verified sat fault");
    for (between, second, expected) in [
        ("", 1, twice),
        ("", 0, "verified sat, rejected"),
        ("(declare-const k Int)", 1, twice),
        ("(assert true)", 1, lost),
        ("(push)", 1, lost),
        ("(declare-const s (Set Int))(define-const t Int (set.card s))", 1, lost),
    ] {
        let commands = format!("(check-sat){between}(block-model-values (n))(check-sat)");
        assert_eq!(outcome(&commands, vec![model(0), model(second)]), expected, "{between}");
    }
    let commands = "(check-sat)(block-model-values (n))(check-sat)";
    assert_eq!(outcome(commands, vec![model(-1), model(1)]), "rejected fault");
    let refuted = format!("(assert (< n 0)){commands}");
    assert_eq!(outcome(&refuted, vec![clash(0), clash(0)]), "verified unsat, verified unsat");
}

#[test]
fn beside_a_sort_parameter_a_refutation_counts_and_a_model_does_not() {
    let generic =
        "(declare-sort-parameter A)(declare-const a A)(assert (= (seq.len (seq.unit (as a A))) 1))";
    assert_eq!(outcome(&format!("{generic}(check-sat)"), vec![model(0)]), "rejected");
    let commands = format!("{generic}(check-sat)(block-model-values (n))");
    assert_eq!(outcome(&commands, vec![model(0)]), "rejected fault");
    let commands = format!("(assert (< n 0)){generic}(check-sat)");
    assert_eq!(outcome(&commands, vec![clash(0)]), "verified unsat");
}

/// With two elements, `(ite (exists ((y A)) (distinct x y)) 0 (+ (f x) 1))` would terminate.
#[test]
fn a_model_gives_no_size_to_a_sort_parameter() {
    let commands = "(declare-sort-parameter A)(declare-sort U 0)(declare-sort Box 1)(check-sat)";
    for (name, sort, size, expected) in [
        ("A", 0, 1, "verified sat"),
        ("A", 0, 2, "rejected"),
        ("A", 1, 2, "rejected"),
        ("U", 0, 2, "verified sat"),
        ("U", 1, 2, "verified sat"),
    ] {
        let sorts = vec![
            SortEntry::Declared(name.into(), vec![]),
            SortEntry::Declared("Box".into(), vec![0]),
        ];
        let model = Model { universes: vec![(sort, size)], ..Model::default() };
        let evidence = Evidence::Sat { tables: Tables { sorts, terms: vec![] }, model };
        assert_eq!(outcome(commands, vec![evidence]), expected, "{name} {sort} {size}");
    }
}
