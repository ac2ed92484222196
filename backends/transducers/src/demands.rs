//! What a candidate asks of its sequences, as far as a network can say it.

use crate::definitions::{Definition, Definitions, How, Origin};
use crate::values::Guesses;
use seqsolve_automata::{Constraint, Constraints, Membership, Run, define_runs, is_sequence};
use seqsolve_engine::{Context, Reason};
use seqsolve_ir::{Map, Op, Rank, Rational, Set, SortId, TermId, Terms};
use std::collections::BTreeSet;

/// So many comparisons are first tried apart from the rest.
const MAX_SLICES: usize = 4;

/// The lengths of sequences, with these factors, add up to at most `most`.
#[derive(Clone, PartialEq)]
pub(crate) struct Bound {
    pub parts: Vec<(Rational, TermId)>,
    pub most: Rational,
}

#[derive(PartialEq)]
pub(crate) enum Demand {
    /// The transducer that defines this sequence has a run.
    Defined(TermId),
    /// A second definition gives the same sequence.
    Equal(Definition),
    Differ([TermId; 2]),
    Member(TermId, Membership),
    Length(Bound),
}

/// A demand, with what decides its slices.
struct Ranked {
    demand: Demand,
    origin: Origin,
    /// Whether it is more than pre-images can decide.
    is_comparison: bool,
}

impl Ranked {
    /// An equation or a length may cost much, and is often only a case that the search chose.
    fn rank(&self) -> u8 {
        match self.demand {
            Demand::Length(_) => 2,
            Demand::Equal(_) if self.is_comparison => 1,
            _ => 0,
        }
    }
}

pub(crate) struct Demands {
    pub definitions: Definitions,
    all: Vec<Ranked>,
}

impl Demands {
    /// Gives nothing if no outputs are compared.
    pub fn of(context: &mut Context, guesses: &Guesses) -> Result<Option<Self>, Reason> {
        let mut constraints = reduce(context)?;
        let runs = constraints.runs(context);
        let definitions = Definitions::new(context, &mut constraints, &runs)?;
        let mut this = Self { definitions, all: Vec::new() };
        this.split_on_observed(context)?;
        this.add_definitions(context.terms);
        constraints.update(context);
        for (atom, constraint) in constraints.literals.clone() {
            if runs.iter().all(|run| run.atom != atom) && !guesses.is_derived(atom) {
                this.add_literal(context, &mut constraints, constraint);
            }
        }
        for (atom, truth) in context.all_literals().to_vec() {
            this.add_bounds(context, atom, truth);
        }
        Ok(this.all.iter().any(|ranked| ranked.is_comparison).then_some(this))
    }

    /// Ever larger sets of demands. A refutation of a small one is quicker, and says more.
    pub fn slices(&self) -> Vec<Vec<&Demand>> {
        let comparisons = self.all.iter().filter(|ranked| ranked.is_comparison);
        let mut scopes: Vec<BTreeSet<TermId>> =
            comparisons.map(|ranked| ranked.origin.inputs.clone()).collect();
        let mut connected: BTreeSet<TermId> = scopes.iter().flatten().copied().collect();
        let joins = |parts: &BTreeSet<TermId>, all: &BTreeSet<TermId>| {
            !parts.is_disjoint(all) && !parts.is_subset(all)
        };
        while let Some(next) =
            self.all.iter().find(|ranked| joins(&ranked.origin.inputs, &connected))
        {
            connected.extend(&next.origin.inputs);
        }
        scopes.sort_by(|this, that| (this.len(), this).cmp(&(that.len(), that)));
        scopes.dedup();
        scopes.truncate(MAX_SLICES);
        let mut slices: Vec<Vec<&Demand>> = Vec::new();
        for scope in scopes.iter().chain([&connected]) {
            for rank in 0..3 {
                let fits = |ranked: &&Ranked| {
                    ranked.origin.inputs.is_subset(scope) && ranked.rank() <= rank
                };
                let slice: Vec<&Demand> =
                    self.all.iter().filter(fits).map(|ranked| &ranked.demand).collect();
                let is_futile =
                    rank == 0 && slice.iter().all(|demand| matches!(demand, Demand::Defined(_)));
                if !is_futile && !slices.contains(&slice) {
                    slices.push(slice);
                }
            }
        }
        slices
    }

    /// `sides` are the origins of what the demand relates.
    fn add(&mut self, demand: Demand, sides: &[Origin]) {
        let mut origin = Origin::default();
        sides.iter().for_each(|side| origin.add(side));
        let varying: Vec<&Origin> = sides.iter().filter(|side| !side.inputs.is_empty()).collect();
        // Lengths that share no input are related by arithmetic alone.
        let is_shared =
            varying.iter().map(|side| side.inputs.len()).sum::<usize>() > origin.inputs.len();
        let relates = varying.len() > 1 && (is_shared || !matches!(demand, Demand::Length(_)));
        let is_comparison =
            origin.lacks_preimage || relates && varying.iter().any(|side| side.has_stage);
        if self.all.iter().all(|ranked| ranked.demand != demand) {
            self.all.push(Ranked { demand, origin, is_comparison });
        }
    }

    fn origin(&self, sequence: TermId) -> Origin {
        self.definitions.origin(sequence).clone()
    }

    fn add_definitions(&mut self, terms: &Terms) {
        for class in self.definitions.order.clone() {
            let Definition { term, how, .. } = *self.definitions.chosen(class);
            if let How::Run(_) = how {
                self.add(Demand::Defined(term), &[self.origin(term)]);
            }
        }
        for other in self.definitions.others.clone() {
            let sides = [self.origin(other.term), self.definitions.origin_of(terms, &other)];
            self.add(Demand::Equal(other), &sides);
        }
    }

    fn add_literal(
        &mut self,
        context: &mut Context,
        constraints: &mut Constraints,
        constraint: Constraint,
    ) {
        match constraint {
            Constraint::Disequation(sides)
                if sides.iter().all(|&side| self.definitions.has(side)) =>
            {
                self.add(Demand::Differ(sides), &sides.map(|side| self.origin(side)));
            }
            Constraint::Membership(sequence, Membership { regex, is_inside })
                if self.definitions.has(sequence) =>
            {
                let spelt = constraints.spell_out(context, regex);
                let Some(regex) = spelt.filter(|&term| is_readable(context.terms, term)) else {
                    return;
                };
                let mut origin = self.origin(sequence);
                let is_transducer = matches!(context.terms.op(regex), Op::Preimage(..));
                origin.lacks_preimage |=
                    context.terms.has_registers(regex) && (origin.has_stage || is_transducer);
                self.add(Demand::Member(sequence, Membership { regex, is_inside }), &[origin]);
            }
            _ => {}
        }
    }

    /// Takes a comparison of integers in which every unknown is a length.
    fn add_bounds(&mut self, context: &mut Context, atom: TermId, truth: bool) {
        let (op @ (Op::Le | Op::Eq), &[left, right]) =
            (context.terms.op(atom), context.terms.args(atom))
        else {
            return;
        };
        if context.terms.sort(left) != SortId::INT {
            return;
        }
        let difference = context.sum(&[(1, left), (-1, right)]);
        let (mut parts, mut constant) = (Vec::<(Rational, TermId)>::new(), Rational::ZERO);
        let sum = context.linear(difference).clone();
        constant += &sum.constant;
        for (length, factor) in sum.parts {
            let (Op::Length, &[sequence]) = (context.terms.op(length), context.terms.args(length))
            else {
                return;
            };
            if !self.definitions.has(sequence) {
                return;
            }
            parts.push((factor, sequence));
        }
        parts.rank_by(|part| part.1);
        if self.is_trivial(context.terms, &parts) {
            return;
        }
        let is_below = context.number(difference) < Rational::ZERO;
        // By the sign of the sum, the least by which it must be under zero.
        let sides: &[(i64, i64)] = match (op, truth) {
            (Op::Le, true) => &[(1, 0)],
            (Op::Eq, true) => &[(1, 0), (-1, 0)],
            (Op::Eq, false) if is_below => &[(1, 1)],
            _ => &[(-1, 1)],
        };
        let origins: Vec<Origin> = parts.iter().map(|part| self.origin(part.1)).collect();
        for &(sign, gap) in sides {
            let sign = Rational::from(sign);
            let parts: Vec<_> =
                parts.iter().map(|(factor, term)| (factor * &sign, *term)).collect();
            let most = &Rational::from(-gap) - &(&constant * &sign);
            if most < Rational::ZERO || parts.iter().any(|part| part.0 > Rational::ZERO) {
                self.add(Demand::Length(Bound { parts, most }), &origins);
            }
        }
    }

    /// Whether the lengths cancel, by the definitions of concatenations and maps.
    fn is_trivial(&self, terms: &Terms, parts: &[(Rational, TermId)]) -> bool {
        let mut factors: Map<TermId, Rational> = Map::default();
        for (factor, sequence) in parts {
            *factors.entry(self.definitions.class(*sequence)).or_default() += factor;
        }
        for &class in self.definitions.order.iter().rev() {
            let Definition { how: How::Function(term), sources, .. } =
                self.definitions.chosen(class)
            else {
                continue;
            };
            if matches!(
                terms.op(*term),
                Op::Word | Op::Concat | Op::Map | Op::ToLower | Op::ToUpper
            ) && let Some(factor) = factors.remove(&class)
            {
                sources.iter().for_each(|&source| {
                    *factors.entry(self.definitions.class(source)).or_default() += &factor
                });
            }
        }
        factors.values().all(Rational::is_zero)
    }

    /// Scripts also say that outputs differ by reading both at one index. If they are equal,
    /// congruence refutes that, and if not, there is a disequation.
    fn split_on_observed(&self, context: &mut Context) -> Result<(), Reason> {
        let mut reads: Map<(Op, Vec<TermId>), TermId> = Map::default();
        for read in context.relevant_terms().to_vec() {
            let (op @ (Op::At | Op::Nth | Op::Extract), [this, place @ ..]) =
                (context.terms.op(read), context.terms.args(read))
            else {
                continue;
            };
            let (this, place) = (*this, place.iter().map(|&term| context.class(term)).collect());
            if !self.definitions.has(this) {
                continue;
            }
            let Some(that) = reads.insert((op, place), this) else { continue };
            let origins = [this, that].map(|term| self.definitions.origin(term));
            if context.terms.sort(this) == context.terms.sort(that)
                && context.class(this) != context.class(that)
                && origins.iter().any(|origin| origin.has_stage)
                && !origins[0].inputs.is_disjoint(&origins[1].inputs)
            {
                let equation = context.terms.eq(this, that);
                context.split(equation, false)?;
            }
        }
        Ok(())
    }
}

/// Whether a network has the regex's moves. Registers may only stand at its top.
fn is_readable(terms: &mut Terms, regex: TermId) -> bool {
    let parts = terms.subterms(terms.args(regex), |term| !is_sequence(terms, term));
    !parts.iter().any(|&part| terms.has_registers(part)) && terms.nullable(regex).is_ok()
}

/// States applied transducers and searches for words as memberships.
fn reduce(context: &mut Context) -> Result<Constraints, Reason> {
    let (mut constraints, mut seen) = (Constraints::default(), Set::default());
    while let Some((terms, literal)) = constraints.next_batch(context) {
        define_runs(context, &terms)?;
        let Some((atom, constraint)) = literal else { continue };
        constraints.reduce_search(context, atom)?;
        if let Constraint::Membership(_, Membership { regex, is_inside: false }) = constraint
            && let Op::Preimage(machine, state) = context.terms.op(regex)
            && let Some(Run { input, output, .. }) = Run::of(context.terms, atom)
            && constraints.spell_out(context, output).is_none()
            && seen.insert(atom)
        {
            // If it has a run, the one that it gives as a function writes something else.
            let mut args = context.terms.args(regex).to_vec();
            args.pop();
            args.push(input);
            let applied = context.terms.make(Op::State(machine, state), &args);
            context.track(applied)?;
            let all = context.terms.regex_constant(Op::ReAll, context.terms.element_sort(output));
            let has_run = context.terms.can_write(applied, all).unwrap_or(TermId::FALSE);
            if context.split(has_run, true)? == Some(true) {
                let equation = context.terms.eq(applied, output);
                context.split(equation, false)?;
            }
        }
    }
    Ok(constraints)
}
