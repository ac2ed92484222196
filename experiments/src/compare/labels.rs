//! Expected answers that stand beside the files, in `expected.tsv`.

use crate::Error;
use std::collections::HashMap;
use std::io::ErrorKind;
use std::path::{Path, PathBuf};

pub(crate) const FILE: &str = "expected.tsv";

/// The label of a query to which `unknown` is a good answer.
pub(super) const ANY: &str = "any";

/// Whether this is a label for each query, with commas between them.
pub(crate) fn are_labels(text: &str) -> bool {
    text.split(',').all(|label| matches!(label, "sat" | "unsat" | "unknown" | "?" | ANY))
}

/// The tables that were read so far, by folder.
#[derive(Default)]
pub(super) struct Labels(HashMap<PathBuf, HashMap<PathBuf, String>>);

impl Labels {
    /// From the nearest table above the file that names it.
    pub fn of(&mut self, file: &Path) -> Result<Option<String>, Error> {
        let target = file.canonicalize().map_err(Error::at(file))?;
        for path in [file, &target] {
            for folder in path.ancestors().skip(1) {
                if !self.0.contains_key(folder) {
                    self.0.insert(folder.into(), read(&folder.join(FILE))?);
                }
                let labels = path.strip_prefix(folder).ok().and_then(|key| self.0[folder].get(key));
                match labels {
                    Some(labels) if are_labels(labels) => return Ok(Some(labels.clone())),
                    Some(labels) => {
                        let why = format!("{labels:?} is no list of sat, unsat, any and ?");
                        let error = std::io::Error::new(ErrorKind::InvalidData, why);
                        return Err(Error::Io(folder.join(FILE), error));
                    }
                    None => {}
                }
            }
        }
        Ok(None)
    }
}

fn read(path: &Path) -> Result<HashMap<PathBuf, String>, Error> {
    if !path.is_file() {
        return Ok(HashMap::new());
    }
    let bytes = std::fs::read(path).map_err(Error::at(path))?;
    let row = |line: &str| {
        let mut cells = line.split('\t');
        Some((cells.next()?.into(), cells.next()?.into()))
    };
    Ok(String::from_utf8_lossy(&bytes).lines().filter_map(row).collect())
}
