//! The library's front door.

use crate::library::encoding::Recorder;
use crate::library::explain::{Account, Attempts, Remains};
use crate::library::fragment::{Classifier, Features};
use crate::library::journal::Journal;
use crate::library::limits::{Limit, release_memory, resident_mebibytes, within_limits};
use crate::library::optimisation::Optimum;
use crate::library::options::PatternUse;
use crate::library::panics::confined;
use crate::library::reuse::{self, Earlier};
use crate::library::strategy;
use crate::{Certificate, Error, Fragment, Interrupter, Options};
use seqsolve_cert::Evidence;
use seqsolve_engine::{
    self as engine, CurrentPhase, Engine, Profile, Reason, Settings, Simplifier, Statistics,
};
use seqsolve_horn::Report;
use seqsolve_ir::smtlib::{Command, ParseError, Problem, Reader, Script, Sexp};
use seqsolve_ir::{Evaluator, Map, Op, Query, SortId, SymbolId, TermId, Terms, with_deep_stack};
use std::fmt;

/// A store is not worth renewing for fewer bytes than this.
const MIN_GARBAGE: usize = 1 << 20;

/// In cvc5's dialect, the ticks of the search that follows E-matching.
const AFTER_MATCHING: u64 = 200_000;
/// The ticks that a named backend gets for a query outside its fragment.
const BEYOND_FRAGMENT: u64 = 300_000;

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
    /// The search panicked, with this message.
    #[error("internal error: {0}; this is a bug in seqsolve, please report it with the script")]
    Internal(String),
}

/// An answer whose evidence is not yet recorded.
pub(crate) struct Decision {
    pub answer: Answer,
    pub evidence: Evidence,
    pub limit: Option<Limit>,
}

impl Decision {
    fn unknown(why: Unknown) -> Self {
        Self { answer: Answer::Unknown(why), evidence: Evidence::Unknown, limit: None }
    }

    fn has_given_up(&self) -> bool {
        matches!(self.answer, Answer::Unknown(_)) && self.limit.is_none()
    }
}

struct Core {
    /// Of the assertions that have one.
    names: Vec<String>,
    /// As they were written.
    assumptions: Vec<String>,
    /// The assertions, then the assumptions.
    formulas: Vec<TermId>,
}

/// What earlier queries leave for later ones.
#[derive(Default)]
struct Memory {
    earlier: Earlier,
    engine: Engine,
    classifier: Classifier,
    backends: strategy::Lasting,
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
    /// After `unsat`, what the proof uses.
    core: Option<Core>,
    interrupter: Interrupter,
    /// The Boolean constants on which the last model rests, if that is known.
    pub(crate) atoms: Option<Map<TermId, bool>>,
    pub(crate) optima: Vec<Optimum>,
    /// The last answer, and the limit that it ran into.
    pub(crate) last: Option<(Answer, Option<Limit>)>,
    /// The assertions and assumptions of the last query, while its model stands.
    pub(crate) last_assertions: Vec<TermId>,
    /// The ticks of all searches so far.
    pub(crate) ticks: u64,
    /// The count at which the work under way must end.
    pub(crate) last_tick: Option<u64>,
    /// Whether the logic is `HORN`.
    pub(crate) is_horn: bool,
    /// What the search for an invariant has found in the last query.
    pub(crate) horn: Report,
    memory: Memory,
    evidence: Recorder,
    statistics: Statistics,
    profile: Profile,
    pub(crate) features: Features,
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
                    Command::CheckSat(query) => {
                        let answer = self.answer(query);
                        answers.push(self.as_printed(answer));
                    }
                    Command::Exit => break,
                    _ => {}
                }
            }
            Ok(answers)
        })
    }

    pub(crate) fn read(&mut self, command: &Sexp) -> Result<Command, ParseError> {
        let (assertions, rereadings) = (self.script.assertion_count(), self.script.rereadings());
        let outcome = self.script.run(command)?;
        if self.script.rereadings() != rereadings {
            self.forget_answer();
            self.memory = Memory::default();
        }
        if let Command::Block(asked) = &outcome {
            self.block(command, asked).map_err(|problem| problem.at(command.place()))?;
            return Ok(Command::Accepted);
        }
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

    fn block(&mut self, command: &Sexp, asked: &[TermId]) -> Result<(), Problem> {
        let model = self.model.as_ref().and_then(|(evaluator, _)| evaluator.model());
        match (self.last.as_ref().map(|last| &last.0), model) {
            (Some(Answer::Sat), Some(model)) => self.script.block(model, asked)?,
            (Some(Answer::Unsat), _) => {
                return Err(Problem::Unanswerable("there is no model to block".into()));
            }
            _ => return Err(Problem::Expected("a model to block, from the last sat")),
        }
        // The assertion as printed need not be read as the very term that the checker builds.
        self.is_store_shared = true;
        let formula = self.script.last_assertion().map_or(TermId::TRUE, |last| last.0);
        let line_ends = "\n".repeat(command.place().line as usize - 1);
        let text = format!("{line_ends}(assert {})", self.print(formula));
        if let Ok(Some(assertion)) = Reader::new(text.as_bytes()).next_command() {
            self.journal.record(&self.script, &assertion, &Command::Changed);
        }
        Ok(())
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
        self.script.keep_set_reading();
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
        self.script.keep_set_reading();
        self.is_store_shared = true;
        self.forget_answer();
        Ok(())
    }

    /// Opens a scope for declarations and assertions.
    pub fn push(&mut self) {
        self.command("(push 1)").expect("a push cannot fail");
    }

    /// Forgets all that came after the last open [`Solver::push`].
    pub fn pop(&mut self) -> Result<(), Error> {
        Ok(self.command("(pop 1)").map(drop)?)
    }

    fn command(&mut self, text: &str) -> Result<Command, Problem> {
        let command = Reader::new(text.as_bytes()).next_command().ok().flatten();
        with_deep_stack(|| self.read(&command.unwrap_or_default())).map_err(|error| error.problem)
    }

    /// Decides the assertions in scope.
    pub fn check(&mut self) -> Answer {
        self.check_assuming(&[]).expect("there is no assumption to be faulty")
    }

    /// Decides them together with some closed formulas, which later queries do not have.
    pub fn check_assuming(&mut self, assumptions: &[TermId]) -> Result<Answer, Error> {
        let terms = &self.script.terms;
        if !assumptions
            .iter()
            .all(|&term| terms.sort(term) == SortId::BOOL && terms.is_closed(term))
        {
            return Err(Problem::Expected("a closed formula as an assumption").into());
        }
        Ok(match self.script.check_all_options().and_then(|()| self.command("(check-sat)")) {
            Ok(Command::CheckSat(mut query)) => with_deep_stack(|| {
                query.assertions.extend(assumptions);
                query.labels.extend(assumptions.iter().map(|&formula| Some(self.print(formula))));
                self.answer(Query { assumptions: assumptions.len(), ..query })
            }),
            refused => {
                self.forget_answer();
                self.evidence.record(Evidence::Unknown);
                let why = refused.err().map(|problem| problem.to_string()).unwrap_or_default();
                Answer::Unknown(Unknown::GaveUp(Reason::Incomplete(why)))
            }
        })
    }

    /// A handle by which another thread can stop this solver's queries.
    pub fn interrupter(&self) -> Interrupter {
        self.interrupter.clone()
    }

    /// Runs a search within the limits.
    pub(crate) fn search<T: Send>(
        &mut self,
        work: impl FnOnce(&mut Terms, &Settings) -> T + Send,
    ) -> (T, Option<Limit>) {
        let (options, features, terms) = (&self.options, self.features, &mut self.script.terms);
        let mebibytes = options.memory.map(|limit| limit.saturating_add(self.stranded));
        let (meter, left) =
            (terms.meter().clone(), self.last_tick.map(|last| last.saturating_sub(self.ticks)));
        let (before, allowed) =
            (meter.ticks(), left.into_iter().chain(options.resource_limit).min());
        self.interrupter.begin_search();
        meter.set_limit(allowed.map(|ticks| before.saturating_add(ticks)));
        let (result, limit) =
            within_limits(options, mebibytes, (&meter, &terms.interrupt_flag()), || {
                let backends = || strategy::backends(options, features);
                let simplify =
                    options.simplify.then_some(&seqsolve_simplify::simplify as &Simplifier);
                work(terms, &Settings { backends: &backends, simplify, seed: options.seed })
            });
        meter.set_limit(None);
        let spent = meter.ticks() - before;
        self.ticks += spent;
        (result, allowed.filter(|&ticks| spent >= ticks).map(|_| Limit::Resources).or(limit))
    }

    /// Runs work whose searches share so many ticks.
    pub(crate) fn within_ticks<T>(
        &mut self,
        ticks: Option<u64>,
        work: impl FnOnce(&mut Self) -> T,
    ) -> T {
        let outer = self.last_tick;
        self.last_tick =
            ticks.map(|ticks| self.ticks.saturating_add(ticks)).into_iter().chain(outer).min();
        let result = work(self);
        self.last_tick = outer;
        result
    }

    /// Runs work that searches. A panic costs what earlier searches have left, and nothing else.
    pub(crate) fn guarded<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> Result<T, Unknown> {
        let (options, last_tick) = (self.options.clone(), self.last_tick);
        let outcome =
            confined(options.catch_panics, || self.within_ticks(options.resource_limit, work));
        (self.options, self.last_tick) = (options, last_tick);
        if outcome.is_err() {
            self.forget_answer();
            self.script.terms.reset_nesting();
            self.script.terms.meter().set_limit(None);
            self.script.terms.meter().set_watch(None);
            self.script.terms.interrupt_flag().store(false, std::sync::atomic::Ordering::Relaxed);
            self.renew_store();
        }
        outcome
    }

    pub(crate) fn answer(&mut self, query: Query) -> Answer {
        let resident = self.options.memory.map_or(0, |_| resident_mebibytes());
        let objectives = self.script.objectives();
        let unbounded = vec![Evidence::Unknown; usize::from(!objectives.is_empty())];
        self.interrupter.begin_query(self.script.terms.interrupt_flag());
        let outcome = self.guarded(|solver| {
            // All the searches for one query share its time.
            solver.options.deadline = solver.options.end_of_query();
            let (before, mut decision) = (solver.ticks, solver.decide(&query));
            let mut bounds = unbounded.clone();
            match decision.answer {
                Answer::Sat if !objectives.is_empty() => {
                    (decision.evidence, bounds) =
                        solver.optimise(&query, &objectives, decision.evidence);
                }
                Answer::Unsat if solver.options.minimal_cores => {
                    decision.evidence =
                        solver.minimise_core(&query, decision.evidence, solver.ticks - before);
                }
                _ => {}
            }
            (decision, bounds)
        });
        if self.interrupter.end_query() {
            self.memory = Memory::default();
        }
        let (Decision { answer, evidence, limit }, bounds) =
            outcome.unwrap_or_else(|why| (Decision::unknown(why), unbounded));
        let is_answered = !matches!(answer, Answer::Unknown(_));
        let horn = if self.options.explain { Account::new(self, is_answered) } else { None };
        self.remains = self.options.explain.then(|| Remains {
            horn,
            evidence: evidence.clone(),
            attempts: std::mem::take(&mut self.attempts),
        });
        if self.options.keep_evidence {
            [evidence].into_iter().chain(bounds).for_each(|part| self.evidence.record(part));
        }
        if limit.is_some() {
            self.model = None;
            self.recover(resident);
        }
        (self.last, self.last_assertions) = (Some((answer.clone(), limit)), query.assertions);
        answer
    }

    /// The answer to a `query` says whether its relation is reachable.
    pub(crate) fn as_printed(&self, answer: Answer) -> Answer {
        match answer {
            Answer::Sat if self.script.reverses_answer() => Answer::Unsat,
            Answer::Unsat if self.script.reverses_answer() => Answer::Sat,
            answer => answer,
        }
    }

    pub(crate) fn decide(&mut self, query: &Query) -> Decision {
        self.features = self.memory.classifier.features(&self.script.terms, &query.assertions);
        let Some(beyond) = strategy::beyond_fragment(&self.options, self.features) else {
            return self.decide_as_dialect_asks(query);
        };
        // Such a search need never end, but it may be lucky.
        let last = self.ticks.saturating_add(BEYOND_FRAGMENT);
        let mut decision =
            self.within_ticks(Some(BEYOND_FRAGMENT), |solver| solver.decide_as_dialect_asks(query));
        if decision.limit.is_some() && self.ticks >= last {
            let why = format!(
                "{beyond} are outside the fragment of the backend {}",
                self.options.backend
            );
            decision = Decision::unknown(Unknown::GaveUp(Reason::Incomplete(why)));
        }
        decision
    }

    fn decide_as_dialect_asks(&mut self, query: &Query) -> Decision {
        let Options { model_based, pattern_use, .. } = self.options;
        let trusts_patterns = self.options.dialect.is_cvc5() && self.features.patterns;
        if !model_based || !trusts_patterns || pattern_use == PatternUse::Hint {
            return self.run_engine(query);
        }
        // cvc5 gives up once E-matching is done, and its clients wait for that.
        self.options.model_based = false;
        let mut decision = self.run_engine(query);
        self.options.model_based = true;
        if pattern_use == PatternUse::First && decision.has_given_up() {
            let candidate = (self.model.take(), self.atoms.take());
            match self.within_ticks(Some(AFTER_MATCHING), |solver| solver.run_engine(query)) {
                Decision { answer: Answer::Unknown(_), .. } => (self.model, self.atoms) = candidate,
                answered => decision = answered,
            }
        }
        decision
    }

    fn run_engine(&mut self, query: &Query) -> Decision {
        self.forget_answer();
        let (mut memory, pushes) = (std::mem::take(&mut self.memory), self.script.pushes());
        let (options, features) = (self.options.clone(), self.features);
        // An old model does not say which labels it rests on.
        let can_reuse = self.script.labels().is_empty();
        memory.engine.set_model_based(options.model_based);
        memory.engine.report_phase(self.phase.clone());
        *self.horn.findings() = Default::default();
        let horn =
            strategy::horn(&options, features, (&self.script, query), self.is_horn, &self.horn);
        let search = |terms: &mut Terms, settings: &Settings| {
            if let Some(outcome) = can_reuse.then(|| memory.earlier.answer(terms, query)).flatten()
            {
                return (outcome, Profile::default());
            }
            let mut new = (settings.backends)();
            let library = &memory.backends.library;
            let programs =
                strategy::programs(&options, features, library, !query.recursive.is_empty());
            new.extend(programs.map(|program| Box::new(program) as Box<dyn engine::Backend>));
            new.extend(horn.map(|make| Box::new(make()) as Box<dyn engine::Backend>));
            let backends = &mut memory.backends.among(&mut new, &options, features);
            let outcome = memory.engine.solve(terms, query, &pushes, settings, backends);
            (outcome, memory.engine.profile().clone())
        };
        let ((outcome, profile), limit) = self.search(search);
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
            engine::Answer::Sat(evaluator) if self.script.has_polymorphic_assertion() => {
                (self.model, self.memory) = (Some((evaluator, symbols)), memory);
                let why = "an assertion with a sort parameter holds at the sorts that were tried";
                return Decision::unknown(Unknown::GaveUp(Reason::Incomplete(why.into())));
            }
            engine::Answer::Sat(evaluator) => {
                self.model = Some((evaluator, symbols));
                Answer::Sat
            }
            engine::Answer::Unsat => {
                self.remember_core(query, &outcome.evidence);
                Answer::Unsat
            }
            engine::Answer::Unknown(why) => {
                let terms = &mut self.script.terms;
                let model = candidate
                    .model
                    .map(|it| super::candidate::readable(terms, &query.assertions, it));
                self.model = model.map(|model| (Evaluator::new(model).into(), symbols));
                Answer::Unknown(self.reason(why, limit.map(Unknown::from)))
            }
        };
        let limit = limit.filter(|_| matches!(answer, Answer::Unknown(_)));
        self.memory = if limit.is_some() { Memory::default() } else { memory };
        Decision { answer, evidence: outcome.evidence, limit }
    }

    pub(crate) fn remember_core(&mut self, query: &Query, evidence: &Evidence) {
        let (used, first) = (reuse::core(evidence), query.assertions.len() - query.assumptions);
        let (named, assumed) = used.split_at(used.partition_point(|&at| at < first));
        let labels =
            |all: &[usize]| all.iter().filter_map(|&at| query.labels[at].clone()).collect();
        let (mut names, mut seen): (Vec<String>, _) = (labels(named), seqsolve_ir::Set::default());
        // The instances of a polymorphic assertion share its name.
        names.retain(|name| seen.insert(name.clone()));
        let formulas = used.iter().map(|&at| query.assertions[at]).collect();
        self.core = Some(Core { names, assumptions: labels(assumed), formulas });
    }

    fn reason(&self, why: Reason, limit: Option<Unknown>) -> Unknown {
        let incomplete = |text| Unknown::GaveUp(Reason::Incomplete(text));
        let horn = self.horn.findings().reason.clone();
        match (limit, horn.as_ref().or(self.statistics.bound.as_ref())) {
            (Some(limit), _) if !self.options.model_based => limit,
            (None, Some(reason)) if horn.is_some() && why.is_incompleteness() => {
                incomplete(reason.clone())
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
        Ok(&self.core.as_ref().ok_or(Error::NoProof)?.names)
    }

    /// After `unsat`, the assumptions that the proof uses, as they were written.
    pub fn unsat_assumptions(&self) -> Result<&[String], Error> {
        Ok(&self.core.as_ref().ok_or(Error::NoProof)?.assumptions)
    }

    /// After `unsat`, the assertions and then the assumptions that the proof uses, named or not.
    pub fn core_formulas(&mut self) -> Result<&[TermId], Error> {
        self.is_store_shared = true;
        Ok(&self.core.as_ref().ok_or(Error::NoProof)?.formulas)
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

    /// Tells another thread how far each later search for an invariant has come, if there is one.
    pub fn horn_progress(&self) -> impl Fn() -> Option<String> + Send + 'static {
        let report = self.horn.clone();
        move || {
            let findings = report.findings();
            let (lemmas, states, steps) = (findings.lemmas, findings.states, findings.cleared.0);
            findings.is_horn.then(|| {
                format!("{lemmas} lemmas tried, {states} states met, {steps} steps unrolled")
            })
        }
    }

    /// What the last query took.
    pub fn statistics(&self) -> &Statistics {
        &self.statistics
    }
}
