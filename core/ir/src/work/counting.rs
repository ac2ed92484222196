//! A test mode that finds loops which never poll. It is on with the feature `count-work`.
//!
//! Each access to a term and each operation on a number is work, and so is each product of two
//! machine words in a large number.

use std::cell::Cell;

thread_local! {
    static SINCE_POLL: Cell<u64> = const { Cell::new(0) };
    static LIMIT: Cell<u64> = const { Cell::new(u64::MAX) };
}

/// From now on, this thread panics where it does more work than this between two polls.
pub fn limit_between_polls(limit: u64) {
    LIMIT.set(limit);
    polled();
}

#[inline]
pub(crate) fn add(amount: u64) {
    SINCE_POLL.set(SINCE_POLL.get() + amount);
    assert!(SINCE_POLL.get() <= LIMIT.get(), "too much work without a poll");
}

/// To be called by whoever reads [`crate::Terms::interrupt_flag`] in place of polling.
#[inline]
pub fn polled() {
    SINCE_POLL.set(0);
}
