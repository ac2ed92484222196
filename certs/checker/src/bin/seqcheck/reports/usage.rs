//! Which assertions and rules verified evidence uses.

use seqcheck::rules::axioms::AXIOMS;
use seqsolve_cert::{Claim, Defined, Evidence, Rule, Step};
use seqsolve_ir::{Query, Terms};
use std::collections::{BTreeMap, BTreeSet};

/// What verified evidence draws on.
#[derive(Default)]
pub struct Usage {
    /// For a refutation, the positions of its assertions.
    pub assertions: Option<BTreeSet<u32>>,
    /// How many steps each rule has. An axiom counts under its own name.
    pub rules: BTreeMap<String, usize>,
    /// The names of a model's recursive functions that the script lacks.
    pub helpers: Vec<String>,
}

impl Usage {
    pub fn of(terms: &Terms, query: &Query, evidence: &Evidence) -> Self {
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
                let declared = BTreeSet::from_iter(
                    query.symbols.iter().map(|&symbol| &terms.symbol(symbol).name),
                );
                usage.helpers.extend(model.definitions.iter().filter_map(|entry| match &entry.0 {
                    Defined::Symbol(name) if !declared.contains(name) => Some(name.clone()),
                    _ => None,
                }));
                // Without a recursive function, a proof of termination is not read.
                let is_read = !query.recursive.is_empty() || !usage.helpers.is_empty();
                let termination = model.termination.iter().filter(|_| is_read);
                all.extend(termination.flat_map(|(_, steps)| steps));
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

pub fn rule_name(Step(rule, _, numbers, _): &Step) -> String {
    if *rule == Rule::Axiom {
        format!("axiom {}", AXIOMS[numbers[0] as usize].name)
    } else {
        rule.name()
    }
}
