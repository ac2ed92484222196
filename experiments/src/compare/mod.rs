//! Runs solvers side by side on files, audits our answers, and reports.

mod attempts;
mod families;
mod horn;
pub(crate) mod inputs;
pub(crate) mod labels;
pub(crate) mod log;
mod page;
mod report;
mod second_opinion;
mod solvers;

pub use crate::process::Limits;
pub use solvers::Solver;
pub(crate) use solvers::ours;

use crate::{Error, files, jobs};
use inputs::Input;
use labels::Labels;
use log::{Entry, Log, Results, Setting};
use std::path::{Path, PathBuf};
use std::sync::Mutex;

/// What to run.
pub struct Plan {
    /// Files and folders. With none, the project's own problems.
    pub paths: Vec<PathBuf>,
    /// The first is compared with each of the others.
    pub solvers: Vec<Solver>,
    /// For each run.
    pub limits: Limits,
    /// How many runs go on at once.
    pub jobs: usize,
    /// How often a solved file is run.
    pub repeats: usize,
    /// Which part of the files, from 1, out of how many.
    pub shard: (usize, usize),
    /// The folder for the log and the report.
    pub out: PathBuf,
}

/// Runs what the folder's log lacks. Tells whether there was no disagreement and no fault of ours.
pub fn run(plan: Plan) -> Result<bool, Error> {
    run_pending(plan, false)
}

/// As [`run`]. Each of our models also goes to the peers in the file's own text, and none may be refuted.
pub fn run_with_second_opinion(plan: Plan) -> Result<bool, Error> {
    run_pending(plan, true)
}

fn run_pending(plan: Plan, wants_opinions: bool) -> Result<bool, Error> {
    let solvers = Solver::available(plan.solvers)?;
    if solvers.is_empty() {
        return Err(Error::Nothing("solver"));
    }
    let judges = if wants_opinions { second_opinion::judges(&solvers)? } else { Vec::new() };
    let is_judged = |solver: &Solver| wants_opinions && solver.is_ours;
    let (mut log, scratch) = (Log::open(&plan.out)?, plan.out.join(".seqbench-scratch"));
    log.append(Entry::Setting(Setting {
        limits: plan.limits,
        machine: files::machine(),
        solvers: solvers.clone(),
    }))?;
    let all = inputs::list(&plan.paths, &scratch)?
        .into_iter()
        .skip(plan.shard.0 - 1)
        .step_by(plan.shard.1);
    let mut all =
        all.map(|(name, path)| Input::read(name, &path)).collect::<Result<Vec<_>, _>>()?;
    let mut labels = Labels::default();
    for input in &mut all {
        if let Some(labels) = labels.of(&input.path)? {
            input.label(&labels);
        }
    }
    let mut pending: Vec<_> =
        all.iter().flat_map(|input| solvers.iter().map(move |solver| (input, solver))).collect();
    pending.retain(|(input, solver)| {
        let known = log.results.records.get(&input.name).and_then(|row| row.get(&solver.name));
        known.is_none_or(|record| {
            record.digest != input.digest || is_judged(solver) && record.opinions.is_none()
        })
    });
    files::warn(&format!("{} of {} runs are left", pending.len(), all.len() * solvers.len()));
    std::fs::create_dir_all(&scratch).map_err(Error::at(&scratch))?;
    let log = Mutex::new(log);
    let locked = || log.lock().expect("no job panics");
    let outcome = jobs::run(pending.len(), plan.jobs, |index, bar| {
        let (input, solver) = pending[index];
        bar.set_message(format!("{} on {}", solver.name, input.name).escape_debug().to_string());
        let mut record = solver.measure(input, &scratch, plan.limits, plan.repeats)?;
        if is_judged(solver) {
            record.opinions =
                Some(second_opinion::gather(solver, input, &record, &judges, plan.limits)?);
        }
        locked().append(Entry::Run(record))
    });
    std::fs::remove_dir_all(&scratch).map_err(Error::at(&scratch))?;
    outcome.and_then(|()| report::write(&locked().results, &plan.out))
}

/// Reports on the logs of several folders together, and runs nothing.
pub fn merge(folders: &[PathBuf], out: &Path) -> Result<bool, Error> {
    let mut results = Results::default();
    folders.iter().try_for_each(|folder| results.load(folder).map(drop))?;
    report::write(&results, out)
}
