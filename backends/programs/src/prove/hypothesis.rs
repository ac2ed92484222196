//! The induction hypothesis: the statement itself, wherever a measure is seen to be less.
//!
//! No scheme is fixed beforehand. Each use of the hypothesis rules out the measures that it does
//! not lower, and any that is left at the end will do.

use super::goal::Goal;
use super::instances::{bindings, is_known, landmarks, without_brought};
use super::{accumulators, premises};
use crate::rewrite::{Binding, Blocker, Rewriter, Step, Sum};
use crate::syntax::{self, abstracted, extent, items, size};
use seqsolve_ir::{Args, Op, Rank, SortId, TermId};

const MAX_MEASURES: usize = 12;
/// The most instances in one round, and in one branch.
const MAX_ROUND: usize = 4;
const MAX_USES: usize = 8;
const MAX_CONTRACT_USES: usize = 10;

/// All terms but the variables have those loose.
#[derive(Clone)]
pub(super) struct Hypothesis {
    statement: TermId,
    variables: Args,
    /// What each variable is once the statement is simplified.
    images: Args,
    patterns: Vec<TermId>,
    /// The premise that the induction follows, if it relates several variables.
    relation: Option<TermId>,
    /// If the statement is a contract, the terms at each match of which it is taken.
    triggers: Vec<TermId>,
    pub measures: Vec<TermId>,
    /// The measures that every use so far lowers, as bits.
    pub alive: u32,
    pub is_used: bool,
    /// Lengths and sizes of which too little is known to compare two measures.
    pub wanted: Vec<TermId>,
}

impl Hypothesis {
    /// For a simplified goal, whose induction starts with this split.
    pub fn new(
        rewriter: &mut Rewriter,
        goal: &Goal,
        (statement, variables): (TermId, &[TermId]),
        split: (Blocker, TermId),
    ) -> Self {
        let images: Args = variables.iter().map(|&variable| rewriter.normalise(variable)).collect();
        let mut patterns = landmarks(rewriter, &goal.literals);
        let mut measures = measures(rewriter, goal, split);
        let is_relation = premises::is_relation(rewriter, split.1, &goal.literals);
        let terms = &mut *rewriter.terms;
        let relation = is_relation.then(|| abstracted(terms, split.1, variables));
        if let Some(op) = rewriter.rules.potential {
            measures.extend(variables.iter().find_map(|&variable| terms.app(op, &[variable]).ok()));
        }
        let mut loose = |all: &[TermId]| {
            all.iter().map(|&term| abstracted(terms, term, variables)).collect::<Vec<_>>()
        };
        let (images, measures) = (loose(&images).into(), loose(&measures));
        patterns = loose(&patterns);
        patterns.retain(|&pattern| !terms.is_closed(pattern));
        let alive = (1 << measures.len()) - 1;
        Self {
            statement,
            variables: variables.into(),
            images,
            patterns,
            relation,
            triggers: rewriter.rules.contracts.get(&statement).cloned().unwrap_or_default(),
            measures,
            alive,
            is_used: false,
            wanted: Vec::new(),
        }
    }

    /// Adds the instances that match the goal best. Tells whether there were any.
    pub fn instantiate(&mut self, rewriter: &mut Rewriter, goal: &mut Goal) -> bool {
        let uses = goal.instances.iter().filter(|instance| instance.0 == self.statement).count();
        if !self.triggers.is_empty() {
            return uses < MAX_CONTRACT_USES && self.instantiate_at_triggers(rewriter, goal);
        }
        let present = landmarks(rewriter, &goal.literals);
        let landmarks = without_brought(rewriter, goal, &present);
        let mut partial = bindings(rewriter, &self.patterns, self.variables.len(), &landmarks);
        partial.push(Binding::new(self.variables.len()));
        let mut ranked: Vec<(usize, Args)> = Vec::new();
        for values in partial
            .iter()
            .flat_map(|binding| self.completions(rewriter, binding))
            .collect::<Vec<_>>()
        {
            if ranked.iter().all(|pair| pair.1 != values) {
                ranked.push((self.score(rewriter, &values, &landmarks), values));
            }
        }
        self.relation
            .into_iter()
            .for_each(|call| premises::keep_related(rewriter, call, &mut ranked));
        ranked.rank_by(|pair| std::cmp::Reverse(pair.0));
        let (mut added, best) = (Vec::new(), ranked.first().map_or(0, |pair| pair.0));
        for (score, values) in ranked {
            let branch = self.branch(rewriter, &values);
            let rivals = goal
                .matches
                .iter()
                .filter(|found| branch.is_none() || found.0.is_none() || found.0 == branch);
            let rival = rivals.map(|rival| rival.1).max();
            let is_worse = rival.is_some_and(|number| score <= number * 4 / 5)
                || score == 0 && !self.wanted.is_empty();
            if is_worse || added.len() == MAX_ROUND || uses + added.len() >= MAX_USES {
                continue;
            }
            let values = self.for_statement(rewriter, &values);
            let (alive, is_wanted) =
                (self.alive, score == best && Some(score) > rival.max(Some(0)));
            if is_known(rewriter, goal, self.statement, &values)
                || !self.is_smaller(rewriter, &values, is_wanted)
            {
                continue;
            }
            let instance = syntax::instance(rewriter.terms, self.statement, &values);
            let instance = rewriter.normalise(instance);
            let mut new = super::instances::landmarks(rewriter, &[instance]);
            new.retain(|term| !present.contains(term));
            // A pattern has then matched by chance, with its variables on the results of calls.
            let is_chance = 2 * new.len() > self.patterns.len()
                && rewriter.program.has_call(rewriter.terms, &values);
            if is_chance || instance == TermId::FALSE {
                self.alive = alive;
                continue;
            }
            goal.matches.push((branch, score));
            goal.brought.extend(new);
            added.push(rewriter.terms.not(instance));
            rewriter.note(Step::Hypothesis(values.clone()));
            goal.instances.push((self.statement, values));
        }
        self.is_used |= !added.is_empty();
        goal.literals.splice(..0, added.iter().copied());
        !added.is_empty()
    }

    /// The variables that a trigger does not hold stay as they are.
    fn instantiate_at_triggers(&mut self, rewriter: &mut Rewriter, goal: &mut Goal) -> bool {
        let (parts, blank) =
            (syntax::parts(rewriter.terms, &goal.literals), Binding::new(self.variables.len()));
        let (mut matches, mut added) = (Vec::new(), Vec::new());
        for &trigger in &self.triggers {
            matches.extend(parts.iter().flat_map(|&part| rewriter.matches(trigger, part, &blank)));
        }
        for binding in matches {
            let pairs = binding.0.iter().rev().zip(&self.variables);
            let values: Args = pairs.map(|(value, &variable)| value.unwrap_or(variable)).collect();
            if !is_known(rewriter, goal, self.statement, &values)
                && self.is_smaller(rewriter, &values, false)
            {
                let instance = syntax::instance(rewriter.terms, self.statement, &values);
                added.push(rewriter.terms.not(instance));
                rewriter.note(Step::Hypothesis(values.clone()));
                goal.instances.push((self.statement, values));
            }
        }
        self.is_used |= !added.is_empty();
        goal.literals.splice(..0, added.iter().copied());
        !added.is_empty()
    }

    /// The subtree that the values go into. Instances for different ones are no rivals.
    fn branch(&self, rewriter: &mut Rewriter, values: &[TermId]) -> Option<TermId> {
        self.variables.iter().zip(values).find_map(|(&variable, value)| {
            let whole = rewriter.normalise(variable);
            let parts = smaller(rewriter, whole, false);
            (parts.len() > 1 && parts.contains(value)).then_some(*value)
        })
    }

    /// The variables that no pattern has bound stay as they are, or go one step down.
    fn completions(&self, rewriter: &mut Rewriter, binding: &Binding) -> Vec<Args> {
        let bound = || binding.0.iter().rev().zip(&self.variables);
        let same: Args = bound()
            .map(|(term, &variable)| term.unwrap_or_else(|| rewriter.normalise(variable)))
            .collect();
        let (mut all, mut lowest) = (vec![same.clone()], same.clone());
        let is_blank = binding.0.iter().all(Option::is_none);
        for (at, _) in bound().enumerate().filter(|entry| entry.1.0.is_none()) {
            for part in smaller(rewriter, same[at], is_blank) {
                let mut values = same.clone();
                (values[at], lowest[at]) = (part, part);
                all.push(values);
            }
        }
        all.insert(1, lowest);
        all
    }

    /// The total size of the patterns that the goal has at these values.
    fn score(&self, rewriter: &mut Rewriter, values: &[TermId], landmarks: &[TermId]) -> usize {
        let binding = Binding(values.iter().rev().copied().map(Some).collect());
        let score = |&pattern: &TermId| {
            let is_there = landmarks
                .iter()
                .any(|&landmark| !rewriter.matches(pattern, landmark, &binding).is_empty())
                || accumulators::is_present(rewriter, (pattern, values), landmarks);
            usize::from(is_there) * size(rewriter.terms, pattern)
        };
        self.patterns.iter().map(score).sum()
    }

    /// A variable that stays is given as itself, as a binder may hold it.
    fn for_statement(&self, rewriter: &mut Rewriter, values: &[TermId]) -> Args {
        let value = |(&image, &variable): (&TermId, &TermId)| {
            let term = rewriter.terms.substitute(image, values);
            if rewriter.normalise(term) == rewriter.normalise(variable) { variable } else { term }
        };
        self.images.iter().zip(&self.variables).map(value).collect()
    }

    fn is_smaller(&mut self, rewriter: &mut Rewriter, values: &[TermId], is_wanted: bool) -> bool {
        let (mut lowered, mut unknown) = (0, Vec::new());
        for (index, &measure) in
            self.measures.iter().enumerate().filter(|pair| self.alive >> pair.0 & 1 == 1)
        {
            let [new, old] =
                [values, &self.variables].map(|parts| rewriter.terms.substitute(measure, parts));
            let Some(gap) = rewriter.sum(&[(1, new), (-1, old)], 1) else { continue };
            if rewriter.implies(&gap) && rewriter.is_at_most(0, old) {
                lowered |= 1 << index;
            }
            let is_unknown = |term: &TermId| rewriter.program.has_call(rewriter.terms, &[*term]);
            unknown.extend(gap.parts.iter().map(|part| part.0).filter(is_unknown));
        }
        self.wanted.extend(unknown.into_iter().filter(|_| is_wanted && lowered == 0));
        self.alive = if lowered == 0 { self.alive } else { lowered };
        lowered != 0
    }
}

/// The parts of a value in normal form that have its sort. An integer has its neighbours, if asked.
fn smaller(rewriter: &mut Rewriter, value: TermId, has_neighbours: bool) -> Vec<TermId> {
    let terms = &mut *rewriter.terms;
    let mut parts = match terms.op(value) {
        Op::Construct(_) => terms.args(value).to_vec(),
        Op::Concat => {
            let all = items(terms, value);
            let is_front = syntax::as_unit(terms, all[0]).is_some();
            vec![syntax::joined(
                terms,
                if is_front { &all[1..] } else { &all[..all.len() - 1] },
                value,
            )]
        }
        _ if has_neighbours && terms.sort(value) == SortId::INT => {
            [-1, 1].map(|step| Sum::of(terms, value).shifted(step).write(terms)).into()
        }
        _ => Vec::new(),
    };
    parts.retain(|&part| terms.sort(part) == terms.sort(value));
    parts
}

/// The extent of each variable, the gap in the condition that is split on, and some sums.
fn measures(
    rewriter: &mut Rewriter,
    goal: &Goal,
    (blocker, call): (Blocker, TermId),
) -> Vec<TermId> {
    let rotations = rewriter.program.rotations(rewriter.terms, call);
    if !rotations.is_empty() {
        return rotations;
    }
    let [parts, all] =
        [&[call][..], &goal.literals].map(|roots| rewriter.variables.of(rewriter.terms, roots));
    let terms = &mut *rewriter.terms;
    let mut found = Vec::new();
    match blocker {
        Blocker::Condition(atom)
            if matches!(terms.op(atom), Op::Le | Op::Eq)
                && terms.sort(terms.args(atom)[0]) == SortId::INT =>
        {
            let [left, right] = terms.operands(atom);
            let gap = Sum::difference(terms, left, right).unwrap_or_default();
            found.extend([gap.write(terms), gap.negated().write(terms)]);
        }
        Blocker::Shape(term, _) => {
            found.extend(extent(terms, term));
            let inner = terms
                .seq_element(terms.sort(term))
                .filter(|&sort| !syntax::inner_sorts(terms, sort).is_empty());
            found.extend(inner.map(|_| terms.make(Op::Height, &[term])));
        }
        _ => {}
    }
    for variables in [&parts, &all] {
        let extents: Vec<TermId> =
            variables.iter().filter_map(|&variable| extent(terms, variable)).collect();
        found.extend((extents.len() > 1).then(|| terms.make(Op::Add, &extents)));
        found.extend(extents);
    }
    found.extend(parts.iter().filter(|&&term| terms.sort(term) == SortId::INT));
    let mut seen = seqsolve_ir::Set::default();
    found.retain(|&term| seen.insert(term));
    found.truncate(MAX_MEASURES);
    found
}
