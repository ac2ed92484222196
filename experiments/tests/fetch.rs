//! `seqbench fetch`, on repositories that the tests make.
#![cfg(unix)]

mod common;
#[path = "fetch/preparations.rs"]
mod preparations;

use common::shell;

/// A folder whose `mirror` has the repository `our/tests`.
struct Mirror {
    folder: tempfile::TempDir,
    commit: String,
}

impl Mirror {
    fn new(files: &[(&str, &str)]) -> Self {
        let folder = tempfile::tempdir().unwrap();
        let repository = folder.path().join("mirror/our/tests");
        std::fs::create_dir_all(&repository).unwrap();
        for (name, text) in files {
            std::fs::write(repository.join(name), text).unwrap();
        }
        // The listed commit is not the last.
        let commands = "unset GIT_DIR GIT_INDEX_FILE GIT_WORK_TREE
            export GIT_CONFIG_GLOBAL=/dev/null; git init -q 2> /dev/null
            git config user.name t; git config user.email t@example.org
            git add .; git commit -qm first; git rev-parse HEAD; git rm -qr .; git commit -qm second";
        let (status, commit) = shell(&repository, commands);
        assert_eq!(status, 0, "{commit}");
        Self { folder, commit: commit.trim().into() }
    }

    /// In the list, a space stands for a tab, and `HEAD` for the commit.
    fn fetch(&self, list: &str, flags: &str) -> (i32, String) {
        let list = list.replace(' ', "\t").replace("HEAD", &self.commit);
        std::fs::write(self.folder.path().join("list"), list).unwrap();
        self.shell(&format!("seqbench fetch out --base mirror --list list {flags}"))
    }

    fn shell(&self, command: &str) -> (i32, String) {
        shell(self.folder.path(), command)
    }

    fn scripts(&self) -> String {
        self.shell("find out -name '*.smt2' -o -name '.*' | sort").1
    }
}

const FILES: [(&str, &str); 2] = [("yes", "(check-sat)"), ("-no", "(assert false)(check-sat)")];
const LIST: &str = "family one/a MIT Ann\nsource our/tests HEAD published\nfile x.smt2 sat yes
family two/b MIT Bob\nsource our/tests HEAD logic\nfile y.smt2 unsat -no\n";

#[test]
fn fetched_files_are_ready_to_compare() {
    for has_filters in [false, true] {
        let mirror = Mirror::new(&FILES);
        mirror
            .shell(&format!("git -C mirror/our/tests config uploadpack.allowFilter {has_filters}"));
        let (status, out) = mirror.fetch(LIST, "--families b");
        assert!(status == 0 && mirror.scripts() == "out/two/b/y.smt2\n", "{out}");
        let (status, out) = mirror.fetch(LIST, "");
        assert!(status == 0 && out.contains("1 of 2 files are left"), "{out}");
        assert!(
            mirror
                .shell("rm -rf mirror; cat out/one/a/CREDIT.txt")
                .1
                .starts_with("Ann\nLicence: MIT")
        );
        let compare = "seqbench compare out --solvers seqsolve";
        assert_eq!((mirror.fetch(LIST, "").0, mirror.shell(compare).0), (0, 0));
        mirror.fetch(&LIST.replace("unsat", "sat"), "");
        assert!(mirror.shell(compare).1.contains("sat by expected.tsv; unsat by seqsolve"));
    }
}

#[test]
fn what_is_missing_is_named_and_the_rest_is_fetched() {
    let (mirror, absent) = (Mirror::new(&FILES), "1".repeat(40));
    let list = format!(
        "family one/a MIT Ann\nsource a/gone HEAD published\nfile a.smt2 ? yes
source our/tests {absent} published\nfile b.smt2 ? yes
source our/tests HEAD tip\nfile c.smt2 ? yes
source our/tests HEAD published\nfile d.smt2 ? lost\nfile e.smt2 ? yes"
    );
    let (status, out) = mirror.fetch(&list, "");
    for text in [
        "cannot fetch a/gone at",
        &format!("cannot fetch our/tests at {absent}"),
        "cannot prepare \"yes\" of our/tests",
        "has no file \"lost\"",
        "4 of 5 files are missing",
    ] {
        assert!(status == 2 && out.contains(text), "{text}: {out}");
    }
    assert_eq!(mirror.scripts(), "out/one/a/e.smt2\n");
    let (status, out) = mirror
        .shell("ours=$(command -v seqbench); PATH=none $ours fetch out --base mirror --list list");
    assert!(status == 2 && out.contains("git could not be run"), "{out}");
}

#[test]
fn a_faulty_list_writes_nothing() {
    let mirror = Mirror::new(&FILES);
    for (sound, faulty, line) in [
        ("one/a", "../a", 1),
        ("one/a", "/a", 1),
        ("our/tests", "--help/x", 2),
        ("our/tests", "our/..", 2),
        ("HEAD", "--all", 2),
        ("published", "other", 2),
        ("x.smt2", "../x.smt2", 3),
        ("x.smt2", "expected.tsv", 3),
        ("sat yes", "maybe yes", 3),
        ("sat yes", "sat ../yes", 3),
        ("sat yes", "sat", 3),
        ("two/b", "one/a", 4),
        ("source our/tests HEAD logic", "#", 6),
    ] {
        let (status, out) = mirror.fetch(&LIST.replace(sound, faulty), "");
        assert!(status == 2 && out.contains(&format!("list, line {line}: ")), "{faulty}: {out}");
    }
    assert!(mirror.fetch(LIST, "--families c").1.contains("no family or kind named \"c\""));
    assert!(
        mirror.shell("seqbench fetch out --base=-x --list list").1.contains("\"-x\" is no URL")
    );
    assert!(!mirror.folder.path().join("out").exists());
}

#[test]
fn the_shipped_list_has_four_kinds() {
    let (status, out) = shell(&std::env::temp_dir(), "seqbench fetch --show");
    let mut kinds: Vec<_> =
        out.lines().skip(1).filter_map(|line| Some(line.split_once('/')?.0)).collect();
    kinds.dedup();
    assert!(status == 0 && kinds == ["strings", "programs", "horn", "verifiers"], "{out}");
}
