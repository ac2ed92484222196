//! Takes folds, maps, filters and reversals through the parts of their sequences.

use seqsolve_automata::is_sequence;
use seqsolve_cert::Rule;
use seqsolve_engine::{Context, Reason};
use seqsolve_ir::{Map, Op, Rank, Set, TermId, Terms};

/// By class, the relevant sequences that an operator builds.
pub(super) type Members = Map<TermId, Vec<TermId>>;

/// A sequence may be a part of itself, so the laws stop after this many for one candidate.
const MAX_LAWS: usize = 600;
/// How much deeper than the assertions' terms the laws may go.
const MAX_GROWTH: u32 = 24;
/// How often a recursive call is unfolded before its arguments are known.
const UNFOLDINGS: usize = 2;

/// The sequence that a term goes through, element by element.
fn traversed(terms: &Terms, term: TermId) -> Option<TermId> {
    let is_traversal = matches!(terms.op(term), Op::Fold | Op::Filter | Op::Map | Op::Reverse);
    terms.args(term).last().copied().filter(|_| is_traversal)
}

pub(super) fn apply(context: &mut Context) -> Result<Members, Reason> {
    let (mut members, mut done, mut seen) = (Members::default(), Set::default(), [0; 2]);
    let (mut traversals, mut unfoldings) =
        (Vec::new(), if context.is_nested() { UNFOLDINGS } else { 1 });
    let depth =
        context.relevant_terms().iter().map(|&term| context.terms.depth(term)).max().unwrap_or(0);
    while seen != [context.relevant_terms().len(), context.literals().len()]
        && done.len() < MAX_LAWS
    {
        context.terms.poll()?;
        let mut new = context.relevant_terms()[seen[0]..].to_vec();
        new.extend(context.literals()[seen[1]..].iter().map(|&(atom, _)| atom));
        seen = [context.relevant_terms().len(), context.literals().len()];
        let calls: Vec<_> = new
            .iter()
            .copied()
            .filter(|&term| context.terms.recursion(term).is_some() && unfoldings > 0)
            .collect();
        unfoldings -= usize::from(!calls.is_empty());
        calls
            .into_iter()
            .try_for_each(|call| context.apply(Rule::Define, &[call], &[]).map(drop))?;
        for term in new {
            let op = context.terms.op(term);
            if is_sequence(context.terms, term) {
                context.equate_lengths(term, context.class(term))?;
                let is_built =
                    !op.is_opaque() || op == Op::Fold || context.terms.recursion(term).is_some();
                members.entry(context.class(term)).or_default().extend(is_built.then_some(term));
            } else if op == Op::InRe && context.truth(term) == Some(true) {
                context.apply(Rule::Define, &[term], &[])?;
            }
            let is_open = context.ground_value(term).is_none()
                && context.terms.depth(term) <= depth + MAX_GROWTH;
            traversals.extend(
                traversed(context.terms, term).filter(|_| is_open).map(|over| (term, over)),
            );
        }
        for &(term, over) in &traversals {
            let mut parts = members.get(&context.class(over)).cloned().unwrap_or_default();
            parts.rank_by(|&member| context.terms.op(member) != Op::Word);
            if parts.first().is_some_and(|&first| context.terms.op(first) == Op::Word) {
                parts.truncate(1);
            }
            let args: Vec<TermId> =
                context.terms.args(term).iter().map(|&arg| context.class(arg)).collect();
            for member in parts.into_iter().chain([term]) {
                if done.insert((
                    context.terms.op(term),
                    args.clone(),
                    Some(member).filter(|&part| part != term),
                )) {
                    if member == term {
                        when_empty(context, term, over)?
                    } else {
                        through(context, term, member)?
                    }
                }
            }
        }
    }
    Ok(members)
}

fn when_empty(context: &mut Context, term: TermId, over: TermId) -> Result<(), Reason> {
    if let (Op::Fold, &[function, start, _]) = (context.terms.op(term), context.terms.args(term)) {
        context.state_axiom("fold-empty", &[over, function, start])?;
    }
    if is_sequence(context.terms, term) {
        context.length(term)?;
    }
    Ok(())
}

/// States the law of a traversal for one way to build its sequence.
fn through(context: &mut Context, term: TermId, member: TermId) -> Result<(), Reason> {
    let (op, mut rest) = (context.terms.op(term), context.terms.args(term).to_vec());
    rest.pop();
    let name =
        op.name().trim_start_matches("seq.").replace("foldl", "fold").replace("rev", "reverse");
    let (parts, element) =
        (context.terms.args(member).to_vec(), context.terms.element_sort(member));
    match (context.terms.op(member), &parts[..]) {
        (Op::Word, []) if op != Op::Fold => context.state_axiom("length-zero", &[term]).map(drop),
        (Op::Word, [_]) => context.axiom(&format!("{name}-unit"), &[parts, rest].concat()),
        (shape @ (Op::Word | Op::Concat), [_, _, ..]) => {
            context.state(Rule::Define, &[member], &[])?;
            let join = if shape == Op::Word { Terms::word } else { Terms::concat };
            let halves = [&parts[..1], &parts[1..]].map(|half| join(context.terms, element, half));
            context.axiom(&format!("{name}-concat"), &[&halves[..], &rest].concat())
        }
        (Op::Extract, &[whole, start, count]) if !context.is_nested() => {
            let (length, one) = (context.terms.make(Op::Length, &[whole]), context.terms.int(1));
            let (end, length) =
                (context.sum(&[(1, start), (1, count)]), context.sum(&[(1, length)]));
            if start != one || end != length {
                return Ok(());
            }
            context.axiom("first-and-rest", &[whole])
        }
        _ => Ok(()),
    }
}
