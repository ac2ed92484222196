//! Rewrites assertions on an e-graph, towards the fragments that the backends decide.
//!
//! Every rewrite is an instance of one of the checker's axioms, so the result comes with the
//! equations that prove it. Nothing is rewritten under a binder.

mod cost;
mod graph;
mod rules;

pub use rules::RULES;

use graph::Graph;
use rules::Rules;
use seqsolve_engine::Rewritten;
use seqsolve_ir::{Op, TermId, Terms};

/// Larger assertions are left as they are. Limits are on size, never on time, so runs repeat.
const MAX_TERMS: usize = 5000;
const MAX_ROUNDS: usize = 8;
/// How many rewrites one assertion may get, beyond two for each of its terms.
const MAX_REWRITES: usize = 100;

/// For each assertion, a cheaper one that is equivalent, if the rules find one.
pub fn simplify(terms: &mut Terms, assertions: &[TermId]) -> Vec<Option<Rewritten>> {
    let mut rules = Rules::default();
    assertions.iter().map(|&assertion| simplify_one(terms, &mut rules, assertion)).collect()
}

fn simplify_one(terms: &mut Terms, rules: &mut Rules, assertion: TermId) -> Option<Rewritten> {
    let parts = terms.subterms(&[assertion], |part| terms.op(part) != Op::Lambda);
    // A model would have to prove the rewritten definition of a regex equal to the written one.
    let defines_regex = |&part: &TermId| {
        terms.op(part) == Op::Eq && terms.regex_element(terms.sort(terms.args(part)[0])).is_some()
    };
    if parts.len() > MAX_TERMS
        || parts.iter().any(defines_regex)
        || !parts.iter().any(|&part| rules::is_promising(terms, part))
    {
        return None;
    }
    let (mut graph, limit) = (Graph::new(), MAX_REWRITES + 2 * parts.len());
    graph.add(terms, assertion);
    for _ in 0..MAX_ROUNDS {
        if terms.poll().is_err() || !graph.rewrite(terms, rules, limit) {
            break;
        }
    }
    graph.cheaper(terms, assertion)
}
