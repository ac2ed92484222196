//! Room for recursion, and the one bound on it.
//!
//! A pass over one term or sort is as deep as that, which is limited. Evaluation and the moves of
//! regexes call each other and themselves without such a limit, so they count their [`Nesting`].

use crate::EvalError;
use std::cell::Cell;

/// Holds the deepest term with the deepest recursion of calls under it.
const MAX_NESTING: u32 = 1 << 18;

/// How many counted calls are under way on one store, whichever evaluators made them.
#[derive(Default)]
pub(crate) struct Nesting {
    depth: u32,
    /// Stays set until the outermost call ends, so that no caller tries again another way.
    is_exceeded: bool,
}

impl Nesting {
    #[inline]
    pub fn check(&self) -> Result<(), EvalError> {
        if self.is_exceeded { Err(EvalError::TooDeep) } else { Ok(()) }
    }

    /// After success, [`Nesting::leave`] must follow.
    #[inline]
    pub fn enter(&mut self) -> Result<(), EvalError> {
        self.is_exceeded |= self.depth == MAX_NESTING;
        self.check().map(|()| self.depth += 1)
    }

    #[inline]
    pub fn leave(&mut self) {
        self.depth -= 1;
        self.is_exceeded &= self.depth > 0;
    }
}

/// Enough for the deepest evaluation, and a pass over the deepest term on top. Untouched pages cost no memory.
pub const STACK_BYTES: usize = 512 << 20;

thread_local!(static IS_DEEP: Cell<bool> = const { Cell::new(false) });

/// Runs `work` on a stack that holds the deepest term the reader accepts.
///
/// If the system refuses such a thread, `work` runs on the current one.
pub fn with_deep_stack<T: Send>(work: impl FnOnce() -> T + Send) -> T {
    if IS_DEEP.get() { work() } else { with_new_stack(work) }
}

/// As [`with_deep_stack`], always on a new stack, whose memory is given back afterwards.
pub fn with_new_stack<T: Send>(work: impl FnOnce() -> T + Send) -> T {
    let mut work = Some(work);
    let mut run = || work.take().expect("the work runs once")();
    let outcome = std::thread::scope(|scope| {
        let thread =
            std::thread::Builder::new().stack_size(STACK_BYTES).spawn_scoped(scope, || {
                IS_DEEP.set(true);
                run()
            });
        thread.ok().map(|thread| thread.join())
    });
    match outcome {
        Some(Ok(result)) => result,
        Some(Err(panic)) => std::panic::resume_unwind(panic),
        None => run(),
    }
}

/// For a caller that has switched to a stack of [`STACK_BYTES`] itself: `work` starts no thread for one.
#[cfg(feature = "extras")]
pub fn on_deep_stack<T>(work: impl FnOnce() -> T) -> T {
    struct Restore(bool);
    impl Drop for Restore {
        fn drop(&mut self) {
            IS_DEEP.set(self.0);
        }
    }
    let _restore = Restore(IS_DEEP.replace(true));
    work()
}
