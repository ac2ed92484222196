//! Files as people save them, mistakes as they make them, and the limits on size.

use crate::command_line::{on_file, piped};

const CLEAN: &str = "; Rümmer\n(set-info :source |Rümmer\n|)\n(declare-const x String)\n(assert (= x \"a\nb\"))\n(assert (= (str.len x) 3))\n(check-sat)\n(get-value (x))\n";

#[test]
fn every_way_to_save_a_file_gives_the_clean_result() {
    let wide = |text: &str, unit: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(unit).collect();
    let latin = |text: &str| text.chars().map(|c| c as u8).collect();
    let (marked, spaced) = (format!("\u{feff}{CLEAN}"), CLEAN.replace(' ', "\u{a0}"));
    let variants: [Vec<u8>; 12] = [
        CLEAN.into(),
        marked.clone().into(),
        wide(&marked, u16::to_le_bytes),
        wide(&marked, u16::to_be_bytes),
        wide(CLEAN, u16::to_le_bytes),
        CLEAN.replace('\n', "\r\n").into(),
        latin(CLEAN),
        latin(&spaced),
        spaced.clone().into(),
        CLEAN.trim_end().into(),
        CLEAN.replace(' ', "\u{202f}\u{200b}").into(),
        format!("{CLEAN}\x1a").into(),
    ];
    let folder = tempfile::tempdir().unwrap();
    for (index, bytes) in variants.iter().enumerate() {
        let path = folder.path().join(format!("a 'b' \"é\" $(c) <{index}>\n.cert"));
        let run = on_file(&["--cert", path.to_str().unwrap()], bytes);
        assert_eq!((run.status, &*run.out), (0, "sat\n((x \"a\\u{a}b\"))\n"), "variant {index}");
        let certificate = seqcheck::decode(&std::fs::read(&path).unwrap()).unwrap();
        assert!(seqcheck::check_script(bytes, &certificate).is_verified());
        std::fs::write(&path, bytes).unwrap();
        assert_eq!(piped(&[path.to_str().unwrap()], "").out, run.out);
    }
}

#[test]
fn a_doubtful_meaning_has_its_cause_named() {
    for (script, cause) in [
        (
            &b"(assert (= \"\xe9\" \"e\"))"[..],
            "column 12: unexpected bytes that are not UTF-8 in a string, perhaps Latin-1",
        ),
        ("(assert (= “a” \"a\"))".as_bytes(), "column 12: unexpected typographic quote"),
        (b"(assert (= \x93a\x94 \"a\"))", "typographic quote"),
        ("(assert (< (− 1) 0))".as_bytes(), "typographic dash"),
        (b"\xff\xfe(\0\0\xd8", "it starts as UTF-16, but is not"),
        (b"\xff\xfe\0\0(\0\0\0", "UTF-32"),
        (b"\x1b[1m(check-sat)", "escape code"),
    ] {
        let run = on_file(&[], script);
        assert!(
            run.status != 0 && (run.out.clone() + &run.err).contains(cause),
            "{}{}",
            run.out,
            run.err
        );
    }
}

#[test]
fn a_misspelt_name_gets_a_suggestion() {
    for (command, meant) in [
        ("(assert (= 1 (seq.lenght items)))", "seq.len"),
        ("(assert (seq.contians items items))", "seq.contains"),
        ("(assert (= items (seq.concat items items)))", "seq.++"),
        ("(assert (= items (seq.reverse items)))", "seq.rev"),
        ("(assert (= itmes items))", "items"),
        ("(declare-const n int)", "Int"),
        ("(checksat)", "check-sat"),
        ("(declare-cnst n Int)", "declare-const"),
    ] {
        let out = on_file(&[], format!("(declare-const items (Seq Int)){command}")).out;
        assert!(out.ends_with(&format!("; did you mean {meant}?\")\n")), "{out}");
    }
    assert!(!on_file(&[], "(assert (frobnicate 1))").out.contains("did you mean"));
}

#[test]
fn deep_terms_are_solved() {
    let depth = 100_000;
    let lets = "(let ((x (+ x 1))) ".repeat(depth);
    let script =
        format!("(declare-const x Int)(assert {lets}(= x 0){})(check-sat)", ")".repeat(depth));
    assert_eq!(on_file(&[], script).out, "sat\n");
}

#[test]
fn a_script_of_fifty_megabytes_is_solved() {
    let name = |index: usize| format!("|$verifier.procedure.block.{index:0>60}|");
    let step = |index| {
        format!("(declare-const {0} Bool)\n(assert (=> {1} {0}))\n", name(index), name(index - 1))
    };
    let steps: String = (1..170_000).map(step).collect();
    let script = format!(
        "(declare-const {0} Bool)(assert {0}){steps}(assert (not {1}))(check-sat)",
        name(0),
        name(169_999)
    );
    assert!(script.len() > 50_000_000);
    assert_eq!(on_file(&[], script).out, "unsat\n");
}

/// Macros that double in size with each definition.
pub fn doubling_macros() -> String {
    let step = |n: usize| {
        format!("(define-fun f{n} ((x Int)) Int (+ (f{0} (+ x {n})) (f{0} (* x {n}))))", n - 1)
    };
    format!("(define-fun f1 ((x Int)) Int x){}", (2..60).map(step).collect::<String>())
}

#[test]
fn what_is_past_a_limit_is_refused_with_that_limit() {
    let nested = |head: &str, inner: &str, depth: usize| {
        format!("{}{inner}{}", head.repeat(depth), ")".repeat(depth))
    };
    for (script, limit) in [
        (format!("(assert {})", nested("(not ", "true", 300_000)), "nested more than 120000"),
        (format!("(declare-const s {})", nested("(Seq ", "Int", 5000)), "limit of 4096"),
        (format!("(assert (= 0 {}))", "9".repeat(100_001)), "limit of 100000"),
        (format!("(assert (distinct {}))", "1 ".repeat(2001)), "limit of 2000"),
        (
            "(assert (str.in_re \"\" ((_ re.loop 0 4294967296) re.all)))".into(),
            "limit of 4294967295",
        ),
        ("(declare-const b (_ BitVec 4097))".into(), "limit of 4096"),
        (doubling_macros(), "limit of 4194304"),
    ] {
        let run = on_file(&[], script);
        assert!(run.status == 1 && run.out.contains(limit), "{}", run.out);
    }
}
