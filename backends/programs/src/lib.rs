//! Programs over lists and trees: counterexamples, termination, induction and lemma discovery.
//!
//! This backend looks at no candidate. It takes turns with the main search on the whole query.

mod discover;
mod library;
mod models;
mod program;
mod prove;
mod rewrite;
mod run;
mod syntax;
mod termination;

pub use library::{Library, Unfinished};
use models::ModelSearch;
use program::Program;
use prove::{Effort, Knowledge, Prover};
use seqsolve_engine::{Backend, Context, Descent, Progress, Reason, Reply, WholeQuery};
use seqsolve_ir::{Op, SymbolId};

/// The efforts at a proof, in turn: how deeply lemmas nest, and how much each attempt may take.
const EFFORTS: [(u32, u32); 8] = [(0, 0), (1, 0), (2, 0), (3, 0), (2, 1), (3, 1), (4, 2), (4, 4)];
/// The least work of a search for a model. One comes before each effort at a proof.
const MODEL_WORK: u64 = 5_000;
/// A proof gets this many times the work of the search for a model, and later twice.
const PROOF_SHARE: u64 = 3;
/// The main search seldom settles recursion, so a turn counts this many times there.
const RECURSION_SHARE: u64 = 24;
/// And this many times on folds, or once only a model is sought.
const FOLD_SHARE: u64 = 3;
/// The search for a model ends after this much work: without recursion, where the main search is
/// good at models, and with it.
const MAX_MODEL_WORK: [u64; 2] = [30_000, 40_000_000];

/// A verifier's prelude makes each effort slow, and E-matching is likely to do. With more axioms
/// than these, the main search first gets `WAIT` times the square of the surplus.
const FEW_AXIOMS: usize = 8;
const WAIT: u64 = 10_000;
const MAX_WAIT: u64 = 1_500_000;

/// The backend for programs.
#[derive(Default)]
pub struct Programs {
    library: Library,
    /// Whether the main search is likely to do better, and so goes first.
    waits: bool,
    /// The work that the main search has had.
    waited: u64,
    search: Option<Box<Search>>,
}

struct Search {
    known: Knowledge,
    models: ModelSearch,
    /// The work that turns have granted, and that each search has had. An effort is never cut
    /// short, so later turns may have to pay for it.
    granted: u64,
    model_work: u64,
    proof_work: u64,
    max_model_work: u64,
    /// How many of the efforts have failed.
    failed: usize,
}

impl Programs {
    /// One that draws on a library and adds to it. If it `waits`, it passes its first turn.
    pub fn new(library: Library, waits: bool) -> Self {
        Self { library, waits, waited: 0, search: None }
    }

    fn start(&self, whole: &mut WholeQuery) -> Option<Search> {
        let (assertions, seed) = (&whole.query.assertions, whole.seed);
        let terms = whole.terms();
        let givens = Knowledge::givens(terms, assertions);
        let denied: Vec<_> = givens.iter().map(|own| own.0).collect();
        let program = Program::new(terms, assertions, &denied, None);
        let traverses =
            |&own| program::traversed(terms, own).is_some() && terms.op(own) != Op::Contains;
        (program.has_recursion() || program.parts.iter().any(traverses)).then_some(())?;
        let mut known = Knowledge::new(terms, program, None, seed);
        let prover = &mut Prover::new(whole, &mut known, u64::MAX);
        givens.iter().for_each(|&(statement, assertion)| prover.accept(statement, assertion));
        self.library.lend(prover);
        let models = ModelSearch::new(prover, assertions);
        // A model cannot define a function by recursion.
        let is_written = known.program.functions.values().all(|own| own.equations.is_empty());
        let max_model_work =
            u64::from(is_written) * MAX_MODEL_WORK[usize::from(known.program.has_recursion())];
        Some(Search {
            known,
            models,
            granted: 0,
            model_work: 0,
            proof_work: 0,
            max_model_work,
            failed: 0,
        })
    }
}

impl Search {
    fn resume(&mut self, whole: &mut WholeQuery, library: &Library) -> Result<Progress, Reason> {
        let assertions = &whole.query.assertions;
        while self.model_work + self.proof_work < self.granted {
            whole.terms().poll()?;
            let seeks_model = self.model_work < self.max_model_work && !self.models.has_ended();
            let is_due =
                self.model_work <= self.proof_work / if self.failed < 3 { PROOF_SHARE } else { 2 };
            let prover = &mut Prover::new(whole, &mut self.known, u64::MAX);
            let before = prover.work();
            match EFFORTS.get(self.failed) {
                Some(&(depth, level)) if !(seeks_model && is_due) => {
                    if let Some(theorem) = prover.refute(assertions, Effort { depth, level })? {
                        library.keep(prover);
                        return Ok(Progress::Refuted(theorem));
                    }
                    self.failed += 1;
                    self.proof_work += prover.work() - before;
                }
                _ if seeks_model => {
                    if let Some(model) = prover.within(MODEL_WORK, |own| self.models.resume(own))? {
                        return Ok(Progress::Satisfied(model));
                    }
                    self.model_work += prover.work() - before;
                }
                _ => return Ok(Progress::Ended),
            }
        }
        Ok(Progress::Paused)
    }
}

impl Backend for Programs {
    fn name(&self) -> &'static str {
        "programs"
    }

    fn check(&mut self, _: &mut Context) -> Result<Reply, Reason> {
        Ok(Reply::Passed)
    }

    fn takes_turns(&self) -> bool {
        true
    }

    fn take_turn(&mut self, whole: &mut WholeQuery, work: u64) -> Result<Progress, Reason> {
        let assertions = &whole.query.assertions;
        let terms = whole.terms();
        let axioms =
            assertions.iter().filter(|&&own| terms.op(terms.strip_not(own).0) == Op::Exists);
        let surplus = axioms.count().saturating_sub(FEW_AXIOMS) as u64;
        self.waited = self.waited.saturating_add(work);
        if std::mem::take(&mut self.waits) || self.waited < MAX_WAIT.min(WAIT * surplus * surplus) {
            return Ok(Progress::Paused);
        }
        if self.search.is_none() {
            self.search = self.start(whole).map(Box::new);
        }
        let Some(search) = self.search.as_deref_mut() else { return Ok(Progress::Ended) };
        let share = match search.known.program.has_recursion() {
            true if search.failed < EFFORTS.len() => RECURSION_SHARE,
            _ => FOLD_SHARE,
        };
        search.granted = search.granted.saturating_add(work.saturating_mul(share));
        let progress = search.resume(whole, &self.library);
        let (inputs, goal) = (search.models.fruitless_samples(), search.known.stuck);
        self.library.shelves().unfinished = Unfinished { inputs, goal };
        progress
    }

    fn prove_termination(
        &mut self,
        whole: &mut WholeQuery,
        group: &[SymbolId],
    ) -> Result<Option<Descent>, Reason> {
        if let Some(known) = self.library.shelves().descents.get(&group[0]) {
            return Ok(Some(known.clone()));
        }
        let descent = termination::prove(whole, group)?;
        self.library.shelves().descents.extend(descent.clone().map(|own| (group[0], own)));
        Ok(descent)
    }
}
