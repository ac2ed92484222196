//! Explains `sat`: a small model, and what happens in it.

use super::page::{Page, shortened};
use super::replay::Replay;
use super::values::shown;
use super::{calls, runs, shrinking};
use seqsolve_cert::{Claim, Defined, Evidence};
use seqsolve_ir::smtlib::{print_definition, quote_symbol};
use seqsolve_ir::{Evaluator, Model};
use std::time::Duration;

/// For each of: naming the witnesses, making the values small, and evaluating what is shown.
const EFFORT: Duration = Duration::from_secs(1);

pub(super) fn describe(page: &mut Page, mut replay: Replay, mut evidence: Evidence) {
    let Some(mut model) = replay.model_of(&replay.query.clone(), &evidence) else {
        return page.note("The model does not fit into the memory that is left.");
    };
    replay.allow(EFFORT);
    for position in (0..replay.query.assertions.len()).rev() {
        while let Some(wider) = name_witnesses(&mut replay, position, &mut evidence) {
            model = wider;
        }
    }
    let mut title = "values".to_string();
    // Smaller values need not be optimal.
    if replay.solver.script.objectives().is_empty() {
        replay.allow(EFFORT);
        let shrunk = shrinking::shrink(&mut replay, &mut model);
        title.extend(shrunk.has_changed.then_some(", made smaller than those of get-model"));
        title.extend(shrunk.is_shortest.then_some(" (no model has fewer elements)"));
    }
    show(page, &mut replay, &title, model);
}

/// Shows a model's values, the runs of the machines, and the calls of the last assertion.
pub(super) fn show(page: &mut Page, replay: &mut Replay, title: &str, model: Model) {
    let (symbols, terms) = (replay.unknowns(), replay.terms());
    let line = |symbol| {
        let definition = model.definition(terms, symbol);
        if !terms.symbol(symbol).domain.is_empty() {
            return shortened(&print_definition(terms, symbol, definition));
        }
        let value = Evaluator::default().value(terms, definition).unwrap_or(definition);
        format!("{} = {}", quote_symbol(&terms.symbol(symbol).name), shown(terms, value))
    };
    if symbols.is_empty() {
        page.note("The assertions have no unknowns, and hold as they are.");
    }
    page.list(title, symbols.into_iter().map(line));
    replay.solver.model = Some((Evaluator::new(model).into(), Vec::new()));
    replay.allow(EFFORT);
    if let Some(last) = replay.query.assertions.len().checked_sub(1) {
        let title = format!("calls in the last assertion, on line {}", replay.line(last));
        page.list(&title, calls::values(replay, last).into_iter());
    }
    replay.allow(EFFORT);
    page.section("runs", &runs::describe(replay));
}

/// The example for `(not (forall …))` is in a claim of the evidence. This makes it a part of the
/// model, under the variables' names.
fn name_witnesses(replay: &mut Replay, position: usize, evidence: &mut Evidence) -> Option<Model> {
    let Evidence::Sat { tables, model } = &*evidence else { return None };
    let opening = (!replay.is_out_of_time()).then(|| replay.opening(position))??;
    let terms = replay.terms();
    let names = Vec::from_iter(opening.constants.iter().map(|&own| terms.symbol(own).name.clone()));
    for claim in &model.claims {
        if let Claim::Holds(_, values) = claim
            && values.len() == names.len()
            && !replay.is_out_of_time()
        {
            let mut model = model.clone();
            let symbols = names.iter().cloned().map(Defined::Symbol);
            model.definitions.extend(symbols.zip(values.iter().copied()));
            let wider = Evidence::Sat { tables: tables.clone(), model };
            if let Some(found) = replay.model_of(&opening.query, &wider) {
                replay.adopt(opening);
                *evidence = wider;
                return Some(found);
            }
        }
    }
    None
}
