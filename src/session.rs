//! Answers SMT-LIB commands as the standard prescribes.

use crate::parameters::Parameters;
use crate::{Answer, Error, Options, Solver, Unknown};
use seqsolve_ir::smtlib::{Command, ParseError, Problem, Sexp, quote_string};
use seqsolve_ir::with_deep_stack;
use std::time::{Duration, Instant};

/// What follows a command.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Flow {
    /// Nothing is printed.
    Silent,
    /// This is printed, on a line of its own.
    Said(String),
    /// A query got this answer, which is printed.
    Answered(Answer),
    /// The script ends, after this is printed.
    Exit(Option<String>),
}

/// A solver with the state that SMT-LIB's options and questions need.
pub struct Session {
    /// The solver.
    pub solver: Solver,
    first_options: Options,
    parameters: Parameters,
    last: Option<Answer>,
    /// With [`Options::explain`], the last command if it was a query.
    asked: Option<Sexp>,
    /// The time of all queries so far.
    spent: Duration,
    /// Whether the caller ends the run at a faulty command. `get-info` says so.
    pub exits_at_errors: bool,
}

impl Session {
    /// A session with nothing declared.
    pub fn new(options: Options) -> Self {
        let solver = Solver::new(options.clone());
        let (parameters, last, asked, spent, exits_at_errors) = Default::default();
        Self { solver, first_options: options, parameters, last, asked, spent, exits_at_errors }
    }

    /// Runs one command. A faulty one changes nothing.
    pub fn execute(&mut self, command: &Sexp) -> Result<Flow, ParseError> {
        with_deep_stack(|| {
            let refuse = |why: Error| Problem::Unanswerable(why.to_string()).at(command.place());
            self.asked = None;
            let asked = self.solver.read(command)?;
            let is_explained = self.solver.options.explain && matches!(asked, Command::CheckSat(_));
            self.asked = is_explained.then(|| command.clone());
            self.respond(asked).map_err(refuse)
        })
    }

    /// Right after a query, and with [`Options::explain`]: why it got its answer, as text for a
    /// person. It is given once, and has no effect on later answers or on the certificate.
    pub fn explanation(&mut self) -> Option<String> {
        let (command, remains) = (self.asked.take()?, self.solver.remains.take()?);
        let (solver, answer, start) = (&mut self.solver, self.last.as_ref()?, Instant::now());
        let text = with_deep_stack(|| crate::explain::explain(solver, &command, answer, remains));
        // Later queries keep their time and their memory.
        for options in [&mut solver.options, &mut self.first_options] {
            options.deadline = options.deadline.and_then(|own| own.checked_add(start.elapsed()));
        }
        if solver.options.memory.is_some() {
            crate::limits::release_memory();
        }
        Some(text)
    }

    /// For a fault that is an unknown name, the name that was probably meant.
    pub fn suggest(&self, error: &ParseError) -> Option<String> {
        crate::suggestions::suggest(&self.solver.script, error)
    }

    /// What to add to a fault's message: the feature that we lack, or the name that was probably meant.
    pub fn hint(&self, error: &ParseError) -> String {
        let meant = || Some(format!("; did you mean {}?", self.suggest(error)?));
        crate::suggestions::missing_feature(error).or_else(meant).unwrap_or_default()
    }

    /// Turns `:print-success` on.
    pub fn print_success(&mut self) {
        _ = self.parameters.set(
            &mut self.solver.options,
            &self.first_options,
            ":print-success",
            "true",
        );
    }

    /// The names of the regular and the diagnostic output channel, where the script has set them.
    pub fn channels(&self) -> [Option<String>; 2] {
        ["regular-output-channel", "diagnostic-output-channel"]
            .map(|own| self.parameters.channel(own))
    }

    /// The counts of the last query and the time of all, as `get-info` gives them.
    pub fn statistics(&self) -> String {
        let counts = self.solver.statistics().counts.iter();
        let counts: String = counts.map(|(name, count)| format!(":{name} {count} ")).collect();
        let (steps, seconds) = (self.spent.as_micros(), self.spent.as_secs_f64());
        format!("({counts}:rlimit-count {steps} :time {seconds:.3})")
    }

    fn success(&self) -> Option<String> {
        self.parameters.prints_success().then(|| "success".into())
    }

    fn respond(&mut self, command: Command) -> Result<Flow, Error> {
        let text = match command {
            Command::CheckSat(query) => {
                let (start, answer) = (Instant::now(), self.solver.answer(query));
                self.spent += start.elapsed();
                return Ok(Flow::Answered(self.last.insert(answer).clone()));
            }
            Command::Exit => return Ok(Flow::Exit(self.success())),
            Command::Changed | Command::Accepted => self.success(),
            Command::Reset => {
                let success = self.success();
                (self.parameters, self.last) = Default::default();
                self.solver.options = self.first_options.clone();
                success
            }
            Command::SetOption(key, value)
                if self.parameters.set(
                    &mut self.solver.options,
                    &self.first_options,
                    &key,
                    &value,
                )? =>
            {
                self.success()
            }
            Command::GetOption(key) => {
                Some(self.parameters.get(&self.solver.options, &key).unwrap_or_else(unsupported))
            }
            Command::GetInfo(key) => Some(self.info(&key)),
            Command::GetModel => Some(self.solver.model_text()?),
            Command::GetUnsatCore => {
                let parts = [self.solver.unsat_core(), self.solver.unsat_assumptions()].into_iter();
                let parts = parts.collect::<Result<Vec<_>, _>>()?;
                Some(format!("({})", parts.concat().join(" ")))
            }
            Command::GetUnsatAssumptions => {
                let used = self.solver.unsat_assumptions()?;
                Some(format!("({})", used.join(" ")))
            }
            Command::GetValue(asked) => {
                let mut pairs = Vec::new();
                for (text, term) in asked {
                    pairs.push(format!("({text} {})", self.solver.printed_value(term)?));
                }
                Some(format!("({})", pairs.join(" ")))
            }
            Command::Eval(term) => Some(self.solver.printed_value(term)?),
            Command::Simplify(term) => Some(self.solver.simplified(term)),
            Command::Labels => Some(self.solver.labels_text()),
            Command::GetObjectives => Some(self.solver.objectives_text()?),
            Command::Echo(text) => Some(text),
            _ => Some(unsupported()),
        };
        Ok(text.map_or(Flow::Silent, Flow::Said))
    }

    fn info(&self, key: &str) -> String {
        let quoted = |text: &str| quote_string(text.chars().map(u32::from));
        let value = match (key, &self.last) {
            (":name", _) => quoted("seqsolve"),
            (":version", _) => quoted(env!("CARGO_PKG_VERSION")),
            (":authors", _) => quoted("the seqsolve project"),
            (":error-behavior", _) if self.exits_at_errors => "immediate-exit".into(),
            (":rlimit", _) => self.spent.as_micros().to_string(),
            (":error-behavior", _) => "continued-execution".into(),
            (":assertion-stack-levels", _) => self.solver.script.levels().to_string(),
            // Verifiers match on z3's words.
            (":reason-unknown", Some(Answer::Unknown(Unknown::GaveUp(_))))
                if !self.solver.options.model_based =>
            {
                quoted("(incomplete quantifiers)")
            }
            (":reason-unknown", Some(Answer::Unknown(Unknown::GaveUp(why)))) => {
                quoted(&why.to_string())
            }
            (":reason-unknown", Some(Answer::Unknown(limit))) => limit.to_string(),
            (":reason-unknown", _) => quoted(""),
            (":all-statistics", _) => return self.statistics(),
            _ => return unsupported(),
        };
        format!("({key} {value})")
    }
}

fn unsupported() -> String {
    "unsupported".into()
}
