//! Checks that a model is optimal.

use crate::{Fault, Verdict};
use seqsolve_cert::Evidence;
use seqsolve_ir::smtlib::{Objective, improvement};
use seqsolve_ir::{Evaluator, Model, Query, Terms};

/// The evidence must refute the query with one more assertion: that the costs are less than the model's.
pub(crate) fn check(
    terms: &mut Terms,
    query: &Query,
    objectives: &[Objective],
    model: &Model,
    evidence: &Evidence,
) -> Verdict {
    let mut evaluator = Evaluator::new(model.clone());
    let values = objectives.iter().map(|own| evaluator.value(terms, own.cost));
    let fault = match (evidence, values.collect::<Result<Vec<_>, _>>()) {
        (Evidence::Unknown, _) => return Verdict::Unanswered,
        (Evidence::Unsat { .. }, Ok(values)) => {
            let mut query = query.clone();
            query.assertions.push(improvement(terms, objectives, &values));
            return crate::check(terms, &query, evidence);
        }
        (_, Err(error)) => error.into(),
        _ => Fault::Expected("a refutation of all better models"),
    };
    Verdict::Rejected(fault.at(0, "optimum"))
}
