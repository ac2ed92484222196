//! Runs commands: keeps what they declare and assert, and passes on what they ask.

use super::scope::Scope;
use super::sexp::{Expr, Kind};
use super::terms::Locals;
use super::{Parsed, Place, Problem, Reader, Sexp};
use crate::{Query, SortId, TermId, Terms};

/// What a command asks of its caller.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Command {
    /// The declarations or assertions changed, so an earlier answer no longer stands.
    Changed,
    /// As `Changed`, and the options return to their defaults.
    Reset,
    /// Nothing is to be done.
    Accepted,
    /// `check-sat` or `check-sat-assuming`.
    CheckSat(Query),
    /// `get-model`.
    GetModel,
    /// `get-unsat-core`.
    GetUnsatCore,
    /// `get-unsat-assumptions`.
    GetUnsatAssumptions,
    /// `get-value`: each term, with its text.
    GetValue(Vec<(String, TermId)>),
    /// `get-info`, with its keyword.
    GetInfo(String),
    /// `get-option`, with its keyword.
    GetOption(String),
    /// `set-option`, with its keyword and the text of its value.
    SetOption(String, String),
    /// `echo`, with its string as written.
    Echo(String),
    /// `exit`.
    Exit,
    /// `simplify`, with its term.
    Simplify(TermId),
    /// `eval`, with its term.
    Eval(TermId),
    /// `labels`.
    Labels,
    /// `get-objectives`.
    GetObjectives,
    /// A command that changes no problem, and that this release does not carry out.
    Unsupported,
}

/// A formula with `:lblpos` or `:lblneg`. It has no bearing on any answer.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Label {
    /// As it was written.
    pub name: String,
    /// It may have loose variables.
    pub formula: TermId,
    /// The truth value at which it is reported.
    pub truth: bool,
}

/// The state of a script between two commands.
#[derive(Default)]
pub struct Script {
    /// All sorts and terms read so far.
    pub terms: Terms,
    pub(super) scope: Scope,
    pub(super) locals: Locals,
    pub(super) final_outputs: crate::Map<crate::MachineId, super::FinalOutputs>,
    pub(super) own_datatypes: std::collections::BTreeMap<String, crate::DatatypeId>,
    pub(super) has_comprehensions: bool,
    /// Whether the command at hand only asks, so that it may name a model's elements.
    pub(super) is_asking: bool,
}

impl Script {
    /// Runs one command. A faulty one changes nothing.
    ///
    /// Without the feature `extras`, every question is [`Command::Unsupported`].
    pub fn run(&mut self, command: &Sexp) -> Parsed<Command> {
        if command.is_question() {
            #[cfg(feature = "extras")]
            return self.asking(command, |script| script.question(command));
            #[cfg(not(feature = "extras"))]
            return Ok(Command::Unsupported);
        }
        let mark = self.scope.mark();
        let outcome = self.check_spellings(command).and_then(|()| self.command(command));
        if outcome.is_err() {
            self.locals = Locals::default();
            self.scope.undo(mark);
        }
        outcome
    }

    /// A name given inside a question must not last, as the checker skips the question.
    fn asking<T>(&mut self, sexp: &Sexp, read: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        let mark = self.scope.mark();
        self.is_asking = true;
        let outcome = self.check_spellings(sexp).and_then(|()| read(self));
        self.is_asking = false;
        self.scope.undo(mark);
        self.locals = Locals::default();
        outcome
    }

    /// Normalising line ends and encodings must not make two symbols one.
    fn check_spellings(&mut self, command: &Sexp) -> Parsed<()> {
        if matches!(command.command_name(), Some("set-info" | "set-option")) {
            return Ok(());
        }
        for (name, bytes, place) in &command.spellings {
            let is_known = self.scope.spellings.add(name, bytes.clone()).is_err();
            if is_known && self.scope.spellings.get(name) != Some(bytes) {
                let what = "quoted symbol that differs from an earlier one only in its line ends \
                            or its encoding";
                return Err(Problem::Unexpected(what.into()).at(*place));
            }
        }
        Ok(())
    }

    /// The assertions and declarations in scope.
    pub fn query(&self) -> Query {
        self.query_assuming(&[])
    }

    fn query_assuming(&self, assumptions: &[(TermId, Option<String>)]) -> Query {
        let mut query = self.scope.query(&self.terms, assumptions);
        query.datatypes.extend(self.own_datatypes.values());
        query
    }

    /// How many assertions are in scope.
    pub fn assertion_count(&self) -> usize {
        self.scope.assertions.len()
    }

    /// Reads one term in the current scope.
    pub fn parse_term(&mut self, text: &str) -> Parsed<TermId> {
        let mut reader = Reader::new(text.as_bytes());
        let start = Place { line: 1, column: 1, width: 1 };
        let sexp = reader.next_command()?.ok_or(Problem::Expected("a term").at(start))?;
        if let Some(extra) = reader.next_command()? {
            return Err(extra.root().expected("nothing after the term"));
        }
        self.asking(&sexp, |script| script.term(sexp.root()))
    }

    fn command(&mut self, command: &Sexp) -> Parsed<Command> {
        let expr = command.root();
        let name = command.command_name().ok_or(expr.expected("a command"))?;
        let items = expr.items();
        Ok(match (name, &items[1..]) {
            ("set-logic", [logic]) => {
                let name = logic.symbol()?;
                self.scope.is_real_logic = ["LRA", "NRA", "RDL"].iter().any(|&a| name.contains(a));
                Command::Accepted
            }
            ("set-info", [key, ..]) => key.keyword().map(|_| Command::Accepted)?,
            ("set-option", &[key, value]) => self.set_option(key.keyword()?, value)?,
            ("check-sat", []) | ("check-sat-using", [_, ..]) => Command::CheckSat(self.query()),
            ("check-sat-assuming", [list]) => {
                let (literals, count) =
                    (list.list("a list of assumptions")?.into_iter(), self.assertion_count());
                let literals =
                    literals.map(|own| Ok((self.term_of(own, SortId::BOOL)?, Some(own.written()))));
                let assumptions = literals.collect::<Parsed<Vec<_>>>()?;
                if self.assertion_count() > count {
                    return Err(list.expected("no new abstract value in an assumption"));
                }
                Command::CheckSat(self.query_assuming(&assumptions))
            }
            // z3 prints how to complete a model of its preprocessed assertions.
            ("model-add" | "model-del", _) => Command::Accepted,
            ("echo", [text]) => text.string().map(|_| Command::Echo(text.written()))?,
            ("exit", []) => Command::Exit,
            ("reset", []) => {
                self.scope = Scope::default();
                Command::Reset
            }
            _ if COMMANDS.contains(&name) => {
                return Err(items[0].fault(Problem::Arity(name.into(), items.len() - 1)));
            }

            (_, args) => self.change(items[0], args).map(|()| Command::Changed)?,
        })
    }

    fn set_option(&mut self, key: &str, value: Expr) -> Parsed<Command> {
        let is_switch =
            [":global-declarations", ":print-success", ":produce-models"].contains(&key);
        if is_switch && !(value.kind() == Kind::Symbol && ["true", "false"].contains(&value.text()))
        {
            return Err(value.expected("true or false"));
        }
        if key == ":global-declarations" {
            if self.scope.functions.order.iter().any(|name| name.starts_with("|@")) {
                return Err(value.expected("this option before any abstract value"));
            }
            self.scope.is_global = value.text() == "true";
        }
        Ok(Command::SetOption(key.into(), value.written()))
    }
}

const COMMANDS: [&str; 9] = [
    "check-sat-using",
    "set-logic",
    "set-info",
    "set-option",
    "check-sat",
    "check-sat-assuming",
    "echo",
    "exit",
    "reset",
];
