//! Writes a certificate in the elaborated form, which `docs/elaborated` specifies.
//!
//! Nothing here is trusted: the checker that reads the result believes none of it.

/// A CBOR list of anything that converts to a value.
macro_rules! list {
    ($($item:expr),*) => { Value::Array(vec![$(Value::from($item)),*]) };
}

mod evidence;
mod origins;
mod steps;
mod tables;
mod words;

use crate::script::{Source, report};
use crate::{Answers, Fault, Rejection, Verdict};
use ciborium::Value;
use seqsolve_cert::Evidence;
use seqsolve_ir::smtlib::{Objective, Script, improvement};
use seqsolve_ir::{Evaluator, Model, Query};

/// The version of the form.
const VERSION: u32 = 1;

/// The elaborated form of a script's answers, up to its first fault. It fails if an answer is rejected.
pub fn elaborate(text: &[u8], answers: Answers) -> Result<Vec<u8>, Rejection> {
    let mut elaborator = Elaborator { answers, lent: Vec::new(), written: Vec::new() };
    let version = elaborator.answers.version;
    for verdict in report(text, version, &mut elaborator, false, &mut |_| {}).verdicts {
        if let Verdict::Rejected(rejection) = verdict {
            return Err(rejection);
        }
    }
    let head = [("format", "seqsolve-elaborated".into()), ("version", VERSION.into())];
    let mut bytes = encoded(&record(head.into_iter().chain([("answers", list![])])));
    // The empty list gives way to one of no stated length, so that answers are held as bytes.
    bytes.pop();
    bytes.push(0x9f);
    for answer in elaborator.written {
        bytes.extend(answer?);
    }
    bytes.push(0xff);
    Ok(bytes)
}

fn encoded(value: &Value) -> Vec<u8> {
    let mut bytes = Vec::new();
    ciborium::into_writer(value, &mut bytes).expect("writing to memory cannot fail");
    bytes
}

fn record<'a>(fields: impl IntoIterator<Item = (&'a str, Value)>) -> Value {
    Value::Map(fields.into_iter().map(|(key, value)| (key.into(), value)).collect())
}

fn array<T: Into<Value>>(items: impl IntoIterator<Item = T>) -> Value {
    Value::Array(items.into_iter().map(Into::into).collect())
}

fn optional(value: Option<impl Into<Value>>) -> Value {
    value.map_or(Value::Null, Into::into)
}

struct Elaborator {
    answers: Answers,
    /// The evidence for the query at hand, and then that for its optima.
    lent: Vec<Evidence>,
    written: Vec<Result<Vec<u8>, Rejection>>,
}

impl Source for &mut Elaborator {
    fn next_evidence(&mut self) -> Option<&Evidence> {
        self.lent.push(self.answers.next_evidence().cloned().unwrap_or(Evidence::Unknown));
        self.lent.last()
    }

    fn surplus(&self) -> usize {
        self.answers.surplus()
    }

    fn answered(&mut self, script: &mut Script, query: &Query) {
        let answer = answer(script, query, &std::mem::take(&mut self.lent));
        let position = self.written.len();
        self.written.push(
            answer.map(|value| encoded(&value)).map_err(|fault| fault.at(position, "answer")),
        );
    }
}

fn answer(script: &mut Script, query: &Query, lent: &[Evidence]) -> Result<Value, Fault> {
    let (first, model) = evidence::elaborated(script, query, &lent[0], None)?;
    let (Some(model), [_, more @ ..]) = (model.filter(|_| lent.len() > 1), lent) else {
        return Ok(record([("evidence", first)]));
    };
    let (objectives, mut optima) = (script.objectives(), Vec::new());
    if let [only] = more {
        optima.push(record([("bound", bound(script, query, &objectives, model, only)?)]));
    }
    for (objective, [best, least]) in objectives.chunks(1).zip(more.as_chunks().0) {
        let (best, model) = evidence::elaborated(script, query, best, None)?;
        let model = model.ok_or(Fault::Expected("a model for each objective"))?;
        let bound = bound(script, query, objective, model, least)?;
        optima.push(record([("model", best), ("bound", bound)]));
    }
    Ok(record([("evidence", first), ("optima", array(optima))]))
}

/// The refutation of all models that are better than this one.
fn bound(
    script: &mut Script,
    query: &Query,
    objectives: &[Objective],
    model: Model,
    evidence: &Evidence,
) -> Result<Value, Fault> {
    if *evidence == Evidence::Unknown {
        return Ok(Value::Null);
    }
    let (terms, mut evaluator) = (&mut script.terms, Evaluator::new(model));
    let values = objectives.iter().map(|objective| evaluator.value(terms, objective.cost));
    let values = values.collect::<Result<Vec<_>, _>>()?;
    let better = improvement(terms, objectives, &values);
    Ok(evidence::elaborated(script, query, evidence, Some(better))?.0)
}
