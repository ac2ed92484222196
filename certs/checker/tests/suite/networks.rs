//! The rule for networks of transducers, on invariants that hold and on near misses.

use crate::induction::{lambda, script};
use seqcheck::Fault;
use seqcheck::rules::transducers::{Cell, Condition, Entry, Network};
use seqcheck::rules::{Kernel, NETWORK};
use seqsolve_cert::Rule;
use seqsolve_ir::smtlib::{Script, print_term};
use seqsolve_ir::{Evaluator, SortId, TermId};

const DECLARATIONS: &str = r#"
    (declare-const x String) (declare-const y String) (declare-const z String) (declare-const n Int)
    (define-transducer Copy () (c Unicode) Unicode :init q :final (q) :moves ((q true (c) q)))
    (define-transducer Twice () (c Unicode) Unicode :init q :final (q) :moves ((q true (c c) q)))
    (define-transducer Maybe () (c Unicode) Unicode :init q :final (q) :moves ((q true (c) q) (q true () q)))
    (define-transducer Mask () (c Unicode) Unicode :init q :final (q)
      :moves ((q (= c "a") ("*") q) (q (distinct c "a") (c) q)))"#;

/// Some literals, with the invariant that their cells never change.
struct Bench {
    script: Script,
    literals: Vec<TermId>,
    /// The condition, and then the cells.
    entry: Vec<TermId>,
}

impl Bench {
    fn new(literals: &[&str]) -> Self {
        let mut script = script(DECLARATIONS);
        let literals: Vec<_> =
            literals.iter().map(|literal| script.parse_term(literal).unwrap()).collect();
        let terms = &mut script.terms;
        let start = Network::new(terms, &literals).unwrap().start(terms).unwrap().remove(0);
        Self { script, literals, entry: [&[TermId::TRUE], &start.cells[..]].concat() }
    }

    /// The formula that some step leaves the entries.
    fn leaves(&mut self, reads: &[u32]) -> Result<TermId, Fault> {
        let args = [&self.literals[..], &self.entry.repeat(reads.len())].concat();
        let numbers = [&[NETWORK, self.literals.len() as u32], reads].concat();
        let terms = &mut self.script.terms;
        let clauses = Kernel::new(Vec::new(), Evaluator::default()).apply(
            terms,
            Rule::Define,
            &args,
            &numbers,
        )?;
        let negated: Vec<_> = self.literals.iter().map(|&literal| terms.not(literal)).collect();
        assert_eq!((clauses.len(), &clauses[0][1..]), (1, &negated[..]));
        Ok(clauses[0][0])
    }

    fn is_refuted(&mut self) -> bool {
        self.leaves(&[0]).unwrap() == TermId::FALSE
    }
}

#[test]
fn true_invariants_refute_their_literals() {
    for literals in [
        &["(Copy x y)", "(distinct x y)"][..],
        &["(Mask x y)", "(Mask x z)", "(distinct y z)"],
        &["(Mask x y)", "(Mask y z)", "(distinct y z)"],
        &["(Mask x y)", r#"(distinct y (str.replace_all x "a" "*"))"#],
        &["(Maybe x y)", "(<= (- (seq.len x) (seq.len y)) (- 1))"],
    ] {
        assert!(Bench::new(literals).is_refuted(), "{literals:?}");
    }
}

#[test]
fn satisfiable_literals_leave_every_invariant() {
    for literals in [
        &["(Copy x y)", "(= x y)"][..],
        &["(Mask x y)", "(distinct x y)"],
        &["(Twice x y)", "(distinct x y)"],
        &["(Maybe x y)", "(Maybe x z)", "(distinct y z)"],
        &["(Mask x y)", r#"(distinct y (str.replace x "a" "*"))"#],
        &["(Mask x y)", r#"(distinct y (str.replace_all x "aa" "**"))"#],
        &["(Twice x y)", "(<= (- (seq.len x) (seq.len y)) (- 1))"],
        &["(Maybe x y)", "(<= (- (seq.len x) (seq.len y)) 0)"],
        &["(Copy x y)", "(distinct y z)"],
    ] {
        assert!(!Bench::new(literals).is_refuted(), "{literals:?}");
    }
}

#[test]
fn entries_must_cover_the_start() {
    let mut bench = Bench::new(&["(Copy x y)", "(distinct x y)"]);
    assert_eq!(bench.leaves(&[]), Ok(TermId::TRUE));
    bench.entry[0] = bench.script.parse_term("(< 0 n)").unwrap();
    assert!(!bench.is_refuted());
    bench.entry[0] = TermId::TRUE;
    *bench.entry.last_mut().unwrap() = bench.script.parse_term(r#""a""#).unwrap();
    assert_eq!(bench.leaves(&[0]), Ok(TermId::TRUE));
}

#[test]
fn a_dropped_delay_or_a_larger_counter_proves_nothing() {
    let mut bench = Bench::new(&["(Copy x y)", "(distinct x y)"]);
    let width = bench.entry.len();
    bench.entry[width - 2..].fill(TermId::TRUE);
    assert!(!bench.is_refuted());
    let mut bench = Bench::new(&["(Copy x y)", "(<= (- (seq.len x) (seq.len y)) 0)"]);
    *bench.entry.last_mut().unwrap() = bench.script.terms.int(1);
    assert_eq!(bench.leaves(&[0]), Ok(TermId::TRUE));
}

#[test]
fn ill_formed_entries_are_refused() {
    let fresh = || Bench::new(&["(Copy x y)", "(distinct x y)"]);
    assert_eq!(fresh().leaves(&[1]), Err(Fault::NoSuch("input", 1)));
    let last = fresh().entry.len() - 1;
    for (position, variables, body, expected) in [
        (0, "", "n", "a formula as the condition"),
        (1, "", "true", "an input that has not ended"),
        (2, "", "re.all", "a state of the same transducer"),
        (last, "", "n", "a cell of its own sort"),
        (last, "", "z", "a word in this cell"),
        (last, "(c Unicode)", "(seq.unit c)", "the variables of the condition"),
    ] {
        let mut bench = fresh();
        bench.entry[position] = lambda(&mut bench.script, variables, body);
        assert_eq!(bench.leaves(&[0]), Err(Fault::Expected(expected)), "{body}");
    }
    let mut bench = fresh();
    bench.entry.pop();
    assert!(bench.leaves(&[0]).is_err());
    for literal in
        ["(< (seq.len x) 3)", "(<= n 3)", "(<= (seq.len x) n)", "(str.contains x y)", "n"]
    {
        let mut bench = fresh();
        bench.literals[1] = bench.script.parse_term(literal).unwrap();
        assert!(bench.leaves(&[0]).is_err(), "{literal}");
    }
}

#[test]
fn an_application_is_one_of_the_outputs_or_empty() {
    let mut script = script(DECLARATIONS);
    let [term, writes, is_empty] = ["(Maybe x)", "(Maybe x (Maybe x))", r#"(= (Maybe x) "")"#]
        .map(|text| script.parse_term(text).unwrap());
    let (all, terms) = (script.parse_term("re.all").unwrap(), &mut script.terms);
    let accepts = terms.can_write(term, all).unwrap();
    let clauses =
        Kernel::new(Vec::new(), Evaluator::default()).apply(terms, Rule::Define, &[term], &[]);
    assert_eq!(clauses, Ok(vec![vec![terms.not(accepts), writes], vec![accepts, is_empty]]));
}

/// An entry over `a` and `b` with one cell, and the formula under which it covers a case's cell.
fn covering(kind: Cell, entry: &str, cell: &str) -> String {
    let mut script = script(&format!("{DECLARATIONS} (declare-const m Int)"));
    let [condition, entry] = ["(<= a b)", entry].map(|body| {
        let function = lambda(&mut script, "(a Int) (b Int)", body);
        script.terms.args(function)[0]
    });
    let entry = Entry { domain: vec![SortId::INT; 2], condition, cells: vec![entry] };
    let cell = script.parse_term(cell).unwrap();
    let formula = entry.covers(&mut script.terms, &[kind], &[cell]);
    print_term(&script.terms, formula)
}

#[test]
fn an_entry_covers_a_case_at_the_values_that_matching_gives() {
    let (delay, unit) = (Cell::Delay(true), "(seq.unit n)");
    for (kind, entry, cell, expected) in [
        (Cell::Data, "(seq.unit a)", unit, "(<= n 0)"),
        (Cell::Data, "(seq.unit b)", unit, "(<= 0 n)"),
        (Cell::Data, "(seq.unit (+ a b))", "(seq.unit (+ n m))", "(<= n m)"),
        (Cell::Data, "(seq.unit 1)", "(seq.unit 2)", "false"),
        (Cell::Data, "(seq.unit a)", "(as seq.empty (Seq Int))", "false"),
        (Cell::Data, "true", unit, "false"),
        (Cell::Control, "(seq.unit m)", unit, "false"),
        (Cell::Control, unit, unit, "(<= 0 0)"),
        (delay, "true", unit, "(<= 0 0)"),
        (Cell::Counter, "true", "3", "(<= 0 0)"),
        (Cell::Counter, "3", "3", "(<= 0 0)"),
        (Cell::Counter, "4", "3", "false"),
    ] {
        assert_eq!(covering(kind, entry, cell), expected, "{entry} {cell}");
    }
    // Under another operator nothing is matched, so the default must do.
    let other = covering(Cell::Data, "(seq.unit (+ a b))", "(seq.unit (* n m))");
    assert!(other.contains("(<= 0 0)") && other.contains("(+ 0 0)"), "{other}");
}

#[test]
fn a_network_takes_no_other_literal() {
    let mut script = script(DECLARATIONS);
    for literal in ["(= n 1)", "(not (<= (seq.len x) 1))", "(<= (seq.len x) n)", "(<= n 1)"] {
        let formula = script.parse_term(literal).unwrap();
        assert!(Network::new(&mut script.terms, &[formula]).is_err(), "{literal}");
    }
    let filtered = r#"(= y (seq.filter (lambda ((c Unicode)) (= c "a")) x))"#;
    let filtered = script.parse_term(filtered).unwrap();
    let sides = script.terms.copy_args(filtered).into_iter();
    assert_eq!(
        sides.filter(|&side| Network::is_stage(&mut script.terms, side).unwrap()).count(),
        1
    );
}

#[test]
fn maps_case_conversions_and_fixed_replacements_are_read_as_they_go() {
    let mut script = script(DECLARATIONS);
    for (term, expected) in [
        ("(seq.map (lambda ((c Unicode)) c) x)", true),
        ("(str.to_lower x)", true),
        (r#"(str.replace x "a" "b")"#, true),
        (r#"(str.replace_all x "" "b")"#, true),
        (r#"(str.replace x "" "b")"#, false),
        (r#"(str.replace x "a" y)"#, false),
    ] {
        let parsed = script.parse_term(term).unwrap();
        assert_eq!(Network::is_stage(&mut script.terms, parsed), Ok(expected), "{term}");
    }
}

#[test]
fn a_condition_implies_only_what_plainly_follows() {
    let mut script = script(&format!("{DECLARATIONS} (declare-const c Unicode)"));
    for (known, asked, expected) in [
        (r#"(= c "a")"#, r#"(distinct c "b")"#, true),
        (r#"(distinct c "a")"#, r#"(distinct c "b")"#, false),
        ("(< n 0)", "(and (< n 0) true)", true),
        ("(< n 0)", "(and (< n 0) (= x y))", false),
        ("(< n 0)", "false", false),
    ] {
        let [formula, goal] = [known, asked].map(|text| script.parse_term(text).unwrap());
        let mut condition = Condition::default();
        assert_eq!(condition.assume(&mut script.terms, formula), Ok(true));
        assert_eq!(condition.implies(&mut script.terms, goal), Ok(expected), "{known} {asked}");
    }
}

#[test]
fn an_element_that_differs_from_a_numeral_is_not_taken_for_it() {
    let mut script = script("(declare-const s (Seq Int)) (declare-const n Int)");
    let texts = ["(seq.in_re s (seq.to_re (seq.unit 1)))", "(distinct n 1)", "n"];
    let [literal, differs, element] = texts.map(|text| script.parse_term(text).unwrap());
    let terms = &mut script.terms;
    let mut network = Network::new(terms, &[literal]).unwrap();
    let mut start = network.start(terms).unwrap().remove(0);
    assert_eq!(start.condition.assume(terms, differs), Ok(true));
    assert!(
        network.read(terms, start.condition, start.cells, 0, Some(element)).unwrap().is_empty()
    );
}

#[test]
fn a_run_goes_on_only_in_a_state_of_its_transducer() {
    let mut bench = Bench::new(&["(Twice x y)", "(distinct x y)"]);
    let copying = bench.script.parse_term("(Copy x y)").unwrap();
    let at =
        bench.entry.iter().position(|&cell| cell == bench.script.terms.args(bench.literals[0])[1]);
    bench.entry[at.unwrap()] = bench.script.terms.args(copying)[1];
    assert_eq!(bench.leaves(&[0]), Err(Fault::Expected("a state of the same transducer")));
}

#[test]
fn a_union_covers_only_one_that_is_written_alike() {
    let with = |parts: &str| format!("(re.union re.none {parts})");
    let (entry, any) = (with("re.all"), "re.allchar");
    assert_eq!(covering(Cell::Data, &entry, &entry), "(<= 0 0)");
    for cell in [with(any), with(&format!("re.all {any}")), "(re.inter re.none re.all)".into()] {
        assert_eq!(covering(Cell::Data, &entry, &cell), "false", "{cell}");
    }
}
