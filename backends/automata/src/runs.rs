//! Runs of regexes on words of values, under the candidate.

use crate::allows;
use crate::search::as_set;
use seqsolve_engine::{Context, Reason};
use seqsolve_ir::{Move, TermId};

/// The states after one more letter.
pub fn step(
    context: &mut Context,
    states: &[TermId],
    letter: TermId,
) -> Result<Vec<TermId>, Reason> {
    context.terms.poll()?;
    let mut next = Vec::new();
    for &state in states {
        for step in context.terms.moves(state)?.iter() {
            next.extend(allows(context, step.guard, letter)?.then_some(step.target));
        }
    }
    Ok(as_set(next))
}

/// Whether the regex holds the word.
pub fn accepts(context: &mut Context, regex: TermId, word: &[TermId]) -> Result<bool, Reason> {
    let states = word.iter().try_fold(vec![regex], |states, &next| step(context, &states, next))?;
    states.into_iter().try_fold(false, |any, state| Ok(any || context.terms.nullable(state)?))
}

/// The moves of a run that accepts the word, if there is one.
pub fn accepting_run(
    context: &mut Context,
    regex: TermId,
    word: &[TermId],
) -> Result<Option<Vec<Move>>, Reason> {
    let mut layers = vec![vec![regex]];
    for &letter in word {
        layers.push(step(context, &layers[layers.len() - 1], letter)?);
    }
    let last = layers.pop().unwrap_or_default();
    let Some(mut state) = last.into_iter().find(|&state| context.terms.nullable(state) == Ok(true))
    else {
        return Ok(None);
    };
    let mut run = Vec::new();
    for (layer, &letter) in layers.iter().zip(word).rev() {
        for &source in layer {
            let moves = context.terms.moves(source)?;
            if let Some(&taken) = moves.iter().find(|step| step.target == state)
                && allows(context, taken.guard, letter)?
            {
                run.push(taken);
                state = source;
                break;
            }
        }
    }
    run.reverse();
    Ok(Some(run))
}
