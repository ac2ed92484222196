//! Tests the solver, the checker and their readers on generated input. Each case has a seed.

mod batch;
mod brute;
mod deep;
mod forgeries;
mod grammar;
mod models;
mod mutations;
mod peers;
mod problems;
mod readers;
mod scripts;
mod shrink;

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

/// What is tested.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Target {
    /// The backends on scripts, against each other, brute force and the peers.
    Problems,
    /// The reader and the evaluator on ground terms, against the peers.
    Terms,
    /// The checker on mutated certificates, for scripts with the opposite answer.
    Forgeries,
    /// The readers of scripts and of certificates on damaged bytes, and the checker on deep evidence.
    Readers,
    /// The reader on scripts that vary their spelling and scopes, against the peers' reading of the same bytes.
    Scripts,
}

impl Target {
    const ALL: [Self; 5] =
        [Self::Problems, Self::Terms, Self::Forgeries, Self::Readers, Self::Scripts];
}

impl std::str::FromStr for Target {
    type Err = &'static str;

    fn from_str(name: &str) -> Result<Self, Self::Err> {
        Self::ALL
            .into_iter()
            .find(|own| format!("{own:?}").to_lowercase() == name)
            .ok_or("expected problems, terms, forgeries, readers or scripts")
    }
}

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
        *self.counts.entry(what.into()).or_default() += 1;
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
    in_batches(plan, |seeds, own| match target {
        Target::Problems => problems::problems(seeds, plan, own),
        Target::Terms => problems::terms(seeds, plan, own),
        Target::Forgeries => {
            forgeries::forge(seeds, plan, own);
            Ok(())
        }
        Target::Readers => {
            readers::damage(seeds, plan, own);
            deep::burden(seeds, own)
        }
        Target::Scripts => scripts::scripts(seeds, None, plan, own),
    })
}

fn in_batches(
    plan: &Plan,
    work: impl Fn(&[u64], &mut Findings) -> Result<(), Error> + Sync,
) -> Result<Findings, Error> {
    let all = Mutex::new(Findings::default());
    jobs::run(plan.count.div_ceil(BATCH), plan.jobs, |batch, _| {
        let cases = batch * BATCH..plan.count.min((batch + 1) * BATCH);
        let (seeds, mut own): (Vec<u64>, _) =
            (cases.map(|own| plan.seed.wrapping_add(own as u64)).collect(), Findings::default());
        seqsolve::ir::with_deep_stack(|| work(&seeds, &mut own))?;
        let mut all = all.lock().expect("no job panics");
        own.counts
            .into_iter()
            .for_each(|(what, count)| *all.counts.entry(what).or_default() += count);
        all.failures.extend(own.failures);
        Ok(())
    })?;
    Ok(all.into_inner().expect("no job panics"))
}

/// Runs the targets, or all, and prints what they find. Tells whether that is no fault.
pub fn run(targets: &[Target], plan: &Plan) -> Result<bool, Error> {
    let mut is_clean = true;
    for &target in if targets.is_empty() { &Target::ALL } else { targets } {
        is_clean &= report(target, findings(target, plan)?, plan)?;
    }
    Ok(is_clean)
}

/// As [`run`] on [`Target::Scripts`], for another build's `seqsolve` command.
pub fn run_scripts_on(program: &Path, plan: &Plan) -> Result<bool, Error> {
    let found = in_batches(plan, |seeds, own| scripts::scripts(seeds, Some(program), plan, own))?;
    report(Target::Scripts, found, plan)
}

fn report(
    target: Target,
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
