//! A test mode that finds loops which never poll. It is on with the feature `count-work`.
//!
//! Each access to a term and each operation on a number is work, and so is each product of two
//! machine words in a large number.

#[cfg(feature = "count-work")]
thread_local! {
    static SINCE_POLL: std::cell::Cell<u64> = const { std::cell::Cell::new(0) };
    static LIMIT: std::cell::Cell<u64> = const { std::cell::Cell::new(u64::MAX) };
}

/// From now on, this thread panics where it does more work than this between two polls.
#[cfg(feature = "count-work")]
pub fn limit_between_polls(limit: u64) {
    LIMIT.set(limit);
    polled();
}

#[inline]
pub(crate) fn add(_amount: u64) {
    #[cfg(feature = "count-work")]
    {
        SINCE_POLL.set(SINCE_POLL.get() + _amount);
        assert!(SINCE_POLL.get() <= LIMIT.get(), "too much work without a poll");
    }
}

/// To be called by whoever reads [`crate::Terms::interrupt_flag`] in place of polling.
#[inline]
pub fn polled() {
    #[cfg(feature = "count-work")]
    SINCE_POLL.set(0);
}
