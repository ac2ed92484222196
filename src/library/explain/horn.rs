//! Explains an answer to Horn clauses: the invariant, the failing run, or how far the search came.

use super::page::{Page, counted};
use super::replay::Replay;
use super::values::shown;
use super::{invariants, names};
use crate::{Answer, Solver};
use seqsolve_horn::{BrokenStep, Conjunct, Findings, RunStep};
use seqsolve_ir::smtlib::quote_symbol;
use seqsolve_ir::{Map, Op, Rank, SymbolId, TermId};

/// A long run is shown with so many steps from each end.
const END_STEPS: usize = 40;

struct Step {
    assertion: usize,
    fact: String,
    premises: Vec<usize>,
    values: Vec<String>,
    turns: Option<String>,
}

/// The findings as text, since the store does not outlast a timeout.
pub(crate) struct Account {
    predicates: Vec<String>,
    invariant: Vec<String>,
    dropped_hints: Vec<String>,
    remarks: Vec<String>,
    run: Vec<Step>,
    searched: Vec<String>,
    /// The position of the assertion, and what it did.
    broken: Option<(usize, Vec<String>)>,
}

struct Author<'a> {
    solver: &'a mut Solver,
    parameters: Map<SymbolId, Vec<String>>,
}

impl Author<'_> {
    fn parameters(&mut self, predicate: SymbolId) -> Vec<String> {
        let solver = &*self.solver;
        self.parameters
            .entry(predicate)
            .or_insert_with(|| {
                names::of_parameters(&solver.script, solver.journal.commands(), predicate)
            })
            .clone()
    }

    fn applied(&self, predicate: SymbolId, args: &[String]) -> String {
        let name = quote_symbol(&self.solver.script.terms.symbol(predicate).name);
        if args.is_empty() { name } else { format!("{name}({})", args.join(", ")) }
    }

    /// Each predicate with its conjuncts, and then their automata and helpers.
    fn conjuncts(&mut self, all: &[Conjunct]) -> Vec<String> {
        let (mut all, mut lines) = (all.to_vec(), Vec::new());
        all.rank_by(|conjunct| conjunct.predicate);
        for group in all.chunk_by(|this, that| this.predicate == that.predicate) {
            let names = self.parameters(group[0].predicate);
            lines.push(self.applied(group[0].predicate, &names));
            let texts = group.iter().flat_map(|conjunct| {
                invariants::conjuncts(self.solver, &names, conjunct.definition)
            });
            lines.extend(texts.map(|text| format!("  {text}")));
        }
        let commands = invariants::commands(
            self.solver,
            &Vec::from_iter(all.iter().map(|conjunct| conjunct.definition)),
        );
        lines.extend(commands.iter().flat_map(|command| command.lines()).map(String::from));
        lines
    }

    fn fact(&mut self, fact: TermId) -> String {
        let Op::Apply(predicate) = self.solver.script.terms.op(fact) else { return "false".into() };
        let (names, terms) = (self.parameters(predicate), &mut self.solver.script.terms);
        let args = names.iter().zip(terms.copy_args(fact)).map(|(name, value)| {
            match name.starts_with("x!") {
                true => shown(terms, value),
                false => format!("{name} = {}", shown(terms, value)),
            }
        });
        let args = Vec::from_iter(args);
        self.applied(predicate, &args)
    }

    fn step(&mut self, RunStep { assertion, fact, premises, values, turns }: RunStep) -> Step {
        let values =
            values.into_iter().map(|value| shown(&mut self.solver.script.terms, value)).collect();
        Step {
            assertion,
            fact: self.fact(fact),
            premises,
            values,
            turns: turns.map(|turns| turns.to_string()),
        }
    }

    fn broken(
        &mut self,
        BrokenStep { assertion, lemma, premises, conclusion }: BrokenStep,
    ) -> (usize, Vec<String>) {
        let mut lines =
            Vec::from_iter(premises.iter().map(|&fact| format!("from {}", self.fact(fact))));
        lines.extend(conclusion.map(|fact| format!("to   {}", self.fact(fact))));
        let verdict = match (lemma, lines.is_empty()) {
            (Some(_), true) => "it could not be proved to keep",
            (Some(_), false) => "which breaks",
            (None, true) => "it could not be proved to be excluded",
            (None, false) => "to   false, and no lemma that was tried excludes that state",
        };
        lines.push(verdict.into());
        lines.extend(self.conjuncts(lemma.as_slice()));
        (assertion, lines)
    }
}

impl Account {
    /// There is none unless the search for invariants has given the answer, or has found none.
    pub fn new(solver: &mut Solver, is_answered: bool) -> Option<Self> {
        let findings: Findings = solver.horn.findings().clone();
        (if is_answered {
            solver.statistics().backends.contains("horn")
        } else {
            findings.is_horn
        })
        .then_some(())?;
        let (query, mut author) =
            (solver.script.query(), Author { solver, parameters: Map::default() });
        let cleared = match findings.cleared {
            (0, _) => None,
            (steps, 0) => Some(format!("no run of up to {} fails", counted(steps, "step"))),
            (steps, length) => Some(format!(
                "no run of up to {} fails on sequences of length up to {length}",
                counted(steps, "step")
            )),
        };
        let walked = format!(
            "random runs met {}, and none of them fails",
            counted(findings.states, "state")
        );
        Some(Self {
            predicates: query
                .symbols
                .iter()
                .map(|&symbol| author.solver.script.terms.symbol(symbol).name.clone())
                .collect(),
            invariant: author.conjuncts(&findings.invariant),
            dropped_hints: author.conjuncts(&findings.dropped_hints),
            remarks: findings.remarks,
            run: findings.run.into_iter().map(|step| author.step(step)).collect(),
            searched: cleared.into_iter().chain([walked]).collect(),
            broken: findings.broken.map(|step| author.broken(step)),
        })
    }

    pub(super) fn describe(&self, page: &mut Page, replay: &Replay, answer: &Answer) {
        self.remarks.iter().for_each(|remark| page.note(remark));
        match answer {
            Answer::Sat if self.invariant.is_empty() => {
                page.note("no invariant is needed: every predicate may be true")
            }
            Answer::Sat => page.section("the invariant, which every clause keeps", &self.invariant),
            Answer::Unsat => {
                return page.section(
                    &format!("a run of {} fails", counted(self.run.len(), "step")),
                    &self.steps(replay),
                );
            }
            Answer::Unknown(why) => {
                page.note(&format!("reason: {why}"));
                page.section("proved of all reachable states", &self.invariant);
                page.section("the search for a bug", &self.searched);
                if let Some((assertion, lines)) = &self.broken {
                    page.section(
                        "the last step that could not be kept",
                        &[&[replay.quoted(*assertion)], &lines[..]].concat(),
                    );
                }
            }
        }
        page.section(
            "left out of the hints, as no invariant was found with it",
            &self.dropped_hints,
        );
        if matches!(answer, Answer::Unknown(_)) {
            let advice = [
                "a longer --timeout",
                "a part of the invariant of P, as (define-fun P.hint (parameters) Bool formula)",
            ];
            page.section("what might help", &advice.map(String::from));
        }
    }

    fn steps(&self, replay: &Replay) -> Vec<String> {
        let (predicates, mut lines) =
            (Vec::from_iter(self.predicates.iter().map(String::as_str)), Vec::new());
        for (number, Step { assertion, fact, premises, values, turns }) in
            self.run.iter().enumerate()
        {
            if (END_STEPS..self.run.len().saturating_sub(END_STEPS)).contains(&number) {
                lines.extend((number == END_STEPS).then(|| "…".into()));
                continue;
            }
            let variables =
                names::of_variables(replay.commands, &replay.written(*assertion), &predicates);
            let chosen = variables.iter().zip(values).filter(|(variable, _)| !variable.1);
            let chosen =
                Vec::from_iter(chosen.map(|(variable, value)| format!("{} = {value}", variable.0)));
            let mut line = format!("{}. line {}", number + 1, replay.line(*assertion));
            if !premises.is_empty() && premises[..] != [number - 1] {
                line += &format!(
                    ", from {}",
                    Vec::from_iter(premises.iter().map(|premise| (premise + 1).to_string()))
                        .join(" and ")
                );
            }
            line.extend((!chosen.is_empty()).then(|| format!(", with {}", chosen.join(", "))));
            line.extend(turns.as_ref().map(|turns| format!(", {turns} times")));
            lines.extend([line, format!("   {fact}")]);
        }
        lines
    }
}
