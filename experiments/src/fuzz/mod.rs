//! Tests the solver, the checker and their readers on generated input. Each case has a seed.

mod batch;
mod brute;
mod deep;
mod emit;
mod forgeries;
mod grammar;
mod horn;
mod models;
mod mutations;
mod peers;
mod problems;
mod readers;
mod scripts;
mod sessions;
mod shrink;
mod target;

pub use emit::emit;
pub use target::{AnyTarget, Target};

use crate::compare::Solver;
use crate::table::Table;
use crate::{Error, files, jobs};
use std::collections::BTreeMap;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::Path;
use std::sync::Mutex;
use std::time::Duration;

/// How many cases one job takes, and one process of a peer.
const BATCH: usize = 50;

/// How much to run.
pub struct Plan {
    /// The cases of each target.
    pub count: usize,
    /// That of the first case.
    pub seed: u64,
    /// Other solvers to compare with.
    pub peers: Vec<Solver>,
    /// For each query.
    pub timeout: Duration,
    /// How many jobs run at once.
    pub jobs: usize,
}

/// What the cases of one target came to.
#[derive(Debug, Default)]
pub struct Findings {
    /// How often each thing happened.
    pub counts: BTreeMap<String, u64>,
    /// Each fault, with the case that shows it.
    pub failures: Vec<String>,
}

impl Findings {
    fn count(&mut self, what: impl Into<String>) {
        self.add(what, 1);
    }

    fn add(&mut self, what: impl Into<String>, amount: u64) {
        *self.counts.entry(what.into()).or_default() += amount;
    }

    fn fail(&mut self, seed: u64, what: &str, case: &str) {
        self.failures.push(format!("FAILURE at seed {seed}: {what}\n{case}"));
    }
}

/// Gives nothing if the work panics.
fn guarded<T>(work: impl FnOnce() -> T) -> Option<T> {
    catch_unwind(AssertUnwindSafe(work)).ok()
}

/// Runs one target's cases.
pub fn findings(target: Target, plan: &Plan) -> Result<Findings, Error> {
    findings_of_any(target.into(), plan)
}

/// As [`findings`], for any target.
pub fn findings_of_any(target: AnyTarget, plan: &Plan) -> Result<Findings, Error> {
    in_batches(plan, |seeds, findings| match target {
        AnyTarget::Problems => {
            sessions::sessions(seeds, plan, findings);
            problems::problems(seeds, plan, findings)
        }
        AnyTarget::Sessions => {
            sessions::sessions(seeds, plan, findings);
            Ok(())
        }
        AnyTarget::Terms => problems::terms(seeds, plan, findings),
        AnyTarget::Forgeries => {
            forgeries::forge(seeds, plan, findings);
            Ok(())
        }
        AnyTarget::Readers => {
            readers::damage(seeds, plan, findings);
            deep::burden(seeds, findings)
        }
        AnyTarget::Scripts => scripts::scripts(seeds, None, plan, findings),
        AnyTarget::Horn => {
            horn::systems(seeds, plan, findings);
            Ok(())
        }
    })
}

fn in_batches(
    plan: &Plan,
    work: impl Fn(&[u64], &mut Findings) -> Result<(), Error> + Sync,
) -> Result<Findings, Error> {
    let all = Mutex::new(Findings::default());
    jobs::run(plan.count.div_ceil(BATCH), plan.jobs, |batch, _| {
        let cases = batch * BATCH..plan.count.min((batch + 1) * BATCH);
        let (seeds, mut findings): (Vec<u64>, _) =
            (cases.map(|case| plan.seed.wrapping_add(case as u64)).collect(), Findings::default());
        seqsolve::ir::with_deep_stack(|| work(&seeds, &mut findings))?;
        let mut all = all.lock().expect("no job panics");
        findings.counts.into_iter().for_each(|(what, count)| all.add(what, count));
        all.failures.extend(findings.failures);
        Ok(())
    })?;
    Ok(all.into_inner().expect("no job panics"))
}

/// Runs the targets, or all, and prints what they find. Tells whether that is no fault.
pub fn run(targets: &[Target], plan: &Plan) -> Result<bool, Error> {
    run_any(&Vec::from_iter(targets.iter().map(|&target| target.into())), plan)
}

/// As [`run`], for any targets.
pub fn run_any(targets: &[AnyTarget], plan: &Plan) -> Result<bool, Error> {
    let mut is_clean = true;
    for &target in if targets.is_empty() { &AnyTarget::ALL } else { targets } {
        is_clean &= report(target, findings_of_any(target, plan)?, plan)?;
    }
    Ok(is_clean)
}

/// As [`run`] on [`AnyTarget::Scripts`], for another build's `seqsolve` command.
pub fn run_scripts_on(program: &Path, plan: &Plan) -> Result<bool, Error> {
    let found =
        in_batches(plan, |seeds, findings| scripts::scripts(seeds, Some(program), plan, findings))?;
    report(AnyTarget::Scripts, found, plan)
}

fn report(
    target: AnyTarget,
    Findings { counts, failures }: Findings,
    plan: &Plan,
) -> Result<bool, Error> {
    failures.iter().try_for_each(|failure| files::print(failure))?;
    let mut table = Table::new(&[&format!("{target:?}"), &plan.count.to_string()]);
    let refusals = scripts::refusal_share(&counts);
    let rows = counts.into_iter().chain([("failures".into(), failures.len() as u64)]);
    table.rows.extend(rows.map(|(what, count)| vec![format!("  {what}"), count.to_string()]));
    files::print(&table.terminal())?;
    if let Some(share) = refusals {
        files::print(&format!(
            "We refuse {:.1}% of the scripts that all peers read alike.",
            100.0 * share
        ))?;
    }
    Ok(failures.is_empty())
}
