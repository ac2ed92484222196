//! Literals that are to be shown contradictory, and their simplification by each other.

use crate::program::End;
use crate::rewrite::{Blocker, Rewriter, Step};
use crate::syntax::{self, conjuncts};
use seqsolve_ir::{Args, Op, Rank, TermId};

const MAX_PASSES: usize = 10;

#[derive(Clone, Default)]
pub(crate) struct Goal {
    /// The newest first, so that the conclusion stays last.
    pub literals: Vec<TermId>,
    /// The variables that have been eliminated, with their values, and the statements that are true.
    pub solved: Vec<(TermId, TermId)>,
    /// The statements that it has instances of, with the values.
    pub instances: Vec<(TermId, Args)>,
    /// For each instance of the induction hypothesis: its subtree, and how well it has matched.
    pub matches: Vec<(Option<TermId>, usize)>,
    /// The terms that only instances have brought. Matching on them would never end.
    pub brought: Vec<TermId>,
    /// The call that the induction follows, until it has been unfolded.
    pub focus: Option<TermId>,
    /// How many more splits of its own choice the search may make, and how many that are forced.
    pub choices: u32,
    pub forced: u32,
    /// Whether small lemmas may be proved for it, even where no others may.
    pub takes_small_lemmas: bool,
}

impl Goal {
    pub fn with(&self, literals: &[TermId]) -> Self {
        Self { literals: [literals, &self.literals].concat(), ..self.clone() }
    }

    /// The literals, with the equations of the solved variables that binders still hold.
    pub fn standing_alone(&self, rewriter: &mut Rewriter) -> Vec<TermId> {
        let (mut all, left) = (Vec::new(), rewriter.variables.of(rewriter.terms, &self.literals));
        for &(variable, _) in self.solved.iter().filter(|pair| left.contains(&pair.0)) {
            let value = rewriter.normalise(variable);
            all.push(rewriter.terms.eq(variable, value));
        }
        all.extend(&self.literals);
        all
    }

    /// Tells whether the literals contradict each other. If not, the rewriter has them as facts.
    pub fn simplify(&mut self, rewriter: &mut Rewriter) -> bool {
        // A read needs the bounds of its index, which may stand on either side of it.
        let (terms, premises) = (&*rewriter.terms, self.literals.len().saturating_sub(1));
        let is_read = |term: TermId| matches!(terms.op(term), Op::Nth | Op::Extract | Op::Update);
        self.literals[..premises]
            .rank_by(|&literal| syntax::parts(terms, &[literal]).into_iter().any(is_read));
        for pass in 0..MAX_PASSES {
            rewriter.restart(&self.solved);
            let (mut pending, mut has_changed) = (std::mem::take(&mut self.literals), false);
            // Passes go to and fro, so that each literal meets all others.
            if pass % 2 == 0 {
                pending.reverse();
            }
            while let Some(literal) = pending.pop() {
                let term = rewriter.normalise(literal);
                let mut parts = match term {
                    TermId::FALSE => return true,
                    TermId::TRUE => Vec::new(),
                    _ => take_apart(rewriter, term),
                };
                let solved = self.solved.len();
                // Other literals may hold the statement that has now been given its witnesses.
                self.solved.extend(
                    (rewriter.terms.op(term) == Op::Exists).then_some((term, TermId::TRUE)),
                );
                if parts == [term] {
                    rewriter.assume(term, &mut self.solved);
                    self.literals.push(term);
                } else {
                    if pass % 2 == 0 {
                        parts.reverse();
                    }
                    pending.extend(parts);
                }
                has_changed |=
                    term != literal && term != TermId::TRUE || self.solved.len() > solved;
            }
            if pass % 2 == 1 {
                self.literals.reverse();
            }
            if !has_changed && (pass > 0 || self.literals.len() < 2) || rewriter.is_spent() {
                break;
            }
        }
        false
    }
}

/// The simpler literals that one in normal form amounts to.
fn take_apart(rewriter: &mut Rewriter, literal: TermId) -> Vec<TermId> {
    match (rewriter.terms.op(literal), &rewriter.terms.copy_args(literal)[..]) {
        (Op::Exists, &[lambda]) => {
            rewriter.note(Step::Define(literal));
            let witnesses = rewriter.terms.witnesses(lambda);
            let names: Args = witnesses.into_iter().map(|witness| rewriter.name(witness)).collect();
            vec![syntax::instance(rewriter.terms, literal, &names)]
        }
        (Op::Is(index), &[value]) => {
            let built = rewriter.terms.reconstruct(value, index);
            if rewriter.terms.args(built).is_empty() {
                return vec![literal];
            }
            vec![as_built(rewriter, value, index)]
        }
        _ => match rewriter.differing_element(literal) {
            Some(statement) => vec![statement],
            None => conjuncts(rewriter.terms, literal),
        },
    }
}

/// The equation of a value with this constructor on new variables.
fn as_built(rewriter: &mut Rewriter, value: TermId, index: u32) -> TermId {
    let (tester, built) =
        (rewriter.terms.make(Op::Is(index), &[value]), rewriter.terms.reconstruct(value, index));
    rewriter.note(Step::Formula(tester));
    let fields: Args =
        rewriter.terms.copy_args(built).into_iter().map(|arg| rewriter.name(arg)).collect();
    let built = rewriter.terms.with_args(built, &fields);
    rewriter.terms.eq(value, built)
}

/// The literals of each case of a split. The cases cover all that the rewriter's facts allow.
pub(super) fn cases(rewriter: &mut Rewriter, blocker: Blocker) -> Vec<Vec<TermId>> {
    let terms = &mut *rewriter.terms;
    let [zero, one, less] = [0, 1, -1].map(|number| terms.int(number));
    match blocker {
        Blocker::Condition(atom) => {
            let denial = terms.not(atom);
            rewriter.note(Step::Formula(atom));
            vec![vec![atom], vec![denial]]
        }
        Blocker::Shape(value, _) if syntax::is_data(terms, value) => {
            let count = terms.constructors(terms.sort(value)).len() as u32;
            (0..count).map(|index| vec![as_built(rewriter, value, index)]).collect()
        }
        Blocker::Shape(sequence, end) => {
            let length = terms.make(Op::Length, &[sequence]);
            let (is_empty, last) = (terms.le(length, zero), terms.make(Op::Add, &[length, less]));
            let (position, start) = if end == End::Front { (zero, one) } else { (last, zero) };
            let origins = [
                terms.make(Op::Nth, &[sequence, position]),
                terms.make(Op::Extract, &[sequence, start, last]),
            ];
            let [element, rest] = origins.map(|origin| rewriter.name(origin));
            let mut both = [syntax::unit(rewriter.terms, element), rest];
            both.rotate_left(usize::from(end == End::Back));
            rewriter.note(Step::Formula(is_empty));
            rewriter.law(
                if end == End::Front { "first-and-rest" } else { "rest-and-last" },
                &[sequence],
            );
            let whole = rewriter.terms.make(Op::Concat, &both);
            vec![vec![is_empty], vec![rewriter.terms.eq(sequence, whole)]]
        }
        Blocker::Peel(slice, end) => {
            let [whole, start, count] = terms.operands(slice);
            let fewer = terms.make(Op::Add, &[count, less]);
            let (position, from) = match end {
                End::Front => (start, terms.make(Op::Add, &[start, one])),
                End::Back => (terms.make(Op::Add, &[start, fewer]), start),
            };
            let element = terms.make(Op::Nth, &[whole, position]);
            let mut both =
                [syntax::unit(terms, element), terms.make(Op::Extract, &[whole, from, fewer])];
            both.rotate_left(usize::from(end == End::Back));
            let (law, other) = if end == End::Front {
                ("first-and-slice", from)
            } else {
                ("slice-and-last", position)
            };
            rewriter.law(law, &[whole, start, count, fewer, other]);
            let parts = rewriter.terms.make(Op::Concat, &both);
            vec![vec![rewriter.terms.eq(slice, parts)]]
        }
        Blocker::Position(sequence, position) => {
            let length = terms.make(Op::Length, &[sequence]);
            let origins = [[zero, position], [position, length]]
                .map(|[start, count]| terms.make(Op::Extract, &[sequence, start, count]));
            let both = origins.map(|origin| rewriter.name(origin));
            rewriter.law("two-parts", &[sequence, position]);
            let terms = &mut *rewriter.terms;
            let (whole, before) =
                (terms.make(Op::Concat, &both), terms.make(Op::Length, &both[..1]));
            vec![vec![terms.eq(sequence, whole), terms.eq(before, position)]]
        }
    }
}
