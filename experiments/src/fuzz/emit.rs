//! Writes the generated cases as files, so that a checker outside this process can have them.

use super::grammar::Generator;
use super::{AnyTarget, Plan, forgeries, horn, in_batches, mutations, scripts, sessions};
use crate::{Error, files};
use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;
use seqsolve_cert::Certificate;
use std::path::Path;

/// How many changes are tried on one piece of evidence.
const ATTEMPTS: usize = 40;

/// Writes `TARGET-SEED.smt2` for each case of the targets that have scripts. A case of `forgeries` also
/// has `TARGET-SEED.cert`, with evidence that no solver would write and that the checker still accepts.
pub fn emit(targets: &[AnyTarget], folder: &Path, plan: &Plan) -> Result<(), Error> {
    use AnyTarget::{Forgeries, Horn, Problems, Scripts, Sessions};
    let all = [Problems, Sessions, Scripts, Horn, Forgeries];
    let case = |target, seed| {
        let name = format!("{target:?}-{seed}").to_lowercase();
        let script = match target {
            Problems => Generator::new(seed, false).problem().into_bytes(),
            Sessions => sessions::session(seed).into_bytes(),
            Scripts => scripts::script(seed),
            Horn => horn::script(seed).into_bytes(),
            Forgeries => {
                let Some((script, altered)) = altered(seed, plan) else { return Ok(()) };
                files::write_bytes(folder, &format!("{name}.cert"), &seqsolve::encode(&altered))?;
                script.into_bytes()
            }
            AnyTarget::Terms | AnyTarget::Readers => return Ok(()),
        };
        files::write_bytes(folder, &format!("{name}.smt2"), &script)
    };
    for &target in if targets.is_empty() { &all } else { targets } {
        in_batches(plan, |seeds, _| seeds.iter().try_for_each(|&seed| case(target, seed)))?;
    }
    Ok(())
}

/// A script, and its evidence after each random change that leaves it verified.
fn altered(seed: u64, plan: &Plan) -> Option<(String, Certificate)> {
    let mut dice = ChaCha8Rng::seed_from_u64(seed);
    let script = forgeries::script(&mut dice);
    let mut certificate = Certificate::new(vec![forgeries::solve(&script, plan)?.0]);
    let verifies = |it: &Certificate| seqcheck::check_script(script.as_bytes(), it).is_verified();
    // With objectives, that was only the last piece of the evidence.
    verifies(&certificate).then_some(())?;
    for _ in 0..ATTEMPTS {
        let mut changed = certificate.clone();
        mutations::mutate(&mut changed.answers[0], &mut dice);
        if verifies(&changed) {
            certificate = changed;
        }
    }
    Some((script, certificate))
}
