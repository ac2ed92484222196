//! Replays a list of steps down to the empty clause.

use crate::error::{Fault, Rejection, entry, require};
use crate::rules::{Clause, Kernel};
use crate::tables::Loaded;
use seqsolve_cert::{Rule, Step};
use seqsolve_ir::{MAX_DEPTH, Map, SortId, TermId, Terms};

/// An atom, and whether it stands positively. `false` is the atom `true`, negated.
pub type Literal = (TermId, bool);

#[derive(Default)]
struct Replay {
    proved: Vec<Vec<Literal>>,
    /// Several steps may take their clauses from one application of a rule.
    applications: Map<(Rule, Vec<TermId>, Vec<u32>), Vec<Clause>>,
    assignment: Map<TermId, bool>,
}

/// Also gives the clause of each step before the first faulty one.
pub(crate) fn check(
    terms: &mut Terms,
    kernel: &mut Kernel,
    loaded: &Loaded,
    steps: &[Step],
) -> (Result<(), Rejection>, Vec<Vec<Literal>>) {
    let mut replay = Replay::default();
    for (index, step) in steps.iter().enumerate() {
        match replay.step(terms, kernel, loaded, step) {
            Ok(clause) => replay.proved.push(clause),
            Err(fault) => return (Err(fault.at(index, step.0.name())), replay.proved),
        }
    }
    let is_finished = replay.proved.last().is_some_and(Vec::is_empty);
    (
        if is_finished { Ok(()) } else { Err(Fault::Unfinished.at(steps.len(), "end")) },
        replay.proved,
    )
}

fn literals(terms: &Terms, clause: &[TermId]) -> Result<Vec<Literal>, Fault> {
    let literal = |&formula: &TermId| {
        require(terms.sort(formula) == SortId::BOOL, "a formula")?;
        require(terms.depth(formula) <= 2 * MAX_DEPTH, "a conclusion that is less deep")?;
        Ok(match terms.strip_not(formula) {
            (TermId::FALSE, positive) => (TermId::TRUE, !positive),
            literal => literal,
        })
    };
    clause.iter().map(literal).collect()
}

impl Replay {
    fn step(
        &mut self,
        terms: &mut Terms,
        kernel: &mut Kernel,
        loaded: &Loaded,
        Step(rule, args, numbers, choice): &Step,
    ) -> Result<Vec<Literal>, Fault> {
        terms.poll()?;
        let args = loaded.all_closed(terms, args)?;
        if *rule == Rule::Resolve {
            let clause = literals(terms, &args)?;
            require(*choice == 0, "the rule's only clause")?;
            return self.resolve(&clause, numbers).map(|()| clause);
        }
        let key = (*rule, args, numbers.clone());
        if let Some(clauses) = self.applications.get(&key) {
            return literals(terms, entry(clauses, *choice, "clause")?);
        }
        let clauses = kernel.apply(terms, *rule, &key.1, numbers)?;
        literals(terms, entry(self.applications.entry(key).or_insert(clauses), *choice, "clause")?)
    }

    /// Assumes the clause false. Each hint must then force one literal, until one is false.
    fn resolve(&mut self, clause: &[Literal], hints: &[u32]) -> Result<(), Fault> {
        self.assignment.clear();
        self.assignment.extend(clause.iter().map(|&(atom, positive)| (atom, !positive)));
        for &hint in hints {
            let is_open =
                |&&(atom, positive): &&Literal| self.assignment.get(&atom) != Some(&!positive);
            let mut open = entry(&self.proved, hint, "earlier step")?.iter().filter(is_open);
            let Some(&forced) = open.next() else { return Ok(()) };
            if open.any(|&other| other != forced) {
                return Err(Fault::NotUnit(hint));
            }
            self.assignment.insert(forced.0, forced.1);
        }
        Err(Fault::NoContradiction)
    }
}
