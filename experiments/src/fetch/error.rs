//! Why public files could not be fetched.

/// A fault of the list, of git or of a source.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum FetchError {
    /// A file could not be read or written.
    #[error(transparent)]
    Files(#[from] crate::Error),
    /// A line of this list is faulty, for this reason.
    #[error("{0}, line {1}: {2}")]
    List(String, usize, String),
    /// A name is no family or kind of the list.
    #[error("the list has no family or kind named {0:?}; --show prints them")]
    UnknownFamily(String),
    /// The base cannot be given to git.
    #[error("{0:?} is no URL or folder of repositories")]
    Base(String),
    /// git could not be started.
    #[error("git could not be run: {0}")]
    NoGit(std::io::Error),
    /// git failed on this repository and commit, and said this.
    #[error("cannot fetch {0}: {1}")]
    Git(String, String),
    /// This repository and commit do not have this file.
    #[error("{0} has no file {1:?}")]
    NoFile(String, String),
    /// A file of this repository and commit is not what its preparation needs.
    #[error("cannot prepare {1:?} of {0}: {2}")]
    Preparation(String, String, String),
    /// So many files are still missing, each for a reason that was reported.
    #[error("{0} of {1} files are missing; the same command tries them again")]
    Incomplete(usize, usize),
}
