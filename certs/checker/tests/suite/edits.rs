//! Answers that are written as edits of earlier ones.

use seqcheck::{DecodeError, Verdict, check_answers, decode, decode_answers};
use seqsolve_cert::compact::{Compact, Edit, EditError, Written};
use seqsolve_cert::{Evidence, Head, Model, Rule, SortEntry, Step, Tables, TermEntry};

fn bytes(version: u32, answers: &[Written]) -> Vec<u8> {
    let mut bytes = Vec::new();
    ciborium::into_writer(&Compact { version, answers: answers.into() }, &mut bytes).unwrap();
    bytes
}

fn same<T>() -> Edit<T> {
    Edit(Vec::new(), Vec::new())
}

fn symbol(name: &str) -> TermEntry {
    TermEntry(Head::Symbol(name.into()), 0, Vec::new())
}

fn assume(position: u32) -> Step {
    Step(Rule::Assume, Vec::new(), vec![position], 0)
}

fn resolve(hints: &[u32]) -> Step {
    Step(Rule::Resolve, Vec::new(), hints.into(), 0)
}

/// Refutes two opposite assertions. Its table holds `q`, `p` and `(not p)`.
fn refutation() -> Written {
    let negation = TermEntry(Head::Op("not".into()), 0, vec![1]);
    let tables =
        Tables { sorts: vec![SortEntry::Bool], terms: vec![symbol("q"), symbol("p"), negation] };
    Written::Unsat { tables, steps: vec![assume(0), assume(1), resolve(&[0, 1])] }
}

fn empty_model() -> Written {
    Written::Sat { tables: Tables::default(), model: Model::default() }
}

fn of_terms(runs: &[(u32, u32)], appended: &[TermEntry]) -> Written {
    Written::UnsatEdit((same(), Edit(runs.into(), appended.into())), same())
}

#[test]
fn an_edit_changes_the_last_answer_of_its_kind_and_indices_follow() {
    let both = |args| TermEntry(Head::Op("and".into()), 0, args);
    let terms = Edit(vec![(0, 1)], vec![symbol("r"), both(vec![2, 3])]);
    let steps = Edit(vec![(0, 1), (1, 1)], vec![assume(7), resolve(&[1, 3])]);
    let edit = Written::UnsatEdit((same(), terms), steps);
    let decoded =
        decode(&bytes(2, &[refutation(), empty_model(), Written::Unknown, edit])).unwrap();
    let negation = TermEntry(Head::Op("not".into()), 0, vec![0]);
    let terms = vec![symbol("p"), negation, symbol("r"), both(vec![1, 2])];
    let tables = Tables { sorts: vec![SortEntry::Bool], terms };
    let steps = vec![assume(1), assume(7), resolve(&[0, 1])];
    assert_eq!(decoded.answers[3], Evidence::Unsat { tables, steps });
}

#[test]
fn malformed_edits_are_refused() {
    let of_steps = |steps| Written::UnsatEdit((same(), same()), steps);
    let of_termination = |proofs| {
        Written::SatEdit((same(), same()), Box::new((same(), same(), same(), Edit(vec![], proofs))))
    };
    let naming = |index| TermEntry(Head::Op("not".into()), 0, vec![index]);
    for (first, edit, error) in [
        (empty_model(), of_terms(&[], &[]), EditError::NothingToEdit),
        (refutation(), of_termination(vec![]), EditError::NothingToEdit),
        (refutation(), of_terms(&[(4, 0)], &[]), EditError::PastTheEnd),
        (refutation(), of_terms(&[(2, 1), (0, 1)], &[symbol("r")]), EditError::PastTheEnd),
        (refutation(), of_terms(&[(1, u32::MAX)], &[]), EditError::PastTheEnd),
        (refutation(), of_terms(&[(1, 1)], &[]), EditError::Dangling),
        (refutation(), of_terms(&[(0, 1)], &[naming(0)]), EditError::Dangling),
        (refutation(), of_terms(&[], &[naming(3)]), EditError::Dangling),
        (refutation(), of_steps(Edit(vec![(0, 1)], vec![])), EditError::Dangling),
        (empty_model(), of_termination(vec![(vec![0], vec![])]), EditError::Dangling),
        (empty_model(), of_termination(vec![(vec![], vec![]); 2]), EditError::SeveralTerminations),
    ] {
        let bytes = bytes(2, &[first, edit]);
        let expected = Some(DecodeError::Malformed(bytes.len(), format!("answer 1: {error}")));
        assert_eq!(decode(&bytes).err(), expected);
        assert_eq!(decode_answers(&bytes).err(), expected);
    }
}

#[test]
fn version_one_has_no_edits() {
    let error = decode(&bytes(1, &[refutation(), of_terms(&[], &[])])).unwrap_err();
    assert!(error.to_string().ends_with("format version 1 has no edits"), "{error}");
}

#[test]
fn what_an_edit_keeps_is_checked_again() {
    let verdicts = |later: &str, edit| {
        let script = format!(
            "(declare-const p Bool)(assert p)
             (push)(declare-const q Bool)(assert (not p))(check-sat)(pop){later}(check-sat)"
        );
        let answers = decode_answers(&bytes(2, &[refutation(), edit])).unwrap();
        let report = check_answers(script.as_bytes(), answers, false, &mut |_| {});
        assert_eq!((&report.verdicts[0], report.surplus), (&Verdict::Unsat, 0));
        report.verdicts[1].to_string()
    };
    let without_q = || of_terms(&[(0, 1)], &[]);
    assert_eq!(verdicts("(assert (not p))", without_q()), "verified unsat");
    assert!(verdicts("(assert p)", without_q()).starts_with("rejected: step 2 (resolve)"));
    assert!(verdicts("(assert (not p))", of_terms(&[], &[])).ends_with("\"q\" is not in scope"));
}
