//! The files of a comparison.

use super::horn::Horn;
use crate::text::{self, Expression};
use crate::{Error, PROBLEMS, files};
use std::path::{Path, PathBuf};

/// What only seqsolve reads.
const EXTENSIONS: [&str; 7] = [
    "define-automaton",
    "define-transducer",
    "define-register-automaton",
    "define-register-transducer",
    "seq.filter",
    "re.unmap",
    "re.unfilter",
];

/// A longer name that holds one of these words is the script's own.
pub(crate) fn has_extensions(script: &[u8]) -> bool {
    let is_extension = |name: &[u8]| EXTENSIONS.iter().any(|word| word.as_bytes() == name);
    text::expressions(script)
        .iter()
        .flat_map(Expression::tokens)
        .any(|token| is_extension(token.name()))
}

fn digest(start: u64, bytes: &[u8]) -> u64 {
    bytes.iter().fold(start, |state, &byte| (state ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3))
}

pub(crate) struct Input {
    pub name: String,
    pub path: PathBuf,
    /// Tells a file that has changed since an earlier run.
    pub digest: u64,
    pub queries: usize,
    /// What `:status` or a label says of each query. It only ever counts as one more opinion.
    pub expected: Vec<String>,
    /// Whether an answer is expected because of a label.
    pub is_labelled: bool,
    pub has_extensions: bool,
    pub horn: Option<Horn>,
}

impl Input {
    pub fn read(name: String, path: &Path) -> Result<Self, Error> {
        let script = std::fs::read(path).map_err(Error::at(path))?;
        let mut commands = text::expressions(&script);
        let exit = commands.iter().position(|command| command.head() == b"exit");
        commands.truncate(exit.unwrap_or(commands.len()));
        let (mut expected, mut status) = (Vec::new(), None);
        for command in &commands {
            match command.head() {
                b"set-info" => {
                    if let [_, key, value] = &command.items()[..]
                        && key.bytes() == b":status"
                    {
                        status = Some(String::from_utf8_lossy(value.name()).into());
                    }
                }
                b"check-sat" | b"check-sat-assuming" | b"check-sat-using" | b"query" => {
                    expected.push(status.take().unwrap_or("unknown".into()))
                }
                _ => {}
            }
        }
        Ok(Self {
            name,
            path: std::path::absolute(path).map_err(Error::at(path))?,
            digest: digest(0xcbf2_9ce4_8422_2325, &script),
            queries: expected.len().max(1),
            expected,
            is_labelled: false,
            has_extensions: has_extensions(&script),
            horn: Horn::of(&commands),
        })
    }

    /// Takes in a row of `expected.tsv`. Where that knows no answer, `:status` stands.
    pub(super) fn label(&mut self, labels: &str) {
        for (expected, label) in self.expected.iter_mut().zip(labels.split(',')) {
            if !matches!(label, "?" | "unknown") && expected != label {
                (*expected, self.is_labelled) = (label.into(), true);
            }
        }
        if self.is_labelled {
            self.digest = digest(self.digest, labels.as_bytes());
        }
    }
}

/// Links to folders are not followed, as they may form a cycle.
fn walk(folder: &Path, found: &mut Vec<PathBuf>) -> Result<(), Error> {
    for entry in folder.read_dir().map_err(Error::at(folder))? {
        let entry = entry.map_err(Error::at(folder))?;
        let path = entry.path();
        if entry.file_type().is_ok_and(|kind| kind.is_dir()) {
            walk(&path, found)?;
        } else if path.extension().is_some_and(|text| text.eq_ignore_ascii_case("smt2")) {
            found.push(path);
        }
    }
    Ok(())
}

/// The name and the path of each file, in order. With no paths, the project's problems are unpacked.
pub(super) fn list(paths: &[PathBuf], scratch: &Path) -> Result<Vec<(String, PathBuf)>, Error> {
    let mut found = Vec::new();
    for path in paths {
        if path.is_file() { found.push(path.clone()) } else { walk(path, &mut found)? }
    }
    found.sort();
    found.dedup();
    let mut all: Vec<_> = found.into_iter().map(|path| (files::path_text(&path), path)).collect();
    for (index, &(name, text)) in PROBLEMS.iter().enumerate().filter(|_| paths.is_empty()) {
        files::write(scratch, &format!("{index}.smt2"), text)?;
        all.push((name.into(), scratch.join(format!("{index}.smt2"))));
    }
    if all.is_empty() { Err(Error::Nothing(".smt2 file")) } else { Ok(all) }
}
