//! Membership of a sequence that is written as a word or a concatenation.

use super::{Conclusion, equivalence};
use crate::error::{Fault, require};
use seqsolve_ir::{Move, Op, TermId, Terms};

/// `head.rest` is in a regex exactly when `head` leads to some state that holds `rest`.
pub(super) fn unfold(terms: &mut Terms, membership: TermId) -> Conclusion {
    require(terms.op(membership) == Op::InRe, "a membership")?;
    let [sequence, regex] = terms.operands(membership);
    let (head, rest) = match (terms.op(sequence), &terms.args(sequence).to_vec()[..]) {
        (Op::Word, _) => (sequence, None),
        (Op::Concat, parts) => {
            // Registers cannot be split on, so their automaton looks for a word further in.
            let mut parts = parts.to_vec();
            while terms.has_registers(regex) && terms.op(parts[0]) == Op::Concat {
                parts.splice(..1, terms.args(parts[0]).to_vec());
            }
            (parts[0], Some(terms.concat(terms.element_sort(sequence), &parts[1..])))
        }
        _ => return Err(Fault::Expected("a word or a concatenation")),
    };
    let ways = if terms.op(head) == Op::Word {
        let elements = terms.args(head).to_vec();
        terms.read_elements(regex, &elements)?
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
