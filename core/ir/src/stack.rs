//! Room for recursion over deep terms.

use std::cell::Cell;

/// Enough for every recursive pass at [`crate::MAX_DEPTH`]. Untouched pages cost no memory.
const STACK_BYTES: usize = 512 << 20;

thread_local!(static IS_DEEP: Cell<bool> = const { Cell::new(false) });

/// Runs `work` on a stack that holds the deepest term the reader accepts.
///
/// If the system refuses such a thread, `work` runs on the current one.
pub fn with_deep_stack<T: Send>(work: impl FnOnce() -> T + Send) -> T {
    if IS_DEEP.get() {
        return work();
    }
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
