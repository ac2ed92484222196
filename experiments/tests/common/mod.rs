//! Runs the three commands, as `cargo test --workspace` has built them.

use std::path::Path;
use std::process::Command;

pub fn binaries() -> &'static Path {
    Path::new(env!("CARGO_BIN_EXE_seqbench")).parent().unwrap()
}

/// The status of a shell command, and all that it prints. The three commands are on its path.
pub fn shell(folder: &Path, command: &str) -> (i32, String) {
    let path = format!("{}:{}", binaries().display(), std::env::var("PATH").unwrap());
    let output = Command::new("sh")
        .args(["-ec", command])
        .current_dir(folder)
        .env("PATH", path)
        .output()
        .unwrap();
    (
        output.status.code().unwrap(),
        String::from_utf8_lossy(&[output.stdout, output.stderr].concat()).into(),
    )
}
