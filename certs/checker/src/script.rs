//! Checks a whole certificate against a whole script.

use crate::{Established, Verdict, examine};
use seqsolve_cert::{Certificate, Evidence};
use seqsolve_ir::smtlib::{Command, ParseError, Reader, Script};
use seqsolve_ir::{Query, Terms};

/// The outcome for a script.
#[derive(Debug, Default)]
pub struct Report {
    /// One for each `check-sat` that was read.
    pub verdicts: Vec<Verdict>,
    /// The fault that ended the script early, if there is one.
    pub fault: Option<ParseError>,
    /// How many answers the certificate holds beyond those. They are answers to another script.
    pub surplus: usize,
}

impl Report {
    /// Whether the script was read to its end, and every answer is verified.
    pub fn is_verified(&self) -> bool {
        self.fault.is_none()
            && self.surplus == 0
            && self.verdicts.iter().all(|verdict| matches!(verdict, Verdict::Sat | Verdict::Unsat))
    }
}

/// Reads the script and checks each `check-sat` against its answer in the certificate.
pub fn check_script(text: &[u8], certificate: &Certificate) -> Report {
    observe_script(text, certificate, &mut |_, _, _, _| {})
}

/// Sees each query, with its evidence and what that shows if it is verified. It has no say in the verdict.
pub type Observer<'a> = dyn FnMut(&Terms, &Query, &Evidence, Option<Established>) + Send + 'a;

/// As [`check_script`], with an observer.
pub fn observe_script(text: &[u8], certificate: &Certificate, observer: &mut Observer) -> Report {
    seqsolve_ir::with_deep_stack(|| {
        let mut verdicts = Vec::new();
        let fault = run(text, &certificate.answers, &mut verdicts, observer).err();
        let surplus = certificate.answers.len().saturating_sub(verdicts.len());
        Report { verdicts, fault, surplus }
    })
}

fn run(
    text: &[u8],
    answers: &[Evidence],
    verdicts: &mut Vec<Verdict>,
    observer: &mut Observer,
) -> Result<(), ParseError> {
    let (mut reader, mut script) = (Reader::new(text), Script::default());
    while let Some(command) = reader.next_command()? {
        match script.run(&command) {
            Ok(Command::CheckSat(query)) => {
                let evidence = answers.get(verdicts.len()).unwrap_or(&Evidence::Unknown);
                let (verdict, shown) = examine(&mut script.terms, &query, evidence);
                observer(
                    &script.terms,
                    &query,
                    evidence,
                    shown.filter(|_| !matches!(verdict, Verdict::Rejected(_))),
                );
                verdicts.push(verdict);
            }
            Ok(Command::Exit) => break,
            Ok(_) => {}
            Err(_) if command.command_name().is_some_and(|name| name.starts_with("get-")) => {}
            Err(fault) => return Err(fault),
        }
    }
    Ok(())
}
