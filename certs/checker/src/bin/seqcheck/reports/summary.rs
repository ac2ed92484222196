//! What `--explain` shows of the assertions and the proof, within about a screen.

use super::explain::{Page, assertion};
use super::usage::Usage;
use seqcheck::{Checked, Established, Literal};
use seqsolve_cert::{Evidence, Rule};
use seqsolve_ir::smtlib::print_briefly;
use seqsolve_ir::{Op, Rank, Set, TermId, Terms};
use std::cmp::Reverse;
use std::collections::BTreeSet;

/// The most bytes of a line, and lines of a section.
pub const WIDTH: usize = 200;
pub const MOST_LINES: usize = 20;
const MOST_ASSERTIONS: usize = 6;
const MOST_LEMMAS: usize = 8;
const MOST_NAMES: usize = 5;
/// More kinds of axiom than this share one line.
const MOST_AXIOMS: usize = 3;

/// `used` has the positions of the assertions that the answer rests on.
pub fn write(page: &mut Page, checked: &Checked, (title, used): (&str, &[usize]), usage: &Usage) {
    let (terms, query) = (&checked.script.terms, checked.query);
    // A script mostly ends with its goal.
    let (hidden, shown) = used.split_at(used.len().saturating_sub(MOST_ASSERTIONS));
    let mut lemmas = lemmas(checked);
    let more_lemmas = lemmas.split_off(lemmas.len().min(MOST_LEMMAS)).len();
    lemmas.sort_unstable();
    let roots = shown.iter().map(|&index| (query.assertions[index], true));
    let roots = Vec::from_iter(roots.chain(lemmas.iter().map(|lemma| lemma.1)));
    let [texts, names] = print_briefly(terms, &roots, WIDTH, MOST_NAMES);

    page.section(
        title,
        shown.iter().zip(&texts).flat_map(|(&at, text)| assertion(checked, at, text)),
    );
    let line =
        |&index: &usize| checked.commands[index.min(checked.commands.len() - 1)].place().line;
    // Those of a model are all that are in scope.
    let lines = usage.assertions.as_ref().map(|_| ranges(hidden.iter().map(line)));
    page.omit(hidden.len(), &lines.map_or(String::new(), |lines| format!(", from lines {lines}")));
    let statements = lemmas.iter().zip(&texts[shown.len()..]);
    page.section("lemmas", statements.map(|((step, _), text)| format!("step {step}: {text}")));
    page.omit(more_lemmas, "");
    page.section("where", names);
    page.section("rules used", rule_counts(usage));
}

/// The facts on the script's own symbols that a refutation proves on its way, each with its step.
/// If some are universal, those suffice. The ones that later steps cite most come first.
fn lemmas(checked: &Checked) -> Vec<(usize, Literal)> {
    let (Some(Established::Clauses(clauses)), Evidence::Unsat { steps, .. }) =
        (&checked.shown, checked.evidence)
    else {
        return Vec::new();
    };
    let (terms, mut citations) = (&checked.script.terms, vec![0usize; steps.len()]);
    let mut facts = Vec::new();
    for (index, step) in steps.iter().enumerate().filter(|(_, step)| step.0 == Rule::Resolve) {
        step.2
            .iter()
            .filter(|&&cited| (cited as usize) < index)
            .for_each(|&cited| citations[cited as usize] += 1);
        facts.extend(<[Literal; 1]>::try_from(&clauses[index][..]).map(|[fact]| (index, fact)));
    }
    let chosen = with_witnesses(terms, &Vec::from_iter(facts.iter().map(|(_, fact)| fact.0)));
    // Finding that a part of an assertion holds is no lemma.
    let mut known = Set::from_iter(terms.subterms(&checked.query.assertions, |_| true));
    known.insert(TermId::TRUE);
    facts.retain(|(_, (atom, _))| !chosen.contains(atom) && known.insert(*atom));
    let is_universal = |(atom, sign): Literal| !sign && terms.op(atom) == Op::Exists;
    facts.rank_by(|&(index, fact)| Reverse((is_universal(fact), citations[index])));
    let universal = facts.iter().take_while(|fact| is_universal(fact.1)).count();
    facts.truncate(if universal > 0 { universal } else { facts.len() });
    facts
}

/// The parts of these terms that hold a witness.
fn with_witnesses(terms: &Terms, roots: &[TermId]) -> Set<TermId> {
    let (mut parts, mut found) = (terms.subterms(roots, |_| true), Set::default());
    parts.rank_by(|&part| terms.depth(part));
    for part in parts {
        if matches!(terms.op(part), Op::Witness(_))
            || terms.args(part).iter().any(|arg| found.contains(arg))
        {
            found.insert(part);
        }
    }
    found
}

/// Ascending numbers, as `1-3 7`.
fn ranges(numbers: impl Iterator<Item = u32>) -> String {
    let numbers = Vec::from_iter(BTreeSet::from_iter(numbers));
    let range = |run: &[u32]| match run {
        [first, .., last] => format!("{first}-{last}"),
        _ => run[0].to_string(),
    };
    Vec::from_iter(numbers.chunk_by(|this, next| this + 1 == *next).map(range)).join(" ")
}

fn rule_counts(usage: &Usage) -> BTreeSet<String> {
    let axioms = usage.rules.iter().filter(|(rule, _)| rule.starts_with("axiom "));
    let (kinds, steps) = (axioms.clone().count(), axioms.map(|(_, count)| count).sum::<usize>());
    let line = |(rule, count): (&String, &usize)| match rule.starts_with("axiom ") {
        true if kinds > MOST_AXIOMS => format!("axiom: {steps}, of {kinds} kinds"),
        _ => format!("{rule}: {count}"),
    };
    usage.rules.iter().map(line).collect()
}
