//! The current assignment: what is true, in what order, and why.

use super::arena::ClauseRef;
use super::literal::{Lit, Var};
use super::theory::StepId;

/// Why a literal is true.
#[derive(Clone, Copy, Debug)]
pub(super) enum Reason {
    Decision,
    /// It is at level 0, and this step proves it alone.
    Fixed(StepId),
    Clause(ClauseRef),
    /// A theory implied it with this token, and has not yet been asked why.
    Theory(u32),
}

#[derive(Clone, Copy)]
struct Origin {
    level: u32,
    position: u32,
    reason: Reason,
}

#[derive(Default)]
pub(super) struct Trail {
    /// By literal, which spares propagation a test of the sign.
    values: Vec<Option<bool>>,
    origins: Vec<Origin>,
    lits: Vec<Lit>,
    level_starts: Vec<usize>,
}

impl Trail {
    pub fn new_var(&mut self) -> Var {
        assert!(self.origins.len() < 1 << 31, "a literal fits in 32 bits");
        let var = Var(self.origins.len() as u32);
        self.values.extend([None, None]);
        self.origins.push(Origin { level: 0, position: 0, reason: Reason::Decision });
        var
    }

    pub fn lits(&self) -> &[Lit] {
        &self.lits
    }

    pub fn value(&self, lit: Lit) -> Option<bool> {
        self.values[lit.index()]
    }

    pub fn is_true(&self, lit: Lit) -> bool {
        self.value(lit) == Some(true)
    }

    pub fn is_false(&self, lit: Lit) -> bool {
        self.value(lit) == Some(false)
    }

    /// Whether the literal is true at level 0.
    pub fn always_holds(&self, lit: Lit) -> bool {
        self.is_true(lit) && self.level_of(lit) == 0
    }

    pub fn level(&self) -> usize {
        self.level_starts.len()
    }

    /// The level of an assigned literal, of either sign.
    pub fn level_of(&self, lit: Lit) -> usize {
        self.origins[lit.var().index()].level as usize
    }

    pub fn position_of(&self, lit: Lit) -> u32 {
        self.origins[lit.var().index()].position
    }

    pub fn reason(&self, lit: Lit) -> Reason {
        self.origins[lit.var().index()].reason
    }

    pub fn set_reason(&mut self, lit: Lit, reason: Reason) {
        self.origins[lit.var().index()].reason = reason;
    }

    pub fn assign(&mut self, lit: Lit, reason: Reason) {
        debug_assert!(self.value(lit).is_none());
        self.values[lit.index()] = Some(true);
        self.values[(!lit).index()] = Some(false);
        self.origins[lit.var().index()] =
            Origin { level: self.level() as u32, position: self.lits.len() as u32, reason };
        self.lits.push(lit);
    }

    pub fn push_level(&mut self) {
        self.level_starts.push(self.lits.len());
    }

    /// Returns to a lower level, and reports each literal that is no longer true.
    pub fn backtrack(&mut self, level: usize, mut undone: impl FnMut(Lit)) {
        for lit in self.lits.drain(self.level_starts[level]..) {
            self.values[lit.index()] = None;
            self.values[(!lit).index()] = None;
            undone(lit);
        }
        self.level_starts.truncate(level);
    }
}
