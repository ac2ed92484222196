//! The store's interrupt flag, for the parts that work without the store.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

#[derive(Clone, Default)]
pub(crate) struct Interrupt(pub Arc<AtomicBool>);

impl Interrupt {
    pub fn is_raised(&self) -> bool {
        seqsolve_ir::work::polled();
        self.0.load(Ordering::Relaxed)
    }
}
