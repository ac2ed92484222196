//! Restarts the search with each way of picking steps in turn, on a budget that doubles.

use crate::nielsen::{self, Ends};
use crate::recompression::Samples;
use crate::solution::Solution;
use crate::types::Finite;
use crate::{graph, powers, shortcuts};
use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;
use seqcheck::rules::words::System;
use seqsolve_engine::{Context, Reason};
use seqsolve_ir::TermId;

const FIRST_BUDGET: u64 = 30_000;
/// The effort that all problems share before the other backends have worked, in first attempts.
const FREE_ATTEMPTS: u64 = 8;
/// What an entry in the tables of a finite problem costs.
const EFFORT_PER_ENTRY: u64 = 8;
/// This much effort here is worth one unit of the engine's work for other backends.
const EFFORT_PER_WORK: u64 = 3;

/// How word equations are searched.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Strategy {
    /// All of them in turn. It is complete.
    #[default]
    Mixed,
    /// The refuters and Nielsen's transformation. It is complete for quadratic systems.
    Nielsen,
    /// The refuters, and recompression until a system is quadratic. It is complete.
    Recompression,
    /// Recompression, with no refuter but a clash of end letters and an empty side.
    PureRecompression,
}

#[derive(Clone)]
pub(crate) enum Finding {
    Solved(Solution),
    /// The steps of a closed graph.
    Refuted(Vec<u32>),
}

#[derive(Clone, Copy)]
enum Tactic {
    Nielsen(Ends),
    Recompression { is_pure: bool },
}

impl Strategy {
    fn tactics(self) -> Vec<Tactic> {
        let nielsen =
            [Ends::Best, Ends::Fixed(0), Ends::Fixed(1), Ends::Random].map(Tactic::Nielsen);
        let recompression = Tactic::Recompression { is_pure: self == Self::PureRecompression };
        match self {
            Self::Mixed => [&nielsen[..], &[recompression]].concat(),
            Self::Nielsen => nielsen.into(),
            Self::Recompression | Self::PureRecompression => vec![recompression],
        }
    }
}

/// The effort that the searches of all problems have spent in vain.
#[derive(Default)]
pub(crate) struct Account {
    spent: u64,
    /// The work that they have added to the engine's.
    own_work: u64,
}

impl Account {
    fn is_overdrawn(&self, context: &Context) -> bool {
        self.spent
            > FREE_ATTEMPTS * FIRST_BUDGET + EFFORT_PER_WORK * (context.work() - self.own_work)
    }

    /// Builds a finite problem, which can cost more than its search.
    pub fn set_up(
        &mut self,
        context: &mut Context,
        literals: &[TermId],
        is_brief: bool,
    ) -> Result<Finite, Reason> {
        if self.is_overdrawn(context) && (is_brief || !context.is_last_call()) {
            return Err(put_off(context, is_brief));
        }
        let finite = Finite::new(context, literals);
        let size = |own: &Finite| {
            (own.numbers.len() + own.monoid.origins.len() * own.letters.len()) as u64
        };
        self.spent += finite.as_ref().map_or(FIRST_BUDGET, |own| EFFORT_PER_ENTRY * size(own));
        finite
    }
}

fn put_off(context: &mut Context, is_brief: bool) -> Reason {
    if !is_brief {
        context.request_last_call();
    }
    Reason::Incomplete("the graph of a word equation is still open".into())
}

/// How far the search of one problem has come.
#[derive(Default)]
pub(crate) struct Schedule {
    attempts: usize,
    spent: u64,
    /// The engine's work when the search began.
    start: u64,
    finding: Option<Finding>,
    samples: Samples,
}

impl Schedule {
    /// Searches for as long as is fair to the other backends. A brief search is one attempt.
    pub fn search(
        &mut self,
        context: &mut Context,
        account: &mut Account,
        finite: &Finite,
        strategy: Strategy,
        is_brief: bool,
    ) -> Result<Finding, Reason> {
        if self.attempts == 0 {
            self.start = context.work();
        }
        let tactics = strategy.tactics();
        let mut is_owed = context.is_last_call() && !is_brief;
        loop {
            if let Some(finding) = &self.finding {
                return Ok(finding.clone());
            }
            let share = if is_brief {
                0
            } else {
                2 * FIRST_BUDGET + EFFORT_PER_WORK * (context.work() - self.start)
            };
            let is_over = self.spent > share || self.attempts > 0 && account.is_overdrawn(context);
            if is_over && !std::mem::take(&mut is_owed) {
                return Err(put_off(context, is_brief));
            }
            let budget = FIRST_BUDGET << (self.attempts / tactics.len()).min(40);
            let work = context.work();
            self.finding =
                self.attempt(context, finite, tactics[self.attempts % tactics.len()], budget)?;
            if self.finding.is_none() && self.attempts == 0 && strategy == Strategy::Mixed {
                self.finding = powers::guess(context, &finite.root)?.map(Finding::Solved);
            }
            self.start += context.work() - work;
            account.own_work += context.work() - work;
            account.spent += if self.finding.is_none() { budget } else { 0 };
            (self.attempts, self.spent) = (self.attempts + 1, self.spent + budget);
        }
    }

    fn attempt(
        &mut self,
        context: &mut Context,
        finite: &Finite,
        tactic: Tactic,
        budget: u64,
    ) -> Result<Option<Finding>, Reason> {
        let mut dice = ChaCha8Rng::seed_from_u64(context.seed() ^ self.attempts as u64);
        let (monoid, samples) = (&finite.monoid, &mut self.samples);
        let mut choose = |context: &mut Context, system: &System, effort: &mut u64| {
            let is_pure = matches!(tactic, Tactic::Recompression { is_pure: true });
            if !is_pure && let Some(step) = shortcuts::shortcut(context.terms, monoid, system) {
                return Ok(step);
            }
            let ends = match tactic {
                Tactic::Nielsen(ends) => ends,
                _ if !is_pure && nielsen::is_quadratic(system) => Ends::Best,
                Tactic::Recompression { .. } => {
                    return samples.step(context, monoid, system, effort);
                }
            };
            Ok(nielsen::step(context.terms, monoid, system, ends, &mut dice, effort))
        };
        graph::search(context, finite, &mut choose, budget)
    }
}
