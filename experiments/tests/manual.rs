//! The commands in the README and the manual.
#![cfg(unix)]

mod common;

use common::{binaries, shell};
use std::path::{Path, PathBuf};

fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().unwrap()
}

fn pages() -> Vec<PathBuf> {
    let folders = ["docs", "docs/elaborated"].map(|name| root().join(name).read_dir().unwrap());
    let manual = folders.into_iter().flatten().map(|entry| entry.unwrap().path());
    let others = ["README.md", "paper-artifacts/README.md"].map(|name| root().join(name));
    manual.filter(|path| path.extension().is_some_and(|text| text == "md")).chain(others).collect()
}

/// A folder that looks like a checkout after `cargo build --release`.
fn checkout() -> tempfile::TempDir {
    let folder = tempfile::tempdir().unwrap();
    std::fs::create_dir(folder.path().join("target")).unwrap();
    std::os::unix::fs::symlink(binaries(), folder.path().join("target/release")).unwrap();
    for name in ["examples", "problems", "campaigns"] {
        std::os::unix::fs::symlink(root().join(name), folder.path().join(name)).unwrap();
    }
    folder
}

fn is_tutorial(page: &Path) -> bool {
    page.file_name().unwrap().to_str().unwrap().starts_with("tutorial")
}

/// `--explain` prints this phrase only if it had the time to prove it.
fn without_timing(output: &str) -> String {
    output.replace(" (no model has fewer elements)", "")
}

/// Runs each `sh` block that is wanted. A `text` block right after one is how its output starts.
/// In a tutorial each has such a block, with all its output as a terminal would show it.
fn run_blocks(is_wanted: fn(&str) -> bool) -> usize {
    let mut count = 0;
    for page in pages() {
        let (text, folder) = (std::fs::read_to_string(&page).unwrap(), checkout());
        let script: String =
            text.split("```smt2\n").skip(1).map(|rest| rest.split("```").next().unwrap()).collect();
        std::fs::write(folder.path().join("sort.smt2"), script).unwrap();
        for (block, after) in
            text.split("```sh\n").skip(1).map(|rest| rest.split_once("```").unwrap())
        {
            let block = block.replace("cargo build --release -p seqsolve -p seqcheck &&\n", "");
            if is_wanted(&block) {
                let merge = if is_tutorial(&page) { "exec 2>&1\n" } else { "" };
                let (status, out) = shell(folder.path(), &format!("{merge}{block}"));
                let shown =
                    after.strip_prefix("\n\n```text\n").and_then(|rest| rest.split("```").next());
                let is_as_shown = if is_tutorial(&page) {
                    shown.map(without_timing) == Some(without_timing(&out))
                } else {
                    out.starts_with(shown.unwrap_or_default())
                };
                assert!(
                    status == i32::from(block.contains("# exits with 1")) && is_as_shown,
                    "{}: {block}{out}",
                    page.display()
                );
                count += 1;
            }
        }
    }
    count
}

/// Those of `cargo` are what runs this test, or else `tests/install.sh` runs them. The solver's
/// tests run those that need a verifier.
fn runs_here(block: &str) -> bool {
    let others =
        ["cargo ", "benchexec", "~/seqsolve", " FILE\n", "yosys", "why3.py", "tests/install.sh"];
    !others.iter().any(|text| block.contains(text))
}

#[test]
fn the_commands_run_and_print_what_is_shown() {
    assert!(run_blocks(runs_here) >= 15);
}

#[test]
fn no_command_of_a_tutorial_is_left_out() {
    let tutorials: Vec<PathBuf> = pages().into_iter().filter(|page| is_tutorial(page)).collect();
    assert!(tutorials.len() >= 3);
    for page in tutorials {
        let text = std::fs::read_to_string(&page).unwrap();
        assert!(text.contains("```sh\n"), "{}", page.display());
        for rest in text.split("```sh\n").skip(1) {
            let block = rest.split("```").next().unwrap();
            assert!(runs_here(block), "{}: {block}", page.display());
        }
    }
}

#[test]
#[ignore = "needs BenchExec"]
fn peers_benchexec_runs_the_benchmark_definition() {
    assert_eq!(run_blocks(|block| block.contains("benchexec")), 1);
}

#[test]
fn links_lead_somewhere() {
    for page in pages() {
        for rest in std::fs::read_to_string(&page).unwrap().split("](").skip(1) {
            let target = rest.split([')', '#']).next().unwrap();
            let is_there =
                target.starts_with("https://") || page.parent().unwrap().join(target).exists();
            assert!(is_there, "{}: {target}", page.display());
        }
    }
}
