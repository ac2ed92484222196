//! The element theories and the proof log, as one [`Theory`] for the search.

use crate::arith::{Arithmetic, Conflict};
use crate::congruence::{Congruence, Explanation};
use crate::proof::{Entry, Log};
use crate::sat::{Consequences, Lit, Proved, StepId, Theory, Var};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

#[derive(Default)]
pub(crate) struct Theories {
    pub arithmetic: Arithmetic,
    pub congruence: Congruence,
    pub log: Log,
    pub interrupt: Arc<AtomicBool>,
    /// By variable: the value that a caller wants tried first, whatever the theories think.
    pub preferred: Vec<Option<bool>>,
}

pub(crate) fn is_raised(interrupt: &AtomicBool) -> bool {
    seqsolve_ir::work::polled();
    interrupt.load(Ordering::Relaxed)
}

impl Theories {
    pub fn farkas(&mut self, mut conflict: Conflict) -> Proved {
        conflict.iter_mut().for_each(|(lit, _)| *lit = !*lit);
        let lits = conflict.iter().map(|&(lit, _)| lit).collect();
        Proved { lits, step: self.log.add(Entry::Farkas(conflict)) }
    }

    fn by_congruence(&mut self, Explanation { facts, lits, pairs }: Explanation) -> Proved {
        Proved { lits, step: self.log.add(Entry::Congruence { facts, pairs }) }
    }
}

impl Theory for Theories {
    fn assign(&mut self, lit: Lit) {
        self.arithmetic.assign(lit);
        self.congruence.assign(lit);
    }

    fn push_level(&mut self) {
        self.arithmetic.push_level();
        self.congruence.push_level();
    }

    fn backtrack(&mut self, level: usize) {
        self.arithmetic.backtrack(level);
        self.congruence.backtrack(level);
    }

    fn check(&mut self, found: &mut Consequences) {
        let must_stop = || is_raised(&self.interrupt);
        if let Err(explanation) = self.congruence.check(&mut found.implied) {
            found.clauses.push(self.by_congruence(explanation));
        } else if let Err(conflict) = self.arithmetic.check(must_stop) {
            found.clauses.push(self.farkas(conflict));
        }
    }

    fn explain(&mut self, lit: Lit, token: u32) -> Proved {
        self.by_congruence(self.congruence.explain_implied(lit, token as usize))
    }

    fn phase(&self, var: Var) -> Option<bool> {
        self.preferred[var.index()].or_else(|| self.arithmetic.phase(var))
    }

    fn is_interrupted(&self) -> bool {
        is_raised(&self.interrupt)
    }

    fn log_resolvent(&mut self, lits: &[Lit], hints: &[StepId]) -> StepId {
        self.log.add(Entry::Resolve { lits: lits.into(), hints: hints.into() })
    }
}
