//! The language that seqsolve and seqcheck share: sorts, hash-consed terms, machines, the
//! SMT-LIB reader and printer, and the evaluator. The checker trusts all that is compiled
//! without the feature `extras`.
//!
//! Everything lives in one [`Terms`] store and is named by a small index. Values are terms too.

mod binder;
mod build;
mod charset;
mod collection;
mod datatype;
mod error;
mod eval;
mod fingerprint;
mod intern;
mod machine;
mod meter;
mod model;
mod op;
mod query;
#[cfg(feature = "extras")]
mod ranking;
mod rational;
mod regex;
pub mod smtlib;
mod sort;
mod stack;
mod term;
mod typing;
#[cfg_attr(feature = "count-work", path = "work/counting.rs")]
pub mod work;

pub use charset::{CharSet, CharSetId, MAX_CHAR};
pub use collection::{Collection, CollectionOp};
pub use datatype::{Constructor, Datatype, DatatypeId};
pub use error::{EvalError, SortError};
pub use eval::Evaluator;
pub use machine::{Machine, MachineId, Transition};
pub use meter::{Meter, Watch};
pub use model::Model;
pub use op::Op;
pub use query::Query;
#[cfg(feature = "extras")]
pub use ranking::Rank;
pub use rational::Rational;
pub use regex::Move;
pub use sort::{MAX_SORT_SIZE, MAX_WIDTH, Sort, SortId};
#[cfg(feature = "extras")]
pub use stack::on_deep_stack;
pub use stack::{STACK_BYTES, with_deep_stack, with_new_stack};
pub use term::{Args, MAX_DEPTH, NumberId, Recursion, Symbol, SymbolId, TermId, Terms};

/// The hash map used throughout. It has no random seed, so runs repeat exactly.
pub type Map<K, V> = rustc_hash::FxHashMap<K, V>;
/// The hash set that goes with [`Map`].
pub type Set<K> = rustc_hash::FxHashSet<K>;
