//! Gets some files of one commit, without its history or its other files.

use super::FetchError;
use super::list::Source;
use crate::Error;
use std::collections::HashMap;
use std::io::{Seek, Write};
use std::path::Path;
use std::process::Command;

/// Set inside a git hook, these would send objects to the user's own repository.
const REDIRECTIONS: [&str; 4] =
    ["GIT_COMMON_DIR", "GIT_OBJECT_DIRECTORY", "GIT_SHALLOW_FILE", "GIT_WORK_TREE"];
const FETCH: [&str; 5] = ["fetch", "--quiet", "--no-tags", "--filter=blob:none", "origin"];

/// A bare repository that is removed when this is dropped.
pub(super) struct Snapshot<'a> {
    source: &'a Source,
    folder: tempfile::TempDir,
    /// The object of each wanted path that is a plain file.
    objects: HashMap<String, String>,
}

impl<'a> Snapshot<'a> {
    /// Fetches the commit's trees, and then the files at these paths.
    pub fn fetch(
        base: &str,
        source: &'a Source,
        paths: &[&str],
        scratch: &Path,
    ) -> Result<Self, FetchError> {
        let folder = tempfile::Builder::new().prefix(".seqbench-git").tempdir_in(scratch);
        let mut snapshot =
            Self { source, folder: folder.map_err(Error::at(scratch))?, objects: HashMap::new() };
        let slash = if base.ends_with(['/', ':']) { "" } else { "/" };
        let url = format!("{base}{slash}{}", source.repository);
        snapshot.git(&["init", "--quiet", "--bare"], "")?;
        snapshot.git(&["remote", "add", "--", "origin", &url], "")?;
        snapshot.git(&[&FETCH[..], &["--depth=1", &source.commit]].concat(), "")?;
        let tree = snapshot.git(&["ls-tree", "-r", "-z", &source.commit], "")?;
        for entry in String::from_utf8_lossy(&tree).split('\0') {
            if let Some((facts, path)) = entry.split_once('\t')
                && let ["100644" | "100755", "blob", object] =
                    facts.split(' ').collect::<Vec<_>>()[..]
                && paths.contains(&path)
            {
                snapshot.objects.insert(path.into(), object.into());
            }
        }
        // Left to itself, git would ask the server once for each file.
        let wanted: String =
            snapshot.objects.values().map(|object| format!("{object}\n")).collect();
        if !wanted.is_empty() {
            let quietly = ["-c", "fetch.negotiationAlgorithm=noop"];
            snapshot.git(&[&quietly[..], &FETCH, &["--stdin"]].concat(), &wanted)?;
        }
        Ok(snapshot)
    }

    pub fn read(&self, path: &str) -> Result<Vec<u8>, FetchError> {
        let missing = || FetchError::NoFile(self.source.to_string(), path.into());
        self.git(&["cat-file", "blob", self.objects.get(path).ok_or_else(missing)?], "")
    }

    fn git(&self, arguments: &[&str], input: &str) -> Result<Vec<u8>, FetchError> {
        let folder = self.folder.path();
        let mut stdin = tempfile::tempfile_in(folder).map_err(Error::at(folder))?;
        stdin
            .write_all(input.as_bytes())
            .and_then(|()| stdin.rewind())
            .map_err(Error::at(folder))?;
        let mut command = Command::new("git");
        for name in REDIRECTIONS {
            command.env_remove(name);
        }
        // A server may answer a request for a missing repository by asking for a password.
        command.env("GIT_TERMINAL_PROMPT", "0").env("GIT_DIR", folder).stdin(stdin);
        command.args(["-c", "maintenance.auto=false", "-c", "gc.auto=0"]).args(arguments);
        let output = command.output().map_err(FetchError::NoGit)?;
        if output.status.success() {
            return Ok(output.stdout);
        }
        let said = String::from_utf8_lossy(&output.stderr);
        let reason =
            said.lines().find_map(|line| line.strip_prefix("fatal: ")).unwrap_or(said.trim());
        let reason = if reason.is_empty() {
            format!("git ended with {}", output.status)
        } else {
            reason.into()
        };
        Err(FetchError::Git(self.source.to_string(), reason))
    }
}
