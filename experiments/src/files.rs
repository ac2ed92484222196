//! Writes reports.

use crate::Error;
use std::io::Write;
use std::path::Path;

/// Writes a file into a folder, which is made if need be. The file appears whole or not at all.
pub fn write(folder: &Path, name: &str, text: &str) -> Result<(), Error> {
    let (path, create) = (folder.join(name), |name: &Path| std::fs::File::create_new(name));
    std::fs::create_dir_all(folder).map_err(Error::at(folder))?;
    let mut draft = tempfile::Builder::new().make_in(folder, create).map_err(Error::at(&path))?;
    draft.write_all(text.as_bytes()).map_err(Error::at(&path))?;
    draft.persist(&path).map(drop).map_err(|refusal| Error::Io(path, refusal.error))
}

/// Prints on standard output.
pub fn print(text: &str) -> Result<(), Error> {
    writeln!(std::io::stdout(), "{text}").map_err(Error::at("standard output"))
}

/// The processor, the number of cores and the system.
pub fn machine() -> String {
    let facts = std::fs::read_to_string("/proc/cpuinfo").unwrap_or_default();
    let model = facts.lines().find_map(|line| line.strip_prefix("model name")?.split_once(": "));
    let cores = std::thread::available_parallelism().map_or(1, usize::from);
    let (processor, system) = (std::env::consts::ARCH, std::env::consts::OS);
    format!("{}, {cores} cores, {system}", model.map_or(processor, |(_, name)| name))
}
