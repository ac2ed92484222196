//! The steps of an attempt at a statement. None of them needs a proof of another by induction.

use super::cases::{self, Choice};
use super::goal::{Goal, cases};
use super::hypothesis::Hypothesis;
use super::lemmas::Sketch;
use super::{Effort, Proof, Prover, accumulators, candidates, instances, premises, ranges};
use crate::rewrite::{Blocker, Rewriter, Step, Trace};
use crate::syntax::{self, conjuncts, replaced};
use seqsolve_engine::Plan;
use seqsolve_ir::{Args, Evaluator, Map, Op, Rank, TermId};

/// What the engine gets for a goal whose calls it sees as uninterpreted.
const ENGINE_WORK: u64 = 20_000;
/// So much of such work is charged to no attempt, for each depth of lemmas.
const ENGINE_ALLOWANCE: u64 = 80_000;
/// The most subterms of a goal.
const MAX_GOAL: usize = 1200;
const MAX_FORCED: u32 = 24;
/// How many ways to start an induction are tried, without lemmas and with them.
const MAX_PLANS: [usize; 2] = [5, 3];
const MAX_CONTRACT_PLANS: usize = 2;

/// One try at one statement.
#[derive(Clone, Default)]
pub(super) struct Attempt {
    pub trace: Trace,
    pub hypothesis: Option<Hypothesis>,
    /// Whether some case has turned out to have an example.
    pub is_hopeless: bool,
}

/// What all attempts at a statement start from.
pub(super) struct Start {
    pub variables: Args,
    pub attempt: Attempt,
    /// The ways to go on, in order. There are none to choose from if rewriting closes the goal.
    pub ways: Option<Vec<Way>>,
}

pub(super) struct Way {
    pub goal: Goal,
    /// If it is by induction.
    pub hypothesis: Option<Hypothesis>,
    pub first_split: Option<Blocker>,
    /// The function that the goal has unfolded, and that is to stay folded from now on.
    pub folded: Option<Op>,
}

/// What a visit to a goal leads to.
pub(super) enum Visit {
    Closed,
    Failed,
    Cases(Vec<Vec<TermId>>),
    Stuck(Stuck),
}

pub(super) struct Stuck {
    pub literals: Vec<TermId>,
    pub forced: Option<Blocker>,
    pub choices: Vec<Choice>,
    /// The literals that the engine may refute on its own.
    pub for_engine: Option<Vec<TermId>>,
}

impl Attempt {
    /// Its proof, once it has closed all goals.
    pub fn into_sketch(self, variables: Args) -> Sketch {
        let used = self.hypothesis.filter(|hypothesis| hypothesis.is_used);
        let measure =
            used.map(|hypothesis| hypothesis.measures[hypothesis.alive.trailing_zeros() as usize]);
        Sketch { variables, trace: self.trace, measure }
    }
}

impl Prover<'_, '_, '_> {
    /// Begins an effort. Gives the statement that is left to deny after rewriting, with its values.
    pub(super) fn start_effort(
        &mut self,
        assertions: &[TermId],
        effort: Effort,
        mut trace: Trace,
    ) -> (Trace, Option<(TermId, Args)>) {
        let (mut goal, mut names) = (Goal::default(), Map::default());
        let (terms, known) = (self.whole.terms(), &mut *self.known);
        for &assertion in assertions {
            goal.literals.extend(conjuncts(terms, assertion));
        }
        goal.literals.retain(|&literal| {
            terms.op(literal) != Op::Not
                || !matches!(known.lemmas.get(&terms.args(literal)[0]), Some(Proof::Given(_)))
        });
        for part in terms.subterms(&goal.literals, |_| true) {
            if syntax::is_constant(terms, part) && !known.program.parameters.contains(&part) {
                names.insert(part, trace.name(terms, &mut known.variables, part));
            }
        }
        goal.literals
            .iter_mut()
            .for_each(|literal| *literal = replaced(terms, *literal, &mut names));
        self.course.level = effort.level;
        self.course.engine_allowance =
            (ENGINE_ALLOWANCE * u64::from(effort.depth + 1)) << effort.level;
        let rewriter = &mut self.rewriter(&mut trace);
        let literals = (!goal.simplify(rewriter)).then(|| goal.standing_alone(rewriter));
        (trace, literals.map(|literals| self.closure(&literals)))
    }

    pub(super) fn start_sketch(&mut self, statement: TermId, depth: u32) -> Start {
        let (mut start, terms) = (Attempt::default(), self.whole.terms());
        let sorts = syntax::domain(terms, statement).into_iter();
        let variables: Args = sorts
            .map(|sort| start.trace.variable(terms, &mut self.known.variables, sort))
            .collect();
        let literals = vec![syntax::instance(terms, statement, &variables)];
        let mut goal = Goal { literals, forced: MAX_FORCED, ..Goal::default() };
        let level = self.course.level;
        let rewriter = &mut self.rewriter(&mut start.trace);
        if goal.simplify(rewriter) {
            return Start { variables, attempt: start, ways: None };
        }
        let (mut plans, choices) = (plans(rewriter, &goal.literals), 2 + level.min(2) / 2);
        // A contract follows the recursion of its function.
        let subject = rewriter.rules.contracts.get(&statement).and_then(|triggers| triggers.last());
        if let Some(&call) = subject {
            plans.rank_by(|plan| rewriter.terms.op(plan.call) != rewriter.terms.op(call));
            plans.truncate(MAX_CONTRACT_PLANS);
        }
        let way = |&Choice { blocker, call, .. }: &Choice| {
            let hypothesis =
                Hypothesis::new(rewriter, &goal, (statement, &variables), (blocker, call));
            let goal = Goal { choices, focus: Some(call), ..goal.clone() };
            Way { goal, hypothesis: Some(hypothesis), first_split: Some(blocker), folded: None }
        };
        let mut ways: Vec<_> = plans.iter().take(MAX_PLANS[0]).map(way).collect();
        ways.truncate(MAX_PLANS[usize::from(depth > 0)]);
        if let Some(&call) = subject
            && let Some(plan) = plans.first()
        {
            let call = rewriter.terms.substitute(call, &variables);
            let hypothesis =
                Hypothesis::new(rewriter, &goal, (statement, &variables), (plan.blocker, call));
            ways.splice(..0, by_recursion(rewriter, &goal, call, hypothesis));
        }
        // A goal that slices its sequences is seldom in need of an induction of its own.
        // Nor is one that starts an index at an end, until that is generalised.
        let is_direct = depth == 0
            || cases::needs_engine(rewriter, &goal.literals, true)
            || cases::starts_an_index(rewriter, &goal.literals);
        let goal = Goal { choices: if depth > 0 { 0 } else { choices }, focus: None, ..goal };
        ways.insert(
            if is_direct && subject.is_none() { 0 } else { ways.len() },
            Way { goal, hypothesis: None, first_split: None, folded: None },
        );
        Start { variables, attempt: start, ways: Some(ways) }
    }

    pub(super) fn visit(&mut self, attempt: &mut Attempt, goal: &mut Goal) -> Visit {
        if self.is_spent() || attempt.is_hopeless {
            return Visit::Failed;
        }
        let rewriter = &mut self.rewriter(&mut attempt.trace);
        loop {
            if goal.simplify(rewriter) {
                return Visit::Closed;
            }
            let size = syntax::parts(rewriter.terms, &goal.literals).len();
            rewriter.charge(size as u64 / 2);
            if size > MAX_GOAL {
                return Visit::Failed;
            }
            if let Some(call) = goal.focus.take().filter(|_| goal.forced > 0) {
                let term = rewriter.with_normal_args(call);
                let blocker = rewriter.unfolding(term).err().and_then(|stuck| stuck.blocker);
                let is_plain = |blocker: &Blocker| !matches!(blocker, Blocker::Shape(term, _) if !rewriter.variables.contains(*term));
                if let Some(blocker) = (blocker.filter(is_plain))
                    .or_else(|| cases::peeling(rewriter, &goal.literals, blocker?))
                    .or_else(|| cases::settled(rewriter, &goal.literals))
                {
                    (goal.focus, goal.forced) = (Some(call), goal.forced - 1);
                    return Visit::Cases(cases(rewriter, blocker));
                }
            }
            if let Some(blocker) =
                cases::branch(rewriter, &goal.literals).filter(|_| !rewriter.is_spent())
            {
                return Visit::Cases(cases(rewriter, blocker));
            }
            let is_due = goal.forced == 0 || !cases::awaits_position(rewriter, &goal.literals);
            let hypothesis = attempt.hypothesis.as_mut().filter(|_| is_due);
            let is_richer = hypothesis
                .is_some_and(|hypothesis| hypothesis.instantiate(rewriter, goal))
                || instances::instantiate(rewriter, goal)
                || candidates::instantiate(rewriter, goal);
            if !is_richer || rewriter.is_spent() {
                break;
            }
        }
        let (terms, has_call) =
            (&*rewriter.terms, rewriter.program.has_call(rewriter.terms, &goal.literals));
        let parts = terms.subterms(&goal.literals, |_| true);
        let has_size = parts.iter().any(|&part| terms.op(part) == Op::Height);
        if let Some(blocker) = cases::opening(rewriter, &goal.literals).filter(|_| goal.forced > 0)
        {
            goal.forced -= 1;
            return Visit::Cases(cases(rewriter, blocker));
        }
        if let Some(blocker) =
            cases::propositional(rewriter, &goal.literals).filter(|_| !rewriter.is_spent())
            && (has_call || has_size || !cases::needs_engine(rewriter, &goal.literals, true))
        {
            return Visit::Cases(cases(rewriter, blocker));
        }
        let forced = cases::forced(rewriter, &goal.literals);
        let is_last = forced.is_none() || goal.forced == 0;
        let literals = goal.standing_alone(rewriter);
        let mut for_engine = literals.clone();
        if !is_last {
            // A conclusion that needs no call needs none of the splits that are to come.
            for_engine.retain(|&term| !rewriter.program.has_call(rewriter.terms, &[term]));
            for_engine.retain(|_| goal.forced == MAX_FORCED);
        }
        // The goal has the instances of a recurrence that it needs, and matching would never end.
        for_engine.retain(|&term| {
            let is_premise = rewriter.terms.op(rewriter.terms.strip_not(term).0) == Op::Exists;
            !is_premise || !rewriter.program.has_recurrence(rewriter.terms, &[term])
        });
        let needs_engine = (is_last || !has_size)
            && (!has_call
                || !rewriter.rules.has_contracts()
                    && cases::needs_engine(rewriter, &for_engine, true));
        let for_engine =
            (needs_engine && for_engine.last() == literals.last()).then_some(for_engine);
        let choices = cases::choices(rewriter, &goal.literals);
        Visit::Stuck(Stuck { literals, forced, choices, for_engine })
    }

    /// Has the engine refute the literals as they are, with no definition in sight.
    pub(super) fn ask_engine(&mut self, attempt: &mut Attempt, literals: &[TermId]) -> bool {
        let (statement, values) = self.closure(literals);
        if !self.known.lemmas.contains_key(&statement) {
            if self.known.beyond_engine.get(&statement) >= Some(&self.course.level) {
                return false;
            }
            let encoded = self.encoded(statement);
            let denial = self.terms().not(encoded);
            let (evaluator, work) = (Evaluator::blind(), ENGINE_WORK << self.course.level);
            let plan = Plan { premises: &[], hints: &[], evaluator, has_backends: true, work };
            let (is_worth_it, before) = (!self.has_example(statement), self.work());
            let theorem =
                is_worth_it.then(|| self.whole.prove(denial, plan).ok()).flatten().flatten();
            let excused = (self.work() - before).min(self.course.engine_allowance);
            (self.course.excused, self.course.engine_allowance) =
                (self.course.excused + excused, self.course.engine_allowance - excused);
            let Some(theorem) = theorem else {
                self.known.beyond_engine.insert(statement, self.course.level);
                return false;
            };
            self.known.lemmas.insert(statement, Proof::Done(theorem));
        }
        let is_sound = !matches!(self.known.lemmas[&statement], Proof::Broken);
        attempt.trace.steps.extend(is_sound.then_some(Step::Instance(statement, values)));
        is_sound
    }
}

/// Puts a call's body in its place. The arguments then stay whole, and so do the recursive calls.
fn by_recursion(
    rewriter: &mut Rewriter,
    goal: &Goal,
    call: TermId,
    hypothesis: Hypothesis,
) -> Option<Way> {
    let terms = &mut *rewriter.terms;
    let function =
        rewriter.program.function(terms, call).filter(|function| function.equations.is_empty())?;
    let args = terms.copy_args(call);
    args.iter().all(|&arg| rewriter.variables.contains(arg)).then_some(())?;
    let done =
        &mut Map::from_iter([(call, terms.substitute(terms.args(function.definition)[0], &args))]);
    let literals = goal.literals.iter().map(|&literal| replaced(terms, literal, done)).collect();
    let (goal, folded) = (Goal { literals, choices: 1, ..goal.clone() }, Some(terms.op(call)));
    rewriter.note(Step::Define(call));
    Some(Way { goal, hypothesis: Some(hypothesis), first_split: None, folded })
}

/// The splits with which an induction may start.
fn plans(rewriter: &mut Rewriter, literals: &[TermId]) -> Vec<Choice> {
    let mut all: Vec<Choice> = Vec::new();
    let mut choices = cases::choices(rewriter, literals);
    choices.rank_by(|choice| {
        let is_structural = rewriter.program.rotations(rewriter.terms, choice.call).is_empty();
        let is_relation = premises::is_relation(rewriter, choice.call, literals);
        (is_structural, !is_relation, !accumulators::counts_up(rewriter, choice))
    });
    for mut choice in choices {
        let terms = &mut *rewriter.terms;
        match choice.blocker {
            Blocker::Shape(slice, _) if terms.op(slice) == Op::Extract => {
                let zero = terms.int(0);
                let is_empty = terms.le(terms.args(slice)[2], zero);
                let is_empty = rewriter.normalise(is_empty);
                choice.blocker = Blocker::Condition(rewriter.terms.strip_not(is_empty).0);
            }
            Blocker::Shape(term, _) if !rewriter.variables.contains(term) => continue,
            _ => {}
        }
        let is_same = |other_choice: &Choice| {
            other_choice.blocker == choice.blocker
                && rewriter.terms.op(other_choice.call) == rewriter.terms.op(choice.call)
        };
        let is_twin = all.iter().any(is_same);
        all.extend((!is_twin).then_some(choice));
    }
    all.extend(ranges::choices(rewriter, literals));
    all.extend(candidates::choices(rewriter, literals));
    // Each split gets a try before any gets a second, with another call to follow.
    let blockers: Vec<Blocker> = all.iter().map(|choice| choice.blocker).collect();
    let mut turns = (0..all.len())
        .map(|at| blockers[..at].iter().filter(|&&blocker| blocker == blockers[at]).count());
    let mut ranked: Vec<_> = all.into_iter().map(|choice| (turns.next(), choice)).collect();
    ranked.rank_by(|pair| pair.0);
    ranked.into_iter().map(|pair| pair.1).collect()
}
