//! Answers SMT-LIB commands as the standard prescribes.

use crate::{Answer, Options, Solver, Unknown};
use seqsolve_ir::smtlib::{Command, ParseError, Problem, Sexp, quote_string};
use seqsolve_ir::with_deep_stack;
use std::time::Duration;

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
    switches: Switches,
    last: Option<Answer>,
}

/// The Boolean options that are on.
type Switches = Vec<&'static str>;

const PRINT_SUCCESS: &str = ":print-success";
const SWITCHES: [&str; 6] = [
    PRINT_SUCCESS,
    ":produce-models",
    ":produce-unsat-cores",
    ":produce-unsat-assumptions",
    ":global-declarations",
    ":incremental",
];

/// The starts of the options that tune another solver or its messages. Clients send them
/// unasked and expect `success`.
const FOREIGN: [&str; 14] = [
    ":diagnostic-output-channel",
    ":verbosity",
    ":smtlib2_compliant",
    ":auto_config",
    ":auto-config",
    ":smt.",
    ":sat.",
    ":pp.",
    ":model.",
    ":model_",
    ":rewriter.",
    ":strings-",
    ":seq-array",
    ":type_check",
];

impl Session {
    /// A session with nothing declared.
    pub fn new(options: Options) -> Self {
        let solver = Solver::new(options.clone());
        Self { solver, first_options: options, switches: Vec::new(), last: None }
    }

    /// Runs one command. A faulty one changes nothing.
    pub fn execute(&mut self, command: &Sexp) -> Result<Flow, ParseError> {
        with_deep_stack(|| {
            let refuse = |why: String| Problem::Unanswerable(why).at(command.place());
            let asked = self.solver.read(command)?;
            self.respond(asked).map_err(refuse)
        })
    }

    /// For a fault that is an unknown name, the name that was probably meant.
    pub fn suggest(&self, error: &ParseError) -> Option<String> {
        crate::suggestions::suggest(&self.solver.script, error)
    }

    fn success(&self) -> Option<String> {
        self.switches.contains(&PRINT_SUCCESS).then(|| "success".into())
    }

    fn respond(&mut self, command: Command) -> Result<Flow, String> {
        let text = match command {
            Command::CheckSat(query) => {
                return Ok(Flow::Answered(self.last.insert(self.solver.answer(query)).clone()));
            }
            Command::Exit => return Ok(Flow::Exit(self.success())),
            Command::Changed | Command::Accepted => self.success(),
            Command::Reset => {
                let success = self.success();
                (self.switches, self.last) = Default::default();
                self.solver.options = self.first_options.clone();
                success
            }
            Command::SetOption(key, value) if self.set_option(&key, &value)? => self.success(),
            Command::GetOption(key) => Some(self.option(&key).unwrap_or_else(unsupported)),
            Command::GetInfo(key) => Some(self.info(&key)?),
            Command::GetModel => Some(self.solver.model_text().map_err(|why| why.to_string())?),
            Command::GetUnsatCore => {
                let parts = [self.solver.unsat_core(), self.solver.unsat_assumptions()].into_iter();
                let parts = parts.collect::<Result<Vec<_>, _>>().map_err(|why| why.to_string())?;
                Some(format!("({})", parts.concat().join(" ")))
            }
            Command::GetUnsatAssumptions => {
                let used = self.solver.unsat_assumptions().map_err(|why| why.to_string())?;
                Some(format!("({})", used.join(" ")))
            }
            Command::GetValue(asked) => {
                let mut pairs = Vec::new();
                for (text, term) in asked {
                    let value = self.solver.value(term).map_err(|why| why.to_string())?;
                    pairs.push(format!("({text} {})", self.solver.print(value)));
                }
                Some(format!("({})", pairs.join(" ")))
            }
            Command::Echo(text) => Some(text),
            _ => Some(unsupported()),
        };
        Ok(text.map_or(Flow::Silent, Flow::Said))
    }

    /// Tells whether the option is known.
    fn set_option(&mut self, key: &str, value: &str) -> Result<bool, String> {
        let number = || value.parse::<u64>().map_err(|_| format!("{key} takes a numeral"));
        if let Some(switch) = SWITCHES.into_iter().find(|&switch| switch == key) {
            self.switches.retain(|&own| own != switch);
            self.switches.extend((value == "true").then_some(switch));
            return Ok(true);
        }
        match key {
            ":random-seed" => self.solver.options.seed = number()?,
            ":timeout" => {
                let own = Some(Duration::from_millis(number()?)).filter(|own| !own.is_zero());
                self.solver.options.timeout =
                    own.into_iter().chain(self.first_options.timeout).min();
            }
            _ => return Ok(FOREIGN.iter().any(|start| key.starts_with(start))),
        }
        Ok(true)
    }

    fn option(&self, key: &str) -> Option<String> {
        match key {
            ":random-seed" => Some(self.solver.options.seed.to_string()),
            ":timeout" => {
                Some(self.solver.options.timeout.unwrap_or_default().as_millis().to_string())
            }
            _ => SWITCHES.contains(&key).then(|| self.switches.contains(&key).to_string()),
        }
    }

    fn info(&self, key: &str) -> Result<String, String> {
        let quoted = |text: &str| quote_string(text.chars().map(u32::from));
        let value = match (key, &self.last) {
            (":name", _) => quoted("seqsolve"),
            (":version", _) => quoted(env!("CARGO_PKG_VERSION")),
            (":authors", _) => quoted("the seqsolve project"),
            (":error-behavior", _) => "continued-execution".into(),
            (":assertion-stack-levels", _) => self.solver.script.levels().to_string(),
            (":reason-unknown", Some(Answer::Unknown(Unknown::GaveUp(why)))) => {
                quoted(&why.to_string())
            }
            (":reason-unknown", Some(Answer::Unknown(limit))) => limit.to_string(),
            (":reason-unknown", _) => return Err("the last answer was not unknown".into()),
            (":all-statistics", _) => {
                let counts = self.solver.statistics().counts.iter();
                let counts: Vec<String> = counts.map(|(name, n)| format!(":{name} {n}")).collect();
                return Ok(format!("({})", counts.join(" ")));
            }
            _ => return Ok(unsupported()),
        };
        Ok(format!("({key} {value})"))
    }
}

fn unsupported() -> String {
    "unsupported".into()
}
