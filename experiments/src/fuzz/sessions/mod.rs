//! Long scripts, on which one solver must answer each query as a fresh solver does.

mod writer;

pub(super) use writer::session;

use super::problems::limited;
use super::{Findings, Plan, guarded, shrink};
use crate::files;
use seqcheck::Verdict;
use seqsolve::engine::Reason;
use seqsolve::{Answer, Solver, Unknown};
use std::sync::Once;
use std::time::{Duration, Instant};

/// A session has about ten queries, so each gets a fraction of a problem's time.
const TIME_DIVISOR: u32 = 5;
/// Each try at a smaller session runs all its queries.
const SHRINKING_TIME: Duration = Duration::from_secs(30);
const ONLY_WARM_GAVE_UP: &str = "sessions: gave up, but a fresh solver answers";

#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
enum Fault {
    #[error("the session is not read")]
    Unread,
    #[error("a fresh solver gives the opposite answer")]
    Contradicted,
    #[error("an answer in a session failed its own check")]
    Uncertified,
    #[error("a session's certificate is rejected")]
    Rejected,
    #[error("a crash in a session")]
    Crash,
}

pub(super) fn sessions(seeds: &[u64], plan: &Plan, findings: &mut Findings) {
    static EXAMPLE: Once = Once::new();
    let judge = |script: &str| {
        guarded(|| compare(script, plan.timeout / TIME_DIVISOR)).unwrap_or(Err(Fault::Crash))
    };
    let gives_up = |found: &Findings| found.counts.contains_key(ONLY_WARM_GAVE_UP);
    for &seed in seeds {
        let script = writer::session(seed);
        match judge(&script) {
            Ok(found) => {
                if gives_up(&found) {
                    EXAMPLE.call_once(|| {
                        let shows = |text: &str| judge(text).is_ok_and(|found| gives_up(&found));
                        let small = shrunk(script, shows);
                        files::warn(&format!("{ONLY_WARM_GAVE_UP}, as at seed {seed}:\n{small}"));
                    });
                }
                found.counts.into_iter().for_each(|(what, count)| findings.add(what, count));
            }
            Err(fault @ Fault::Unread) => findings.fail(seed, &fault.to_string(), &script),
            Err(fault) => {
                let small = shrunk(script, |text| judge(text).err() == Some(fault));
                findings.fail(seed, &fault.to_string(), &small);
            }
        }
    }
}

fn shrunk(script: String, fails: impl Fn(&str) -> bool) -> String {
    let start = Instant::now();
    shrink::shrink(script, |text| start.elapsed() < SHRINKING_TIME && fails(text))
}

/// The commands in scope, by frame. It works on the text, and so shares no fault with the solver.
struct Frames(Vec<String>);

impl Frames {
    fn follow(&mut self, command: &str) {
        let mut words = command.split(['(', ' ', ')']).filter(|word| !word.is_empty());
        let (name, count) = (words.next(), words.next().and_then(|word| word.parse().ok()));
        match (name, &mut self.0) {
            (Some("push"), all) => all.resize(all.len() + count.unwrap_or(1), String::new()),
            (Some("pop"), all) => all.truncate(all.len() - count.unwrap_or(1)),
            (Some("reset" | "reset-assertions"), all) => *all = vec![String::new()],
            (_, all) => all.last_mut().expect("the base is never popped").push_str(command),
        }
    }
}

/// Runs a script with one command on each line, and counts how its queries went.
fn compare(script: &str, timeout: Duration) -> Result<Findings, Fault> {
    let (mut warm, mut frames) = (Solver::new(limited(timeout)), Frames(vec![String::new()]));
    let (mut found, mut answers) = (Findings::default(), Vec::new());
    let mut read = String::new();
    for command in script.lines() {
        read.extend([command, "\n"]);
        let Some(answer) = last_answer(&mut warm, command)? else {
            frames.follow(command);
            continue;
        };
        for name in ["cold-retries", "reused"] {
            let count = warm.statistics().counts.get(name).copied().unwrap_or(0);
            found.add(format!("sessions: {name}"), count);
        }
        let mut options = limited(timeout);
        options.keep_evidence = false;
        let fresh = last_answer(&mut Solver::new(options), &(frames.0.concat() + command))?;
        let fresh = fresh.ok_or(Fault::Unread)?;
        found.count(outcome(&answer, &fresh)?);
        let is_too_hard = [&answer, &fresh].into_iter().all(is_timeout);
        answers.push(answer);
        // What is too hard mostly stays in scope, and would cost each later query all its time.
        if is_too_hard {
            found.count("sessions: cut short by a timeout");
            break;
        }
    }
    audit(&read, &warm.certificate_bytes(), &answers).map(|()| found)
}

fn last_answer(solver: &mut Solver, commands: &str) -> Result<Option<Answer>, Fault> {
    match solver.run(commands).map_err(|_| Fault::Unread)?.pop() {
        Some(Answer::Unknown(Unknown::GaveUp(Reason::Uncertified(_)))) => Err(Fault::Uncertified),
        answer => Ok(answer),
    }
}

/// A search that can say how far it came gives that after the limit's name.
fn is_timeout(answer: &Answer) -> bool {
    matches!(answer, Answer::Unknown(why) if why.to_string().contains(&Unknown::Timeout.to_string()))
}

fn outcome(warm: &Answer, fresh: &Answer) -> Result<&'static str, Fault> {
    Ok(match (warm, fresh) {
        (Answer::Sat, Answer::Sat) => "sessions: sat",
        (Answer::Unsat, Answer::Unsat) => "sessions: unsat",
        (Answer::Unknown(_), Answer::Unknown(_)) => "sessions: unknown to both",
        _ if is_timeout(warm) => "sessions: timeout, but a fresh solver answers",
        (Answer::Unknown(_), _) => ONLY_WARM_GAVE_UP,
        (_, Answer::Unknown(_)) => "sessions: unknown only to a fresh solver",
        _ => return Err(Fault::Contradicted),
    })
}

/// The certificate of the whole script must prove just the answers that were given.
fn audit(script: &str, certificate: &[u8], answers: &[Answer]) -> Result<(), Fault> {
    let written = seqcheck::decode_answers(certificate).map_err(|_| Fault::Rejected)?;
    let report = seqcheck::check_answers(script.as_bytes(), written, false, &mut |_| {});
    let expected = answers.iter().map(|answer| match answer {
        Answer::Sat => Verdict::Sat,
        Answer::Unsat => Verdict::Unsat,
        Answer::Unknown(_) => Verdict::Unanswered,
    });
    let is_whole = report.fault.is_none() && report.surplus == 0;
    if is_whole && expected.eq(report.verdicts) { Ok(()) } else { Err(Fault::Rejected) }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_fresh_solver_gets_what_is_in_scope() {
        let script = "(declare-const p Bool)\n(push 2)\n(assert p)\n(check-sat-assuming ((not p)))
            (pop 1)\n(assert (not p))\n(check-sat)\n(reset)\n(declare-const p Int)\n(check-sat)";
        let counts = compare(script, Duration::from_secs(60)).unwrap().counts;
        assert_eq!((counts["sessions: unsat"], counts["sessions: sat"]), (1, 2));
    }

    #[test]
    fn opposite_answers_and_evidence_for_others_are_faults() {
        assert_eq!(outcome(&Answer::Sat, &Answer::Unsat), Err(Fault::Contradicted));
        let mut solver = Solver::default();
        let answers = solver.run("(check-sat)").unwrap();
        let bytes = solver.certificate_bytes();
        assert_eq!(audit("(check-sat)", &bytes, &answers), Ok(()));
        assert_eq!(audit("(assert false)(check-sat)", &bytes, &answers), Err(Fault::Rejected));
    }
}
