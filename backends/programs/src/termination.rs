//! Finds a measure from the calls that a group of functions makes on samples, and proves that it falls.

use crate::program::Program;
use crate::prove::{Effort, Knowledge, Prover, Refutation};
use crate::rewrite::Sum;
use crate::run::Value;
use crate::syntax::{self, extent};
use seqcheck::termination::may_diverge;
use seqsolve_engine::{Descent, Reason, WholeQuery};
use seqsolve_ir::smtlib::print_term;
use seqsolve_ir::{Op, Rank, SortId, SymbolId, TermId, Terms};

const SAMPLES: usize = 400;
const STEPS: u64 = 3000;
const MAX_CANDIDATES: usize = 24;
/// The most ways to give each function of a group one candidate.
const MAX_ASSIGNMENTS: usize = 20_000;
/// So many measures that fit the samples are tried.
const MAX_MEASURES: usize = 4;
const WORK: u64 = 1_500_000;

/// One call within the group, with the value of each candidate before it and after.
struct Transition {
    /// The caller and the callee, by their positions in the group.
    ends: [usize; 2],
    args: [Vec<Value>; 2],
    values: [Vec<Option<i64>>; 2],
}

/// For each function, one component of its measure.
type Component = Vec<TermId>;

pub(crate) fn prove(whole: &mut WholeQuery, group: &[SymbolId]) -> Result<Option<Descent>, Reason> {
    let (seed, terms) = (whole.seed, whole.terms());
    let definitions: Vec<TermId> = group
        .iter()
        .filter_map(|&symbol| terms.symbol(symbol).recursion)
        .map(|recursion| recursion.definition)
        .collect();
    if definitions.iter().any(|&definition| terms.op(definition) != Op::Lambda) {
        return Ok(None);
    }
    let hidden = terms.symbol(group[0]).recursion.map(|recursion| recursion.group);
    let program = Program::new(terms, &definitions, &[], hidden);
    let known = &mut Knowledge::new(terms, program, hidden, seed);
    let candidates: Vec<Vec<TermId>> =
        definitions.iter().map(|&definition| candidates(terms, definition)).collect();
    let prover = &mut Prover::new(whole, known, WORK);
    let transitions = transitions(prover, group, &definitions, &candidates);
    let (mut banned, mut tried) = (Vec::new(), Vec::new());
    for _ in 0..MAX_MEASURES {
        let components = match components(prover.terms(), &transitions, &candidates, &banned) {
            Ok(components) => components,
            Err(call) if tried.is_empty() => {
                return Err(diverges(prover.terms(), group, Some(call)));
            }
            Err(_) => break,
        };
        let terms = prover.terms();
        let measure = |(at, &function): (usize, &SymbolId)| {
            let parts: Vec<TermId> = components.iter().map(|component| component[at]).collect();
            let body = if let [only] = parts[..] { only } else { terms.word(SortId::INT, &parts) };
            terms.lambda(&terms.symbol(function).domain.clone(), body).unwrap_or(body)
        };
        let measures: Vec<TermId> = group.iter().enumerate().map(measure).collect();
        let Ok(statement) = may_diverge(terms, group, &measures) else { return Ok(None) };
        banned.push(components[0].clone());
        tried.push((measures, statement));
    }
    for depth in 0..=3 {
        for (measures, statement) in &tried {
            let refutation = Refutation::of([*statement].into(), Effort { depth, level: 0 });
            if let Some(theorem) = refutation.finish(prover)? {
                return Ok(Some(Descent { measures: measures.clone(), theorem }));
            }
        }
    }
    prover.terms().poll()?;
    Err(diverges(prover.terms(), group, transitions.last()))
}

fn diverges(terms: &mut Terms, group: &[SymbolId], call: Option<&Transition>) -> Reason {
    let mut show = |call: &Transition, side: usize| {
        let function = group[call.ends[side]];
        let pairs = call.args[side].iter().zip(terms.symbol(function).domain.clone());
        let args: Vec<TermId> = pairs.map(|(value, sort)| value.to_term(terms, sort)).collect();
        let call = terms.make(Op::Apply(function), &args);
        print_term(terms, call)
    };
    let example = call.map_or(String::new(), |transition| {
        format!(
            ": no measure was shown to fall where {} calls {}",
            show(transition, 0),
            show(transition, 1)
        )
    });
    let function = group[call.map_or(0, |transition| transition.ends[0])];
    Reason::Incomplete(format!(
        "{} is not known to terminate{example}",
        terms.symbol(function).name
    ))
}

/// Integer terms over the parameters: their extents, the gaps in comparisons, and sums of extents.
fn candidates(terms: &mut Terms, definition: TermId) -> Vec<TermId> {
    let variables = terms.variables(&syntax::domain(terms, definition));
    let extents: Vec<TermId> =
        variables.iter().filter_map(|&variable| extent(terms, variable)).collect();
    let mut sizes = Vec::new();
    let mut all = extents.clone();
    for &variable in &variables {
        let sort = terms.sort(variable);
        all.extend((sort == SortId::INT).then_some(variable));
        all.extend(terms.app(Op::CharCode, &[variable]).ok());
        sizes.extend(if syntax::is_sequence(terms, variable) {
            Some(terms.make(Op::Height, &[variable]))
        } else {
            extent(terms, variable)
        });
    }
    let is_plain = |terms: &Terms, term| {
        terms.subterms(&[term], |_| true).iter().all(|&part| terms.recursion(part).is_none())
    };
    for part in syntax::parts(terms, terms.args(definition)) {
        if let (Op::Le | Op::Eq, &[left, right]) = (terms.op(part), terms.args(part))
            && terms.sort(left) == SortId::INT
            && is_plain(terms, part)
        {
            let gap = Sum::difference(terms, left, right).unwrap_or_default();
            all.extend([gap.write(terms), gap.negated().write(terms)]);
        }
    }
    for parts in [&extents, &sizes].into_iter().filter(|parts| parts.len() > 1) {
        all.push(terms.make(Op::Add, parts));
    }
    let integers: Vec<TermId> =
        variables.iter().copied().filter(|&variable| terms.sort(variable) == SortId::INT).collect();
    all.extend((integers.len() > 1).then(|| terms.make(Op::Add, &integers)));
    for integer in integers {
        let (zero, negative) = (terms.int(0), Sum::atom(integer).negated().write(terms));
        let is_natural = terms.le(zero, integer);
        sizes.push(terms.make(Op::Ite, &[is_natural, integer, negative]));
    }
    let mut seen = seqsolve_ir::Set::default();
    all.extend(sizes);
    all.retain(|&term| seen.insert(term));
    all.truncate(MAX_CANDIDATES);
    all.push(terms.int(0));
    all
}

fn transitions(
    prover: &mut Prover,
    group: &[SymbolId],
    definitions: &[TermId],
    candidates: &[Vec<TermId>],
) -> Vec<Transition> {
    let (terms, Knowledge { tester, program, .. }) = (prover.whole.terms(), &mut *prover.known);
    let measures: Vec<_> = candidates
        .iter()
        .map(|candidate| tester.machine.compile(terms, program, candidate))
        .collect();
    let mut found = Vec::new();
    for (caller, &definition) in definitions.iter().enumerate() {
        let (code, sorts) = (
            tester.machine.compile(terms, program, terms.args(definition)),
            syntax::domain(terms, definition),
        );
        for number in 0..SAMPLES {
            let before = tester.passing_sample(
                terms,
                &sorts,
                if number < 300 { number } else { 2 * number },
            );
            for (symbol, after) in
                tester.machine.calls(terms, &code, &before, STEPS).into_iter().take(8)
            {
                let Some(callee) = group.iter().position(|&function| function == symbol) else {
                    continue;
                };
                let (ends, args) = ([caller, callee], [before.clone(), after]);
                let values = [0, 1].map(|side| {
                    let value = |root| {
                        tester
                            .machine
                            .run(terms, (&measures[ends[side]], root), &args[side], STEPS)?
                            .as_int()
                    };
                    (0..candidates[ends[side]].len()).map(value).collect()
                });
                found.push(Transition { ends, args, values });
            }
        }
    }
    found.rank_by(|transition| {
        std::cmp::Reverse(transition.args[0].iter().map(|value| value.size(100)).sum::<usize>())
    });
    found
}

/// Each component rises on no call that is left, and lowers as many as can be. Without one, gives a call that is left.
fn components<'a>(
    terms: &mut Terms,
    transitions: &'a [Transition],
    candidates: &[Vec<TermId>],
    banned: &[Component],
) -> Result<Vec<Component>, &'a Transition> {
    let (mut left, mut found): (Vec<&Transition>, Vec<Component>) =
        (transitions.iter().collect(), Vec::new());
    let total = candidates
        .iter()
        .try_fold(1usize, |all, parts| all.checked_mul(parts.len()))
        .filter(|&number| number <= MAX_ASSIGNMENTS);
    let choice = |code: usize| -> Vec<usize> {
        let digit = |rest: &mut usize, parts: &Vec<TermId>| {
            Some(
                std::mem::replace(rest, if total.is_some() { *rest / parts.len() } else { *rest })
                    % parts.len(),
            )
        };
        candidates.iter().scan(code, digit).collect()
    };
    let written = |choice: &[usize]| -> Component {
        choice.iter().zip(candidates).map(|(&at, parts)| parts[at]).collect()
    };
    loop {
        if let Some(ranks) = ranks(&left, candidates.len()).filter(|_| !left.is_empty()) {
            found.push(ranks.into_iter().map(|rank| terms.int(rank)).collect());
            return Ok(found);
        }
        // Whether the choice lowers the call, unless it rises.
        let lowers = |choice: &[usize], call: &Transition| {
            let [before, after] = [0, 1].map(|side| call.values[side][choice[call.ends[side]]]);
            before.zip(after).map_or(Some(true), |(before, after)| {
                (after <= before).then_some(0 <= before && after < before)
            })
        };
        let gain = |choice: &[usize]| {
            left.iter()
                .try_fold(0, |sum, transition| Some(sum + usize::from(lowers(choice, transition)?)))
        };
        let choices = (0..total.unwrap_or(MAX_CANDIDATES))
            .rev()
            .map(choice)
            .filter(|numbers| !found.is_empty() || !banned.contains(&written(numbers)));
        let best =
            choices.filter_map(|choice| Some((gain(&choice)?, choice))).max_by_key(|pair| pair.0);
        match (best, left.last()) {
            (Some((_, choice)), None) => return Ok(vec![written(&choice)]),
            (Some((1.., choice)), _) => {
                left.retain(|transition| lowers(&choice, transition) != Some(true));
                found.push(written(&choice));
            }
            (_, Some(call)) => return Err(call),
            (None, None) => return Ok(vec![written(&choice(0))]),
        }
        if left.is_empty() {
            return Ok(found);
        }
    }
}

/// A number for each function that every call lowers, if the calls form no circle.
fn ranks(calls: &[&Transition], count: usize) -> Option<Vec<usize>> {
    let mut ranks = vec![0; count];
    for _ in 0..=count {
        let before = ranks.clone();
        calls.iter().for_each(|transition| {
            ranks[transition.ends[0]] =
                ranks[transition.ends[0]].max(before[transition.ends[1]] + 1)
        });
        if ranks == before {
            return Some(ranks);
        }
    }
    None
}
