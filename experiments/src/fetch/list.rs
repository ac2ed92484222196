//! Reads a list of public files. All that reaches a path or git is checked here.

use super::FetchError;
use super::prepare::Preparation;
use crate::compare::labels::are_labels;
use std::collections::HashSet;

pub(super) struct Family {
    pub kind: String,
    pub name: String,
    pub licence: String,
    pub credit: String,
    pub files: Vec<File>,
}

pub(super) struct File {
    pub name: String,
    pub expected: String,
    pub source: Source,
    /// Within the repository.
    pub path: String,
    pub preparation: Preparation,
}

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Source {
    pub repository: String,
    pub commit: String,
}

impl std::fmt::Display for Source {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(out, "{} at {}", self.repository, self.commit)
    }
}

impl Family {
    pub fn folder(&self) -> String {
        format!("{}/{}", self.kind, self.name)
    }

    pub fn is_named(&self, name: &str) -> bool {
        name == self.kind || name == self.name || name == self.folder()
    }
}

/// Whether it names an entry of a folder, and nothing else, on every system.
fn is_entry(name: &str) -> bool {
    !matches!(name, "" | "." | "..")
        && !name.contains(|c: char| c.is_control() || "/\\:".contains(c))
}

/// `a/b`, where neither part can be taken for an option or leave a folder.
fn two_names(text: &str) -> Option<(&str, &str)> {
    let is_plain = |name: &str| {
        is_entry(name)
            && !name.starts_with('-')
            && name.chars().all(|c| c.is_ascii_alphanumeric() || "._-".contains(c))
    };
    text.split_once('/').filter(|(first, second)| is_plain(first) && is_plain(second))
}

fn require(holds: bool, text: &str, what: &str) -> Result<(), String> {
    if holds { Ok(()) } else { Err(format!("{text:?} is no {what}")) }
}

#[derive(Default)]
struct Reader {
    families: Vec<Family>,
    source: Option<(Source, Preparation)>,
    /// The folders and files so far, in lower case, as some systems do not tell cases apart.
    taken: HashSet<String>,
}

impl Reader {
    fn take(&mut self, path: String) -> Result<(), String> {
        if self.taken.insert(path.to_lowercase()) {
            Ok(())
        } else {
            Err(format!("{path:?} is listed twice"))
        }
    }

    fn row(&mut self, line: &str) -> Result<(), String> {
        match line.split('\t').collect::<Vec<_>>()[..] {
            ["family", folder, licence, credit] => {
                let (kind, name) =
                    two_names(folder).ok_or(format!("{folder:?} is no KIND/FAMILY"))?;
                self.take(folder.into())?;
                let [kind, name, licence, credit] = [kind, name, licence, credit].map(String::from);
                self.families.push(Family { kind, name, licence, credit, files: Vec::new() });
                self.source = None;
            }
            ["source", repository, commit, preparation] => {
                require(two_names(repository).is_some(), repository, "OWNER/REPOSITORY")?;
                let is_hash = commit.len() == 40 && commit.chars().all(|c| c.is_ascii_hexdigit());
                require(is_hash, commit, "commit of 40 hexadecimal digits")?;
                let source = Source { repository: repository.into(), commit: commit.into() };
                self.source = Some((source, Preparation::named(preparation)?));
            }
            ["file", name, expected, path] => {
                let is_script =
                    std::path::Path::new(name).extension().is_some_and(|end| end == "smt2");
                require(is_entry(name) && is_script, name, "plain name that ends in .smt2")?;
                require(are_labels(expected), expected, "list of sat, unsat, any and ?")?;
                let is_inside = path.split('/').all(|part| !matches!(part, "" | "." | ".."));
                require(is_inside, path, "path within a repository")?;
                let (Some(family), Some((source, preparation))) =
                    (self.families.last_mut(), self.source.clone())
                else {
                    return Err("a file needs a family and a source above it".into());
                };
                let place = format!("{}/{name}", family.folder());
                let [name, expected, path] = [name, expected, path].map(String::from);
                family.files.push(File { name, expected, source, path, preparation });
                self.take(place)?;
            }
            _ => {
                return Err(
                    "expected family, source or file, and three more cells after tabs".into()
                );
            }
        }
        Ok(())
    }
}

/// The families of a list. Errors call it by this name.
pub(super) fn read(name: &str, text: &str) -> Result<Vec<Family>, FetchError> {
    let mut reader = Reader::default();
    for (number, line) in (1..).zip(text.lines()) {
        if !line.trim().is_empty() && !line.starts_with('#') {
            reader.row(line).map_err(|why| FetchError::List(name.into(), number, why))?;
        }
    }
    Ok(reader.families)
}
