//! Explains `unknown`: what is hard in the query, what is known all the same, and what to try.

use super::border::{self, Border};
use super::example;
use super::opening::open;
use super::page::{Page, counted, cut, shortened};
use super::readable::Writer;
use super::replay::Replay;
use crate::{Answer, BackendChoice, Solver, Unknown};
use seqsolve_engine::Reason;
use seqsolve_ir::smtlib::Script;
use seqsolve_ir::{Op, Rank, Sort, TermId};
use seqsolve_programs::Unfinished;
use std::time::Duration;

/// The ticks for all searches with bounded sizes.
const EFFORT: u64 = 2_000_000;
const SIZES: [usize; 12] = [0, 1, 2, 3, 4, 6, 8, 12, 16, 32, 64, 128];

const GOAL_WIDTH: usize = 2000;
const MAX_BORDERS: usize = 3;
const MAX_PHASES: usize = 4;

/// What the backend for programs tried. It is text, since the store does not outlast a timeout.
#[derive(Default)]
pub(crate) struct Attempts {
    inputs: usize,
    stuck: Option<String>,
}

impl Attempts {
    pub fn new(script: &Script, unfinished: &Unfinished) -> Self {
        let stuck = unfinished.goal.map(|term| cut(&Writer::new(script).denial(term), GOAL_WIDTH));
        Self { inputs: unfinished.inputs, stuck }
    }
}

pub(super) fn describe(
    page: &mut Page,
    mut replay: Replay,
    (solver, why): (&Solver, &Unknown),
    attempts: &Attempts,
) {
    page.note(&format!("reason: {why}"));
    for position in 0..replay.query.assertions.len() {
        while let Some(opening) = open(&mut replay, position) {
            replay.adopt(opening);
        }
    }
    let mut crossings = border::crossings(&replay.solver.script.terms, &replay.query.assertions);
    crossings.truncate(MAX_BORDERS);
    if crossings.is_empty() && !replay.query.recursive.is_empty() {
        page.note("fragment: a model must come with a proof that each recursive function ends");
    } else if crossings.is_empty() {
        page.note(&format!("fragment: {}, which is decided", solver.fragment()));
    }
    let places = crossings.iter().flat_map(|crossing| {
        let write =
            if crossing.border == Border::Quantifier { Writer::denial } else { Writer::term };
        let mut writer = Writer::new(&replay.solver.script);
        let (_, term) = writer.binding(&crossing.variables, |writer| write(writer, crossing.term));
        let place = format!("line {}: {}", replay.line(crossing.assertion), shortened(&term));
        [place, format!("  {}", crossing.border.words().0)]
    });
    page.section(
        &format!("fragment: {}; it is hard at", solver.fragment()),
        &Vec::from_iter(places),
    );
    page.note(&time(solver));
    let stuck = Vec::from_iter(attempts.stuck.clone());
    page.section("the proof by induction got stuck at this goal", &stuck);
    let has_model = search_small(page, &mut replay, attempts);
    let borders = Vec::from_iter(crossings.iter().map(|crossing| crossing.border));
    page.section("what might help", &advice(solver, why, &borders, (has_model, !stuck.is_empty())));
}

fn time(solver: &Solver) -> String {
    let mut phases = Vec::from_iter(solver.profile().times());
    phases.rank_by(|phase| std::cmp::Reverse(phase.1));
    let total = phases.iter().map(|phase| phase.1.as_secs_f64()).sum::<f64>();
    let share = |&(phase, time): &(&str, Duration)| {
        let percent = (100.0 * time.as_secs_f64() / total).round();
        (percent >= 1.0).then(|| format!(", {percent}% in {phase}"))
    };
    let shares: String = phases.iter().take(MAX_PHASES).filter_map(share).collect();
    format!("time: {total:.2} s{shares}")
}

/// Decides the query under growing bounds on its unknowns. Tells whether that found a model.
fn search_small(page: &mut Page, replay: &mut Replay, attempts: &Attempts) -> bool {
    let (constants, terms) = (replay.constants(), replay.terms());
    let size = |term: TermId| match terms.sort_kind(terms.sort(term)) {
        Sort::Seq(_) => terms.app(Op::Length, &[term]).ok(),
        Sort::Data(..) => terms.app(Op::Height, &[term]).ok(),
        _ => None,
    };
    let sizes = Vec::from_iter(constants.into_iter().filter_map(size));
    let has = |op| sizes.iter().any(|&size| terms.op(size) == op);
    let kinds =
        [(has(Op::Length), "sequences of length"), (has(Op::Height), "datatypes of height")];
    let what = Vec::from_iter(kinds.iter().filter(|kind| kind.0).map(|kind| kind.1)).join(" and ");
    let (mut refuted, mut lines) = (None, Vec::new());
    replay.allow(EFFORT);
    for bound in SIZES.into_iter().filter(|_| !sizes.is_empty()) {
        let terms = replay.terms();
        let numeral = terms.int(bound);
        let limits = Vec::from_iter(sizes.iter().map(|&size| terms.le(size, numeral)));
        match (replay.decide_with(&limits), replay.found_model()) {
            (Answer::Unsat, _) => refuted = Some(bound),
            (Answer::Sat, Some(model)) => {
                let title = format!("with {what} up to {bound}, there is a model");
                example::show(page, replay, &title, model);
                return true;
            }
            _ => break,
        }
    }
    lines.extend(refuted.map(|bound| format!("with {what} up to {bound} (proved)")));
    let tested = counted(attempts.inputs, "small or random input");
    lines.extend((attempts.inputs > 0).then(|| format!("among {tested} (tested)")));
    if lines.is_empty() && !sizes.is_empty() {
        page.note("Even with the least sizes, a short search could not rule out a model.");
    }
    page.section("there is no counterexample", &lines);
    false
}

fn advice(
    solver: &Solver,
    why: &Unknown,
    borders: &[Border],
    (has_model, is_stuck): (bool, bool),
) -> Vec<String> {
    let (options, reason) = (&solver.options, why.to_string());
    let general = [
        (has_model, "The query is sat. Assert that bound, and the solver finds a model itself."),
        (
            options.backend != BackendChoice::Auto,
            "Leave out --backend, so that all backends take part.",
        ),
        (
            !options.model_based,
            "Leave smt.mbqi on, so that quantifiers are checked against models.",
        ),
        (
            matches!(why, Unknown::GaveUp(Reason::Uncertified(_))),
            "This is a fault of the solver. Try another --seed, and report the script.",
        ),
        (
            reason.contains("terminate"),
            "Guard the recursive call, so that an argument falls towards a bound on every input.",
        ),
        (
            is_stuck && !has_model,
            "If the stuck goal is true, a more general form of it is the lemma to prove first.",
        ),
    ];
    let limits = [
        (reason.contains("timeout"), "Raise --timeout, or try another --seed."),
        (reason.contains("memout"), "Raise --memory."),
    ];
    let applying = |pair: (bool, &'static str)| pair.0.then_some(pair.1);
    let particular = borders.iter().filter(|_| !has_model).map(|border| border.words().1);
    let all = general.into_iter().filter_map(applying).chain(particular);
    let mut all =
        Vec::from_iter(all.chain(limits.into_iter().filter_map(applying)).map(String::from));
    all.extend(
        all.is_empty()
            .then(|| "Try another --seed, or leave out assertions that do not matter.".into()),
    );
    all
}
