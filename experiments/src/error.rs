//! Why an experiment could not run.

use std::io;
use std::path::{Path, PathBuf};

/// A failure of the experiment itself. A solver that fails is a result, not an error.
#[derive(Debug, thiserror::Error)]
pub enum Error {
    /// A file could not be read or written.
    #[error("{}: {}", .0.display(), .1)]
    Io(PathBuf, io::Error),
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
