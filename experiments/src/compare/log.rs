//! The results of a comparison, in a file that only grows: one JSON value on each line.

use super::Solver;
use crate::Error;
use crate::opinion::Opinion;
use crate::process::Limits;
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;
use std::fs::File;
use std::io::Write;
use std::path::{Path, PathBuf};

const NAME: &str = "results.jsonl";

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Outcome {
    Solved,
    Unknown,
    Timeout,
    Memout,
    Error,
    Crash,
    Rejected,
    /// Not run, as the solver cannot do this kind of work.
    Unsupported,
}

impl std::fmt::Display for Outcome {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        out.write_str(&format!("{self:?}").to_lowercase())
    }
}

/// One solver on one file.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Record {
    pub file: String,
    pub digest: u64,
    pub expected: Vec<String>,
    /// Whether `expected` is from `expected.tsv`, and not from `:status` alone.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub is_labelled: bool,
    pub solver: String,
    /// Of several settings, the one whose run this is.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub setting: Option<String>,
    pub outcome: Outcome,
    pub answers: Vec<String>,
    pub seconds: f64,
    pub kibibytes: u64,
    pub certificate_bytes: Option<u64>,
    pub check_seconds: Option<f64>,
    /// If second opinions were asked for, that on each model, by the query's number from 0.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub opinions: Option<Vec<(usize, Opinion)>>,
}

/// Under what conditions the records after it were made.
#[derive(Clone, Serialize, Deserialize)]
pub(super) struct Setting {
    pub limits: Limits,
    pub machine: String,
    pub solvers: Vec<Solver>,
}

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(super) enum Entry {
    Setting(Setting),
    Run(Record),
}

/// What some logs say together.
#[derive(Default)]
pub(super) struct Results {
    pub limits: Option<Limits>,
    pub machines: Vec<String>,
    pub solvers: Vec<Solver>,
    /// By file, then by solver.
    pub records: BTreeMap<String, BTreeMap<String, Record>>,
}

impl Results {
    /// Takes in an entry, or says why it does not fit.
    fn add(&mut self, entry: Entry) -> Result<(), String> {
        match entry {
            Entry::Setting(Setting { limits, machine, solvers }) => {
                if *self.limits.get_or_insert(limits) != limits {
                    return Err("its results have other limits".into());
                }
                self.machines.extend((!self.machines.contains(&machine)).then_some(machine));
                for solver in solvers {
                    match self.solvers.iter().find(|other_solver| other_solver.name == solver.name)
                    {
                        Some(other_solver) if *other_solver != solver => {
                            return Err(format!(
                                "its {:?} is another command or version",
                                other_solver.name
                            ));
                        }
                        Some(_) => {}
                        None => self.solvers.push(solver),
                    }
                }
            }
            Entry::Run(record) => {
                let row = self.records.entry(record.file.clone()).or_default();
                row.retain(|_, other_record| other_record.digest == record.digest);
                row.insert(record.solver.clone(), record);
            }
        }
        Ok(())
    }

    /// Takes in a folder's log, less a last line that was cut short. Gives the bytes that count.
    pub fn load(&mut self, folder: &Path) -> Result<u64, Error> {
        let path = folder.join(NAME);
        let bytes = std::fs::read(&path).map_err(Error::at(&path))?;
        let whole = bytes.iter().rposition(|&byte| byte == b'\n').map_or(0, |end| end + 1);
        for (number, line) in (1..).zip(bytes[..whole].split_inclusive(|&byte| byte == b'\n')) {
            let entry =
                serde_json::from_slice(line).map_err(|_| format!("line {number} is no result"));
            entry
                .and_then(|entry| self.add(entry))
                .map_err(|why| Error::Incompatible(path.clone(), why))?;
        }
        Ok(whole as u64)
    }
}

/// A log that this process alone appends to.
pub(super) struct Log {
    file: File,
    path: PathBuf,
    pub results: Results,
}

impl Log {
    pub fn open(folder: &Path) -> Result<Self, Error> {
        let (path, mut results) = (folder.join(NAME), Results::default());
        std::fs::create_dir_all(folder).map_err(Error::at(folder))?;
        let file =
            File::options().create(true).append(true).open(&path).map_err(Error::at(&path))?;
        if let Err(std::fs::TryLockError::WouldBlock) = file.try_lock() {
            return Err(Error::Incompatible(path, "another run is writing to it".into()));
        }
        file.set_len(results.load(folder)?).map_err(Error::at(&path))?;
        Ok(Self { file, path, results })
    }

    pub fn append(&mut self, entry: Entry) -> Result<(), Error> {
        let line = serde_json::to_string(&entry).expect("plain data is JSON") + "\n";
        self.results.add(entry).map_err(|why| Error::Incompatible(self.path.clone(), why))?;
        self.file.write_all(line.as_bytes()).map_err(Error::at(&self.path))
    }
}
