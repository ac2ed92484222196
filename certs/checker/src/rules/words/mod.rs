//! Word equations with regular constraints, refuted by a closed graph of case splits.
//!
//! Elements are first mapped to their *types*, the truth values that they give to all guards.
//! That keeps equations and memberships, and leaves a problem over a finite alphabet. Each system
//! of the graph is then split into cases. No case raises the measure of a solution, and every
//! cycle lowers it, so no system of the graph has a solution.

mod abstraction;
mod compress;
mod monoid;
mod steps;
mod system;

pub use abstraction::Problem;
pub use compress::Blocks;
pub use monoid::{Element, Monoid};
pub use steps::{Case, Step};
pub use system::{End, Symbol, System, Variable, Word};

use super::{Conclusion, at_witness};
use crate::error::{Fault, require};
use seqsolve_ir::{Map, TermId, Terms};

/// The numbers of a step, as they are read.
pub(crate) struct Numbers<'a>(pub &'a [u32]);

impl Numbers<'_> {
    fn next(&mut self) -> Result<u32, Fault> {
        self.0.split_off_first().copied().ok_or(Fault::Expected("a step for every system"))
    }

    fn index(&mut self) -> Result<usize, Fault> {
        self.next().map(|number| number as usize)
    }

    /// The types, and the type of each element.
    pub fn types(&mut self) -> Result<(Vec<Vec<bool>>, Vec<usize>), Fault> {
        let types = self.list(|numbers| numbers.list(|numbers| Ok(numbers.next()? != 0)))?;
        Ok((types, self.list(Self::index)?))
    }

    /// A count, and then so many items.
    fn list<T>(
        &mut self,
        mut item: impl FnMut(&mut Self) -> Result<T, Fault>,
    ) -> Result<Vec<T>, Fault> {
        (0..self.next()?).map(|_| item(self)).collect()
    }
}

/// Takes equations and signed memberships. The numbers give the types, the type of each element
/// in the equations, and a step for each system in the order in which they are met.
pub(super) fn words(terms: &mut Terms, literals: &[TermId], numbers: &[u32]) -> Conclusion {
    let (problem, mut numbers) = (Problem::new(terms, literals)?, Numbers(numbers));
    let (types, letters) = numbers.types()?;
    let (monoid, root) = problem.finite(&types, &letters)?;
    let mut clause: Vec<TermId> = literals.iter().map(|&literal| terms.not(literal)).collect();
    let (untyped, mistyped) = problem.escapes(terms, &types, &letters);
    clause.push(at_witness(terms, untyped));
    clause.extend(mistyped);
    let conditions = explore(terms, &monoid, root, |_| Step::read(&mut numbers))?;
    require(numbers.0.is_empty(), "no more steps than systems")?;
    clause.extend(conditions.into_iter().map(|lambda| at_witness(terms, lambda)));
    Ok(vec![clause])
}

/// Follows the steps from the root until every system has had one. Gives the predicates on
/// integers that must have no solution, for the cases of block compressions to be exhaustive.
pub fn explore(
    terms: &mut Terms,
    monoid: &Monoid,
    root: System,
    mut step_for: impl FnMut(&System) -> Result<Step, Fault>,
) -> Result<Vec<TermId>, Fault> {
    let mut pending: std::collections::VecDeque<System> =
        root.normalised().map(|entry| entry.0).into_iter().collect();
    let mut known: Map<System, usize> = pending.iter().map(|root| (root.clone(), 0)).collect();
    // For each system, the cases that may keep the measure.
    let (mut level, mut conditions) = (Vec::<Vec<usize>>::new(), Vec::new());
    while let Some(system) = pending.pop_front() {
        terms.poll()?;
        let mut targets = Vec::new();
        for case in system.cases(terms, monoid, &step_for(&system)?, &mut conditions)? {
            let Some((child, ..)) = case.system.normalised() else { continue };
            let next = known.len();
            let target = *known.entry(child).or_insert_with_key(|child| {
                pending.push_back(child.clone());
                next
            });
            targets.extend((!case.is_shorter).then_some(target));
        }
        level.push(targets);
    }
    require(is_acyclic(&level), "no cycle that shortens nothing")?;
    terms.canonical_set(&mut conditions);
    Ok(conditions)
}

fn is_acyclic(edges: &[Vec<usize>]) -> bool {
    let mut sources = vec![0usize; edges.len()];
    edges.iter().flatten().for_each(|&target| sources[target] += 1);
    let mut free: Vec<usize> = (0..edges.len()).filter(|&node| sources[node] == 0).collect();
    while let Some(node) = free.pop() {
        for &target in &edges[node] {
            sources[target] -= 1;
            free.extend((sources[target] == 0).then_some(target));
        }
    }
    sources.iter().all(|&count| count == 0)
}
