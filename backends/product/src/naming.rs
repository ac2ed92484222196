//! Finds terms for the values that violate a universal statement.
//!
//! An automaton in the statement binds a variable by `c = p` at some position of a word. The
//! instance should name that element in every model: by what another automaton binds there, by
//! its position if that is fixed, or as the first or last element that passes some guard.

use crate::network::Network;
use seqsolve_automata::{accepting_run, allows, step};
use seqsolve_engine::{Context, Reason};
use seqsolve_ir::{Map, Move, Op, Rank, TermId, Terms};
use std::rc::Rc;

/// A variable that a run binds to a part of one element.
struct Binding {
    sequence: TermId,
    word: Rc<[TermId]>,
    position: usize,
    /// The part, as a term over the element.
    part: TermId,
    /// Whether every run reads this position with this move.
    is_fixed: bool,
    /// Whether the variable equals that part, and is not just compared with it.
    is_equal: bool,
}

struct Namer<'a, 'b> {
    context: &'a mut Context<'b>,
    network: &'a mut Network,
    /// By sequence: accepting runs of the regexes that it is in.
    runs: Map<TermId, Vec<Vec<Move>>>,
}

pub(crate) fn name_example(
    context: &mut Context,
    network: &mut Network,
    statement: TermId,
    values: &[TermId],
) -> Result<Vec<Option<TermId>>, Reason> {
    let mut namer = Namer { context, network, runs: Map::default() };
    let mut names = Vec::new();
    for (binding, &value) in namer.bindings(statement, values)?.into_iter().zip(values) {
        names.push(match binding {
            Some(binding) => namer.name(&binding, value, values.len() == 1)?,
            None => None,
        });
    }
    Ok(names)
}

/// The equations between a part of the element and a closed term that a guard asks for.
fn equations(terms: &Terms, guard: TermId) -> Vec<(TermId, TermId)> {
    let parts = terms.subterms(&[guard], |part| matches!(terms.op(part), Op::And | Op::Or));
    let oriented = |part: TermId| match (terms.op(part), terms.args(part)) {
        (Op::Eq, &[a, b]) if terms.is_closed(a) != terms.is_closed(b) => {
            Some(if terms.is_closed(a) { (b, a) } else { (a, b) })
        }
        _ => None,
    };
    parts.into_iter().filter_map(oriented).collect()
}

/// The same for the comparisons in a guard.
fn comparisons(terms: &Terms, guard: TermId) -> Vec<(TermId, TermId)> {
    let parts =
        terms.subterms(&[guard], |part| matches!(terms.op(part), Op::And | Op::Or | Op::Not));
    let oriented = |part: TermId| match (terms.op(part), terms.args(part)) {
        (Op::Le, &[a, b]) if terms.is_closed(a) != terms.is_closed(b) => {
            Some(if terms.is_closed(a) { (b, a) } else { (a, b) })
        }
        _ => None,
    };
    parts.into_iter().filter_map(oriented).collect()
}

impl Namer<'_, '_> {
    /// The sequence and the regex of a membership, or of an operator that reduces to one.
    fn as_membership(&mut self, atom: TermId) -> Option<[TermId; 2]> {
        let terms = &mut *self.context.terms;
        match (terms.op(atom), terms.args(atom)) {
            (Op::InRe, &[sequence, regex]) => Some([sequence, regex]),
            (Op::Contains, &[s, t]) => {
                Some([s, terms.instantiate("(re.++ all (seq.to_re t) all)", &[("t", t)]).ok()?])
            }
            _ => None,
        }
    }

    fn bindings(
        &mut self,
        statement: TermId,
        values: &[TermId],
    ) -> Result<Vec<Option<Binding>>, Reason> {
        let markers: Vec<TermId> =
            values.iter().map(|&value| self.context.marker(value)).collect::<Result<_, _>>()?;
        let terms = &mut *self.context.terms;
        let body = terms.substitute(terms.args(terms.args(statement)[0])[0], &markers);
        let mut bindings: Vec<Option<Binding>> = values.iter().map(|_| None).collect();
        for atom in terms.subterms(&[body], |part| terms.op(part) != Op::Lambda) {
            let Some([sequence, regex]) = self.as_membership(atom) else { continue };
            if !self.context.is_relevant(sequence) || self.context.terms.nullable(regex).is_err() {
                continue;
            }
            let value = self.context.resolve(sequence)?;
            let word: Rc<[TermId]> = self.context.elements(value)?.into();
            let (mut state, mut is_fixed) = (regex, true);
            for (position, taken) in
                accepting_run(self.context, regex, &word)?.into_iter().flatten().enumerate()
            {
                is_fixed &= self.context.terms.moves(state)?.len() == 1;
                state = taken.target;
                let terms = &*self.context.terms;
                let exact = equations(terms, taken.guard).into_iter().map(|sides| (sides, true));
                let loose = comparisons(terms, taken.guard).into_iter().map(|sides| (sides, false));
                for ((part, other), is_equal) in exact.chain(loose) {
                    if let Some(index) = markers.iter().position(|&marker| marker == other)
                        && bindings[index].as_ref().is_none_or(|known| is_equal && !known.is_equal)
                    {
                        let word = Rc::clone(&word);
                        bindings[index] =
                            Some(Binding { sequence, word, position, part, is_fixed, is_equal });
                    }
                }
            }
        }
        Ok(bindings)
    }

    fn name(
        &mut self,
        binding: &Binding,
        value: TermId,
        is_alone: bool,
    ) -> Result<Option<TermId>, Reason> {
        if let Some(name) = self.bound_by_another(binding, value)? {
            return Ok(Some(name));
        }
        let element = if binding.is_fixed {
            let index = self.context.terms.int(binding.position);
            Some(self.context.terms.make(Op::Nth, &[binding.sequence, index]))
        } else if is_alone
            && binding.is_equal
            && let Some(&known) = self.context.constants_with_value(value)?.first()
        {
            return Ok(Some(known));
        } else {
            self.outermost(binding)?
        };
        Ok(element.map(|element| self.context.terms.substitute(binding.part, &[element])))
    }

    fn bound_by_another(
        &mut self,
        binding: &Binding,
        value: TermId,
    ) -> Result<Option<TermId>, Reason> {
        if !self.runs.contains_key(&binding.sequence) {
            let mut runs = Vec::new();
            for membership in self.network.memberships_of(self.context, binding.sequence) {
                if membership.is_inside {
                    runs.extend(accepting_run(self.context, membership.regex, &binding.word)?);
                }
            }
            self.runs.insert(binding.sequence, runs);
        }
        for run in &self.runs[&binding.sequence] {
            for (part, other) in equations(self.context.terms, run[binding.position].guard) {
                if part == binding.part && self.context.value(other)? == value {
                    return Ok(Some(other));
                }
            }
        }
        Ok(None)
    }

    /// The guards that the sequence's own automata try at the position, each as it turns out.
    fn tests(&mut self, binding: &Binding) -> Result<Vec<TermId>, Reason> {
        let (before, letter) = (&binding.word[..binding.position], binding.word[binding.position]);
        let mut tests = Vec::new();
        let mut memberships = self.network.memberships_of(self.context, binding.sequence);
        memberships.rank_by(|membership| {
            (!membership.is_inside, self.context.terms.depth(membership.regex))
        });
        for membership in memberships {
            let start = vec![membership.regex];
            for state in
                before.iter().try_fold(start, |all, &next| step(self.context, &all, next))?
            {
                for step in self.context.terms.moves(state)?.iter() {
                    let holds = allows(self.context, step.guard, letter)?;
                    tests.push(self.context.terms.signed(step.guard, holds));
                }
            }
        }
        Ok(tests)
    }

    /// The element as the first or the last one that passes a test.
    fn outermost(&mut self, binding: &Binding) -> Result<Option<TermId>, Reason> {
        let (letter, tests) = (binding.word[binding.position], self.tests(binding)?);
        let all_tests = self.context.terms.and(&tests);
        for test in [TermId::TRUE].into_iter().chain(tests).chain([all_tests]) {
            let mut passing = Vec::new();
            for &other in binding.word.iter() {
                passing.extend(allows(self.context, test, other)?.then_some(other));
            }
            for (is_first, end) in [(true, passing.first()), (false, passing.last())] {
                if end == Some(&letter) {
                    return self.pick(binding.sequence, test, is_first).map(Some);
                }
            }
        }
        Ok(None)
    }

    fn pick(&mut self, sequence: TermId, test: TermId, is_first: bool) -> Result<TermId, Reason> {
        let terms = &mut *self.context.terms;
        let (element, refusal) = (terms.element_sort(sequence), terms.not(test));
        let [passes, fails] = [test, refusal].map(|body| terms.predicate(&[element], body));
        let failing = terms.make(Op::RePred, &[fails]);
        let (others, all) =
            (terms.make(Op::ReLoop(0, None), &[failing]), terms.regex_constant(Op::ReAll, element));
        let (before, after) = if is_first { (others, all) } else { (all, others) };
        let lemma = self.context.state_axiom("pick", &[sequence, before, passes, after])?;
        self.context.keep(lemma);
        let terms = &mut *self.context.terms;
        let statement = terms.args(lemma)[1];
        Ok(terms.witnesses(terms.args(statement)[0])[0])
    }
}
