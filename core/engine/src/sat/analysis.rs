//! Learns a clause from a conflict, with the hints that prove it.

use super::arena::{Arena, ClauseRef};
use super::literal::Lit;
use super::order::Order;
use super::theory::{StepId, Theory};
use super::trail::{Reason, Trail};

/// What the analysis of one conflict knows of a variable.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Mark {
    Unseen,
    /// It is in the clause being learnt.
    Kept,
    /// The kept literals force it.
    Redundant,
    /// The kept literals were not found to force it.
    Independent,
    /// The hints derive it.
    Hinted,
}

/// The outcome of the last analysis, and buffers for the next.
#[derive(Default)]
pub(super) struct Analysis {
    /// The learnt clause. The first literal is the only one of the conflict's level, and the
    /// second has the highest level of the rest.
    pub learnt: Vec<Lit>,
    /// Its proof by unit propagation.
    pub hints: Vec<StepId>,
    marks: Vec<Mark>,
    marked: Vec<Lit>,
    /// Literals whose reasons are being searched, each with the next position to look at.
    path: Vec<(Lit, usize)>,
    derived: Vec<Lit>,
}

impl Analysis {
    pub fn new_var(&mut self) {
        self.marks.push(Mark::Unseen);
    }

    /// Analyses a false clause that has a literal of the current level, which is not 0.
    pub fn run(
        &mut self,
        theory: &mut impl Theory,
        trail: &mut Trail,
        arena: &mut Arena,
        order: &mut Order,
        conflict: ClauseRef,
    ) {
        self.resolve_to_first_uip(theory, trail, arena, order, conflict);
        self.minimise(trail, arena);
        self.collect_hints(trail, arena, conflict);
        self.learnt.sort_by_key(|&lit| std::cmp::Reverse(trail.level_of(lit)));
        for lit in self.marked.drain(..) {
            self.marks[lit.var().index()] = Mark::Unseen;
        }
    }

    fn mark_of(&self, lit: Lit) -> Mark {
        self.marks[lit.var().index()]
    }

    fn mark(&mut self, lit: Lit, mark: Mark) {
        if std::mem::replace(&mut self.marks[lit.var().index()], mark) == Mark::Unseen {
            self.marked.push(lit);
        }
    }

    fn resolve_to_first_uip(
        &mut self,
        theory: &mut impl Theory,
        trail: &mut Trail,
        arena: &mut Arena,
        order: &mut Order,
        mut clause: ClauseRef,
    ) {
        self.learnt.clear();
        let mut unresolved = 0;
        let mut position = trail.lits().len();
        loop {
            arena.mark_used(clause);
            for lit in arena.lits(clause) {
                if self.mark_of(lit) == Mark::Unseen && trail.level_of(lit) > 0 {
                    self.mark(lit, Mark::Kept);
                    order.bump(lit.var());
                    if trail.level_of(lit) == trail.level() {
                        unresolved += 1;
                    } else {
                        self.learnt.push(lit);
                    }
                }
            }
            position = trail.lits()[..position]
                .iter()
                .rposition(|&lit| self.mark_of(lit) == Mark::Kept)
                .expect("the conflict has a literal of the current level");
            let pivot = trail.lits()[position];
            unresolved -= 1;
            if unresolved == 0 {
                return self.learnt.push(!pivot);
            }
            self.mark(pivot, Mark::Redundant);
            clause = reason_clause(theory, trail, arena, pivot);
        }
    }

    /// Drops the literals that the others force.
    fn minimise(&mut self, trail: &Trail, arena: &Arena) {
        let mut learnt = std::mem::take(&mut self.learnt);
        let levels = learnt.iter().fold(0, |levels, &lit| levels | level_bit(trail, lit));
        learnt.retain(|&lit| {
            trail.level_of(lit) == trail.level() || !self.is_redundant(trail, arena, lit, levels)
        });
        self.learnt = learnt;
    }

    /// Searches the reasons depth first. It asks no theory to explain, as that costs a proof step.
    fn is_redundant(&mut self, trail: &Trail, arena: &Arena, start: Lit, levels: u64) -> bool {
        self.path.push((start, 0));
        while let Some(&(lit, next)) = self.path.last() {
            let Reason::Clause(clause) = trail.reason(lit) else { break };
            self.path.pop();
            if next == arena.len(clause) {
                self.mark(lit, Mark::Redundant);
                continue;
            }
            self.path.push((lit, next + 1));
            let cause = arena.lit(clause, next);
            if cause.var() == lit.var() || trail.level_of(cause) == 0 {
                continue;
            }
            match self.mark_of(cause) {
                Mark::Kept | Mark::Redundant => {}
                Mark::Unseen if levels & level_bit(trail, cause) != 0 => self.path.push((cause, 0)),
                _ => break,
            }
        }
        while let Some((lit, _)) = self.path.pop() {
            if lit != start {
                self.mark(lit, Mark::Independent);
            }
        }
        self.mark_of(start) == Mark::Redundant
    }

    /// Lists the reasons between the learnt clause and the conflict, in the order of the trail.
    fn collect_hints(&mut self, trail: &Trail, arena: &Arena, conflict: ClauseRef) {
        self.derived.clear();
        self.derive_all(arena, conflict);
        let mut next = 0;
        while let Some(&lit) = self.derived.get(next) {
            next += 1;
            if let Reason::Clause(clause) = trail.reason(lit) {
                self.derive_all(arena, clause);
            }
        }
        self.derived.sort_unstable_by_key(|&lit| trail.position_of(lit));
        self.hints.clear();
        self.hints.extend(self.derived.iter().map(|&lit| match trail.reason(lit) {
            Reason::Fixed(step) => step,
            Reason::Clause(clause) => arena.step(clause),
            Reason::Decision | Reason::Theory(_) => unreachable!("such a literal is kept"),
        }));
        self.hints.push(arena.step(conflict));
    }

    fn derive_all(&mut self, arena: &Arena, clause: ClauseRef) {
        for lit in arena.lits(clause) {
            if !matches!(self.mark_of(lit), Mark::Kept | Mark::Hinted) {
                self.mark(lit, Mark::Hinted);
                self.derived.push(lit);
            }
        }
    }
}

/// One bit of a small hash set of levels.
fn level_bit(trail: &Trail, lit: Lit) -> u64 {
    1 << (trail.level_of(lit) % 64)
}

/// The clause that forced a true literal. A theory is asked for it at most once.
pub(super) fn reason_clause(
    theory: &mut impl Theory,
    trail: &mut Trail,
    arena: &mut Arena,
    lit: Lit,
) -> ClauseRef {
    match trail.reason(lit) {
        Reason::Clause(clause) => clause,
        Reason::Theory(token) => {
            let proved = theory.explain(lit, token);
            let came_before = |other: Lit| {
                trail.is_false(other) && trail.position_of(other) < trail.position_of(lit)
            };
            debug_assert!(proved.lits.iter().all(|&other| other == lit || came_before(other)));
            let clause = arena.add(proved.lits.into_iter(), proved.step);
            trail.set_reason(lit, Reason::Clause(clause));
            clause
        }
        Reason::Decision | Reason::Fixed(_) => unreachable!("no clause forced the literal"),
    }
}
