//! Writes reports.

use crate::Error;
use std::io::Write;
use std::path::Path;

/// Writes a file into a folder, which is made if need be. The file appears whole or not at all.
pub fn write(folder: &Path, name: &str, text: &str) -> Result<(), Error> {
    write_bytes(folder, name, text.as_bytes())
}

pub(crate) fn write_bytes(folder: &Path, name: &str, bytes: &[u8]) -> Result<(), Error> {
    std::fs::create_dir_all(folder).map_err(Error::at(folder))?;
    seqsolve::write_whole(bytes, &folder.join(name)).map_err(Error::at(folder.join(name)))
}

/// Prints on standard output.
pub fn print(text: &str) -> Result<(), Error> {
    writeln!(std::io::stdout(), "{text}").map_err(Error::at("standard output"))
}

/// The processor, the number of cores and the system.
pub fn machine() -> String {
    let facts = std::fs::read_to_string("/proc/cpuinfo").unwrap_or_default();
    let model = facts.lines().find_map(|line| line.strip_prefix("model name")?.split_once(": "));
    let cores = cores();
    let (processor, system) = (std::env::consts::ARCH, std::env::consts::OS);
    format!("{}, {cores} cores, {system}", model.map_or(processor, |(_, name)| name))
}

/// Prints on standard error. If that is closed, nothing can be said.
pub fn warn(text: &str) {
    let _ = writeln!(std::io::stderr(), "{text}");
}

/// The path as text. Different paths give different texts, even if they are not UTF-8.
pub fn path_text(path: &Path) -> String {
    path.to_str().map_or_else(
        || path.as_os_str().as_encoded_bytes().escape_ascii().to_string(),
        String::from,
    )
}

/// How many threads can run at once.
pub fn cores() -> usize {
    std::thread::available_parallelism().map_or(1, usize::from)
}
