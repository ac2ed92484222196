//! Why a term could not be built or evaluated.

use crate::TermId;

/// A term that cannot be built.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum SortError {
    /// The operator does not take arguments of these sorts.
    #[error("{operator} cannot be applied to ({arguments})")]
    Mismatch {
        /// The operator's name.
        operator: String,
        /// The arguments' sorts, as SMT-LIB.
        arguments: String,
    },
    /// A variable is used at another sort than its binder gives it.
    #[error("a bound variable has another sort than its binder says")]
    BoundVariable,
    /// The term is nested deeper than [`crate::MAX_DEPTH`], or its sort passes [`crate::MAX_SORT_SIZE`].
    #[error("the term is nested more than {} deep, or its sort is too large", crate::MAX_DEPTH)]
    TooDeep,
}

/// A value or a derivative that cannot be computed.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum EvalError {
    /// The store's interrupt flag was raised.
    #[error("interrupted")]
    Interrupted,
    /// The term's value depends on a model, and there is none.
    #[error("the value depends on a model")]
    NeedsModel(TermId),
    /// The term has no value of its own, such as a lambda or a witness.
    #[error("a term has no computable value")]
    NoValue(TermId),
    /// A quantifier or an equation between regexes, whose truth has not been established.
    #[error("a quantified statement has no evidence")]
    Undecided(TermId),
    /// This part of a regex is a constant or other term whose moves are not known.
    #[error("a regex has a part whose moves are not known")]
    NotRegular(TermId),
    /// Recursive calls, or the computation as a whole, are nested too deeply.
    #[error("a recursion is too deep")]
    TooDeep,
    /// The computation would have to spell out a very large value.
    #[error("a value is too large to expand")]
    TooLarge,
}
