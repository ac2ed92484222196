//! What one `check-sat` asks.

use crate::{DatatypeId, MachineId, SymbolId, TermId};

/// A conjunction of assertions, with the declarations in scope.
#[derive(Clone, Debug, Default)]
pub struct Query {
    /// Closed Boolean terms: the assertions in scope, oldest first, then the assumptions.
    pub assertions: Vec<TermId>,
    /// For each assertion its name, if it has one, and for each assumption its text.
    pub labels: Vec<Option<String>>,
    /// How many of the assertions are assumptions.
    pub assumptions: usize,
    /// The recursive functions, oldest first. They are among the symbols too.
    pub recursive: Vec<SymbolId>,
    /// The declared constants and functions, oldest first. Their names differ.
    pub symbols: Vec<SymbolId>,
    /// The declared datatypes. Their names differ.
    pub datatypes: Vec<DatatypeId>,
    /// The defined machines. Their names differ.
    pub machines: Vec<MachineId>,
}
