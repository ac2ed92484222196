//! Reads the commands that only ask, such as `get-value`. The checker skips them.

use super::sexp::{Expr, Kind};
use super::{Command, Parsed, Problem, Script, Sexp};
use crate::TermId;

/// Those for which a wrong number of arguments is a fault.
const QUESTIONS: [&str; 7] =
    ["simplify", "eval", "labels", "get-model", "get-value", "get-info", "get-option"];

impl Script {
    pub(super) fn question(&mut self, command: &Sexp) -> Parsed<Command> {
        let items = command.root().items();
        let name = items[0].text();
        Ok(match (name, &items[1..]) {
            ("get-model", []) => Command::GetModel,
            ("get-unsat-core", []) => Command::GetUnsatCore,
            ("get-unsat-assumptions", []) => Command::GetUnsatAssumptions,
            ("get-value", [list]) => {
                let asked = list.list("a list of terms")?.into_iter();
                let asked = asked.map(|term| Ok((term.written(), self.term_or_function(term)?)));
                Command::GetValue(asked.collect::<Parsed<_>>()?)
            }
            ("simplify", [term, ..]) => Command::Simplify(self.term(*term)?),
            ("eval", [term, ..]) => Command::Eval(self.term_or_function(*term)?),
            ("labels", []) => Command::Labels,
            ("get-objectives", []) => Command::GetObjectives,
            ("get-info", [key]) => Command::GetInfo(key.keyword()?.into()),
            ("get-option", [key]) => Command::GetOption(key.keyword()?.into()),
            _ if QUESTIONS.contains(&name) => {
                return Err(items[0].fault(Problem::Arity(name.into(), items.len() - 1)));
            }
            _ => Command::Unsupported,
        })
    }

    /// A term, or a lambda for the name of a function.
    fn term_or_function(&mut self, expr: Expr) -> Parsed<TermId> {
        self.term(expr).or_else(|error| match (expr.kind(), &error.problem) {
            (Kind::Symbol, Problem::Arity(..)) => self.function(expr),
            _ => Err(error),
        })
    }
}
