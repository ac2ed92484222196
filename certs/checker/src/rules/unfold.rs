//! Membership of a sequence that is written as a word or a concatenation.

use super::{Conclusion, equivalence};
use crate::error::{Fault, require};
use seqsolve_ir::{EvalError, Evaluator, Move, Op, TermId, Terms};

/// `head.rest` is in a regex exactly when `head` leads to some state that holds `rest`.
pub(super) fn unfold(terms: &mut Terms, membership: TermId) -> Conclusion {
    require(terms.op(membership) == Op::InRe, "a membership")?;
    let [sequence, regex] = terms.operands(membership);
    let (head, rest) = match (terms.op(sequence), &terms.args(sequence).to_vec()[..]) {
        (Op::Word, _) => (sequence, None),
        (Op::Concat, &[head, ref rest @ ..]) => {
            (head, Some(terms.concat(terms.element_sort(head), rest)))
        }
        _ => return Err(Fault::Expected("a word or a concatenation")),
    };
    let ways = if terms.op(head) == Op::Word {
        read_word(terms, head, regex)?
    } else {
        let splits = terms.splits(regex)?.into_iter();
        splits.map(|(before, target)| Move { guard: terms.in_re(head, before), target }).collect()
    };
    let mut cases = Vec::new();
    for Move { guard, target } in ways {
        let accepted = match rest {
            Some(rest) => terms.in_re(rest, target),
            None => TermId::from_bool(terms.nullable(target)?),
        };
        cases.push(terms.and(&[guard, accepted]));
    }
    let meaning = terms.or(&cases);
    Ok(equivalence(terms, membership, meaning))
}

/// The states that the word can lead to, each with the closed formula that says it does.
fn read_word(terms: &mut Terms, word: TermId, regex: TermId) -> Result<Vec<Move>, Fault> {
    let mut evaluator = Evaluator::default();
    let mut reached = vec![Move { guard: TermId::TRUE, target: regex }];
    for element in terms.args(word).to_vec() {
        terms.poll()?;
        let mut next = Vec::new();
        for so_far in reached {
            for step in terms.moves(so_far.target)?.iter() {
                let guard = terms.substitute(step.guard, &[element]);
                let guard = match evaluator.value(terms, guard) {
                    // Going on would give a conclusion that the checker does not reach.
                    Err(EvalError::Interrupted) => return Err(EvalError::Interrupted.into()),
                    outcome => outcome.unwrap_or(guard),
                };
                next.push(Move { guard: terms.and(&[so_far.guard, guard]), ..*step });
            }
        }
        reached = terms.merge_moves(next);
    }
    Ok(reached)
}
