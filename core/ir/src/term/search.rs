//! What only a search asks of terms and their store.

use super::Node;
use crate::{Op, TermId, Terms};
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

impl TermId {
    /// How many terms the store had before this one.
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

impl Terms {
    /// The symbol that the term applies, unless that is an operator on collections.
    #[inline]
    pub fn applied(&self, term: TermId) -> Option<crate::SymbolId> {
        let Op::Apply(symbol) = self.op(term) else { return None };
        self.collection_op_of(symbol).is_none().then_some(symbol)
    }

    /// About how much memory the terms take.
    pub fn bytes(&self) -> usize {
        self.nodes.len() * size_of::<Node>() + self.argument_count * size_of::<TermId>()
    }

    /// Forgets the calls that were under way, after a panic has ended them.
    pub fn reset_nesting(&mut self) {
        self.nesting = Default::default();
    }

    /// A flag that makes long computations on this store stop, for as long as it is raised.
    pub fn interrupt_flag(&self) -> Arc<AtomicBool> {
        Arc::clone(&self.meter.interrupt)
    }

    /// The effort that has been spent on this store.
    pub fn meter(&self) -> &crate::Meter {
        &self.meter
    }
}

impl Terms {
    /// Runs work that is interrupted after so many ticks, and then gives nothing. So does work that
    /// passes an outer limit, which [`Terms::poll`] then tells.
    pub fn within<T>(&mut self, ticks: u64, work: impl FnOnce(&mut Self) -> T) -> Option<T> {
        let outer = self.meter.limit();
        let last = self.meter.ticks().saturating_add(ticks);
        self.meter.set_limit(Some(outer.map_or(last, |outer| outer.min(last))));
        let result = work(self);
        let was_stopped = self.meter.must_stop();
        self.meter.set_limit(outer);
        (!was_stopped).then_some(result)
    }
}

impl Op {
    /// Whether the operator can give a value of any sort, and so shows nothing of its shape.
    pub fn is_opaque(self) -> bool {
        use Op::{Apply, ArraySelect, Fold, FoldIndexed, Ite, Nth, Select, Witness};
        matches!(
            self,
            Apply(_) | Witness(_) | Ite | Nth | Select(..) | Fold | FoldIndexed | ArraySelect
        )
    }
}
