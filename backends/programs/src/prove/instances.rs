//! Instances of denied statements, at the terms that a goal has.

use super::goal::Goal;
use crate::rewrite::{Binding, Rewriter, Step};
use crate::syntax::{self, conjuncts, size};
use seqsolve_ir::{Args, Op, Rank, TermId};

const MAX_BINDINGS: usize = 32;
/// The most instances in one branch of a proof.
const MAX_INSTANCES: usize = 24;

/// The terms of a goal that a pattern may stand for, largest first.
pub(super) fn landmarks(rewriter: &Rewriter, literals: &[TermId]) -> Vec<TermId> {
    let (terms, mut parts) = (&*rewriter.terms, syntax::parts(rewriter.terms, literals));
    parts.retain(|&part| match terms.op(part) {
        // The bag of a variable would match that of any result.
        Op::Apply(_) if terms.applied(part).is_none() => {
            let is_defined =
                |inner: TermId| !terms.args(inner).is_empty() && terms.applied(inner).is_some();
            terms.subterms(&[part], |_| true).into_iter().any(is_defined)
        }
        Op::Apply(_) | Op::Nth | Op::ArraySelect => !terms.args(part).is_empty(),
        Op::Eq => literals.contains(&part) && !terms.sort(terms.args(part)[0]).is_numeric(),
        _ => rewriter.program.is_call(terms, part),
    });
    parts.rank_by(|&part| std::cmp::Reverse(size(terms, part)));
    parts.truncate(40);
    parts
}

/// The bindings under which some pattern is a landmark, and as many others as can be.
pub(super) fn bindings(
    rewriter: &mut Rewriter,
    patterns: &[TermId],
    count: usize,
    landmarks: &[TermId],
) -> Vec<Binding> {
    let mut extend = |pattern: TermId, binding: &Binding| -> Vec<Binding> {
        landmarks
            .iter()
            .flat_map(|&landmark| rewriter.matches(pattern, landmark, binding))
            .collect()
    };
    let mut found: Vec<Binding> = Vec::new();
    for &first in patterns {
        let mut all = extend(first, &Binding::new(count));
        for &other in patterns.iter().filter(|&&pattern| pattern != first) {
            let open: Vec<Binding> =
                all.iter().filter(|binding| binding.0.contains(&None)).cloned().collect();
            for more in open.iter().flat_map(|binding| extend(other, binding)) {
                all.extend((all.len() < MAX_BINDINGS && !all.contains(&more)).then_some(more));
            }
        }
        all.retain(|binding| !found.contains(binding));
        found.extend(all.into_iter().take(MAX_BINDINGS));
    }
    found
}

/// Those of these landmarks that no instance has brought.
pub(super) fn without_brought(
    rewriter: &mut Rewriter,
    goal: &Goal,
    present: &[TermId],
) -> Vec<TermId> {
    let brought: Vec<TermId> =
        goal.brought.iter().map(|&term| rewriter.with_normal_args(term)).collect();
    present.iter().copied().filter(|term| !brought.contains(term)).collect()
}

/// Whether the goal has that instance.
pub(super) fn is_known(
    rewriter: &mut Rewriter,
    goal: &Goal,
    statement: TermId,
    values: &[TermId],
) -> bool {
    let mut same = goal.instances.iter().filter(|instance| instance.0 == statement);
    same.any(|pair| {
        pair.1
            .iter()
            .zip(values)
            .all(|(&old, &new)| rewriter.normalise(old) == rewriter.normalise(new))
    })
}

/// Adds instances of the goal's own universal statements, and of the lemmas that are no rules.
/// Tells whether there were any.
pub(super) fn instantiate(rewriter: &mut Rewriter, goal: &mut Goal) -> bool {
    let terms = &*rewriter.terms;
    let denied = goal
        .literals
        .iter()
        .map(|&literal| terms.strip_not(literal))
        .filter(|pair| terms.op(pair.0) == Op::Exists);
    let mut statements: Vec<(TermId, bool)> = denied.map(|pair| (pair.0, true)).collect();
    statements
        .extend(rewriter.rules.clauses.iter().map(|clause| (clause.statement, clause.may_split)));
    if statements.is_empty() {
        return false;
    }
    let (present, mut added) = (landmarks(rewriter, &goal.literals), Vec::new());
    let mut original = without_brought(rewriter, goal, &present);
    let is_disequation = |&literal: &TermId| {
        let (atom, positive) = rewriter.terms.strip_not(literal);
        !positive && rewriter.terms.op(atom) == Op::Eq
    };
    original.extend(goal.literals.iter().copied().filter(is_disequation));
    for (statement, values) in at_opened_results(rewriter, goal, &present) {
        if !is_known(rewriter, goal, statement, &values) {
            let instance = syntax::instance(rewriter.terms, statement, &values);
            let instance = rewriter.normalise(instance);
            rewriter.note(Step::Instance(statement, values.clone()));
            goal.instances.push((statement, values));
            let is_conditional =
                conjuncts(rewriter.terms, syntax::body(rewriter.terms, statement)).len() > 1;
            if !is_conditional || rewriter.terms.op(instance) != Op::And {
                added.push(rewriter.terms.not(instance));
            }
        }
    }
    for (statement, may_split) in statements {
        let stored = rewriter.rules.clauses.iter().find(|clause| clause.statement == statement);
        let patterns = stored.map_or_else(
            || unfolded_triggers(rewriter, statement),
            |clause| clause.triggers.clone(),
        );
        let count = syntax::domain(rewriter.terms, statement).len();
        let targets = [implied_reads(rewriter, &patterns, &original), original.clone()].concat();
        for values in
            bindings(rewriter, &patterns, count, &targets).iter().filter_map(Binding::values)
        {
            if goal.instances.len() >= MAX_INSTANCES || is_known(rewriter, goal, statement, &values)
            {
                continue;
            }
            let instance = syntax::instance(rewriter.terms, statement, &values);
            let instance = rewriter.normalise(instance);
            let is_open = rewriter.terms.op(instance) == Op::And;
            if instance != TermId::FALSE && (!is_open || may_split && added.len() < 4) {
                rewriter.note(Step::Instance(statement, values.clone()));
                goal.instances.push((statement, values));
                goal.brought.extend(
                    landmarks(rewriter, &[instance])
                        .into_iter()
                        .filter(|landmark| !present.contains(landmark)),
                );
                added.push(rewriter.terms.not(instance));
            }
        }
    }
    goal.literals.splice(..0, added.iter().copied());
    !added.is_empty()
}

/// A result that a split has taken apart no longer matches its function's contracts. Gives their
/// instances for it, with the other arguments that the goal has for their subjects.
fn at_opened_results(
    rewriter: &mut Rewriter,
    goal: &Goal,
    present: &[TermId],
) -> Vec<(TermId, Args)> {
    let (rules, mut found) = (rewriter.rules, Vec::new());
    for &literal in goal.literals.iter().filter(|_| rules.has_contracts()) {
        let terms = &*rewriter.terms;
        let opened = match (terms.op(literal), terms.args(literal)) {
            (Op::Eq, sides) if !terms.sort(sides[0]).is_numeric() => sides.to_vec(),
            _ => rewriter.lengths_in(literal),
        };
        for rule in rules.all() {
            let Some(triggers) = rules.contracts.get(&rule.statement) else { continue };
            let blank = Binding::new(syntax::domain(rewriter.terms, rule.statement).len());
            let pairs = triggers
                .iter()
                .skip(1)
                .flat_map(|&trigger| opened.iter().map(move |&term| (trigger, term)));
            for binding in pairs
                .flat_map(|(trigger, term)| rewriter.matches(trigger, term, &blank))
                .collect::<Vec<_>>()
            {
                let terms = &*rewriter.terms;
                let alike =
                    present.iter().filter(|&&term| terms.op(term) == terms.op(rule.subject));
                let filled = alike.filter_map(|&term| {
                    binding
                        .0
                        .iter()
                        .rev()
                        .map(|value| value.or(Some(terms.args(term)[0])))
                        .collect()
                });
                found.extend(
                    binding
                        .values()
                        .into_iter()
                        .chain(filled)
                        .map(|values| (rule.statement, values)),
                );
            }
        }
    }
    found
}

/// Where a pattern reads a concatenation: the reads of that at its units, and at what the goal
/// reads of its other items.
fn implied_reads(rewriter: &mut Rewriter, patterns: &[TermId], present: &[TermId]) -> Vec<TermId> {
    let (terms, mut found) = (&mut *rewriter.terms, Vec::new());
    for &pattern in patterns {
        let (Op::Nth, &[sequence, _]) = (terms.op(pattern), terms.args(pattern)) else { continue };
        if !terms.is_closed(sequence) || !matches!(terms.op(sequence), Op::Word | Op::Concat) {
            continue;
        }
        let mut before = Vec::new();
        for item in syntax::items(terms, sequence) {
            let is_read =
                |term: &&TermId| terms.op(**term) == Op::Nth && terms.args(**term)[0] == item;
            let mut indices: Args =
                present.iter().filter(is_read).map(|&term| terms.args(term)[1]).collect();
            indices.extend(syntax::as_unit(terms, item).map(|_| terms.int(0)));
            for index in indices {
                let index = terms.make(Op::Add, &[&before[..], &[index]].concat());
                found.push(terms.make(Op::Nth, &[sequence, index]));
            }
            before.push(terms.make(Op::Length, &[item]));
        }
    }
    found.sort_unstable();
    found.dedup();
    found.into_iter().map(|term| rewriter.with_normal_args(term)).collect()
}

/// The landmarks of a statement's body that hold a variable, in normal form.
pub(super) fn triggers(rewriter: &mut Rewriter, statement: TermId) -> Vec<TermId> {
    let body = syntax::body(rewriter.terms, statement);
    let mut all = landmarks(rewriter, &[body]);
    all.retain(|&term| !rewriter.terms.is_closed(term));
    all.into_iter().map(|term| pattern(rewriter, statement, term)).collect()
}

/// The same for a statement in a goal, whose calls may unfold on the goal's values.
fn unfolded_triggers(rewriter: &mut Rewriter, statement: TermId) -> Vec<TermId> {
    let mut all = triggers(rewriter, statement);
    if rewriter.rules.has_contracts() {
        let body = syntax::body(rewriter.terms, statement);
        let normal = loosely(rewriter, statement, body, Rewriter::normalise);
        all = landmarks(rewriter, &[normal]);
        all.retain(|&term| !rewriter.terms.is_closed(term));
    }
    all
}

/// A part of a statement's body, with its arguments in normal form.
pub(super) fn pattern(rewriter: &mut Rewriter, statement: TermId, part: TermId) -> TermId {
    loosely(rewriter, statement, part, Rewriter::with_normal_args)
}

/// Rewrites a part of a statement's body, and leaves no trace of that.
fn loosely<'a>(
    rewriter: &mut Rewriter<'a>,
    statement: TermId,
    part: TermId,
    rewrite: fn(&mut Rewriter<'a>, TermId) -> TermId,
) -> TermId {
    let mark = rewriter.trace.mark();
    let sorts = syntax::domain(rewriter.terms, statement).into_iter();
    let variables: Args = sorts
        .map(|sort| rewriter.trace.variable(rewriter.terms, rewriter.variables, sort))
        .collect();
    let closed = rewriter.terms.substitute(part, &variables);
    let normal = rewrite(rewriter, closed);
    rewriter.trace.undo(&mark);
    rewriter.forget_normal_forms();
    syntax::abstracted(rewriter.terms, normal, &variables)
}
