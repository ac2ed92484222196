//! Gets public problems from their own repositories, and lays them out for `compare`.

mod error;
mod git;
mod list;
mod prepare;
mod tip;

pub use error::FetchError;

use crate::compare::labels;
use crate::table::Table;
use crate::{Error, files};
use git::Snapshot;
use list::{Family, File, Source};
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

const SHIPPED: &str = include_str!("../../public.tsv");

/// Some families of a list.
pub struct Selection(Vec<Family>);

impl Selection {
    /// From this list, or else the shipped one: the families and kinds of these names, or else all.
    pub fn read(list: Option<&Path>, names: &[String]) -> Result<Self, FetchError> {
        let mut families = match list {
            Some(path) => {
                let text = std::fs::read_to_string(path).map_err(Error::at(path))?;
                list::read(&files::path_text(path), &text)?
            }
            None => list::read("the shipped list", SHIPPED)?,
        };
        let is_unknown = |name: &&String| !families.iter().any(|family| family.is_named(name));
        if let Some(name) = names.iter().find(is_unknown) {
            return Err(FetchError::UnknownFamily(name.clone()));
        }
        families
            .retain(|family| names.is_empty() || names.iter().any(|name| family.is_named(name)));
        families.retain(|family| !family.files.is_empty());
        if families.is_empty() {
            Err(Error::Nothing("listed file").into())
        } else {
            Ok(Self(families))
        }
    }

    /// Each family with its size, licence and credit.
    pub fn table(&self) -> Table {
        let mut table = Table::new(&["family", "files", "licence", "what, and whose"]);
        table.rows.extend(self.0.iter().map(|family| {
            vec![
                family.folder(),
                family.files.len().to_string(),
                family.licence.clone(),
                family.credit.clone(),
            ]
        }));
        table
    }

    /// Gets the files that the folder lacks, from the repositories under a URL or a local folder.
    /// What fails is reported, and does not stop the rest.
    pub fn fetch(&self, base: &str, folder: &Path) -> Result<(), FetchError> {
        if base.is_empty() || base.starts_with('-') {
            return Err(FetchError::Base(base.into()));
        }
        let mut pending = BTreeMap::<&Source, Vec<(&File, PathBuf)>>::new();
        for family in &self.0 {
            let folder = folder.join(family.folder());
            describe(family, &folder)?;
            for file in family.files.iter().filter(|file| !folder.join(&file.name).is_file()) {
                pending.entry(&file.source).or_default().push((file, folder.clone()));
            }
        }
        let total: usize = self.0.iter().map(|family| family.files.len()).sum();
        let mut missing: usize = pending.values().map(Vec::len).sum();
        files::warn(&format!("{missing} of {total} files are left"));
        for (source, wanted) in pending {
            files::warn(&format!("fetching {} from {source}", wanted.len()));
            let paths: Vec<_> = wanted.iter().map(|(file, _)| file.path.as_str()).collect();
            let Some(snapshot) = reported(Snapshot::fetch(base, source, &paths, folder))? else {
                continue;
            };
            for (file, folder) in wanted {
                missing -= usize::from(reported(store(&snapshot, file, &folder))?.is_some());
            }
        }
        if missing > 0 {
            return Err(FetchError::Incomplete(missing, total));
        }
        Ok(files::print(&format!("{} has all {total} files.", folder.display()))?)
    }
}

/// Reports a fault of one source. A fault of this machine would recur, so it ends the run.
fn reported<T>(outcome: Result<T, FetchError>) -> Result<Option<T>, FetchError> {
    match outcome {
        Err(
            error @ (FetchError::Git(..) | FetchError::NoFile(..) | FetchError::Preparation(..)),
        ) => {
            files::warn(&format!("seqbench: {error}"));
            Ok(None)
        }
        _ => outcome.map(Some),
    }
}

fn store(snapshot: &Snapshot, file: &File, folder: &Path) -> Result<(), FetchError> {
    let script = file.preparation.apply(&snapshot.read(&file.path)?);
    let fault = |why| FetchError::Preparation(file.source.to_string(), file.path.clone(), why);
    Ok(files::write_bytes(folder, &file.name, &script.map_err(fault)?)?)
}

/// Writes the expected answers, and the credit with the origin of each file.
fn describe(family: &Family, folder: &Path) -> Result<(), Error> {
    let (mut expected, mut credit) =
        (String::new(), format!("{}\nLicence: {}\n\n", family.credit, family.licence));
    for File { name, expected: answers, source, path, preparation } in &family.files {
        expected += &format!("{name}\t{answers}\n");
        credit += &format!("{name} is {path} of {source}, {}.\n", preparation.change());
    }
    files::write(folder, labels::FILE, &expected)?;
    files::write(folder, "CREDIT.txt", &credit)
}
