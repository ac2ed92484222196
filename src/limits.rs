//! Stops a query at its limit of time or memory.

use crate::{Options, Unknown};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{Receiver, RecvTimeoutError, channel};
use std::time::{Duration, Instant};

const MEMORY_POLL: Duration = Duration::from_millis(5);

/// Runs `work`, and raises the flag if it passes a limit. Also tells which one.
pub(crate) fn within_limits<T>(
    options: &Options,
    flag: &AtomicBool,
    work: impl FnOnce() -> T,
) -> (T, Option<Unknown>) {
    let own = options.timeout.and_then(|timeout| Instant::now().checked_add(timeout));
    let deadline = own.into_iter().chain(options.deadline).min();
    if deadline.is_none() && options.memory.is_none() {
        return (work(), None);
    }
    let outcome = std::thread::scope(|scope| {
        let (done, waiting) = channel::<()>();
        let watchdog = scope.spawn(move || {
            let passed = watch(&waiting, deadline, options.memory);
            flag.store(passed.is_some(), Ordering::Relaxed);
            passed
        });
        let result = work();
        drop(done);
        (result, watchdog.join().unwrap_or(None))
    });
    flag.store(false, Ordering::Relaxed);
    outcome
}

fn watch(
    done: &Receiver<()>,
    deadline: Option<Instant>,
    mebibytes: Option<u64>,
) -> Option<Unknown> {
    loop {
        let left = deadline.map(|deadline| deadline.saturating_duration_since(Instant::now()));
        if left.is_some_and(|left| left.is_zero()) {
            return Some(Unknown::Timeout);
        }
        let is_over = |limit| {
            memory_stats::memory_stats().is_some_and(|used| used.physical_mem as u64 >> 20 >= limit)
        };
        if mebibytes.is_some_and(is_over) {
            return Some(Unknown::Memory);
        }
        let pause = left.into_iter().chain(mebibytes.map(|_| MEMORY_POLL)).min();
        if done.recv_timeout(pause.unwrap_or(Duration::MAX)) != Err(RecvTimeoutError::Timeout) {
            return None;
        }
    }
}
