//! The atoms, reads and indices of the clauses, restated over a predicate's parameters and positions.

use super::kinds::Kinds;
use crate::linear::{Linear, collected};
use crate::syntax::{self, is_constant, replace, rewrite};
use crate::system::{Application, Clause, System};
use seqsolve_ir::{Map, Op, Rank, SortId, TermId, Terms};

/// The most templates of a predicate, and the most parts of one.
const MAX_TEMPLATES: usize = 120;
const MAX_PARTS: usize = 40;

/// By predicate, terms over its parameters and the first two positions.
pub(super) fn templates(
    terms: &mut Terms,
    system: &System,
    kinds: &mut Kinds,
    positions: &[TermId],
) -> Vec<Vec<TermId>> {
    let mut all = vec![Vec::new(); system.predicates.len()];
    let mut order = Vec::from_iter(0..system.clauses.len());
    order.rank_by(|&index| system.clauses[index].head.is_some());
    for index in order {
        let clause = &system.clauses[index];
        let seeds = seeds(terms, &kinds.parts[index], clause.head.is_none());
        for application in clause.applications() {
            let parameters = &system.predicates[application.predicate].parameters;
            let mut known = inverse(terms, application, parameters);
            let pairs = parameters
                .iter()
                .zip(&application.args)
                .filter(|pair| syntax::is_sequence(terms, *pair.1));
            let equations = Vec::from_iter(
                pairs.map(|(&parameter, &arg)| [parameter, arg]).filter(|_| clause.body.is_empty()),
            );
            let equations =
                Vec::from_iter(equations.into_iter().map(|sides| terms.make(Op::Eq, &sides)));
            for &seed in seeds.iter().chain(&equations) {
                let restated = rewrite(terms, seed, &mut known);
                let found = generalised(terms, kinds, restated, parameters, positions);
                add(&mut all[application.predicate], found);
            }
        }
    }
    for clause in
        system.clauses.iter().rev().chain(&system.clauses).chain(system.clauses.iter().rev())
    {
        pass_on(terms, system, clause, positions, &mut all);
    }
    all
}

fn add(known: &mut Vec<TermId>, found: Vec<TermId>) {
    for term in found {
        known.extend((known.len() < MAX_TEMPLATES && !known.contains(&term)).then_some(term));
    }
}

fn seeds(terms: &mut Terms, parts: &[TermId], is_query: bool) -> Vec<TermId> {
    let mut found = Vec::new();
    for &part in parts {
        match (terms.op(part), &terms.copy_args(part)[..]) {
            (Op::Not | Op::And | Op::Or | Op::Ite | Op::True | Op::False | Op::Apply(_), _)
                if terms.recursion(part).is_none() && terms.collection_op(part).is_none() => {}
            (Op::Eq, &[left, _])
                if terms.sort(left) == SortId::BOOL
                    || terms.array_parts(terms.sort(left)).is_some() => {}
            (Op::Exists, _) => found.extend(is_query.then_some(part)),
            (Op::Le | Op::Eq, sides) => {
                let is_compound = |&&side: &&TermId| {
                    terms.op(side) == Op::Add && Linear::of(terms, side).factors.len() > 1
                };
                found.extend(sides.iter().filter(is_compound).chain([&part]));
            }
            (Op::Update, &[sequence, index, _]) => {
                found.push(terms.make(Op::Nth, &[sequence, index]))
            }
            (Op::Nth | Op::ArraySelect, &[_, index]) => found.extend([part, index]),
            (Op::ArrayStore, &[array, index, value]) => {
                let read = terms.make(Op::ArraySelect, &[array, index]);
                found.extend([read, index, terms.eq(read, value)]);
            }
            // The laws of folds know equations, and no sets of characters.
            (Op::InSet(set), &[element]) => found.push(match *terms.charset(set).ranges() {
                [(low, high)] if low == high => {
                    let only = terms.char(low);
                    terms.eq(element, only)
                }
                _ => part,
            }),
            (Op::Word, &[element]) if terms.as_number(element).is_none() => found.push(part),
            _ if terms.sort(part) == SortId::BOOL || terms.recursion(part).is_some() => {
                found.push(part)
            }
            _ => {}
        }
    }
    // An index that wraps around serves as a read, but whole atoms with one say too little.
    let has_chosen_index =
        |&part: &TermId| terms.op(part) == Op::Nth && terms.op(terms.args(part)[1]) == Op::Ite;
    found.retain(|&seed| {
        Some(syntax::parts(terms, seed)).is_some_and(|parts| {
            parts.len() <= MAX_PARTS && !parts[1..].iter().any(has_chosen_index)
        })
    });
    found
}

/// What the variables are in terms of the parameters, where the arguments tell.
fn inverse(
    terms: &mut Terms,
    application: &Application,
    parameters: &[TermId],
) -> Map<TermId, TermId> {
    let mut known = Map::default();
    for (&arg, &parameter) in application.args.iter().zip(parameters) {
        if let Some(variable) = origin(terms, arg) {
            known.entry(variable).or_insert(parameter);
        }
    }
    known
}

/// The variable of which an argument is an update.
fn origin(terms: &Terms, arg: TermId) -> Option<TermId> {
    match (terms.op(arg), terms.args(arg)) {
        _ if is_constant(terms, arg) => Some(arg),
        (Op::ArrayStore | Op::Update | Op::Extract, args) => origin(terms, args[0]),
        (Op::Ite, &[_, then, other]) => origin(terms, other).or_else(|| origin(terms, then)),
        (Op::Concat, parts) => parts.iter().find_map(|&part| origin(terms, part)),
        (Op::Add, _) => {
            let sum = Linear::of(terms, arg);
            sum.factors
                .keys()
                .next()
                .copied()
                .filter(|&part| sum.factors.len() == 1 && is_constant(terms, part))
        }
        _ => None,
    }
}

/// The term with positions, or with reads at them, for the variables that are no parameters.
fn generalised(
    terms: &mut Terms,
    kinds: &mut Kinds,
    mut term: TermId,
    parameters: &[TermId],
    positions: &[TermId],
) -> Vec<TermId> {
    let mut others = syntax::constants(terms, &[term]);
    others.retain(|other| !parameters.contains(other));
    let mut free = positions[..2].iter();
    for other in others {
        let sort = terms.sort(other);
        let is_read = |part: &TermId| terms.op(*part) == Op::Nth && terms.args(*part)[0] == other;
        let is_holder =
            |parameter: &&TermId| terms.seq_element(terms.sort(**parameter)) == Some(sort);
        let value = if syntax::parts(terms, term).iter().any(is_read) {
            parameters.iter().copied().find(|&parameter| terms.sort(parameter) == sort)
        } else if let Some(&holder) = parameters.iter().find(is_holder)
            && !kinds.is_index(terms, other)
        {
            free.next().map(|&position| terms.make(Op::Nth, &[holder, position]))
        } else {
            free.next().copied().filter(|_| kinds.is_index(terms, other))
        };
        let Some(value) = value else { return Vec::new() };
        term = replace(terms, term, &[other], &[value]);
    }
    let mut found = vec![collected(terms, term)];
    let is_read = |part: &TermId| matches!(terms.op(*part), Op::Nth | Op::ArraySelect);
    let indices = Vec::from_iter(
        syntax::parts(terms, term).into_iter().filter(is_read).map(|read| terms.args(read)[1]),
    );
    for counter in syntax::constants(terms, &indices) {
        if parameters.contains(&counter) && terms.sort(counter) == SortId::INT && free.len() == 2 {
            found.push(replace(terms, found[0], &[counter], &positions[..1]));
        }
    }
    found
}

/// Gives each of two predicates that a clause links the templates of the other.
fn pass_on(
    terms: &mut Terms,
    system: &System,
    clause: &Clause,
    positions: &[TermId],
    all: &mut [Vec<TermId>],
) {
    let Some(head) = &clause.head else { return };
    for premise in clause.body.iter().filter(|premise| premise.predicate != head.predicate) {
        let parameters =
            [premise, head].map(|application| &system.predicates[application.predicate].parameters);
        let mut known = inverse(terms, head, parameters[1]);
        // A counter that starts anew is taken for the old one.
        let mut unmatched = Vec::from_iter(
            parameters[1].iter().filter(|new| !known.values().any(|taken| taken == *new)).copied(),
        );
        for &arg in &premise.args {
            let position = unmatched.iter().position(|&new| terms.sort(new) == terms.sort(arg));
            if let Some(position) = position.filter(|_| !known.contains_key(&arg)) {
                known.insert(arg, unmatched.remove(position));
            }
        }
        let (old, new): (Vec<_>, Vec<_>) = premise
            .args
            .iter()
            .zip(parameters[0])
            .filter_map(|(arg, &old)| Some((old, *known.get(arg)?)))
            .unzip();
        for (from, to, old, new) in [(premise, head, &old, &new), (head, premise, &new, &old)] {
            let mut passed = all[from.predicate].clone();
            passed.retain(|&term| {
                syntax::constants(terms, &[term])
                    .iter()
                    .all(|part| old.contains(part) || positions.contains(part))
            });
            add(
                &mut all[to.predicate],
                passed.into_iter().map(|term| replace(terms, term, old, new)).collect(),
            );
        }
    }
}
