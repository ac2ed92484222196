//! When to restart and when to forget clauses. Time is counted in conflicts.

const RESTART_UNIT: u64 = 100;
/// Tests forget early, so that small problems exercise it.
const FIRST_REDUCTION: u64 = if cfg!(test) { 10 } else { 2000 };
/// The intervals grow without bound, so the search ends.
const REDUCTION_GROWTH: u64 = FIRST_REDUCTION / 8;

pub(super) struct Schedule {
    /// Knuth's reluctant doubling: the second number runs through the Luby sequence.
    luby: (u64, u64),
    next_restart: u64,
    reduction_interval: u64,
    next_reduction: u64,
}

impl Default for Schedule {
    fn default() -> Self {
        Self {
            luby: (1, 1),
            next_restart: RESTART_UNIT,
            reduction_interval: FIRST_REDUCTION,
            next_reduction: FIRST_REDUCTION,
        }
    }
}

impl Schedule {
    /// Whether a restart is due. If so, plans the next.
    pub fn take_restart(&mut self, now: u64) -> bool {
        let is_due = now >= self.next_restart;
        if is_due {
            let (round, length) = self.luby;
            let ends_round = length == 1 << round.trailing_zeros();
            self.luby = if ends_round { (round + 1, 1) } else { (round, 2 * length) };
            self.next_restart = now + RESTART_UNIT * self.luby.1;
        }
        is_due
    }

    /// Whether it is time to forget clauses. If so, plans the next time.
    pub fn take_reduction(&mut self, now: u64) -> bool {
        let is_due = now >= self.next_reduction;
        if is_due {
            self.reduction_interval += REDUCTION_GROWTH;
            self.next_reduction = now + self.reduction_interval;
        }
        is_due
    }
}
