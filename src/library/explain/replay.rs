//! A second solver on the same query, which knows where each assertion was written.

use super::opening::Opening;
use super::page::shortened;
use super::source::Source;
use crate::{Answer, Options, Solver};
use seqsolve_cert::Evidence;
use seqsolve_ir::smtlib::{Command, Sexp};
use seqsolve_ir::{Model, Op, Query, Rank, SymbolId, TermId, Terms};

pub(super) struct Replay<'a> {
    pub solver: Solver,
    pub query: Query,
    /// The commands in scope.
    pub commands: &'a [Sexp],
    /// For each assertion and assumption, its command.
    origins: Vec<&'a Sexp>,
    /// The formulas that stand in place of existential assertions, by position.
    pub opened: Vec<(usize, String)>,
}

/// More than these are not shown in the order of their declarations.
const FEW_UNKNOWNS: usize = 20;

impl<'a> Replay<'a> {
    pub fn new(original: &'a Solver, asked: &'a Sexp) -> Option<Self> {
        let (mut script, mut origins) = (original.script.with_same_set_reading(), Vec::new());
        let commands = original.journal.commands();
        // A query that names an assumption is in the journal itself.
        for command in commands.iter().filter(|command| command.place() != asked.place()) {
            script.run(command).ok()?;
            origins.resize(script.assertion_count(), command);
        }
        let Command::CheckSat(query) = script.run(asked).ok()? else { return None };
        (origins.len() == original.script.assertion_count()).then_some(())?;
        origins.resize(query.assertions.len(), asked);
        let Options { memory, seed, .. } = original.options;
        let mut solver = Solver::new(Options { memory, seed, ..Options::default() });
        solver.script = script;
        Some(Self { solver, query, commands, origins, opened: Vec::new() })
    }

    pub fn terms(&mut self) -> &mut Terms {
        &mut self.solver.script.terms
    }

    /// Ends all searches and evaluations so many ticks from now.
    pub fn allow(&mut self, ticks: u64) {
        self.solver.last_tick = Some(self.solver.ticks.saturating_add(ticks));
    }

    pub fn is_spent(&self) -> bool {
        self.solver.last_tick.is_some_and(|last| last <= self.solver.ticks)
    }

    pub fn line(&self, assertion: usize) -> u32 {
        self.origins[assertion].place().line
    }

    fn assumption(&self, position: usize) -> Option<&String> {
        let is_assumed = position + self.query.assumptions >= self.query.assertions.len();
        self.query.labels[position].as_ref().filter(|_| is_assumed)
    }

    /// The command of an assertion.
    pub fn written(&self, position: usize) -> String {
        self.origins[position].written()
    }

    /// An assertion's line and text.
    pub fn quoted(&self, position: usize) -> String {
        let assumed = self.assumption(position).map(|text| format!("the assumption {text}"));
        let text = assumed.unwrap_or_else(|| self.origins[position].written());
        format!("line {}: {}", self.line(position), shortened(&text))
    }

    /// The text of an assertion's formula.
    pub fn formula(&self, position: usize) -> Option<String> {
        let opened = self.opened.iter().rfind(|pair| pair.0 == position).map(|pair| &pair.1);
        opened.or(self.assumption(position)).cloned().or_else(|| {
            match Source::parse(&self.origins[position].written()).application() {
                ("assert", [formula]) => Some(formula.text.into()),
                ("assert-not", [formula]) => Some(format!("(not {})", formula.text)),
                _ => None,
            }
        })
    }

    /// The declared symbols that the assertions mention, those of the last assertion first.
    pub fn unknowns(&self) -> Vec<SymbolId> {
        let (terms, all) = (&self.solver.script.terms, &self.query.assertions);
        let mentioned = |roots: &[TermId]| -> seqsolve_ir::Set<Op> {
            terms.subterms(roots, |_| true).into_iter().map(|part| terms.op(part)).collect()
        };
        let recursive =
            self.query.recursive.iter().filter_map(|&symbol| terms.symbol(symbol).recursion);
        let roots = Vec::from_iter(
            recursive.map(|recursion| recursion.definition).chain(all.iter().copied()),
        );
        let (anywhere, last) = (mentioned(&roots), mentioned(&all[all.len().saturating_sub(1)..]));
        let mut symbols = self.query.symbols.clone();
        symbols.retain(|&function| {
            let symbol = terms.symbol(function);
            let is_declared = symbol.recursion.is_none() && !symbol.name.starts_with('|');
            is_declared && anywhere.contains(&Op::Apply(function))
        });
        if symbols.len() > FEW_UNKNOWNS {
            symbols.rank_by(|&symbol| !last.contains(&Op::Apply(symbol)));
        }
        symbols
    }

    /// Those that are constants, as terms.
    pub fn constants(&mut self) -> Vec<TermId> {
        let (symbols, terms) = (self.unknowns(), self.terms());
        symbols.into_iter().filter_map(|symbol| terms.app(Op::Apply(symbol), &[]).ok()).collect()
    }

    /// Answers the query with more assertions. A `sat` leaves its model in the solver.
    pub fn decide_with(&mut self, more: &[TermId]) -> Answer {
        let mut query = self.query.clone();
        query.assertions.extend(more);
        query.labels.resize(query.assertions.len(), None);
        self.solver.decide(&query).answer
    }

    /// The model of the last [`Replay::decide_with`].
    pub fn found_model(&self) -> Option<Model> {
        self.solver.model.as_ref()?.0.model().cloned()
    }

    /// The model of some evidence, if the checker accepts it for this query.
    pub fn model_of(&mut self, query: &Query, evidence: &Evidence) -> Option<Model> {
        match self.solver.search(|terms, _| seqcheck::examine(terms, query, evidence)).0 {
            (seqcheck::Verdict::Sat, Some(seqcheck::Established::Model(model))) => Some(model),
            _ => None,
        }
    }

    pub fn adopt(&mut self, Opening { query, position, text, .. }: Opening) {
        self.query = query;
        self.opened.push((position, text));
    }
}
