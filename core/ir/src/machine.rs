//! Machines that a script defines.

use crate::intern::next_index;
use crate::{Sort, SortError, SortId, TermId, Terms};

/// Names a [`Machine`] in its store.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct MachineId(u32);

/// A parametric automaton: nondeterministic, partial, and reading one element a move.
#[derive(Clone, Debug)]
pub struct Machine {
    /// The name of its predicate.
    pub name: String,
    /// The sorts of its parameters.
    pub parameters: Vec<SortId>,
    /// The sort of the elements it reads.
    pub element: SortId,
    /// The state in which runs start.
    pub initial: u32,
    /// For each state, whether it is final.
    pub accepting: Vec<bool>,
    /// For each state, the moves that leave it.
    pub transitions: Vec<Vec<Transition>>,
}

/// One move of a [`Machine`].
#[derive(Clone, Debug)]
pub struct Transition {
    /// A closed lambda from the parameters, then the current element, to `Bool`.
    pub guard: TermId,
    /// The state after the move.
    pub target: u32,
}

impl Machine {
    /// All its guards.
    pub fn lambdas(&self) -> Vec<TermId> {
        self.transitions.iter().flatten().map(|step| step.guard).collect()
    }
}

impl Terms {
    /// Adds a machine, after checking its states and the sorts of its guards.
    pub fn define_machine(&mut self, machine: Machine) -> Result<MachineId, SortError> {
        let domain = machine.parameters.iter().copied().chain([machine.element]).collect();
        let guard_sort = self.intern_sort(Sort::Function(domain, SortId::BOOL));
        let states = machine.accepting.len();
        let fits = |step: &Transition| {
            (step.target as usize) < states
                && self.sort(step.guard) == guard_sort
                && self.is_closed(step.guard)
        };
        if (machine.initial as usize) >= states
            || machine.transitions.len() != states
            || !machine.transitions.iter().flatten().all(fits)
        {
            let arguments = "these states and guards".into();
            return Err(SortError::Mismatch { operator: machine.name, arguments });
        }
        self.machines.push(machine);
        Ok(MachineId(next_index(self.machines.len() - 1)))
    }

    /// The definition of a machine.
    pub fn machine(&self, machine: MachineId) -> &Machine {
        &self.machines[machine.0 as usize]
    }
}
