//! Why an experiment could not run.

use std::io;
use std::path::{Path, PathBuf};

/// A failure of the experiment itself. A solver that fails is a result, not an error.
#[derive(Debug, thiserror::Error)]
pub enum Error {
    /// A file could not be read or written.
    #[error("{}: {}", .0.display(), .1)]
    Io(PathBuf, io::Error),
    /// A name is no solver that is built in.
    #[error(
        "there is no solver named {0:?}; give its command with --peer, or its flags with --ours"
    )]
    UnknownSolver(String),
    /// Two solvers have one name.
    #[error("two solvers are named {0:?}")]
    Twins(String),
    /// One of our commands is neither beside `seqbench` nor on the path.
    #[error("{0} was not found beside seqbench or on the path")]
    Missing(&'static str),
    /// There is no file, or no solver.
    #[error("there is nothing to run: no {0} was found")]
    Nothing(&'static str),
    /// Earlier results cannot be joined with these, for this reason.
    #[error("{}: {}; choose another folder with --out", .0.display(), .1)]
    Incompatible(PathBuf, String),
    /// The run was stopped from outside.
    #[error("interrupted; the same command resumes")]
    Interrupted,
    /// An argument is no comparison of polynomials.
    #[error("in {0:?}, {1}")]
    Polynomial(String, seqsolve_register::hilbert::PolynomialError),
}

impl Error {
    /// Turns the failure of an operation on this path into an error.
    pub fn at(path: impl AsRef<Path>) -> impl FnOnce(io::Error) -> Self {
        move |error| Self::Io(path.as_ref().into(), error)
    }
}
