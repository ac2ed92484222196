//! Hooks that do nothing. The feature `count-work` puts a test mode in their place, which finds
//! loops that never poll.

#[inline]
pub(crate) fn add(_amount: u64) {}

/// To be called by whoever reads [`crate::Terms::interrupt_flag`] in place of polling.
#[inline]
pub fn polled() {}
