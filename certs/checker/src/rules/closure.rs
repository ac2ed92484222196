//! Induction along a sequence.
//!
//! A member stands for the sequences in all its `inside` regexes and in none of its `outside`
//! ones. No member holds the empty sequence. So if any holds a sequence at all, the shortest such
//! is some `e.w` with `w` in no member: the element `e` takes a move that leaves them all.

use super::{Conclusion, at_witness};
use crate::error::{Fault, require};
use seqsolve_ir::{Map, Op, TermId, Terms};

pub(crate) struct Member<'a> {
    pub inside: &'a [TermId],
    pub outside: &'a [TermId],
}

/// The `outside` lists of the members, by their `inside` set and then by their last entry.
type Index<'a> = Map<Vec<TermId>, Map<Option<TermId>, Vec<&'a [TermId]>>>;

/// Takes the members' regexes in one list, and two sizes for each member. Concludes that if
/// `sequence` is in the first member, some element leaves the members.
pub(super) fn closure(
    terms: &mut Terms,
    sequence: TermId,
    regexes: &[TermId],
    sizes: &[u32],
) -> Conclusion {
    let (members, leaves) = leaves(terms, sequence, regexes, sizes)?;
    let mut clause = vec![at_witness(terms, leaves)];
    for (regexes, positive) in [(members[0].inside, false), (members[0].outside, true)] {
        for &regex in regexes {
            let membership = terms.in_re(sequence, regex);
            clause.push(terms.signed(membership, positive));
        }
    }
    Ok(vec![clause])
}

/// The members, and the predicate that an element leaves them.
pub(crate) fn leaves<'a>(
    terms: &mut Terms,
    sequence: TermId,
    regexes: &'a [TermId],
    sizes: &[u32],
) -> Result<(Vec<Member<'a>>, TermId), Fault> {
    let element = terms.seq_element(terms.sort(sequence)).ok_or(Fault::Expected("a sequence"))?;
    let fits = |&regex: &TermId| terms.regex_element(terms.sort(regex)) == Some(element);
    require(regexes.iter().all(fits), "regexes over the sequence's elements")?;
    let members = members(regexes, sizes).ok_or(Fault::Expected("sizes that cover the regexes"))?;
    let mut index = Index::default();
    for (position, member) in members.iter().enumerate() {
        if holds_empty(terms, member)? {
            return Err(Fault::Accepting(position));
        }
        let alike = index.entry(as_set(terms, member.inside)).or_default();
        alike.entry(member.outside.last().copied()).or_default().push(member.outside);
    }
    let mut exits = Vec::new();
    for member in &members {
        add_exits(terms, member, &index, &mut exits)?;
    }
    let leaves = terms.guard_or(&exits);
    Ok((members, terms.lambda(&[element], leaves)?))
}

fn members<'a>(mut regexes: &'a [TermId], sizes: &[u32]) -> Option<Vec<Member<'a>>> {
    let (sizes, []) = sizes.as_chunks() else { return None };
    let mut members = Vec::new();
    for &[inside, outside] in sizes {
        let inside = regexes.split_off(..inside as usize)?;
        members.push(Member { inside, outside: regexes.split_off(..outside as usize)? });
    }
    (regexes.is_empty() && !members.is_empty()).then_some(members)
}

fn holds_empty(terms: &mut Terms, member: &Member) -> Result<bool, Fault> {
    for (regexes, wanted) in [(member.inside, true), (member.outside, false)] {
        for &regex in regexes {
            if terms.nullable(regex)? != wanted {
                return Ok(false);
            }
        }
    }
    Ok(true)
}

/// Being inside `re.all` asks nothing.
fn as_set(terms: &Terms, regexes: &[TermId]) -> Vec<TermId> {
    let mut set: Vec<TermId> =
        regexes.iter().copied().filter(|&r| terms.op(r) != Op::ReAll).collect();
    set.sort_unstable();
    set.dedup();
    set
}

/// For each joint move of the inside regexes, the guard under which what follows is neither
/// plainly empty nor within a member.
fn add_exits(
    terms: &mut Terms,
    member: &Member,
    index: &Index,
    exits: &mut Vec<TermId>,
) -> Result<(), Fault> {
    let moves = terms.union_moves(member.outside)?;
    let moves = terms.merge_moves(moves);
    // After an element that satisfies the guard, the rest is outside the target.
    let excluded: Map<TermId, TermId> =
        moves.iter().map(|step| (step.target, step.guard)).collect();
    let everything = moves.iter().find(|step| terms.op(step.target) == Op::ReAll);
    for (guard, inside) in terms.joint_moves(member.inside)? {
        terms.poll()?;
        let mut covered: Vec<TermId> =
            inside.iter().filter_map(|r| excluded.get(r).copied()).collect();
        covered.extend(everything.map(|step| step.guard));
        let all = as_set(terms, &inside);
        let alike = all.chunks(1).chain([&all[..]]).filter_map(|inside| index.get(inside));
        let lasts = || moves.iter().map(|step| Some(step.target)).chain([None]);
        for outside in alike.flat_map(|alike| lasts().filter_map(|last| alike.get(&last))).flatten()
        {
            if outside.iter().all(|regex| excluded.contains_key(regex)) {
                let guards = outside.iter().map(|regex| excluded[regex]);
                covered.push(guards.fold(TermId::TRUE, |all, next| terms.guard_and(all, next)));
            }
        }
        let covered = terms.guard_or(&covered);
        let uncovered = terms.guard_not(covered);
        exits.push(terms.guard_and(guard, uncovered));
    }
    Ok(())
}
