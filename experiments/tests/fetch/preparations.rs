//! What becomes of each form of published file.

use crate::Mirror;

/// The script, or else all that the command prints.
fn prepared(preparation: &str, original: &str) -> Result<String, String> {
    let mirror = Mirror::new(&[("file", original)]);
    let list =
        format!("family a/b MIT Ann\nsource our/tests HEAD {preparation}\nfile c.smt2 ? file");
    match mirror.fetch(&list, "") {
        (0, _) => Ok(mirror.shell("cat out/a/b/c.smt2").1),
        (status, out) => Err(format!("{status}: {out}")),
    }
}

#[test]
fn scripts_keep_all_but_what_is_changed() {
    for (preparation, original, script) in [
        (
            "logic",
            "(set-logic QF_S)(set-option :a 1); (set-logic B)\n(echo \"\\n\")",
            "(set-logic ALL)\n; (set-logic B)\n(echo \"\\n\")",
        ),
        (
            "strings-2.5",
            r#"(assert (str.in.re |int.to.str| (str.to.re "\x41\t\\n\q\u{7}""re.nostr\x")))"#,
            concat!(
                "(set-logic ALL)\n",
                r#"(assert (str.in_re |int.to.str| (str.to_re "\u{41}\u{9}\u{5c}n\q\u{7}""re.nostr\x")))"#
            ),
        ),
        (
            "verus",
            "(set-info :source |Run with:\n  (set-option :a 1)\n|)",
            "(set-option :a 1)\n(set-info :source |Run with:\n  (set-option :a 1)\n|)",
        ),
        (
            "fstar",
            "(push)(declare-sort A 0)(pop)(declare-sort A 0)(push 2)(declare-sort  A 0)(pop 2)",
            "(push)(declare-sort A 0)(pop)(declare-sort A 0)(push 2)(pop 2)",
        ),
        (
            "sbv",
            "start\n[GOOD] (assert\n         true)\n[SEND] (get-model)\n[RECV] (\n        )\nend\n",
            "(assert\n  true)\n(get-model)\n",
        ),
    ] {
        assert_eq!(prepared(preparation, original).as_deref(), Ok(script));
    }
}

const LISTS: &str = "; Boxes.
(declare-datatype list (par (t) ((nil) (cons (head t) (tail (list t))))))
(declare-datatype Box (par (t) ((Void) (Full (item t)))))
(define-fun-rec length (par (t) (((l (list t))) Int)) (match l ((nil 0) ((cons h r) (+ 1 (length r))))))
(define-fun unused ((f (=> Int Int))) Int (@ f 0))
(define-fun top (par (t) (((l (list t))) (Box t))) (match l (((cons h r) (Full h)) (_ (_ Void t)))))";

#[test]
fn lists_become_sequences() {
    let goal = "(prove (par (u) (forall ((l (list u))) (match (top l) ((Void (= (length l) 0)) ((Full i) (distinct l (_ nil u))))))))";
    let script = prepared("tip", &format!("{LISTS}{goal}")).unwrap();
    let top = "(define-fun |t_top_Int| ((l (Seq Int))) |t_Box_Int| (ite (not (= (seq.len l) 0)) (let ((h (seq.nth l 0))";
    assert!(script.starts_with("; Boxes.\n(set-logic ALL)\n") && script.contains(top), "{script}");
    assert!(!script.contains("length") && !script.contains("unused"), "{script}");
    assert_eq!(seqsolve::Solver::default().run(&script).unwrap(), [seqsolve::Answer::Unsat]);
}

#[test]
fn what_cannot_be_prepared_is_refused() {
    let growing = "(define-fun-rec up (par (t) (((x t)) Bool)) (up (Full x)))(prove (up 0))";
    let deep = format!("(prove {}true{})", "(not ".repeat(300), ")".repeat(300));
    for (preparation, original, why) in [
        ("tip", format!("{LISTS}(prove (= (unused 0) 0))"), "\"=>\" is no first-order sort"),
        ("tip", format!("{LISTS}{growing}"), "too large"),
        ("tip", deep, "too deep"),
        ("tip", format!("{LISTS}(prove (top"), "nothing to prove"),
        ("verus", "(check-sat)".into(), "names no options"),
        ("sbv", "(check-sat)".into(), "no transcript"),
        ("published", "version https://git-lfs".into(), "Git LFS"),
    ] {
        let out = prepared(preparation, &original).unwrap_err();
        assert!(out.starts_with("2: ") && out.contains(why), "{why}: {out}");
    }
}
