//! Deep and self-referring evidence, which damaged bytes never become.
//!
//! It goes to the `seqcheck` command, as no process outlives the overflow of its own stack.

mod cases;
mod layers;
mod tables;

use super::Findings;
use crate::Error;
use crate::compare::{Limits, Solver, ours};
use crate::process::End;
use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;
use seqsolve::Certificate;

/// One seed in so many has such a case, as each may take seconds.
const RARITY: u64 = 50;
const LIMITS: Limits = Limits { seconds: 30.0, mebibytes: 1 << 13 };
/// How much of a script a failure shows. The seed gives the rest.
const SHOWN: usize = 600;

pub(super) fn burden(seeds: &[u64], findings: &mut Findings) -> Result<(), Error> {
    let words = [&ours("seqcheck").to_string_lossy(), "--timeout", "5", "--memory", "3072"]
        .map(String::from);
    let checker = Solver { words: words.into(), ..Solver::new("seqcheck", "", false) };
    for &seed in seeds.iter().filter(|&seed| seed % RARITY == 0) {
        let (family, generate) = cases::FAMILIES[(seed / RARITY) as usize % cases::FAMILIES.len()];
        let Some(case) = generate(&mut ChaCha8Rng::seed_from_u64(seed)) else {
            findings.count(format!("{family} that the reader refuses"));
            continue;
        };
        let folder = tempfile::tempdir().map_err(Error::at(std::env::temp_dir()))?;
        let [script, certificate] = ["deep.smt2", "deep.cert"].map(|name| folder.path().join(name));
        std::fs::write(&script, &case.script).map_err(Error::at(&script))?;
        let bytes = seqsolve::encode(&Certificate::new(vec![case.evidence]));
        std::fs::write(&certificate, bytes).map_err(Error::at(&certificate))?;
        let run = match checker.run(&[script.as_ref(), certificate.as_ref()], LIMITS) {
            Err(Error::Io(_, cause)) if cause.kind() == std::io::ErrorKind::NotFound => {
                findings.count("deep cases skipped, as there is no seqcheck");
                continue;
            }
            run => run?,
        };
        let mut fail = |what: &str| {
            findings.fail(
                seed,
                &format!("{what} on {family}"),
                &case.script[..SHOWN.min(case.script.len())],
            )
        };
        match (run.status(), run.end) {
            (Some(1), _) => findings.count(format!("{family} rejected")),
            (Some(2), _) => findings.count(format!("{family} given up")),
            (Some(0 | 3), _) => fail("no rejection"),
            (_, End::Timeout | End::Memout) => fail("a limit is overrun"),
            _ => fail("a crash"),
        }
    }
    Ok(())
}
