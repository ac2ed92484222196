//! Verified evidence as text for a reader. It has no say in the verdict.

use seqcheck::rules::axioms::AXIOMS;
use seqcheck::{Established, Literal};
use seqsolve_cert::{Claim, Evidence, Rule, Step};
use seqsolve_ir::smtlib::{print_definition, print_term};
use seqsolve_ir::{Model, Query, Terms};
use std::collections::{BTreeMap, BTreeSet};

/// What verified evidence draws on.
#[derive(Default)]
pub struct Usage {
    /// For a refutation, the positions of its assertions.
    pub assertions: Option<BTreeSet<u32>>,
    /// How many steps each rule has. An axiom counts under its own name.
    pub rules: BTreeMap<String, usize>,
}

impl Usage {
    pub fn of(evidence: &Evidence) -> Self {
        let (mut usage, mut all): (Self, Vec<&Step>) = Default::default();
        match evidence {
            Evidence::Unsat { steps, .. } => {
                usage.assertions = Some(
                    steps
                        .iter()
                        .filter(|step| step.0 == Rule::Assume)
                        .map(|step| step.2[0])
                        .collect(),
                );
                all.extend(steps);
            }
            Evidence::Sat { model, .. } => {
                all.extend(model.termination.iter().flat_map(|(_, steps)| steps));
                all.extend(model.claims.iter().flat_map(|claim| {
                    if let Claim::Fails(_, steps) = claim { &steps[..] } else { &[] }
                }));
            }
            Evidence::Unknown => {}
        }
        all.into_iter().for_each(|step| *usage.rules.entry(rule_name(step)).or_default() += 1);
        usage
    }
}

fn rule_name(Step(rule, _, numbers, _): &Step) -> String {
    if *rule == Rule::Axiom {
        format!("axiom {}", AXIOMS[numbers[0] as usize].name)
    } else {
        rule.name()
    }
}

/// Every line is indented, so that no name in a script can pass for a verdict.
pub fn explain(terms: &Terms, query: &Query, evidence: &Evidence, shown: &Established) -> String {
    let usage = Usage::of(evidence);
    let assertion = |&index: &u32| {
        let label = query.labels[index as usize]
            .as_ref()
            .map_or(String::new(), |name| format!(" ({name})"));
        format!("{index}{label}: {}", print_term(terms, query.assertions[index as usize]))
    };
    let mut text = section("assertions used", usage.assertions.iter().flatten().map(assertion));
    text +=
        &section("rules used", usage.rules.iter().map(|(rule, count)| format!("{rule}: {count}")));
    match (shown, evidence) {
        (Established::Clauses(clauses), Evidence::Unsat { steps, .. }) => {
            text + &section(
                "proof",
                steps
                    .iter()
                    .zip(clauses)
                    .enumerate()
                    .map(|(index, (step, clause))| line(terms, index, step, clause)),
            )
        }
        (Established::Model(model), _) => {
            text + &section("model, with default values for all else", definitions(terms, model))
        }
        _ => text,
    }
}

fn section(title: &str, lines: impl IntoIterator<Item = String>) -> String {
    let printable = |line: String| {
        line.chars()
            .map(|c| if c.is_control() { c.escape_default().to_string() } else { c.into() })
            .collect::<String>()
    };
    let lines: String =
        lines.into_iter().map(|line| format!("    {}\n", printable(line))).collect();
    if lines.is_empty() { lines } else { format!("  {title}:\n{lines}") }
}

fn line(terms: &Terms, index: usize, step: &Step, clause: &[Literal]) -> String {
    let literal = |&(atom, positive): &Literal| {
        let atom = print_term(terms, atom);
        if positive { atom } else { format!("(not {atom})") }
    };
    let clause = match clause {
        [] => "false".into(),
        _ => clause.iter().map(literal).collect::<Vec<_>>().join(" ∨ "),
    };
    let numbers = step.2.iter().filter(|_| matches!(step.0, Rule::Assume | Rule::Resolve));
    format!(
        "{index}. {clause}  [{}{}]",
        rule_name(step),
        numbers.map(|own| format!(" {own}")).collect::<String>()
    )
}

fn definitions(terms: &Terms, model: &Model) -> BTreeSet<String> {
    let sizes = model
        .universes
        .iter()
        .map(|(&sort, size)| format!("; {} has {size} elements", terms.sort_name(sort)));
    sizes
        .chain(
            model
                .definitions
                .iter()
                .map(|(&symbol, &value)| print_definition(terms, symbol, value)),
        )
        .collect()
}
