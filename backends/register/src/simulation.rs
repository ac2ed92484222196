//! Runs automata on values, under the candidate.

use seqsolve_automata::allows;
use seqsolve_engine::{Context, Reason};
use seqsolve_ir::{Map, Op, TermId};
use std::rc::Rc;

/// The moves that a letter takes: each by its position among the state's, with its target.
type Taken = Rc<[(usize, TermId)]>;

/// A state is a regex, or a machine's state with values in its registers.
#[derive(Default)]
pub(crate) struct Simulation {
    steps: Map<(TermId, TermId), Taken>,
    pub effort: u64,
}

impl Simulation {
    /// The state with values for its registers.
    pub fn start(context: &mut Context, state: TermId) -> Result<TermId, Reason> {
        if context.terms.has_registers(state) { context.value(state) } else { Ok(state) }
    }

    pub fn step(
        &mut self,
        context: &mut Context,
        state: TermId,
        letter: TermId,
    ) -> Result<Taken, Reason> {
        self.effort += 1;
        if let Some(known) = self.steps.get(&(state, letter)) {
            return Ok(Rc::clone(known));
        }
        self.effort += 20;
        let mut taken = Vec::new();
        if let (Op::State(machine, own), true) =
            (context.terms.op(state), context.terms.has_registers(state))
        {
            let values = [context.terms.args(state), &[letter]].concat();
            for (index, step) in
                context.terms.machine(machine).transitions[own as usize].clone().iter().enumerate()
            {
                let mut call =
                    |&lambda: &TermId| context.value_at(context.terms.args(lambda)[0], &values);
                if call(&step.guard)? == TermId::TRUE {
                    let registers = step.updates.iter().map(call).collect::<Result<Vec<_>, _>>()?;
                    taken.push((
                        index,
                        context.terms.make(Op::State(machine, step.target), &registers),
                    ));
                }
            }
        } else {
            for (index, step) in context.terms.moves(state)?.iter().enumerate() {
                taken.extend(allows(context, step.guard, letter)?.then_some((index, step.target)));
            }
        }
        Ok(Rc::clone(self.steps.entry((state, letter)).or_insert(taken.into())))
    }
}
