//! The scripts of `tests/faults`, and others of their kinds.

use crate::command_line::{Run, piped};
use crate::common::{Dice, audit, seeds};
use seqsolve::{Answer, Solver};

fn on_fault(flags: &[&str], name: &str) -> Run {
    piped(&[flags, &[&format!("tests/faults/{name}.smt2")]].concat(), "")
}

#[test]
fn a_script_is_read_as_the_standard_says() {
    assert_eq!(audit(include_str!("../faults/reader/real-logic.smt2")), [Answer::Sat]);
    assert_eq!(audit(include_str!("../faults/reader/quoted-as.smt2")), [Answer::Sat]);
}

#[test]
fn a_script_whose_meaning_is_in_doubt_is_refused_with_the_cause() {
    for (name, cause) in [
        ("crlf-symbol", "differs from an earlier one only in its line ends"),
        ("let-fn", "f is bound here"),
        ("cr-comment", "lone CR in a comment"),
    ] {
        let run = on_fault(&[], &format!("reader/{name}"));
        assert!(
            run.status == 1 && run.out.lines().count() == 1 && run.out.contains(cause),
            "{}",
            run.out
        );
    }
}

#[test]
fn endless_recursion_through_a_regex_is_unknown() {
    let run = on_fault(&[], "limits/rec-solver");
    assert_eq!((run.status, &*run.out), (0, "unknown\n"));
}

#[test]
fn a_query_that_runs_out_of_memory_costs_no_other() {
    let run = on_fault(&["--memory", "100"], "limits/memout-sticks");
    let answers: Vec<&str> = run.out.lines().take(3).collect();
    assert!(run.status == 0 && answers[0] == "sat" && answers[2] == "sat", "{}", run.out);

    let wide =
        r#"(str.in_re x ((_ re.loop 1 1000000) (re.union (str.to_re "ab") (str.to_re "cde"))))"#;
    for hungry in [&format!("(and {wide} (= (str.len x) 2999999) (str.suffixof \"c\" x))"), "(f 0)"]
    {
        let round = format!(
            "(check-sat-assuming ({hungry}))(get-info :reason-unknown)
             (check-sat-assuming ((= x \"a\") (not (= x \"a\"))))"
        );
        let recursion = include_str!("../faults/limits/rec-solver.smt2").lines().next().unwrap();
        let script = format!("(declare-const x String){recursion}{}", round.repeat(4));
        let run = piped(&["--memory", "60"], &script);
        assert_eq!(run.out, "unknown\n(:reason-unknown memout)\nunsat\n".repeat(4));
    }
}

#[test]
fn a_query_that_runs_out_of_time_costs_no_other() {
    let run = on_fault(&["--timeout", "1"], "limits/timeout-overrun");
    assert!(run.status == 0 && run.out.ends_with("\n\"goes on\"\n"), "{}", run.out);
}

#[test]
fn zero_is_no_limit_in_z3s_flags() {
    let script = include_str!("../../examples/split.smt2");
    assert_eq!(piped(&["-in", "-t:0", "-T:0"], script).out, "sat\n((k 7))\nunsat\n");
}

/// A stopped query renews the store from the commands in scope, and a shared store never is.
#[test]
fn a_renewed_store_reads_on_as_the_old_one_would() {
    let commands = [
        "(push 1)",
        "(push 2)",
        "(pop 1)",
        "(pop 2)",
        "(pop 1)",
        "(reset-assertions)",
        "(reset)",
        "(declare-const p Bool)",
        "(declare-const p Int)",
        "(define-fun q () Bool false)",
        "(assert p)",
        "(assert (not p))",
        "(assert (! (> p 0) :named q))",
        "(assert q)",
        "(check-sat-assuming ((! true :named q)))",
        "(check-sat)",
        "(set-logic LRA)",
        "(set-option :global-declarations true)",
        "(set-option :global-declarations false)",
        "(assert (= (seq.unit 1) (seq.unit 1.0)))",
    ];
    let mut stopped = 0;
    for seed in seeds(150) {
        let (mut dice, mut renewed, mut kept) =
            (Dice::new(seed), Solver::default(), Solver::default());
        kept.terms();
        for _ in 0..60 {
            let command = dice.pick(&commands);
            assert_eq!(renewed.run(command), kept.run(command), "seed {seed}: {command}");
            if dice.below(8) == 0 {
                renewed.options.deadline = Some(std::time::Instant::now());
                stopped += usize::from(matches!(renewed.check(), Answer::Unknown(_)));
                renewed.options.deadline = None;
            }
        }
    }
    assert!(stopped > 100);
}
