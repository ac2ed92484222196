//! One model or refutation, with the assertions that it needs.

use super::origins::{Origin, origins};
use super::tables::Writer;
use super::{array, record};
use crate::rules::Kernel;
use crate::tables::Loaded;
use crate::{Fault, Rejection, termination::may_diverge};
use ciborium::Value;
use seqsolve_cert::{self as cert, Claim, Defined, Evidence, Rule, Step};
use seqsolve_ir::smtlib::Script;
use seqsolve_ir::{Evaluator, Map, Model, Query, Set, SymbolId, TermId};

/// Also gives the model, if it is one. `better` is the assertion that the bound of an optimum adds.
pub(super) fn elaborated(
    script: &mut Script,
    query: &Query,
    evidence: &Evidence,
    better: Option<TermId>,
) -> Result<(Value, Option<Model>), Fault> {
    let (tables, given, steps) = match evidence {
        Evidence::Unknown => return Ok((Value::Null, None)),
        Evidence::Sat { tables, model } => (tables, Some(model), None),
        Evidence::Unsat { tables, steps } => (tables, None, Some(steps)),
    };
    let mut assertions =
        Vec::from_iter(origins(script, query)?.into_iter().zip(query.assertions.clone()));
    assertions.extend(better.map(|formula| (Origin::Better, formula)));
    let (loaded, mut model) =
        Loaded::new(&mut script.terms, query, tables, given).map_err(nested)?;
    let mut writer = Writer::new(script, query, &loaded);

    let assumed = steps.into_iter().flatten().filter(|step| step.0 == Rule::Assume);
    let used: Set<u32> = assumed.filter_map(|step| step.2.first().copied()).collect();
    let (mut listed, mut places) = (Vec::new(), Map::default());
    for (index, (origin, formula)) in (0..).zip(&assertions) {
        if steps.is_none() || used.contains(&index) || matches!(origin, Origin::Array(_)) {
            places.insert(index, listed.len() as u32);
            listed.push(list![writer.origin(origin), writer.term(*formula)]);
        }
    }
    let mut fields = vec![("assertions", array(listed))];
    if let Some(given) = given {
        fields.extend(writer.model(given, &mut model)?);
    } else if let Some(steps) = steps {
        let formulas = assertions.iter().map(|assertion| assertion.1).collect();
        let mut kernel = Kernel::new(formulas, Evaluator::default());
        let steps = writer.steps(&mut kernel, steps, |index| places[&index])?;
        fields.extend([("kind", "unsat".into()), ("steps", steps)]);
    }
    Ok((record(writer.finish().into_iter().chain(fields)), given.map(|_| model)))
}

pub(super) fn nested(rejection: Rejection) -> Fault {
    Fault::Nested(rejection.into())
}

impl Writer<'_> {
    /// Adds the definitions to `model`.
    fn model(
        &mut self,
        given: &cert::Model,
        model: &mut Model,
    ) -> Result<[(&'static str, Value); 5], Fault> {
        let mut universes = Vec::from_iter(model.universes.clone());
        universes.sort_unstable();
        let universes =
            array(universes.into_iter().map(|(sort, size)| list![self.sort(sort), size]));
        let (loaded, mut definitions, mut vetted) = (self.loaded, Vec::new(), Set::default());
        for (index, (defined, term)) in given.definitions.iter().enumerate() {
            if loaded.helpers.iter().any(|helper| helper.0 == index) {
                continue;
            }
            crate::model::define(self.terms(), loaded, model, &mut vetted, defined, *term)?;
            let head = match defined {
                Defined::Symbol(name) => self.symbol(loaded.symbol(name)?),
                Defined::Completion(name) => name.as_str().into(),
                &Defined::Selector(constructor, field) => list!["field", constructor, field],
            };
            let term = loaded.closed(self.terms(), *term)?;
            definitions.push(list![head, self.term(term)]);
        }
        let mut kernel = Kernel::new(Vec::new(), Evaluator::new(model.clone()));
        let claims = given.claims.iter().map(|claim| self.claim(&mut kernel, claim));
        let claims = claims.collect::<Result<Vec<_>, _>>()?;
        Ok([
            ("kind", "sat".into()),
            ("universes", universes),
            ("definitions", array(definitions)),
            ("termination", self.termination(given)?),
            ("claims", array(claims)),
        ])
    }

    fn claim(&mut self, kernel: &mut Kernel, claim: &Claim) -> Result<Value, Fault> {
        let (loaded, &(Claim::Holds(statement, _) | Claim::Fails(statement, _))) =
            (self.loaded, claim);
        let statement = loaded.closed(self.terms(), statement)?;
        let written = match claim {
            Claim::Holds(_, values) => {
                let values = loaded.all_closed(self.terms(), values)?;
                list!["holds", self.term(statement), self.all(&values)]
            }
            Claim::Fails(_, steps) => {
                kernel.assertions = vec![statement];
                list!["fails", self.term(statement), self.steps(kernel, steps, |index| index)?]
            }
        };
        kernel.evaluator.assume(statement, TermId::from_bool(matches!(claim, Claim::Holds(..))));
        Ok(written)
    }

    /// A certificate does not say whether it has one refutation for all groups, or one for each.
    fn termination(&mut self, given: &cert::Model) -> Result<Value, Fault> {
        let helpers = self.loaded.helpers.iter().map(|helper| helper.1);
        let recursive = Vec::from_iter(self.query.recursive.iter().copied().chain(helpers));
        let Some((measures, steps)) = given.termination.as_ref().filter(|_| !recursive.is_empty())
        else {
            return Ok(list![]);
        };
        let terms = &self.script.terms;
        let functions =
            Vec::from_iter(recursive.into_iter().zip(self.loaded.all_closed(terms, measures)?));
        let group = |symbol| terms.symbol(symbol).recursion.map(|recursion| recursion.group);
        let groups =
            Vec::from_iter(functions.chunk_by(|this, that| group(this.0) == group(that.0)));
        let is_last = |Step(rule, clause, ..): &Step| *rule == Rule::Resolve && clause.is_empty();
        let proofs = Vec::from_iter(steps.split_inclusive(is_last));
        if proofs.len() == groups.len() {
            let stages =
                groups.chunks(1).zip(proofs).map(|(group, steps)| self.stage(group, steps));
            if let Ok(stages) = stages.collect() {
                return Ok(Value::Array(stages));
            }
        }
        Ok(list![self.stage(&groups, steps)?])
    }

    fn stage(&mut self, groups: &[&[(SymbolId, TermId)]], steps: &[Step]) -> Result<Value, Fault> {
        let (functions, measures): (Vec<_>, Vec<_>) = groups.concat().into_iter().unzip();
        let statement = may_diverge(self.terms(), &functions, &measures)?;
        let recursion = |writer: &Self, symbol| {
            writer
                .script
                .terms
                .symbol(symbol)
                .recursion
                .ok_or(Fault::Expected("a recursive function"))
        };
        let evaluator = Evaluator::blind_from(recursion(self, functions[0])?.group);
        let steps =
            self.steps(&mut Kernel::new(vec![statement], evaluator), steps, |index| index)?;
        let mut written = Vec::new();
        for group in groups {
            let mut members = Vec::new();
            for &(symbol, measure) in *group {
                let definition = recursion(self, symbol)?.definition;
                members.push(list![self.symbol(symbol), self.term(definition), self.term(measure)]);
            }
            written.push(array(members));
        }
        Ok(record([("groups", array(written)), ("steps", steps)]))
    }
}
