//! Takes conjunctions apart, so that a proof pays only for the conjuncts that it uses.

use super::prover::{Fact, Prover};
use seqsolve_ir::{Op, Set, TermId};

/// The conjuncts in order, without `true` and repeats.
pub(super) fn conjuncts(prover: &mut Prover, mut facts: Vec<Fact>) -> Vec<Fact> {
    let (mut all, mut seen) = (Vec::new(), Set::default());
    facts.reverse();
    while let Some(fact) = facts.pop() {
        let (atom, truth) = prover.terms.strip_not(fact.formula);
        let formula = prover.terms.signed(atom, truth);
        if formula == TermId::TRUE || !seen.insert(formula) {
            continue;
        }
        if !matches!((prover.terms.op(atom), truth), (Op::And, true) | (Op::Or, false)) {
            all.push(Fact { formula, ..fact });
            continue;
        }
        let clauses = prover.junction(atom);
        for (part, &clause) in prover.terms.copy_args(atom).into_iter().zip(&clauses[1..]).rev() {
            let part = prover.terms.signed(part, truth);
            facts.push(prover.derive(part, vec![fact.step, clause]));
        }
    }
    all
}
