//! What each package must carry, and what a checkout must not need.

use std::path::{Path, PathBuf};

/// All below the folder, without what tools leave there.
fn paths(folder: &Path) -> Vec<PathBuf> {
    let entries = folder.read_dir().unwrap().map(|entry| entry.unwrap());
    let is_kept = |name: &str| !name.starts_with('.') && !["target", "build"].contains(&name);
    let kept = entries.filter(|entry| is_kept(&entry.file_name().to_string_lossy()));
    kept.flat_map(|entry| match entry.file_type().unwrap().is_dir() {
        true => paths(&entry.path()),
        false => vec![entry.path()],
    })
    .collect()
}

fn sources() -> Vec<PathBuf> {
    let folders = ["backends", "certs", "core", "experiments", "problems", "python", "src"];
    folders.into_iter().flat_map(|name| paths(name.as_ref())).collect()
}

#[test]
fn every_package_carries_the_licences() {
    let mut manifests = sources();
    manifests.retain(|path| path.ends_with("Cargo.toml") || path.ends_with("pyproject.toml"));
    assert!(manifests.len() > 15);
    for manifest in manifests {
        for name in ["LICENSE-APACHE", "LICENSE-MIT"] {
            let copy = std::fs::read(manifest.with_file_name(name)).ok();
            assert_eq!(copy, Some(std::fs::read(name).unwrap()), "{}", manifest.display());
        }
    }
}

#[test]
fn no_source_is_a_symbolic_link() {
    assert_eq!(sources().into_iter().find(|path| path.is_symlink()), None);
}
