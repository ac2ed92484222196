//! `seqbench paper`, and the generators behind it.

use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use seqbench::audit::{Verdict, audit};
use seqbench::families::{Language, Question, Style, cell, pipeline};
use seqsolve::{Answer, Options};
use std::path::Path;
use std::process::Command;

/// A finished run of `seqbench paper`.
struct Paper {
    folder: tempfile::TempDir,
    status: Option<i32>,
    warnings: String,
}

impl Paper {
    /// With `path`, that folder is the only place where peers are found.
    fn run(args: &[&str], path: Option<&Path>) -> Self {
        let folder = tempfile::tempdir().unwrap();
        let mut command = Command::new(env!("CARGO_BIN_EXE_seqbench"));
        command.envs(path.map(|path| ("PATH", path)));
        let output = command.arg("paper").args(args).current_dir(&folder).output().unwrap();
        let warnings = String::from_utf8(output.stderr).unwrap();
        assert!(
            String::from_utf8(output.stdout).unwrap().contains("another machine"),
            "{warnings}"
        );
        assert_eq!(folder.path().join("paper-artifacts").read_dir().unwrap().count(), 12);
        Self { folder, status: output.status.code(), warnings }
    }

    fn file(&self, name: &str) -> String {
        std::fs::read_to_string(self.folder.path().join("paper-artifacts").join(name)).unwrap()
    }

    /// The rows of the third table: kind, condition, then two cells each for us, z3 and cvc5.
    fn beyond(&self) -> Vec<Vec<String>> {
        self.rows("beyond.csv")
    }

    /// The rows of the fourth table: the program, then two cells each for us and z3.
    fn horn(&self) -> Vec<Vec<String>> {
        self.rows("horn.csv")
    }

    fn rows(&self, name: &str) -> Vec<Vec<String>> {
        let cells = |line: &str| line.split(',').map(String::from).collect();
        self.file(name).lines().skip(1).map(cells).collect()
    }
}

fn is_time(cell: &str) -> bool {
    cell.parse::<f64>().is_ok()
}

#[test]
fn all_cells_and_programs_are_verified_and_scale_to_nine() {
    let args = ["--sizes", "9", "--timeout", "600", "--no-peers", "--emit", "scripts"];
    let paper = Paper::run(&args, None);
    let (table, rows) = (paper.file("back-references.csv"), paper.beyond());
    assert_eq!(paper.status, Some(0), "{table}{}{rows:?}", paper.file("programs.csv"));
    assert_eq!(table.lines().count(), 1 + 36 + 9);
    assert_eq!(paper.file("programs.csv").matches("SeCo's").count(), 6);
    for kind in ["sorting", "loop step", "round trip"] {
        assert!(rows.iter().filter(|row| row[0] == kind).count() >= 2, "{kind}");
    }
    for row in &rows {
        assert!(is_time(&row[2]) && is_time(&row[3]) && row[4..] == ["not run"; 4], "{row:?}");
    }
    let programs = paper.horn();
    for (row, name) in programs.iter().zip(["Bakery", "Dijkstra", "QuickSort"]) {
        assert!(row[0].starts_with(name) && row[3..] == ["not run"; 2], "{row:?}");
        assert!(is_time(&row[1]) && is_time(&row[2]), "{row:?}");
    }
    let scripts = paper.folder.path().join("scripts").read_dir().unwrap().count();
    assert_eq!(scripts, 2 * (10 + 36 + 9 + rows.len() + 3));
}

#[test]
fn a_cell_that_times_out_says_so() {
    let paper = Paper::run(&["--sizes", "200", "--timeout", "0", "--no-peers"], None);
    let table = paper.file("back-references.csv");
    assert_eq!(paper.status, Some(1));
    assert!(table.trim_end().ends_with("timeout"), "{table}");
}

/// A folder with a command `z3` that runs this shell code on the file `$1`.
#[cfg(unix)]
fn mock_z3(code: &str) -> tempfile::TempDir {
    let folder = tempfile::tempdir().unwrap();
    let script = format!("#!/bin/sh\n[ \"$1\" = --version ] && echo mock 1 && exit\n{code}\n");
    // A child writes it: a file that this process holds open while it forks cannot be run.
    let mut command = Command::new("sh");
    command.args(["-c", "printf %s \"$0\" > z3 && chmod +x z3", &script]);
    assert!(command.current_dir(&folder).status().unwrap().success());
    folder
}

#[test]
#[cfg(unix)]
fn a_peer_that_disagrees_fails_the_run_and_a_missing_one_is_named() {
    let peers = mock_z3(
        r#"while read -r line; do case $line in
             *:status*|*define-*transducer*|*'(seq.update '*) echo '(error "unread")';;
           esac; done < "$1"; echo unsat"#,
    );
    let paper = Paper::run(&["--timeout", "600", "--peer-timeout", "600"], Some(peers.path()));
    assert_eq!(paper.status, Some(1));
    for row in paper.beyond() {
        assert!(row[2..5].iter().all(|cell| is_time(cell)), "{row:?}");
        assert_eq!(row[5..], ["FAILED (says unsat)", "not installed", "not installed"]);
    }
    assert!(paper.horn().iter().all(|row| row[3] == "FAILED (says unsat)" && is_time(&row[4])));
    assert!(paper.warnings.contains("cvc5 is not installed"), "{}", paper.warnings);
    assert!(paper.file("beyond.md").contains("z3 is \"mock 1\", and cvc5 is not installed"));
    assert!(paper.file("beyond.tex").contains("FAILED (says unsat) & not installed"));
}

#[test]
#[cfg(unix)]
fn a_peer_without_an_answer_fails_nothing() {
    let peers = mock_z3("echo unknown");
    let paper = Paper::run(&["--timeout", "600", "--peer-timeout", "600"], Some(peers.path()));
    assert_eq!(paper.status, Some(0));
    assert!(paper.beyond().iter().all(|row| row[4..6] == ["unknown"; 2]));
}

#[test]
#[cfg(unix)]
fn z3_gets_horn_clauses_in_the_form_that_it_reads() {
    let peers = mock_z3(
        r#"answer=unknown; while read -r line; do case $line in
             *HORN*) break;; '(check-sat-using horn)') answer=sat;;
           esac; done < "$1"; echo $answer"#,
    );
    let rows = Paper::run(&["--timeout", "0", "--peer-timeout", "600"], Some(peers.path())).horn();
    assert_eq!(rows.len(), 3);
    assert!(rows.iter().all(|row| row[3..] == ["unverified", "FAILED (says sat)"]), "{rows:?}");
}

#[test]
#[cfg(unix)]
fn a_peer_gets_no_time_for_an_answer_that_was_not_verified() {
    let peers = mock_z3("echo unsat");
    let rows =
        Paper::run(&["--timeout", "0", "--peer-timeout", "600"], Some(peers.path())).beyond();
    assert!(rows.iter().any(|row| row[2] == "timeout" && row[4] == "unverified"), "{rows:?}");
    assert!(rows.iter().all(|row| is_time(&row[2]) == is_time(&row[4])), "{rows:?}");
}

#[test]
#[ignore = "needs z3 and cvc5"]
fn peers_never_contradict_the_third_table() {
    let paper = Paper::run(&["--timeout", "600", "--peer-timeout", "1"], None);
    let rows = paper.beyond();
    assert_eq!(paper.status, Some(0), "{rows:?}");
    assert!(!paper.file("beyond.md").contains("not installed"));
    assert!(rows.iter().any(|row| row[4..].iter().any(|cell| is_time(cell))), "{rows:?}");
}

fn is_verified(script: &str, expected: &Answer) -> bool {
    matches!(audit(script, &Options::default(), expected).0, Verdict::Verified(_))
}

/// The README says so.
#[test]
fn two_of_secos_bakery_queries_are_vacuous() {
    let first = include_str!("../../problems/paper/seco-bakery-1.smt2");
    let any_step = first.replace("(assert (not (Natural next)))", "");
    assert!(any_step != first && is_verified(&any_step, &Answer::Unsat));
    let fourth = include_str!("../../problems/paper/seco-bakery-4.smt2").lines();
    let is_premise = |line: &str| line.starts_with("(assert") && !line.contains("TwoCritical");
    let any_bad_state: Vec<_> = fourth.filter(|line| !is_premise(line)).collect();
    assert!(is_verified(&any_bad_state.join("\n"), &Answer::Unsat));
}

fn is_all(text: &str, test: fn(&u8) -> bool) -> bool {
    !text.is_empty() && text.as_bytes().iter().all(test)
}

/// The code and the lot of a record such as `C:x7 L:4 D:tea`.
fn product<'a>(fields: &[&'a str], n: usize) -> Option<(&'a str, &'a str)> {
    let [code, lot, name] = fields else { return None };
    let (code, lot) = (code.strip_prefix("C:")?, lot.strip_prefix("L:")?);
    let is_named = is_all(name.strip_prefix("D:")?, u8::is_ascii_alphabetic);
    let has_lot = lot.len() == 1 && is_all(lot, u8::is_ascii_alphanumeric);
    (code.len() == n && has_lot && is_named).then_some((code, lot))
}

/// The twelve digits of an address.
fn address(text: &str) -> Option<String> {
    let groups: Vec<_> = text.split('.').collect();
    let is_group = |group: &&str| group.len() == 3 && is_all(group, u8::is_ascii_digit);
    (groups.len() == 4 && groups.iter().all(is_group)).then(|| groups.concat())
}

/// The two addresses of a packet.
fn packet(fields: &[&str]) -> Option<(String, String)> {
    let [source, target, filler, payload] = fields else { return None };
    let (mark, target) = target.split_at_checked(1)?;
    let is_filler = |text: &str| text.bytes().all(|c| c.is_ascii_alphanumeric() || c == b':');
    let payload = payload.strip_prefix("p:\\")?.strip_suffix('\\')?;
    let addresses = (address(source.strip_prefix("s:")?)?, address(target.strip_prefix("d:")?)?);
    (is_filler(mark) && is_filler(filler) && is_all(payload, u8::is_ascii_alphanumeric))
        .then_some(addresses)
}

/// Matches by splitting at spaces, with no automaton.
fn naive_match(language: Language, word: &str) -> bool {
    let fields: Vec<_> = word.split(' ').collect();
    let products = |n, shares_lot: bool| {
        let all: Option<Vec<_>> = fields.chunks(3).map(|texts| product(texts, n)).collect();
        all.is_some_and(|all| {
            all.len() >= 2
                && all.iter().all(|pair| pair.0 == all[0].0 && (!shares_lot || pair.1 == all[0].1))
        })
    };
    match language {
        Language::Code(n) => products(n, false),
        Language::CodeLot(n) => products(n, true),
        Language::Ip(n) => packet(&fields).is_some_and(|(from, to)| from[..n] == to[..n]),
    }
}

/// A word of the language, or one that is a few edits away.
fn near_word(language: Language, dice: &mut ChaCha8Rng) -> String {
    let (records, filler) = (dice.random_range(2..4), dice.random_range(0..3));
    let mut some = |letters: &[u8], count: usize| -> String {
        (0..count).map(|_| char::from(*letters.choose(dice).unwrap())).collect()
    };
    let mut word = match language {
        Language::Code(n) | Language::CodeLot(n) => {
            let code = some(b"a7:#", n);
            let record = |_| format!("C:{code} L:{} D:{}", some(b"0000z", 1), some(b"AZaz", 2));
            (0..records).map(record).collect::<Vec<_>>().join(" ")
        }
        Language::Ip(n) => {
            let shared = some(b"059", n - 1);
            let [from, to] = [(); 2].map(|()| {
                let digits = format!("{shared}{}{}", some(b"00009", 1), some(b"059", 12 - n));
                [0, 3, 6, 9].map(|at| &digits[at..at + 3]).join(".")
            });
            let (mark, filler, payload) = (some(b"a9:", 1), some(b"Z0:", filler), some(b"z0", 2));
            format!("s:{from} {mark}d:{to} {filler} p:\\{payload}\\")
        }
    };
    for _ in 0..dice.random_range(0..3) {
        // Among these are the neighbours of each range.
        let letter = char::from(*b" ./09:;@AZ[\\`az{'".choose(dice).unwrap()).to_string();
        let (at, removed, new) = match (dice.random_range(0..word.len()), dice.random_range(0..4)) {
            (at, 0) => (at, 1, ""),
            (at, 1) => (at, 0, letter.as_str()),
            (at, _) => (at, 1, letter.as_str()),
        };
        word.replace_range(at..at + removed, new);
    }
    word
}

fn assert_membership(language: Language, word: &str, is_member: bool) {
    let units: String = word.bytes().map(|code| format!(" (seq.unit {code})")).collect();
    let expected = if is_member { Answer::Sat } else { Answer::Unsat };
    for style in [Style::Parameters, Style::Registers] {
        let script = cell(language, language, Question::Emptiness, style).0;
        let script =
            script.replace("(check-sat)", &format!("(assert (= x (seq.++{units})))(check-sat)"));
        assert!(is_verified(&script, &expected), "{language} {style:?} {word:?} {expected}");
    }
}

#[test]
fn the_families_agree_with_a_naive_matcher() {
    use Language::{Code, CodeLot, Ip};
    let mut dice = ChaCha8Rng::seed_from_u64(0);
    for language in [Code(2), Code(6), CodeLot(2), CodeLot(4), Ip(2), Ip(4), Ip(9)] {
        let mut counts = [0; 2];
        for _ in 0..60 {
            let word = near_word(language, &mut dice);
            let is_member = naive_match(language, &word);
            assert_membership(language, &word, is_member);
            counts[usize::from(is_member)] += 1;
        }
        assert!(counts.iter().all(|&count| count >= 5), "{language}: {counts:?}");
    }
}

#[test]
fn a_packet_has_secos_separators_and_no_port() {
    for (word, is_member) in [
        (r"s:192.168.000.001 xd:192.168.000.002 ttl:9 p:\hi\", true),
        (r"s:192.168.000.001 :d:192.168.000.002  p:\hi\", true),
        (r"s:192.168.000.001 d:192.168.000.002  p:\hi\", false),
        (r"s:192.168.000.001 xd:192.168.000.002 p:\hi\", false),
        (r"s:192.168.000.001:80 xd:192.168.000.002:80  p:\hi\", false),
        (r"s:192.168.000.001 xd:192.168.000.002  p:'hi'", false),
    ] {
        assert_membership(Language::Ip(9), word, is_member);
    }
}

#[test]
fn a_long_pipeline_is_verified_and_an_unexpected_answer_is_not() {
    let (script, expected) = pipeline(120);
    assert!(matches!(audit(&script, &Options::default(), &expected).0, Verdict::Verified(_)));
    assert!(matches!(audit(&script, &Options::default(), &Answer::Sat).0, Verdict::Failed(_)));
}
