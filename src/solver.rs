//! The library's front door.

use crate::encoding::Recorder;
use crate::explain::{Attempts, Remains};
use crate::fragment::{Classifier, Features};
use crate::journal::Journal;
use crate::limits::{release_memory, resident_mebibytes, within_limits};
use crate::optimisation::Optimum;
use crate::reuse::{self, Earlier};
use crate::{Certificate, Error, Fragment, Options, dispatch};
use seqsolve_cert::Evidence;
use seqsolve_engine::{
    self as engine, CurrentPhase, Engine, Profile, Reason, Settings, Simplifier, Statistics,
};
use seqsolve_ir::smtlib::{Command, Reader, Script, Sexp};
use seqsolve_ir::{Evaluator, Map, Op, Query, SortId, SymbolId, TermId, Terms, with_deep_stack};
use std::fmt;
use std::time::Duration;

/// A store is not worth renewing for fewer bytes than this.
const MIN_GARBAGE: usize = 1 << 20;

/// Horn clauses get this long. Instances may refute them, but only an invariant satisfies them.
const HORN_TIME: Duration = Duration::from_millis(1500);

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

/// An answer whose evidence is not yet recorded.
pub(crate) struct Decision {
    pub answer: Answer,
    pub evidence: Evidence,
    pub has_passed_limit: bool,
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
    pub(crate) journal: Journal,
    /// Whether the caller may hold ids of the store, which must then stay.
    is_store_shared: bool,
    /// The bytes of the store when it was last renewed, with what the next query added.
    live_bytes: usize,
    /// The MiB that stopped queries have left resident. They do not count against later ones.
    stranded: u64,
    /// The last model, with the symbols that were in scope.
    pub(crate) model: Option<(Box<Evaluator>, Vec<SymbolId>)>,
    /// After `unsat`: the names of the assertions that the proof uses, and its assumptions.
    core: Option<[Vec<String>; 2]>,
    /// The Boolean constants on which the last model rests, if that is known.
    pub(crate) atoms: Option<Map<TermId, bool>>,
    pub(crate) optima: Vec<Optimum>,
    is_horn: bool,
    memory: Memory,
    evidence: Recorder,
    statistics: Statistics,
    profile: Profile,
    features: Features,
    /// With [`Options::explain`], those of the last query.
    pub(crate) remains: Option<Remains>,
    attempts: Attempts,
    phase: Option<CurrentPhase>,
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
        let name = command.command_name().unwrap_or_default();
        // A model serves for new names too, but for a function that might not terminate.
        let only_names = (name.starts_with("declare-") || name.starts_with("define-"))
            && !name.ends_with("-rec")
            && self.script.assertion_count() == assertions;
        if matches!(outcome, Command::Changed | Command::Reset) && !only_names {
            self.forget_answer();
        }
        if name == "set-logic" || name == "reset" {
            self.is_horn = command.written() == "(set-logic HORN)";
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
        self.forget_answer();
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
        self.forget_answer();
        Ok(())
    }

    /// Decides the assertions in scope.
    pub fn check(&mut self) -> Answer {
        let query = self.script.query();
        with_deep_stack(|| self.answer(query))
    }

    /// Runs a search within the limits.
    pub(crate) fn search<T: Send>(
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
        let resident = self.options.memory.map_or(0, |_| resident_mebibytes());
        let objectives = self.script.objectives();
        let (answer, evidence, has_passed_limit) = if objectives.is_empty() {
            let Decision { answer, evidence, has_passed_limit } = self.decide(&query);
            (answer, vec![evidence], has_passed_limit)
        } else {
            let (Decision { answer, evidence, has_passed_limit }, bound) =
                self.optimise(&query, objectives);
            (answer, vec![evidence, bound], has_passed_limit)
        };
        self.remains = self.options.explain.then(|| Remains {
            evidence: evidence[0].clone(),
            attempts: std::mem::take(&mut self.attempts),
        });
        if self.options.keep_evidence {
            evidence.into_iter().for_each(|own| self.evidence.record(own));
        }
        if has_passed_limit {
            self.model = None;
            self.recover(resident);
        }
        answer
    }

    pub(crate) fn decide(&mut self, query: &Query) -> Decision {
        self.forget_answer();
        self.features = self.memory.classifier.features(&self.script.terms, &query.assertions);
        let (mut memory, pushes) = (std::mem::take(&mut self.memory), self.script.pushes());
        let (options, features) = (self.options.clone(), self.features);
        // An old model does not say which labels it rests on.
        let can_reuse = self.script.labels().is_empty();
        memory.engine.set_model_based(options.model_based);
        memory.engine.report_phase(self.phase.clone());
        if self.is_horn && options.model_based {
            self.options.timeout = options.timeout.into_iter().chain([HORN_TIME]).min();
        }
        let ((outcome, profile), limit) = self.search(|terms, settings| {
            if let Some(outcome) = can_reuse.then(|| memory.earlier.answer(terms, query)).flatten()
            {
                return (outcome, Profile::default());
            }
            let mut new = (settings.backends)();
            let library = &memory.backends.library;
            let programs =
                dispatch::programs(&options, features, library, !query.recursive.is_empty());
            new.extend(programs.map(|own| Box::new(own) as Box<dyn engine::Backend>));
            let backends = &mut memory.backends.among(&mut new, &options, features);
            let outcome = memory.engine.solve(terms, query, &pushes, settings, backends);
            (outcome, memory.engine.profile().clone())
        });
        self.options.timeout = options.timeout;
        memory.earlier.remember(query, &outcome);
        let unfinished = memory.backends.library.take_unfinished();
        if options.explain && matches!(outcome.answer, engine::Answer::Unknown(_)) {
            self.attempts = Attempts::new(&self.script, &unfinished);
        }
        if !std::mem::replace(&mut memory.is_used, true) {
            self.live_bytes = self.script.terms.bytes();
        }
        let (candidate, mut symbols) = (memory.engine.take_candidate(), query.symbols.clone());
        symbols.retain(|symbol| !query.recursive.contains(symbol));
        (self.profile, self.statistics, self.atoms) =
            (profile, outcome.statistics, candidate.atoms);
        let answer = match outcome.answer {
            engine::Answer::Sat(evaluator) => {
                self.model = Some((evaluator, symbols));
                Answer::Sat
            }
            engine::Answer::Unsat => {
                let (used, first) =
                    (reuse::core(&outcome.evidence), query.assertions.len() - query.assumptions);
                let (named, assumed) = used.split_at(used.partition_point(|&own| own < first));
                let labels = |all: &[usize]| {
                    all.iter().filter_map(|&own| query.labels[own].clone()).collect()
                };
                self.core = Some([labels(named), labels(assumed)]);
                Answer::Unsat
            }
            engine::Answer::Unknown(why) => {
                self.model = candidate.model.map(|own| (Evaluator::new(own).into(), symbols));
                Answer::Unknown(self.reason(why, limit.clone()))
            }
        };
        let has_passed_limit = limit.is_some() && matches!(answer, Answer::Unknown(_));
        self.memory = if has_passed_limit { Memory::default() } else { memory };
        Decision { answer, evidence: outcome.evidence, has_passed_limit }
    }

    fn reason(&self, why: Reason, limit: Option<Unknown>) -> Unknown {
        let incomplete = |text| Unknown::GaveUp(Reason::Incomplete(text));
        match (limit, &self.statistics.bound) {
            (Some(limit), _) if !self.options.model_based => limit,
            _ if self.is_horn => {
                incomplete("Horn clauses: there is no search for invariants".into())
            }
            (Some(limit), Some(bound)) => incomplete(format!("{limit}; {bound}")),
            (limit, _) => limit.unwrap_or(Unknown::GaveUp(why)),
        }
    }

    pub(crate) fn forget_answer(&mut self) {
        (self.model, self.core, self.atoms, self.optima) = Default::default();
    }

    /// After `unsat`, the names of the named assertions that the proof uses.
    pub fn unsat_core(&self) -> Result<&[String], Error> {
        Ok(&self.core.as_ref().ok_or(Error::NoProof)?[0])
    }

    /// After `unsat`, the assumptions that the proof uses, as they were written.
    pub fn unsat_assumptions(&self) -> Result<&[String], Error> {
        Ok(&self.core.as_ref().ok_or(Error::NoProof)?[1])
    }

    /// The evidence for all answers so far, each in full.
    pub fn certificate(&self) -> Certificate {
        self.evidence.certificate()
    }

    /// [`Solver::certificate`] as CBOR, in which an answer does not repeat the last of its kind.
    pub fn certificate_bytes(&self) -> Vec<u8> {
        self.evidence.bytes()
    }

    /// The CBOR of each answer of [`Solver::certificate_bytes`], but for so many first ones.
    pub fn answer_bytes(&self, skipped: usize) -> Vec<Vec<u8>> {
        self.evidence.each_from(skipped)
    }

    /// The fragment of the last query.
    pub fn fragment(&self) -> Fragment {
        self.features.fragment()
    }

    /// Where the time of the last query went.
    pub fn profile(&self) -> &Profile {
        &self.profile
    }

    /// Tells another thread what each later query is doing.
    pub fn current_phase(&mut self) -> CurrentPhase {
        self.phase.get_or_insert_default().clone()
    }

    /// What the last query took.
    pub fn statistics(&self) -> &Statistics {
        &self.statistics
    }
}
