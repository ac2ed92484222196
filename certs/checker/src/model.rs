//! Checks a model by evaluating the assertions in it.

use crate::Established;
use crate::error::{Fault, Rejection, require};
use crate::refutation;
use crate::rules::Kernel;
use crate::tables::Loaded;
use seqsolve_cert::{self as cert, Claim, Defined, Rule, Step, Tables, TermRef};
use seqsolve_ir::{Evaluator, Model, Op, Query, Set, Sort, SymbolId, TermId, Terms};

pub(crate) fn check(
    terms: &mut Terms,
    query: &Query,
    tables: &Tables,
    given: &cert::Model,
) -> Result<Established, Rejection> {
    let (loaded, mut model) = Loaded::new(terms, query, tables, Some(given))?;
    let (positions, helpers): (Set<_>, Vec<_>) = loaded.helpers.iter().copied().unzip();
    let recursive = [&query.recursive[..], &helpers].concat();
    if !recursive.is_empty() {
        terminates(terms, &recursive, &loaded, given)
            .map_err(|fault| fault.at(0, "termination"))?;
    }
    let mut vetted = Set::default();
    for (index, (defined, term)) in given.definitions.iter().enumerate() {
        if !positions.contains(&index) {
            define(terms, &loaded, &mut model, &mut vetted, defined, *term)
                .map_err(|fault| fault.at(index, "definition"))?;
        }
    }
    let mut kernel = Kernel::new(Vec::new(), Evaluator::new(model));
    for (index, claim) in given.claims.iter().enumerate() {
        establish(terms, &loaded, &mut kernel, claim).map_err(|fault| fault.at(index, "claim"))?;
    }
    for (index, &assertion) in query.assertions.iter().enumerate() {
        holds(terms, &mut kernel, assertion).map_err(|fault| fault.at(index, "assertion"))?;
    }
    Ok(Established::Model(kernel.evaluator.model().cloned().unwrap_or_default()))
}

/// A definition is out of sight until it is known to terminate, as one without a solution would
/// prove anything. There is one refutation for all groups of functions, or one for each in turn.
fn terminates(
    terms: &mut Terms,
    recursive: &[SymbolId],
    loaded: &Loaded,
    given: &cert::Model,
) -> Result<(), Fault> {
    let (measures, steps) =
        given.termination.as_ref().ok_or(Fault::Expected("a proof of termination"))?;
    let measures = loaded.all_closed(terms, measures)?;
    require(measures.len() == recursive.len(), "a measure for each recursive function")?;
    let is_last = |Step(rule, clause, ..): &Step| *rule == Rule::Resolve && clause.is_empty();
    let proofs: Vec<&[Step]> = steps.split_inclusive(is_last).collect();
    let group =
        |symbol: &SymbolId| terms.symbol(*symbol).recursion.map(|recursion| recursion.group);
    let groups: Vec<_> = recursive.chunk_by(|a, b| group(a) == group(b)).collect();
    let mut check = |stages: &[&[SymbolId]], proofs: &[&[Step]]| {
        require(stages.len() == proofs.len(), "one refutation, or one for each group")?;
        let mut measures = measures.iter().copied();
        stages.iter().zip(proofs).try_for_each(|(functions, steps)| {
            let measures: Vec<TermId> = measures.by_ref().take(functions.len()).collect();
            let statement = crate::termination::may_diverge(terms, functions, &measures)?;
            let first = terms
                .symbol(functions[0])
                .recursion
                .map_or(functions[0], |recursion| recursion.group);
            let mut kernel = Kernel::new(vec![statement], Evaluator::blind_from(first));
            let outcome = refutation::check(terms, &mut kernel, loaded, steps).0;
            outcome.map_err(|rejection| Fault::Nested(rejection.into()))
        })
    };
    // One refutation for all may prove the empty clause any number of times.
    let Err(staged) = check(&groups, &proofs) else { return Ok(()) };
    check(&[recursive], &[steps]).map_err(|fault| if proofs.len() == 1 { fault } else { staged })
}

fn holds(terms: &mut Terms, kernel: &mut Kernel, formula: TermId) -> Result<(), Fault> {
    if kernel.evaluator.holds(terms, formula)? { Ok(()) } else { Err(Fault::False) }
}

/// A definition may lead only to earlier ones, even through a machine or a recursive function, or it
/// could be circular and so contradictory. Any may need a completion, so those lead to none.
pub(crate) fn define(
    terms: &mut Terms,
    loaded: &Loaded,
    model: &mut Model,
    vetted: &mut Set<(TermId, bool)>,
    defined: &Defined,
    definition: TermRef,
) -> Result<(), Fault> {
    let definition = loaded.closed(terms, definition)?;
    let symbol = match defined {
        Defined::Symbol(name) => loaded.symbol(name)?,
        Defined::Completion(name) => {
            let op = Op::from_name(name).ok_or_else(|| Fault::UnknownName(name.clone()))?;
            completion(terms, op, definition)?
        }
        &Defined::Selector(index, field) => {
            completion(terms, Op::Select(index, field), definition)?
        }
    };
    require(terms.symbol(symbol).recursion.is_none(), "a symbol that the script does not define")?;
    let expected = Model::default().definition(terms, symbol);
    require(terms.sort(expected) == terms.sort(definition), "a definition of the symbol's sort")?;
    let is_completion = terms.symbol(symbol).completes.is_some();
    let is_earlier = |&part: &TermId| match terms.op(part) {
        Op::Apply(_) if terms.collection_op(part).is_some() => true,
        Op::Apply(callee) => {
            !is_completion
                && (terms.recursion(part).is_some() || model.definitions.contains_key(&callee))
        }
        Op::Reach(..) | Op::Witness(_) => false,
        op => !(is_completion && op.is_partial()),
    };
    let parts = terms.dependencies(&[definition], |part| vetted.insert((part, is_completion)));
    require(parts.iter().all(is_earlier), "a definition that needs only earlier ones")?;
    require(model.definitions.insert(symbol, definition).is_none(), "one definition for a symbol")
}

fn completion(terms: &mut Terms, op: Op, lambda: TermId) -> Result<SymbolId, Fault> {
    require(op.is_partial(), "a partial operator")?;
    let Sort::Function(domain, range) = terms.sort_kind(terms.sort(lambda)).clone() else {
        return Err(Fault::Expected("a lambda"));
    };
    let variables = terms.variables(&domain);
    terms.app_as(op, &variables, range)?;
    Ok(terms.completion(op, &domain, range))
}

fn establish(
    terms: &mut Terms,
    loaded: &Loaded,
    kernel: &mut Kernel,
    claim: &Claim,
) -> Result<(), Fault> {
    let (Claim::Holds(statement, _) | Claim::Fails(statement, _)) = claim;
    let statement = loaded.closed(terms, *statement)?;
    require(terms.op(statement) == Op::Exists, "an existential statement")?;
    match claim {
        Claim::Holds(_, values) => {
            let values = loaded.all_closed(terms, values)?;
            let instance = terms.beta(terms.args(statement)[0], &values)?;
            holds(terms, kernel, instance)?;
        }
        Claim::Fails(_, steps) => {
            kernel.assertions = vec![statement];
            refutation::check(terms, kernel, loaded, steps)
                .0
                .map_err(|r| Fault::Nested(r.into()))?;
        }
    }
    kernel.evaluator.assume(statement, TermId::from_bool(matches!(claim, Claim::Holds(..))));
    Ok(())
}
