//! The library's front door.

use crate::encoding::Recorder;
use crate::fragment::{Classifier, Features};
use crate::journal::Journal;
use crate::limits::{release_memory, resident_mebibytes, within_limits};
use crate::reuse::{self, Earlier};
use crate::{Certificate, Error, Fragment, Options, dispatch};
use seqsolve_engine::{self as engine, Engine, Profile, Reason, Settings, Simplifier, Statistics};
use seqsolve_ir::smtlib::{Command, Reader, Script, Sexp, print_definition, print_term};
use seqsolve_ir::{Evaluator, Op, Query, SortId, SymbolId, TermId, Terms, with_deep_stack};
use std::fmt;

/// A store is not worth renewing for fewer bytes than this.
const MIN_GARBAGE: usize = 1 << 20;

/// The answer to a query. `Sat` and `Unsat` have passed the checker.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Answer {
    /// The assertions have a model.
    Sat,
    /// They have none.
    Unsat,
    /// The search ended with neither.
    Unknown(Unknown),
}

impl fmt::Display for Answer {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str(match self {
            Self::Sat => "sat",
            Self::Unsat => "unsat",
            Self::Unknown(_) => "unknown",
        })
    }
}

/// Why there is no answer.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Unknown {
    /// The time ran out.
    #[error("timeout")]
    Timeout,
    /// The memory ran out.
    #[error("memout")]
    Memory,
    /// The search gave up.
    #[error(transparent)]
    GaveUp(Reason),
}

/// What earlier queries leave for later ones.
#[derive(Default)]
struct Memory {
    earlier: Earlier,
    engine: Engine,
    classifier: Classifier,
    backends: dispatch::Lasting,
    /// Whether there has been a query.
    is_used: bool,
}

/// A stack of declarations and assertions, and the answers to it so far.
#[derive(Default)]
pub struct Solver {
    /// They apply from the next query on.
    pub options: Options,
    pub(crate) script: Script,
    journal: Journal,
    /// Whether the caller may hold ids of the store, which must then stay.
    is_store_shared: bool,
    /// The bytes of the store when it was last renewed, with what the next query added.
    live_bytes: usize,
    /// The MiB that stopped queries have left resident. They do not count against later ones.
    stranded: u64,
    /// The last model, with the symbols that were in scope.
    model: Option<(Box<Evaluator>, Vec<SymbolId>)>,
    /// After `unsat`: the names of the assertions that the proof uses, and its assumptions.
    core: Option<[Vec<String>; 2]>,
    memory: Memory,
    evidence: Recorder,
    statistics: Statistics,
    profile: Profile,
    features: Features,
}

impl Solver {
    /// A solver with nothing declared.
    pub fn new(options: Options) -> Self {
        Self { options, ..Self::default() }
    }

    /// Runs SMT-LIB commands up to the first faulty one, and gives the answer to each
    /// `check-sat`. Other questions and options are skipped: [`crate::Session`] answers those.
    pub fn run(&mut self, commands: &str) -> Result<Vec<Answer>, Error> {
        with_deep_stack(|| {
            let (mut reader, mut answers) = (Reader::new(commands.as_bytes()), Vec::new());
            while let Some(command) = reader.next_command()? {
                match self.read(&command)? {
                    Command::CheckSat(query) => answers.push(self.answer(query)),
                    Command::Exit => break,
                    _ => {}
                }
            }
            Ok(answers)
        })
    }

    pub(crate) fn read(
        &mut self,
        command: &Sexp,
    ) -> Result<Command, crate::ir::smtlib::ParseError> {
        let assertions = self.script.assertion_count();
        let outcome = self.script.run(command)?;
        self.journal.record(&self.script, command, &outcome);
        if matches!(outcome, Command::Changed | Command::Reset) {
            (self.model, self.core) = (None, None);
        }
        let has_grown = self.script.terms.bytes() > 2 * self.live_bytes + MIN_GARBAGE;
        if matches!(outcome, Command::Reset)
            || has_grown && self.script.assertion_count() < assertions
        {
            self.renew_store();
        }
        Ok(outcome)
    }

    /// Frees the terms that are out of scope, with all that was computed from them.
    fn renew_store(&mut self) {
        self.memory = Memory::default();
        if !self.is_store_shared
            && let Some(script) = self.journal.replay()
        {
            self.script = script;
        }
        self.live_bytes = self.script.terms.bytes();
    }

    /// Sees to it that a query which passed a limit costs later ones nothing.
    fn recover(&mut self, resident_before: u64) {
        self.renew_store();
        release_memory();
        let stranded = self.stranded + resident_mebibytes().saturating_sub(resident_before);
        self.stranded = stranded.min(self.options.memory.unwrap_or(0) / 4);
    }

    /// The store in which terms are built.
    pub fn terms(&mut self) -> &mut Terms {
        self.is_store_shared = true;
        &mut self.script.terms
    }

    /// Declares a constant.
    pub fn constant(&mut self, name: &str, sort: SortId) -> Result<TermId, Error> {
        let symbol = self.function(name, &[], sort)?;
        Ok(self.terms().make(Op::Apply(symbol), &[]))
    }

    /// Declares a function, to be applied with [`Op::Apply`].
    pub fn function(
        &mut self,
        name: &str,
        domain: &[SortId],
        range: SortId,
    ) -> Result<SymbolId, Error> {
        let symbol = self.script.declare(name, domain, range)?;
        self.is_store_shared = true;
        (self.model, self.core) = (None, None);
        Ok(symbol)
    }

    /// Reads a term in the current scope.
    pub fn parse_term(&mut self, text: &str) -> Result<TermId, Error> {
        self.is_store_shared = true;
        Ok(with_deep_stack(|| self.script.parse_term(text))?)
    }

    /// Asserts a formula.
    pub fn assert(&mut self, formula: TermId) -> Result<(), Error> {
        self.script.assert(formula)?;
        self.is_store_shared = true;
        (self.model, self.core) = (None, None);
        Ok(())
    }

    /// Decides the assertions in scope.
    pub fn check(&mut self) -> Answer {
        let query = self.script.query();
        with_deep_stack(|| self.answer(query))
    }

    /// Runs a search within the limits.
    fn search<T: Send>(
        &mut self,
        work: impl FnOnce(&mut Terms, &Settings) -> T + Send,
    ) -> (T, Option<Unknown>) {
        let (options, features, terms) = (&self.options, self.features, &mut self.script.terms);
        let mebibytes = options.memory.map(|limit| limit.saturating_add(self.stranded));
        within_limits(options, mebibytes, &terms.interrupt_flag(), || {
            let backends = || dispatch::backends(options, features);
            let simplify = options.simplify.then_some(&seqsolve_simplify::simplify as &Simplifier);
            work(terms, &Settings { backends: &backends, simplify, seed: options.seed })
        })
    }

    pub(crate) fn answer(&mut self, query: Query) -> Answer {
        (self.model, self.core) = (None, None);
        self.features = self.memory.classifier.features(&self.script.terms, &query.assertions);
        let resident = self.options.memory.map_or(0, |_| resident_mebibytes());
        let (mut memory, pushes) = (std::mem::take(&mut self.memory), self.script.pushes());
        let (options, features) = (self.options.clone(), self.features);
        let ((outcome, profile), limit) = self.search(|terms, settings| {
            if let Some(outcome) = memory.earlier.answer(terms, &query) {
                return (outcome, Profile::default());
            }
            let mut new = (settings.backends)();
            let library = &memory.backends.library;
            let programs =
                dispatch::programs(&options, features, library, !query.recursive.is_empty());
            new.extend(programs.map(|own| Box::new(own) as Box<dyn engine::Backend>));
            let backends = &mut memory.backends.among(&mut new, &options, features);
            let outcome = memory.engine.solve(terms, &query, &pushes, settings, backends);
            (outcome, memory.engine.profile().clone())
        });
        memory.earlier.remember(&query, &outcome);
        if !std::mem::replace(&mut memory.is_used, true) {
            self.live_bytes = self.script.terms.bytes();
        }
        (self.memory, self.profile) = (memory, profile);
        let used = reuse::core(&outcome.evidence);
        if self.options.keep_evidence {
            self.evidence.record(outcome.evidence);
        }
        self.statistics = outcome.statistics;
        match outcome.answer {
            engine::Answer::Sat(evaluator) => {
                let mut symbols = query.symbols;
                symbols.retain(|symbol| !query.recursive.contains(symbol));
                self.model = Some((evaluator, symbols));
                Answer::Sat
            }
            engine::Answer::Unsat => {
                let first_assumption = query.assertions.len() - query.assumptions;
                let (named, assumed) =
                    used.split_at(used.partition_point(|&own| own < first_assumption));
                let labels = |all: &[usize]| {
                    all.iter().filter_map(|&own| query.labels[own].clone()).collect()
                };
                self.core = Some([labels(named), labels(assumed)]);
                Answer::Unsat
            }
            engine::Answer::Unknown(why) => {
                if limit.is_some() {
                    self.recover(resident);
                }
                Answer::Unknown(match (limit, &self.statistics.bound) {
                    (Some(limit), Some(bound)) => {
                        Unknown::GaveUp(Reason::Incomplete(format!("{limit}; {bound}")))
                    }
                    (limit, _) => limit.unwrap_or(Unknown::GaveUp(why)),
                })
            }
        }
    }

    /// After `unsat`, the names of the named assertions that the proof uses.
    pub fn unsat_core(&self) -> Result<&[String], Error> {
        Ok(&self.core.as_ref().ok_or(Error::NoProof)?[0])
    }

    /// After `unsat`, the assumptions that the proof uses, as they were written.
    pub fn unsat_assumptions(&self) -> Result<&[String], Error> {
        Ok(&self.core.as_ref().ok_or(Error::NoProof)?[1])
    }

    /// The value of a closed term in the last model. A value is a term too.
    pub fn value(&mut self, term: TermId) -> Result<TermId, Error> {
        let (mut evaluator, symbols) = self.model.take().ok_or(Error::NoModel)?;
        let (value, limit) = with_deep_stack(|| {
            self.search(|terms, settings| engine::evaluate(terms, &mut evaluator, term, settings))
        });
        self.model = Some((evaluator, symbols));
        value.map_err(|why| Error::NoValue(limit.unwrap_or(Unknown::GaveUp(why))))
    }

    /// The value of a term in the last model, from SMT-LIB text to SMT-LIB text.
    pub fn value_text(&mut self, term: &str) -> Result<String, Error> {
        let term = with_deep_stack(|| self.script.parse_term(term))?;
        self.value(term).map(|value| self.print(value))
    }

    /// A term as SMT-LIB.
    pub fn print(&self, term: TermId) -> String {
        with_deep_stack(|| print_term(&self.script.terms, term))
    }

    /// The last model, as `get-model` prints it.
    pub fn model_text(&mut self) -> Result<String, Error> {
        let (evaluator, symbols) = self.model.as_ref().ok_or(Error::NoModel)?;
        let (model, terms) = (evaluator.model().ok_or(Error::NoModel)?, &mut self.script.terms);
        let line = |&symbol: &SymbolId| {
            let definition = model.definition(terms, symbol);
            format!("  {}\n", print_definition(terms, symbol, definition))
        };
        Ok(with_deep_stack(|| format!("(\n{})", symbols.iter().map(line).collect::<String>())))
    }

    /// The evidence for all answers so far, each in full.
    pub fn certificate(&self) -> Certificate {
        self.evidence.certificate()
    }

    /// [`Solver::certificate`] as CBOR, in which an answer does not repeat the last of its kind.
    pub fn certificate_bytes(&self) -> Vec<u8> {
        self.evidence.bytes()
    }

    /// The fragment of the last query.
    pub fn fragment(&self) -> Fragment {
        self.features.fragment()
    }

    /// Where the time of the last query went.
    pub fn profile(&self) -> &Profile {
        &self.profile
    }

    /// What the last query took.
    pub fn statistics(&self) -> &Statistics {
        &self.statistics
    }
}
