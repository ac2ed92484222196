//! Picks the end of an equation at which to apply Nielsen's transformation.

use crate::shortcuts::{choice, refuter};
use rand::Rng;
use rand_chacha::ChaCha8Rng;
use seqcheck::rules::words::{Monoid, Step, Symbol, System};
use seqsolve_ir::{Rank, Terms};

/// Ends are compared among this many of the shortest equations.
const MAX_COMPARED: usize = 4;

/// How an end is picked. Which one gives a finite graph depends on the system.
#[derive(Clone, Copy)]
pub(crate) enum Ends {
    /// The one that leaves the least to do.
    Best,
    /// Always this one, of the first equation.
    Fixed(u32),
    /// As `Best`, with noise.
    Random,
}

pub(crate) fn is_quadratic(system: &System) -> bool {
    let mut counts = vec![0; system.variables.len()];
    system.equations.iter().flatten().flatten().all(|&symbol| {
        let Symbol::Variable(index) = symbol else { return true };
        counts[index as usize] += 1;
        counts[index as usize] <= 2
    })
}

/// The step at an end, or the choice of a matrix that it needs first.
fn step_at(monoid: &Monoid, system: &System, equation: u32, end: u32) -> Step {
    let sides = &system.equations[equation as usize];
    let ends = sides.each_ref().map(|side| if end == 0 { side.first() } else { side.last() });
    let needed = [(ends[0], ends[1]), (ends[1], ends[0])].into_iter().find_map(|pair| match pair {
        (Some(&Symbol::Variable(index)), Some(&other))
            if system.variables[index as usize].images.is_some() =>
        {
            choice(monoid, system, &[other])
        }
        _ => None,
    });
    needed.unwrap_or(Step::Nielsen(equation, end))
}

pub(crate) fn step(
    terms: &mut Terms,
    monoid: &Monoid,
    system: &System,
    ends: Ends,
    dice: &mut ChaCha8Rng,
    effort: &mut u64,
) -> Step {
    if let Ends::Fixed(end) = ends {
        return step_at(monoid, system, 0, end);
    }
    let mut equations: Vec<u32> = (0..system.equations.len() as u32).collect();
    equations.rank_by(|&equation| {
        system.equations[equation as usize].iter().map(Vec::len).sum::<usize>()
    });
    let candidates = equations
        .into_iter()
        .take(MAX_COMPARED)
        .flat_map(|equation| [(equation, 0), (equation, 1)]);
    let burden = |step: &Step| {
        let cases = system.cases(terms, monoid, step, &mut Vec::new()).unwrap_or_default();
        *effort += (cases.len() * (16 + system.size())) as u64;
        let children = cases.iter().filter_map(|case| Some(case.system.normalised()?.0));
        let open = children.filter(|child| refuter(child).is_none());
        let burden: usize =
            open.map(|child| (child.size() + 1) * (child.variables.len() + 1)).sum();
        burden * if let Ends::Random = ends { dice.random_range(4..12) } else { 1 }
    };
    let steps = candidates.map(|(equation, end)| step_at(monoid, system, equation, end));
    steps.min_by_key(burden).expect("the system has an equation")
}
