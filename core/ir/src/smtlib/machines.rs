//! Reads the commands that define machines.

use super::scope::Meaning;
use super::sexp::Expr;
use super::{Parsed, Problem, Script};
use crate::intern::next_index;
use crate::{Machine, Map, SortId, Transition};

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
        let mut states = States::default();
        let initial = states.add(start)?;
        let mut listed = Vec::new();
        for step in moves.list("a list of moves")? {
            let (from, guard, written, to) = match (&step.items()[..], output) {
                (&[from, guard, to], None) => (from, guard, Vec::new(), to),
                (&[from, guard, list, to], Some(_)) => {
                    (from, guard, list.list("a list of outputs")?, to)
                }
                (_, None) => return Err(step.expected("a move: (from guard to)")),
                _ => return Err(step.expected("a move: (from guard (output…) to)")),
            };
            let (from, target) = (states.add(from)?, states.add(to)?);
            let guard = self.abstraction(&variables, guard, Some(SortId::BOOL))?;
            let written =
                written.into_iter().map(|term| self.abstraction(&variables, term, output));
            let output = written.collect::<Parsed<_>>()?;
            listed.push((from, Transition { guard, output, target }));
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
        let machine = Machine {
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
