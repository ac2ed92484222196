//! Generated scripts and terms, on which all solvers must agree.

use super::grammar::Generator;
use super::models::{self, Pinned};
use super::{Findings, Plan, brute, guarded, peers, shrink};
use crate::Error;
use crate::compare::inputs::has_extensions;
use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use seqsolve::engine::Reason;
use seqsolve::ir::Evaluator;
use seqsolve::ir::smtlib::print_term;
use seqsolve::{Answer, BackendChoice, Options, Solver, Unknown};
use std::time::Duration;

/// A script with our verified answer.
pub(super) struct Case {
    pub seed: u64,
    pub script: String,
    pub is_sat: bool,
}

pub(super) fn limited(timeout: Duration) -> Options {
    let mut options = Options::default();
    (options.timeout, options.catch_panics) = (Some(timeout), false);
    options
}

/// The audited answer, or the fault. A script that cannot be read has neither.
pub(super) fn answer(script: &str, options: Options) -> Result<Option<bool>, &'static str> {
    let audit = || {
        let mut solver = Solver::new(options);
        let is_sat = match solver.run(script).as_deref() {
            Ok([Answer::Unknown(Unknown::GaveUp(Reason::Uncertified(_)))]) => {
                return Err("an answer failed its own check");
            }
            Ok([answer @ (Answer::Sat | Answer::Unsat)]) => *answer == Answer::Sat,
            _ => return Ok(None),
        };
        let check =
            |certificate| seqcheck::check_script(script.as_bytes(), &certificate).is_verified();
        if seqcheck::decode(&solver.certificate_bytes()).is_ok_and(check) {
            Ok(Some(is_sat))
        } else {
            Err("a certificate is rejected")
        }
    };
    guarded(audit).unwrap_or(Err("a crash"))
}

/// The default options, others at random, and brute force must not contradict one another.
fn judge(script: &str, seed: u64, timeout: Duration) -> Result<Option<bool>, &'static str> {
    let (mut dice, mut other) = (ChaCha8Rng::seed_from_u64(seed), limited(timeout / 4));
    other.backend = BackendChoice::ALL[dice.random_range(0..BackendChoice::ALL.len())];
    (other.simplify, other.seed) = (dice.random(), seed);
    match (answer(script, limited(timeout))?, answer(script, other)?) {
        (Some(this), Some(that)) if this != that => Err("two backends disagree"),
        (Some(false), _) | (_, Some(false)) if brute::finds_model(script, &mut dice) => {
            Err("brute force finds a model after unsat")
        }
        (this, that) => Ok(this.or(that)),
    }
}

/// The script with our model. It is exported only if it holds what no peer reads.
fn pinned(case: &Case, plan: &Plan) -> Option<Pinned> {
    let mut solver = Solver::new(limited(plan.timeout));
    let model = solver.run(&case.script).ok().and_then(|_| solver.model_text().ok())?;
    let text = if has_extensions(case.script.as_bytes()) {
        seqsolve::export(case.script.as_bytes()).ok()?
    } else {
        format!("(set-logic ALL)\n{}", case.script)
    };
    Some(Pinned::new(case.seed, text.as_bytes(), 0, &model))
}

pub(super) fn problems(seeds: &[u64], plan: &Plan, findings: &mut Findings) -> Result<(), Error> {
    let mut cases = Vec::new();
    for &seed in seeds {
        let script = Generator::new(seed, false).problem();
        match judge(&script, seed, plan.timeout) {
            Ok(None) if brute::read(&script).is_none() => {
                findings.fail(seed, "the script is not read", &script)
            }
            Ok(None) => findings.count("unknown"),
            Ok(Some(is_sat)) => {
                findings.count(if is_sat { "sat" } else { "unsat" });
                cases.push(Case { seed, script, is_sat });
            }
            Err(fault) => findings.fail(
                seed,
                fault,
                &shrink::shrink(script, |text| judge(text, seed, plan.timeout) == Err(fault)),
            ),
        }
    }
    if !plan.peers.is_empty() {
        let pinned = cases.iter().filter(|case| case.is_sat).filter_map(|case| pinned(case, plan));
        models::check(pinned.collect(), plan, findings)?;
    }
    peers::compare(&cases, plan, findings, true)
}

/// Each case says that a ground term has another value than the evaluator gives it.
pub(super) fn terms(seeds: &[u64], plan: &Plan, findings: &mut Findings) -> Result<(), Error> {
    let mut cases = Vec::new();
    for &seed in seeds {
        let mut generator = Generator::new(seed, true);
        let sort = ["Bool", "Bool", "Bool", "Int", "Int", "String", "Seq"]
            .choose(&mut generator.dice)
            .unwrap_or(&"Bool");
        let term = generator.term(sort, 3);
        let evaluate = || {
            let (mut terms, query) = brute::read(
                &generator
                    .declared(format!("(assert (= 1 (seq.len (seq.unit {term}))))(check-sat)")),
            )?;
            let parts = terms.subterms(&query.assertions, |_| true);
            let unit = parts.into_iter().find(|&part| terms.op(part) == seqsolve::ir::Op::Word)?;
            let term = terms.args(unit)[0];
            let value = Evaluator::default().value(&mut terms, term).ok()?;
            Some(print_term(&terms, value))
        };
        match guarded(evaluate) {
            None => findings.fail(seed, "a crash", &term),
            Some(None) => findings.count("unspecified"),
            Some(Some(value)) => {
                findings.count("evaluated");
                cases.push(Case {
                    seed,
                    script: generator
                        .declared(format!("(assert (distinct {term} {value}))\n(check-sat)\n")),
                    is_sat: false,
                });
            }
        }
    }
    peers::compare(&cases, plan, findings, false)
}
