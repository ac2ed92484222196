//! Well-formed evidence that is deep or refers to itself. None proves its answer.

use super::layers::{DECLARATIONS, Kind, kind, nested, ring, ring_through_regex};
use super::tables::Forger;
use rand::Rng;
use rand_chacha::ChaCha8Rng;
use seqsolve::ir::{MAX_DEPTH, Op, SortId};
use seqsolve_cert::{Claim, Defined, Evidence, Head, Model, Rule, SortEntry, Step, TermRef};

pub struct Case {
    pub script: String,
    pub evidence: Evidence,
}

/// It gives nothing if the reader refuses what it writes.
type Family = fn(&mut ChaCha8Rng) -> Option<Case>;

pub const FAMILIES: [(&str, Family); 7] = [
    ("deep terms", deep_term),
    ("deep folds", deep_fold),
    ("endless recursion", recursion),
    ("deep sorts", deep_sort),
    ("nested claims", nested_claims),
    ("deep definitions", deep_definition),
    ("chains of indices", chain),
];

/// As often as the ring fits into a term, or some part of that.
fn deeply(ring: &str, core: &str, dice: &mut ChaCha8Rng) -> String {
    nested(ring, core, (MAX_DEPTH as usize / ring.matches('(').count()) >> dice.random_range(0..8))
}

/// A refutation of a script without assertions, whose one step looks into the formula.
fn refutation(declarations: &str, forger: Forger, formula: TermRef, dice: &mut ChaCha8Rng) -> Case {
    let rule = [Rule::Define, Rule::Unfold]
        .get(dice.random_range(0..8))
        .copied()
        .unwrap_or(Rule::Evaluate);
    let steps = vec![Step(rule, vec![formula], Vec::new(), 0)];
    Case {
        script: format!("{declarations}(check-sat)\n"),
        evidence: Evidence::Unsat { tables: forger.tables, steps },
    }
}

/// A model of a script whose last assertion is `false`.
fn model(commands: &str, forger: Forger, model: Model) -> Case {
    Case {
        script: format!("{commands}(assert false)\n(check-sat)\n"),
        evidence: Evidence::Sat { tables: forger.tables, model },
    }
}

/// The formula stands in a step, or in the script, or in a claim.
fn around(formula: &str, dice: &mut ChaCha8Rng) -> Option<Case> {
    let mut forger = Forger::after(DECLARATIONS)?;
    Some(match dice.random_range(0..4) {
        0 => model(&format!("{DECLARATIONS}(assert {formula})\n"), forger, Model::default()),
        1 => {
            let statement = forger.read(&format!("(exists ((k Int)) (= (<= k 0) {formula}))"))?;
            let claims = vec![Claim::Holds(statement, vec![forger.read("0")?])];
            model(DECLARATIONS, forger, Model { claims, ..Model::default() })
        }
        _ => {
            let formula = forger.read(formula)?;
            refutation(DECLARATIONS, forger, formula, dice)
        }
    })
}

fn deep_term(dice: &mut ChaCha8Rng) -> Option<Case> {
    let kind = kind(dice);
    let term = deeply(&ring(kind.sort, dice), kind.leaf, dice);
    around(&kind.probe.replace('@', &term), dice)
}

/// A small term whose value is deep.
fn deep_fold(dice: &mut ChaCha8Rng) -> Option<Case> {
    let Kind { sort, leaf, probe } = kind(dice);
    let (step, count) = (ring(sort, dice).replace('@', "inner"), 1 << dice.random_range(19..=23));
    let fold = format!(
        "(seq.foldl (lambda ((inner {sort}) (i Int)) {step}) {leaf} (seq.power (seq.unit 0) {count}))"
    );
    around(&probe.replace('@', &fold), dice)
}

/// Two functions call each other without end.
fn recursion(dice: &mut ChaCha8Rng) -> Option<Case> {
    let Kind { sort, probe, .. } = kind(dice);
    let [this, that] = ["g", "f"].map(|callee| {
        let argument = if dice.random_bool(0.8) { "(+ x 1)" } else { "x" };
        let body =
            if dice.random_bool(0.7) { ring_through_regex(sort, dice) } else { ring(sort, dice) };
        body.replace('@', &format!("({callee} {argument})"))
    });
    let script = format!(
        "{DECLARATIONS}(define-funs-rec ((f ((x Int)) {sort}) (g ((x Int)) {sort})) ({this} {that}))\n"
    );
    let mut forger = Forger::after(&script)?;
    let formula = forger.read(&probe.replace('@', "(f 0)"))?;
    Some(refutation(&script, forger, formula, dice))
}

/// Each level of the sort unfolds into many, so its default value is far deeper than it is. An
/// index out of range asks for that value.
fn deep_sort(dice: &mut ChaCha8Rng) -> Option<Case> {
    let wrapper = ["(Box @)", "(Array Int @)", "(Box (Array Bool @))"][dice.random_range(0..3)];
    let field = nested(wrapper, "T", dice.random_range(1..60));
    let script = format!(
        "(declare-datatype Box (par (T) ((box (v T)))))\n(declare-datatype D (par (T) ((d (u {field})))))\n"
    );
    let mut forger = Forger::after(&script)?;
    let (boolean, mut sort) = (forger.sort(SortId::BOOL)?, forger.sort(SortId::INT)?);
    for _ in 0..1 << dice.random_range(8..16) {
        sort = forger.add_sort(SortEntry::Data("D".into(), vec![sort]));
    }
    let (sequence, zero) = (forger.add_sort(SortEntry::Seq(sort)), forger.read("0")?);
    let empty = forger.add_operator(Op::Word, sequence, &[]);
    let (default, variable) = (
        forger.add_operator(Op::Nth, sort, &[empty, zero]),
        forger.add_term(Head::Bound(0), sort, &[]),
    );
    let (body, predicate) = (
        forger.add_operator(Op::Eq, boolean, &[variable, default]),
        forger.add_sort(SortEntry::Function(vec![sort], boolean)),
    );
    let lambda = forger.add_operator(Op::Lambda, predicate, &[body]);
    let claims =
        vec![Claim::Holds(forger.add_operator(Op::Exists, boolean, &[lambda]), vec![default])];
    Some(model(&script, forger, Model { claims, ..Model::default() }))
}

/// Each statement holds the one before. Its claim relies on that one's, or on itself.
fn nested_claims(dice: &mut ChaCha8Rng) -> Option<Case> {
    let mut forger = Forger::default();
    let (boolean, integer) = (forger.sort(SortId::BOOL)?, forger.sort(SortId::INT)?);
    let predicate = forger.add_sort(SortEntry::Function(vec![integer], boolean));
    let (mut statement, zero, mut claims) = (forger.read("true")?, forger.read("0")?, Vec::new());
    for _ in 0..1 << dice.random_range(8..17) {
        let lambda = forger.add_operator(Op::Lambda, predicate, &[statement]);
        statement = forger.add_operator(Op::Exists, boolean, &[lambda]);
        claims.push(Claim::Holds(statement, vec![zero]));
    }
    match dice.random_range(0..3) {
        0 => claims.reverse(),
        1 => claims.push(Claim::Fails(
            statement,
            vec![Step(Rule::Evaluate, vec![statement], Vec::new(), 0)],
        )),
        _ => {}
    }
    Some(model("", forger, Model { claims, ..Model::default() }))
}

/// A deep term calls a function whose definition is deep too, or calls itself.
fn deep_definition(dice: &mut ChaCha8Rng) -> Option<Case> {
    let Kind { sort, leaf, probe } = kind(dice);
    let declarations = format!("{DECLARATIONS}(declare-fun f (Int) {sort})\n");
    let mut forger = Forger::after(&declarations)?;
    let core = if dice.random_bool(0.2) { "(f 0)" } else { leaf };
    let body = forger.read(&deeply(&ring(sort, dice), core, dice))?;
    let (domain, range) = (forger.sort(SortId::INT)?, forger.tables.terms[body as usize].1);
    let function = forger.add_sort(SortEntry::Function(vec![domain], range));
    let definitions =
        vec![(Defined::Symbol("f".into()), forger.add_operator(Op::Lambda, function, &[body]))];
    let assertion = probe.replace('@', &deeply(&ring(sort, dice), "(f 0)", dice));
    Some(model(
        &format!("{declarations}(assert {assertion})\n"),
        forger,
        Model { definitions, ..Model::default() },
    ))
}

/// The ends of a `reach` are no arguments, and so may escape a count of depth. One may be itself.
fn chain(dice: &mut ChaCha8Rng) -> Option<Case> {
    let mut forger = Forger::default();
    let (word, first) =
        (forger.read("(seq.unit 0)")?, forger.read("(re.* (seq.to.re (seq.unit 0)))")?);
    let (boolean, sort) = (forger.sort(SortId::BOOL)?, forger.tables.terms[first as usize].1);
    let (mut regex, is_leftward) = (first, dice.random());
    for _ in 0..1 << dice.random_range(10..20) {
        regex = forger.add_term(
            if is_leftward { Head::Reach(regex, first) } else { Head::Reach(first, regex) },
            sort,
            &[],
        );
    }
    if dice.random_bool(0.1) {
        regex = forger.add_term(Head::Reach(regex + 1, regex), sort, &[]);
    }
    let formula = forger.add_operator(Op::InRe, boolean, &[word, regex]);
    Some(refutation("", forger, formula, dice))
}
