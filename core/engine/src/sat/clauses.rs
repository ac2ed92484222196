//! The clause database: two watched literals per clause, and the forgetting of learnt clauses.

use super::arena::{Arena, ClauseRef};
use super::literal::Lit;
use super::theory::StepId;
use super::trail::{Reason, Trail};
use std::mem::take;

/// Clauses with no more glue than this are never forgotten.
const CORE_GLUE: usize = 2;
/// Clauses with no more glue than this stay for as long as conflicts use them.
const USEFUL_GLUE: usize = 6;

/// How long a clause stays.
#[derive(Clone, Copy)]
pub(super) enum Tenure {
    Permanent,
    /// The glue (LBD) is how many levels the clause spanned when it came. Less is better.
    Forgettable {
        glue: usize,
    },
}

#[derive(Clone, Copy)]
struct Watch {
    clause: ClauseRef,
    /// Another literal of the clause. While it is true, the clause need not be read.
    blocker: Lit,
}

#[derive(Default)]
pub(super) struct Clauses {
    /// It also holds the theories' explanations, which are not watched.
    pub arena: Arena,
    /// By literal, the clauses that have it among their first two.
    watches: Vec<Vec<Watch>>,
    permanent: Vec<ClauseRef>,
    forgettable: Vec<(ClauseRef, usize)>,
}

impl Clauses {
    pub fn new_var(&mut self) {
        self.watches.extend([Vec::new(), Vec::new()]);
    }

    /// Adds a clause of two or more literals, and watches the first two.
    pub fn attach(&mut self, lits: &[Lit], step: StepId, tenure: Tenure) -> ClauseRef {
        let clause = self.arena.add(lits.iter().copied(), step);
        match tenure {
            Tenure::Forgettable { glue } if glue > CORE_GLUE => {
                self.forgettable.push((clause, glue));
            }
            _ => self.permanent.push(clause),
        }
        watch(&mut self.watches, &self.arena, clause);
        clause
    }

    /// Assigns what clauses force now that a literal is false. Stops at a false clause.
    pub fn propagate(&mut self, trail: &mut Trail, falsified: Lit) -> Option<ClauseRef> {
        let mut watches = take(&mut self.watches[falsified.index()]);
        let mut conflict = None;
        let (mut kept, mut next) = (0, 0);
        while let Some(&Watch { clause, mut blocker }) = watches.get(next) {
            next += 1;
            if !trail.is_true(blocker) {
                let (codes, resume) = self.arena.codes_mut(clause);
                if codes[0] == falsified.code() {
                    codes.swap(0, 1);
                }
                blocker = Lit::from_code(codes[0]);
                if !trail.is_true(blocker) {
                    // Starting at the front each time would be quadratic in a long clause (Gent).
                    let is_open = |&at: &usize| !trail.is_false(Lit::from_code(codes[at]));
                    let start = *resume as usize;
                    if let Some(at) = (start..codes.len()).chain(2..start).find(is_open) {
                        *resume = at as u32;
                        codes.swap(1, at);
                        let watched = Lit::from_code(codes[1]);
                        self.watches[watched.index()].push(Watch { clause, blocker });
                        continue;
                    }
                    if trail.is_false(blocker) {
                        conflict = Some(clause);
                    } else {
                        trail.assign(blocker, Reason::Clause(clause));
                    }
                }
            }
            watches[kept] = Watch { clause, blocker };
            kept += 1;
            if conflict.is_some() {
                break;
            }
        }
        watches.drain(kept..next);
        self.watches[falsified.index()] = watches;
        conflict
    }

    /// Drops the worse half of the forgettable clauses and all that hold at level 0, then
    /// compacts the arena. Propagation must be at rest.
    pub fn reduce(&mut self, trail: &mut Trail) {
        let old = take(&mut self.arena);
        let is_needed = |clause| !old.lits(clause).any(|lit| trail.always_holds(lit));
        self.permanent.retain(|&clause| is_needed(clause));
        self.forgettable.retain(|&(clause, _)| is_needed(clause));

        let is_useful = |clause, glue| glue <= USEFUL_GLUE && old.was_used(clause);
        self.forgettable.sort_by_key(|&(clause, glue)| {
            (!is_useful(clause, glue), glue, !old.was_used(clause), old.len(clause))
        });
        let useful = self.forgettable.partition_point(|&(clause, glue)| is_useful(clause, glue));
        self.forgettable.truncate(useful + (self.forgettable.len() - useful) / 2);

        self.watches.iter_mut().for_each(Vec::clear);
        let forgettable = self.forgettable.iter_mut().map(|(clause, _)| clause);
        for clause in self.permanent.iter_mut().chain(forgettable) {
            *clause = old.copy_to(*clause, &mut self.arena);
            watch(&mut self.watches, &self.arena, *clause);
        }
        // Each reason gets an unwatched copy, so it does not matter whether its clause stayed.
        for position in 0..trail.lits().len() {
            let lit = trail.lits()[position];
            if let Reason::Clause(clause) = trail.reason(lit) {
                trail.set_reason(lit, Reason::Clause(old.copy_to(clause, &mut self.arena)));
            }
        }
    }
}

fn watch(watches: &mut [Vec<Watch>], arena: &Arena, clause: ClauseRef) {
    let (first, second) = (arena.lit(clause, 0), arena.lit(clause, 1));
    watches[first.index()].push(Watch { clause, blocker: second });
    watches[second.index()].push(Watch { clause, blocker: first });
}
