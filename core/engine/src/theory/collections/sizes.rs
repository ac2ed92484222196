//! Makes the sizes of a group's collections agree with their elements.
//!
//! The search itself proves each weighted sum, by refuting its witness. One that it cannot refute
//! becomes a named element, so a weighting that is not valid is progress too.

use super::columns::{Among, Columns, OPAQUE};
use super::cone::Verdict;
use super::fresh::{all_values, has_values};
use super::group::{Group, is_set, operands, read};
use super::laws::{equate_counts, law};
use super::samples::Samples;
use crate::base::answer::Reason;
use crate::theory::lemmas::Pending;
use crate::theory::relevance::Candidate;
use seqcheck::rules::WEIGHTED_SUM;
use seqsolve_cert::Rule;
use seqsolve_ir::CollectionOp::{self, Filter, Inter, List, Minus, OfSequence, Size};
use seqsolve_ir::{Map, Op, Rank, Rational, Set, SortId, TermId};

/// The most anonymous elements of one group.
const MAX_ANONYMOUS: usize = 1 << 18;
/// Larger sizes are scaled down, as floating point would lose their last digits anyway.
const MAX_SIZE_BITS: u64 = 40;

#[derive(Default)]
pub(super) struct Sizes {
    /// The clause of each weighted sum: the bound, or that its witness is heavy.
    sums: Vec<[TermId; 2]>,
    /// The small sorts that have had too few values for anonymous elements, with all their values.
    pub exhausted: Map<SortId, Vec<TermId>>,
}

impl Sizes {
    /// Names the witnesses of the sums whose bounds the candidate exceeds.
    pub fn recall_witnesses(&self, candidate: &mut Candidate) -> Result<(), Reason> {
        for &[bound, is_heavy] in &self.sums {
            if candidate.truth(bound) != Some(true) && candidate.truth(is_heavy) == Some(true) {
                candidate.require(is_heavy)?;
            }
        }
        Ok(())
    }

    /// Refutes sizes that no elements could have, where that needs no look at the named ones.
    pub fn bound_early(&mut self, candidate: &mut Candidate, group: &Group) -> Result<(), Reason> {
        if group.has(candidate.terms, &OPAQUE) {
            Ok(())
        } else {
            self.separate(candidate, group, Among::All)
        }
    }

    /// Refutes sizes that no anonymous elements could make up. A sum without exceptions rules out more.
    pub fn bound(&mut self, candidate: &mut Candidate, group: &Group) -> Result<(), Reason> {
        let mark = candidate.relevance.mark();
        if sizes(candidate, group, Among::Anonymous).iter().all(|size| size.1 == 0) {
            return Ok(());
        } else if group.has(candidate.terms, &OPAQUE) {
            self.separate(candidate, group, Among::All)?;
        }
        let is_refuted = candidate.sink.has_pending() || candidate.relevance.mark() != mark;
        if is_refuted { Ok(()) } else { self.separate(candidate, group, Among::Anonymous) }
    }

    fn separate(
        &mut self,
        candidate: &mut Candidate,
        group: &Group,
        among: Among,
    ) -> Result<(), Reason> {
        let sizes = sizes(candidate, group, among);
        let mut all =
            Vec::from_iter(sizes.iter().filter(|size| size.1 < 0).map(|size| vec![(size.0, -1)]));
        if all.is_empty() && sizes.iter().any(|size| size.1 > 0) {
            let columns = Columns::new(candidate, group, among);
            let outcomes = columns.named_outcomes(candidate, group);
            all = columns.with_cone(candidate, &outcomes, |cone| {
                cone.peel(&sizes).map_or_else(|| cone.separations(&sizes), |_| Vec::new())
            })?;
        }
        all.iter().try_for_each(|weights| self.state_sum(candidate, group, weights, among))
    }

    /// Gives the group the anonymous elements that its sizes need, or else names one more.
    /// Where no model is wanted, only a filter's element is worth a name.
    pub fn fill(
        &mut self,
        candidate: &mut Candidate,
        group: &mut Group,
        wants_model: bool,
    ) -> Result<(), Reason> {
        let sizes = sizes(candidate, group, Among::Anonymous);
        // A filter says the most of its new element.
        let is_filter = |&whole: &TermId| candidate.terms.collection_op(whole) == Some(Filter);
        let rank =
            |size: &&(usize, i64)| (!group.variables[size.0].members.iter().any(is_filter), size.1);
        let short = sizes.iter().filter(|size| size.1 > 0).min_by_key(rank);
        let Some((&(short, _), &(large, most))) = short.zip(sizes.iter().max_by_key(|size| size.1))
        else {
            return Ok(());
        };
        if !wants_model && !group.variables[short].members.iter().any(is_filter) {
            return Ok(());
        } else if most > MAX_ANONYMOUS as i64 {
            return shrink(candidate, group, large);
        }
        let is_open =
            allows_anonymous(candidate, group) && !self.exhausted.contains_key(&group.element);
        if is_open && self.add_anonymous(candidate, group, &sizes)? {
            return Ok(());
        }
        self.state_sum(candidate, group, &[(short, 1)], Among::Anonymous)
    }

    /// Tells whether it has found them, or has left a lemma.
    fn add_anonymous(
        &mut self,
        candidate: &mut Candidate,
        group: &mut Group,
        sizes: &[(usize, i64)],
    ) -> Result<bool, Reason> {
        let (columns, mut samples) = (Columns::new(candidate, group, Among::Anonymous), None);
        if !columns.tests.is_empty() {
            let needed = sizes.iter().map(|size| size.1 as usize).max().unwrap_or(0);
            let Some(found) = Samples::new(candidate, group, &columns, needed) else {
                return Ok(false);
            };
            samples = Some(found);
        }
        let outcomes = samples.as_ref().map_or(vec![Vec::new()], Samples::outcomes);
        let found = columns.with_cone(candidate, &outcomes, |cone| {
            cone.decompose(sizes).ok_or_else(|| cone.solve(sizes))
        })?;
        let anonymous = match found {
            Ok(anonymous) => anonymous,
            Err(Verdict::Inside(used)) => {
                let mut fractional =
                    used.iter().filter(|pair| (pair.1 - pair.1.round()).abs() > 1e-6);
                return Ok(fractional.any(|(column, _)| size_region(candidate, group, column)));
            }
            Err(_) => return Ok(false),
        };
        let count = group.named.len() + anonymous.iter().map(|pair| pair.0).sum::<usize>();
        if let Some(samples) = samples {
            let Some(values) = samples.values(&columns, &anonymous) else { return Ok(false) };
            group.values = values;
        } else if !has_values(candidate.terms, group.element, count) {
            let Some(all) = all_values(candidate.terms, group.element) else { return Ok(false) };
            self.exhausted.insert(group.element, all);
            candidate.sink.send(candidate.terms, Pending::Retry, &[]);
        }
        group.anonymous = anonymous;
        Ok(true)
    }

    fn state_sum(
        &mut self,
        candidate: &mut Candidate,
        group: &Group,
        weights: &[(usize, i64)],
        among: Among,
    ) -> Result<(), Reason> {
        let (terms, mut args) = (&mut *candidate.terms, Vec::new());
        for &(variable, weight) in weights {
            let variable = &group.variables[variable];
            let whole = variable.size.map_or(variable.members[0], |size| terms.args(size)[0]);
            args.extend([terms.int(weight), whole]);
        }
        if among == Among::Anonymous {
            args.extend(self.exceptions(candidate, group, weights));
        }
        let clauses =
            candidate.apply(Rule::Define, &args, &[WEIGHTED_SUM, weights.len() as u32])?;
        let sum @ [bound, is_heavy] = [clauses[0][0], clauses[0][1]];
        if self.sums.contains(&sum) {
            return Ok(());
        }
        self.sums.push(sum);
        candidate.sink.split(candidate.terms, bound, Some(true));
        let terms = &*candidate.terms;
        let is_witness = |part: &TermId| matches!(terms.op(*part), Op::Witness(_));
        let counts =
            terms.subterms(&terms.args(is_heavy)[..1], |part| terms.collection_op(part).is_none());
        let witness =
            counts.iter().filter_map(|&count| terms.args(count).first().copied()).find(is_witness);
        witness.map_or(Ok(()), |witness| read_at_witness(candidate, group, weights, witness, among))
    }

    /// The named elements that a weighted collection or a list has.
    fn exceptions(
        &self,
        candidate: &mut Candidate,
        group: &Group,
        weights: &[(usize, i64)],
    ) -> Vec<TermId> {
        if self.exhausted.contains_key(&group.element) {
            return group.named.clone();
        }
        let Candidate { terms, sink, .. } = candidate;
        let is_list = |whole: &TermId| terms.collection_op(*whole) == Some(List);
        let listed =
            Vec::from_iter(group.members().filter(is_list).flat_map(|list| terms.listed(list)));
        let mut exceptions = Vec::from_iter(listed.iter().map(|entry| entry.0));
        let classes = Set::from_iter(exceptions.iter().map(|&element| sink.class(element)));
        for (position, &element) in group.distinct.iter().enumerate() {
            let counts =
                weights.iter().any(|pair| group.variables[pair.0].counts[position].is_positive());
            exceptions
                .extend((counts && !classes.contains(&sink.class(element))).then_some(element));
        }
        terms.canonical_set(&mut exceptions);
        exceptions
    }
}

/// States the laws that are likely to refute a witness, so that this takes no further candidate: those of
/// the weighted collections and their operands, and of what else has only such operands and is constrained.
fn read_at_witness(
    Candidate { terms, sink, .. }: &mut Candidate,
    group: &Group,
    weights: &[(usize, i64)],
    witness: TermId,
    among: Among,
) -> Result<(), Reason> {
    let inputs = Vec::from_iter(group.variables.iter().map(|variable| {
        let all = variable.members.iter().flat_map(|&whole| operands(terms, whole));
        Vec::from_iter(all.filter_map(|operand| group.position(sink, operand)))
    }));
    let (mut is_read, mut pending) =
        (vec![false; inputs.len()], Vec::from_iter(weights.iter().map(|pair| pair.0)));
    while let Some(variable) = pending.pop() {
        if !std::mem::replace(&mut is_read[variable], true) {
            pending.extend(&inputs[variable]);
        }
    }
    let mut is_known = is_read.clone();
    for variable in 0..inputs.len() {
        is_known[variable] |=
            !inputs[variable].is_empty() && inputs[variable].iter().all(|&input| is_known[input]);
    }
    for variable in (0..inputs.len()).rev() {
        let is_constrained =
            group.variables[variable].is_empty || group.variables[variable].members.len() > 1;
        if is_read[variable] || is_known[variable] && is_constrained {
            is_read[variable] = true;
            inputs[variable].iter().for_each(|&input| is_read[input] = true);
        }
    }
    for (variable, _) in group.variables.iter().zip(is_read).filter(|pair| pair.1) {
        let empty = terms.default_value(terms.sort(variable.members[0]));
        for whole in variable.members.iter().copied().chain(variable.is_empty.then_some(empty)) {
            if let Some((name, args)) = law(terms, whole, witness) {
                sink.state_axiom(terms, name, &args)?;
            } else if terms.collection_op(whole) == Some(List)
                && (among == Among::Anonymous || whole == empty)
            {
                let read = read(terms, witness, whole);
                sink.state(terms, Rule::Define, &[read], &[])?;
            }
            equate_counts(terms, sink, witness, [whole, variable.members[0]])?;
        }
    }
    Ok(())
}

/// The sizes that the candidate gives, less the named elements if only the others are meant.
fn sizes(
    Candidate { terms, sink, .. }: &mut Candidate,
    group: &Group,
    among: Among,
) -> Vec<(usize, i64)> {
    let mut sizes = Vec::new();
    for (position, variable) in group.variables.iter().enumerate() {
        let Some(size) = variable.size else { continue };
        let named = variable.counts.iter().filter(|_| among == Among::Anonymous);
        let size = sink.number(terms, sink.ground_value(size).unwrap_or(size));
        sizes.push((position, named.fold(size, |rest, count| &rest - count)));
    }
    let bits = sizes.iter().map(|size| size.1.numerator().bits()).max().unwrap_or(0);
    let scale = Rational::power_of_two(bits.saturating_sub(MAX_SIZE_BITS) as u32);
    let scaled = |size: &Rational| size.div_mod(&scale).0.to_i64().unwrap_or_default();
    sizes.iter().map(|(position, size)| (*position, scaled(size))).collect()
}

/// Whether only filters and ranges look at the values of the group's elements.
fn allows_anonymous(candidate: &Candidate, group: &Group) -> bool {
    let Candidate { terms, sink, relevance } = candidate;
    let is_mapped = |&term: &TermId| {
        terms.collection_op(term) == Some(CollectionOp::Map)
            && group.position(sink, terms.args(term)[1]).is_some()
    };
    let is_collection = |&term: &TermId| {
        terms.collection_parts(terms.sort(term)).is_some_and(|parts| parts.1 == group.element)
    };
    let statements = relevance.statements(terms, false);
    !sink.has_model()
        && !group.has(terms, &[OfSequence, CollectionOp::Map])
        && !relevance.items.terms.iter().any(is_mapped)
        && !terms.dependencies(&statements, |_| true).iter().any(is_collection)
}

/// Has the search give a whole number to the size of a column's region. Tells whether that is new.
fn size_region(candidate: &mut Candidate, group: &Group, column: &[u32]) -> bool {
    let Candidate { terms, sink, .. } = candidate;
    let mut sets = Vec::from_iter(
        group
            .variables
            .iter()
            .zip(column)
            .filter(|pair| {
                pair.0.members.iter().any(|&whole| operands(terms, whole).is_empty())
                    && !pair.0.is_empty
            })
            .map(|(variable, &count)| (variable.members[0], count > 0)),
    );
    sets.rank_by(|&(whole, is_inside)| (!is_inside, whole));
    let mut parts = Vec::new();
    for (whole, is_inside) in sets {
        let set = if is_set(terms, whole) {
            whole
        } else {
            terms.collection_term(CollectionOp::ToSet, &[whole])
        };
        parts.push((set, if is_inside { Inter } else { Minus }));
    }
    let Some((&(first, Inter), rest)) = parts.split_first() else { return false };
    let region =
        rest.iter().fold(first, |region, &(set, op)| terms.collection_term(op, &[region, set]));
    let (zero, size) = (terms.int(0), terms.collection_term(Size, &[region]));
    let is_natural = terms.le(zero, size);
    let is_new = sink.keep(is_natural);
    if is_new {
        sink.split(terms, is_natural, Some(true));
    }
    is_new
}

/// Has the search try a smaller size, where the elements would be too many to list.
fn shrink(candidate: &mut Candidate, group: &Group, variable: usize) -> Result<(), Reason> {
    let Candidate { terms, sink, .. } = candidate;
    let size = group.variables[variable].size.expect("it has a row");
    let half = sink.number(terms, size).div_mod(&2.into()).0.min(MAX_ANONYMOUS.into());
    let half = terms.int(half);
    let is_smaller = terms.le(size, half);
    if sink.truth(terms, is_smaller).is_some() {
        return Err(Reason::Incomplete("a set or a bag has too many elements to list".into()));
    }
    sink.split(terms, is_smaller, Some(true));
    Ok(())
}
