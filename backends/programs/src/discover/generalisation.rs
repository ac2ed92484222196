//! Makes a stuck goal more general, for as long as no sample satisfies it.

use crate::prove::Prover;
use crate::syntax::{self, occurs, replaced, size};
use seqsolve_ir::{Args, Map, Op, Rank, Set, SortId, TermId, Terms};

/// A goal larger than this is not worth a lemma.
const MAX_SIZE: usize = 160;
/// The size of a small literal.
const MAX_SMALL: usize = 4;
/// A variable with more occurrences than this is not split in two.
const MAX_OCCURRENCES: usize = 5;

#[derive(Clone, Default)]
struct Draft {
    literals: Vec<TermId>,
    /// For each new variable, the term of the goal that it stands for.
    origins: Map<TermId, TermId>,
    /// The variables that are taken.
    taken: Vec<TermId>,
    /// The literals that bound its indices. Samples seldom show that those are needed.
    ranges: Vec<TermId>,
}

impl Prover<'_, '_, '_> {
    /// Statements that the goal is an instance of, each with the values. The boldest come first.
    pub fn generalisations(&mut self, literals: &[TermId]) -> Vec<(TermId, Args)> {
        let (terms, known) = (self.whole.terms(), &*self.known);
        if literals.iter().map(|&literal| size(terms, literal)).sum::<usize>() > MAX_SIZE {
            return Vec::new();
        }
        let start = Draft {
            literals: literals.into(),
            origins: Map::default(),
            taken: known.variables.of(terms, literals),
            ranges: Vec::new(),
        };
        let mut drafts = vec![start.clone()];
        if self.is_testable(literals) {
            let [mut named, mut lean] = [start.clone(), start];
            self.name_terms(&mut named, true);
            self.eliminate_variables(&mut named);
            let rich = named.clone();
            self.drop_literals(&mut named);
            self.drop_literals(&mut lean);
            drafts = vec![named.clone(), lean.clone(), named, rich, lean, drafts.remove(0)];
            for draft in &mut drafts[..2] {
                self.name_terms(draft, true);
                self.strip_contexts(draft);
                self.name_terms(draft, false);
                self.split_variables(draft);
                self.drop_literals(draft);
            }
        }
        let mut seen = Set::default();
        let finish = |draft: Draft| {
            let (statement, variables) = self.closure(&draft.literals);
            let values = variables
                .iter()
                .map(|variable| *draft.origins.get(variable).unwrap_or(variable))
                .collect();
            seen.insert(statement).then_some((statement, values))
        };
        drafts.into_iter().filter_map(finish).collect()
    }

    /// The statement of the few literals on variables alone that no sample satisfies, with its values.
    pub fn small_core(&mut self, literals: &[TermId]) -> Option<(TermId, Args)> {
        let (terms, known) = (self.whole.terms(), &*self.known);
        let mut flat = literals.to_vec();
        flat.retain(|&term| {
            size(terms, term) <= MAX_SMALL && known.program.has_call(terms, &[term])
        });
        (!flat.is_empty()
            && flat.len() < literals.len()
            && self.is_testable(&flat)
            && self.is_plausible(&flat))
        .then_some(())?;
        let mut draft = Draft { literals: flat, ..Draft::default() };
        self.drop_literals(&mut draft);
        Some(self.closure(&draft.literals))
    }

    fn is_plausible(&mut self, literals: &[TermId]) -> bool {
        let (statement, _) = self.closure(literals);
        !self.is_spent() && !self.has_example(statement)
    }

    fn unused_variable(&mut self, draft: &Draft, sort: SortId) -> TermId {
        let mut all = (0..).map(|index| self.known.variables.nth(self.whole.terms(), sort, index));
        all.find(|term| !draft.taken.contains(term)).expect("there is no end to variables")
    }

    /// Takes the literals, in which the variable stands for the term, if they are plausible.
    fn adopt(
        &mut self,
        draft: &mut Draft,
        literals: Vec<TermId>,
        (variable, term): (TermId, TermId),
    ) -> bool {
        let is_plausible = self.is_plausible(&literals);
        if is_plausible {
            let origin = replaced(self.terms(), term, &mut draft.origins.clone());
            draft.origins.insert(variable, origin);
            draft.taken.push(variable);
            draft.literals = literals;
        }
        is_plausible
    }

    /// Puts variables in place of the terms that occur twice, or else of any argument of a call.
    fn name_terms(&mut self, draft: &mut Draft, only_repeated: bool) {
        let (terms, known) = (self.whole.terms(), &*self.known);
        let mut parts = syntax::parts(terms, &draft.literals);
        let is_argument = |term: TermId, parts: &[TermId]| {
            parts.iter().any(|&call| {
                known.program.is_call(terms, call)
                    && terms.args(call).iter().any(|&arg| {
                        arg == term || terms.op(arg) == Op::Concat && terms.args(arg)[1] == term
                    })
            })
        };
        let all = parts.clone();
        parts.retain(|&part| {
            let is_built = matches!(
                terms.op(part),
                Op::Word | Op::Concat | Op::Construct(_) | Op::Number(_) | Op::Add | Op::Mul
            );
            let is_term = terms.sort(part) != SortId::BOOL
                && terms.op(part) != Op::Lambda
                && !known.variables.contains(part);
            let is_repeated = occurrences(terms, part, &draft.literals) > 1;
            is_term
                && if only_repeated {
                    is_repeated && !is_built
                } else {
                    is_argument(part, &all) || is_repeated && terms.as_number(part).is_none()
                }
        });
        parts.rank_by(|&part| std::cmp::Reverse(size(terms, part)));
        for part in parts {
            let sort = self.terms().sort(part);
            let variable = self.unused_variable(draft, sort);
            let (terms, done) = (self.whole.terms(), &mut Map::from_iter([(part, variable)]));
            let literals: Vec<TermId> = draft
                .literals
                .iter()
                .map(|&literal| outside_binders(terms, literal, done))
                .collect();
            let pair = (variable, part);
            if literals == draft.literals || self.adopt(draft, literals.clone(), pair) {
                continue;
            }
            // An index may range from its first value on, in one direction.
            let terms = self.whole.terms();
            let is_end = terms.as_number(part).is_some() || terms.op(part) == Op::Length;
            if !only_repeated && sort == SortId::INT && is_end {
                let bounds = [terms.le(part, variable), terms.le(variable, part)];
                let fits =
                    |term: &TermId| self.adopt(draft, [&[*term], &literals[..]].concat(), pair);
                let range = bounds.into_iter().find(fits);
                draft.ranges.extend(range);
            }
        }
    }

    /// An equation that gives a variable's value is used up.
    fn eliminate_variables(&mut self, draft: &mut Draft) {
        let (terms, known) = (self.whole.terms(), &*self.known);
        let solution = |terms: &Terms, literal: TermId, all: &[TermId]| {
            let (Op::Eq, &[this, that]) = (terms.op(literal), terms.args(literal)) else {
                return None;
            };
            let binders: Vec<TermId> = syntax::parts(terms, all)
                .into_iter()
                .filter(|&part| terms.op(part) == Op::Lambda)
                .collect();
            let is_free = |term, other| {
                known.variables.contains(term)
                    && !occurs(terms, term, other)
                    && !binders.iter().any(|&binder| occurs(terms, term, binder))
            };
            [(this, that), (that, this)].into_iter().find(|&(term, other)| is_free(term, other))
        };
        while let Some((at, pair)) = draft
            .literals
            .iter()
            .enumerate()
            .find_map(|(at, &term)| Some((at, solution(terms, term, &draft.literals)?)))
            .filter(|_| draft.literals.len() > 1)
        {
            draft.literals.remove(at);
            let done = &mut Map::from_iter([pair]);
            draft
                .literals
                .iter_mut()
                .for_each(|literal| *literal = replaced(terms, *literal, done));
        }
    }

    fn drop_literals(&mut self, draft: &mut Draft) {
        for literal in draft.literals.clone() {
            let others: Vec<TermId> =
                draft.literals.iter().copied().filter(|&term| term != literal).collect();
            if !others.is_empty() && !draft.ranges.contains(&literal) && self.is_plausible(&others)
            {
                draft.literals = others;
            }
        }
    }

    /// Two applications of one function differ only if some arguments do.
    fn strip_contexts(&mut self, draft: &mut Draft) {
        for at in 0..draft.literals.len() {
            let terms = self.whole.terms();
            let (atom, positive) = terms.strip_not(draft.literals[at]);
            let (false, Op::Eq, &[this, that]) = (positive, terms.op(atom), terms.args(atom))
            else {
                continue;
            };
            let pairs = terms.args(this).iter().zip(terms.args(that));
            let different: Vec<(TermId, TermId)> =
                pairs.filter(|pair| pair.0 != pair.1).map(|pair| (*pair.0, *pair.1)).collect();
            let is_same =
                terms.op(this) == terms.op(that) && matches!(terms.op(this), Op::Apply(_));
            let (true, &[(term, other)]) = (is_same, &different[..]) else { continue };
            let (equation, mut literals) = (terms.eq(term, other), draft.literals.clone());
            literals[at] = terms.not(equation);
            if self.is_plausible(&literals) {
                draft.literals = literals;
                return self.strip_contexts(draft);
            }
        }
    }

    /// Gives some occurrences of a variable a new name.
    fn split_variables(&mut self, draft: &mut Draft) {
        let [mut all, fixed] = [&draft.literals, &draft.ranges]
            .map(|parts| self.known.variables.of(self.whole.terms(), parts));
        all.retain(|term| !fixed.contains(term));
        for variable in all {
            let (count, sort) =
                (occurrences(self.terms(), variable, &draft.literals), self.terms().sort(variable));
            let new = self.unused_variable(draft, sort);
            for chosen in (1..1 << count.saturating_sub(1).min(MAX_OCCURRENCES))
                .filter(|_| (3..=MAX_OCCURRENCES).contains(&count))
            {
                let (terms, mut bits) = (self.whole.terms(), chosen << 1);
                let literals = draft
                    .literals
                    .iter()
                    .map(|&literal| renamed(terms, literal, (variable, new), &mut bits))
                    .collect();
                if self.adopt(draft, literals, (new, variable)) {
                    break;
                }
            }
        }
    }
}

fn occurrences(terms: &Terms, part: TermId, roots: &[TermId]) -> usize {
    let inside = |term: TermId| {
        if terms.op(term) == Op::Lambda { 0 } else { occurrences(terms, part, terms.args(term)) }
    };
    roots.iter().map(|&root| if root == part { 1 } else { inside(root) }).sum()
}

/// Congruence does not reach under a binder, and a factor must stay a numeral.
fn outside_binders(terms: &mut Terms, term: TermId, done: &mut Map<TermId, TermId>) -> TermId {
    if let Some(&known) = done.get(&term) {
        return known;
    }
    let (op, mut args) = (terms.op(term), terms.copy_args(term));
    for arg in args.iter_mut().filter(|_| op != Op::Lambda) {
        if !matches!(op, Op::Mul | Op::Div | Op::Mod) || terms.as_number(*arg).is_none() {
            *arg = outside_binders(terms, *arg, done);
        }
    }
    let result = terms.with_args(term, &args);
    *done.entry(term).or_insert(result)
}

/// Each occurrence takes one bit, which tells whether it is renamed.
fn renamed(
    terms: &mut Terms,
    term: TermId,
    (old, new): (TermId, TermId),
    bits: &mut u32,
) -> TermId {
    if term == old {
        let is_chosen = *bits & 1 == 1;
        *bits >>= 1;
        return if is_chosen { new } else { old };
    }
    let mut args = terms.copy_args(term);
    if terms.op(term) != Op::Lambda {
        args.iter_mut().for_each(|arg| *arg = renamed(terms, *arg, (old, new), bits));
    }
    terms.with_args(term, &args)
}
