//! Reads the commands that define machines.

use super::scope::Meaning;
use super::sexp::Expr;
use super::{Parsed, Problem, Script};
use crate::intern::next_index;
use crate::{Machine, Map, SortId, TermId, Transition};

/// The values of `:init`, `:final` and `:moves`, which may come in any order.
fn attributes<'a>(command: Expr, rest: &[Expr<'a>]) -> Parsed<[Expr<'a>; 3]> {
    const KEYS: [&str; 3] = [":init", ":final", ":moves"];
    let mut values = [None; 3];
    for pair in rest.chunks(2) {
        let key = pair[0].keyword()?;
        let slot = KEYS.iter().position(|&known| known == key).filter(|&i| values[i].is_none());
        let slot = slot.ok_or(pair[0].expected("each of :init, :final and :moves once"))?;
        values[slot] = Some(*pair.get(1).ok_or(pair[0].expected("a value after this keyword"))?);
    }
    match values {
        [Some(initial), Some(finals), Some(moves)] => Ok([initial, finals, moves]),
        _ => Err(command.expected(":init, :final and :moves")),
    }
}

/// Numbers the states in the order in which `:init` and the moves first name them.
#[derive(Default)]
struct States<'a>(Map<&'a str, u32>);

impl<'a> States<'a> {
    fn add(&mut self, state: Expr<'a>) -> Parsed<u32> {
        let next = next_index(self.0.len());
        Ok(*self.0.entry(state.symbol()?).or_insert(next))
    }

    fn find(&self, state: Expr) -> Parsed<u32> {
        let name = state.symbol()?;
        self.0.get(name).copied().ok_or_else(|| state.fault(Problem::Unknown("state", name.into())))
    }
}

impl Script {
    /// The next value of each register. One that is not named keeps its value.
    fn updates(&mut self, variables: &[(&str, SortId)], listed: &[Expr]) -> Parsed<Vec<TermId>> {
        let registers = &variables[..variables.len() - 1];
        let mut updates = vec![None; registers.len()];
        for update in listed {
            let [name, value] = update.tuple("an update: (register value)")?;
            let unknown = || name.fault(Problem::Unknown("register", name.text().into()));
            let index =
                registers.iter().rposition(|&(own, _)| own == name.text()).ok_or_else(unknown)?;
            if updates[index]
                .replace(self.abstraction(variables, value, Some(registers[index].1))?)
                .is_some()
            {
                return Err(name.expected("one update for a register"));
            }
        }
        let domain: Vec<SortId> = variables.iter().map(|&(_, sort)| sort).collect();
        let mut kept = |index: usize| {
            let own = self.terms.bound(next_index(registers.len() - index), domain[index]);
            self.terms.lambda(&domain, own).expect("registers are first-order")
        };
        Ok(updates
            .into_iter()
            .enumerate()
            .map(|(index, own)| own.unwrap_or_else(|| kept(index)))
            .collect())
    }

    pub(super) fn define_machine(&mut self, command: Expr, args: &[Expr]) -> Parsed<()> {
        let &[name, parameters, element, ref rest @ ..] = args else {
            return Err(command.expected("a name, parameters and the current element"));
        };
        let mut variables = self.sorted_variables(parameters)?;
        let parameters: Vec<SortId> = variables.iter().map(|&(_, sort)| sort).collect();
        let [current, sort] = element.tuple("the current element: (name sort)")?;
        let element = self.sort(sort)?;
        variables.push((current.symbol()?, element));

        let (output, rest) = match rest {
            [sort, rest @ ..] if command.text() == "define-transducer" => {
                (Some(self.sort(*sort)?), rest)
            }
            _ => (None, rest),
        };
        let [start, finals, moves] = attributes(command, rest)?;
        let has_registers = command.text() == "define-register-automaton";
        let mut states = States::default();
        let initial = states.add(start)?;
        let mut listed = Vec::new();
        for step in moves.list("a list of moves")? {
            let (from, guard, effects, to) =
                match (&step.items()[..], has_registers || output.is_some()) {
                    (&[from, guard, to], false) => (from, guard, Vec::new(), to),
                    (&[from, guard, list, to], true) => (from, guard, list.list("a list")?, to),
                    (_, false) => return Err(step.expected("a move: (from guard to)")),
                    _ if has_registers => {
                        return Err(step.expected("a move: (from guard ((register value)…) to)"));
                    }
                    _ => return Err(step.expected("a move: (from guard (output…) to)")),
                };
            let (updates, written) = if has_registers {
                (self.updates(&variables, &effects)?, Vec::new())
            } else {
                (Vec::new(), effects)
            };
            let (from, target) = (states.add(from)?, states.add(to)?);
            let guard = self.abstraction(&variables, guard, Some(SortId::BOOL))?;
            let written =
                written.into_iter().map(|term| self.abstraction(&variables, term, output));
            let output = written.collect::<Parsed<_>>()?;
            listed.push((from, Transition { guard, output, updates, target }));
        }
        let mut accepting = vec![false; states.0.len()];
        for state in finals.list("a list of final states")? {
            accepting[states.find(state)? as usize] = true;
        }
        let is_used = |(from, step): &(u32, Transition)| *from == initial || step.target == initial;
        if !listed.is_empty() && !accepting[initial as usize] && !listed.iter().any(is_used) {
            return Err(start.fault(Problem::Unknown("state", start.text().into())));
        }
        let mut transitions = vec![Vec::new(); accepting.len()];
        listed.into_iter().for_each(|(from, step)| transitions[from as usize].push(step));
        let mut state_names = vec![String::new(); accepting.len()];
        states.0.iter().for_each(|(&name, &state)| state_names[state as usize] = name.into());
        let machine = Machine {
            variable_names: variables.iter().map(|&(name, _)| name.into()).collect(),
            state_names,
            has_registers,
            name: name.symbol()?.into(),
            parameters,
            element,
            output,
            initial,
            accepting,
            transitions,
        };
        let machine = self.terms.define_machine(machine).map_err(|error| name.fault(error))?;
        self.add_function(name, Meaning::Machine(machine))
    }
}
