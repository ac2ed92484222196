//! Why evidence is refused.

use seqsolve_ir::{EvalError, SortError};

/// A fault, and where in the evidence it is.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("step {step} ({rule}): {fault}")]
pub struct Rejection {
    /// The index of the step, table entry, definition, claim or assertion, from 0.
    pub step: usize,
    /// The step's rule, or else which of those other kinds it is.
    pub rule: String,
    /// What is wrong.
    pub fault: Fault,
}

/// What is wrong with a step. Names from the certificate are escaped, to keep to one line.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Fault {
    /// An index points outside its table, or forwards.
    #[error("there is no {0} {1} here")]
    NoSuch(&'static str, u32),
    /// A name is not in scope.
    #[error("{0:?} is not in scope")]
    UnknownName(String),
    /// A term is ill sorted.
    #[error("{}", .0.to_string().escape_debug())]
    Sort(#[from] SortError),
    /// An axiom does not take these terms.
    #[error("{}", .0.to_string().escape_debug())]
    Axiom(seqsolve_ir::smtlib::Problem),
    /// A value or a regex's moves cannot be computed.
    #[error(transparent)]
    Eval(#[from] EvalError),
    /// The step's arguments have the wrong shape.
    #[error("expected {0}")]
    Expected(&'static str),
    /// A hint neither propagates nor conflicts.
    #[error("the clause of step {0} is not unit")]
    NotUnit(u32),
    /// The reasoning ends without the contradiction that it needs.
    #[error("no contradiction follows")]
    NoContradiction,
    /// The variables of a Farkas sum do not cancel.
    #[error("a variable does not cancel")]
    Uncancelled,
    /// A pair of terms is not equal by congruence.
    #[error("pair {0} is not congruent")]
    NotCongruent(usize),
    /// A member of a closure holds the empty sequence.
    #[error("member {0} holds the empty sequence")]
    Accepting(usize),
    /// The last step is not the empty clause.
    #[error("the proof does not end in the empty clause")]
    Unfinished,
    /// An assertion, or a claim's body, is false.
    #[error("it is false in the model")]
    False,
    /// A claim's refutation is faulty.
    #[error("{0}")]
    Nested(Box<Rejection>),
}

impl Fault {
    pub(crate) fn at(self, step: usize, rule: impl Into<String>) -> Rejection {
        Rejection { step, rule: rule.into(), fault: self }
    }
}

pub(crate) fn require(holds: bool, expected: &'static str) -> Result<(), Fault> {
    if holds { Ok(()) } else { Err(Fault::Expected(expected)) }
}

pub(crate) fn entry<'a, T>(table: &'a [T], index: u32, kind: &'static str) -> Result<&'a T, Fault> {
    table.get(index as usize).ok_or(Fault::NoSuch(kind, index))
}
