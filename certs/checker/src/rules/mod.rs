//! The rules that need no premises. Each takes closed terms and numbers, and gives clauses that
//! hold in every model of the assertions.
//!
//! The solver calls the same functions to state its lemmas, so the two cannot disagree on what
//! a step concludes.

mod arithmetic;
pub mod axioms;
pub mod bits;
pub(crate) mod closure;
pub(crate) mod collections;
mod congruence;
mod datatypes;
mod define;
mod folding;
mod induction;
mod interpret;
mod lengths;
pub mod polynomials;
mod sequences;
pub mod transducers;
mod unfold;
pub mod words;

use crate::error::{Fault, entry, require};
use crate::linear::Lineariser;
use seqsolve_cert::Rule;
use seqsolve_ir::{Evaluator, Op, SortId, TermId, Terms};

/// A disjunction of closed formulas.
pub type Clause = Vec<TermId>;

/// The number with which `define` gives the lengths that a membership allows.
pub const LENGTH_BOUNDS: u32 = 1;

/// The number with which `define` folds the top of a term.
pub const FOLDING: u32 = 3;

/// The number with which `define` gives a least example of an existential statement.
pub const INDUCTION: u32 = 4;

/// The number with which `define` takes an invariant of a network of transducers.
pub const NETWORK: u32 = 5;

/// The number with which `define` multiplies out a product.
pub const EXPANSION: u32 = 6;

/// The number with which `define` bounds a weighted sum of the sizes of collections.
pub const WEIGHTED_SUM: u32 = 7;

type Conclusion = Result<Vec<Clause>, Fault>;

/// What the rules may draw on.
pub struct Kernel {
    pub(crate) assertions: Vec<TermId>,
    /// It has a model only while a claim about that model is being proved.
    pub evaluator: Evaluator,
    /// The reading of numeric terms that the arithmetic rules use.
    pub lineariser: Lineariser,
}

impl Kernel {
    /// The rules for a refutation of `assertions`, in the evaluator's model if it has one.
    pub fn new(assertions: Vec<TermId>, evaluator: Evaluator) -> Self {
        Self { assertions, evaluator, lineariser: Lineariser::default() }
    }

    /// The clauses that a rule concludes from these closed terms and numbers.
    pub fn apply(
        &mut self,
        terms: &mut Terms,
        rule: Rule,
        args: &[TermId],
        numbers: &[u32],
    ) -> Conclusion {
        match (rule, args, numbers) {
            (Rule::Assume, [], &[index]) => {
                Ok(vec![vec![*entry(&self.assertions, index, "assertion")?]])
            }
            (Rule::Evaluate, &[formula], []) => self.evaluate(terms, formula),
            (Rule::Define, &[term], []) => Ok(self.define(terms, term)),
            (Rule::Define, &[membership], &[LENGTH_BOUNDS]) => {
                lengths::length_bounds(terms, membership)
            }
            (Rule::Define, &[term], &[FOLDING]) => Ok(folding::folding(terms, term)),
            (Rule::Define, &[term], &[bits::BITS, bits::CIRCUIT]) => bits::circuit(terms, term),
            (Rule::Define, &[term], &[bits::BITS, bits::SUM]) => bits::sum(terms, term),
            (Rule::Define, &[statement, measure], &[INDUCTION]) => {
                induction::induction(terms, statement, measure)
            }
            (Rule::Define, _, &[NETWORK, literals, ref reads @ ..]) => {
                transducers::invariant(terms, args, literals as usize, reads)
            }
            (Rule::Define, &[product], &[EXPANSION]) => {
                polynomials::expansion(terms, &mut self.lineariser, product)
            }
            (Rule::Define, _, &[WEIGHTED_SUM, pairs]) => {
                collections::weighted_sum(terms, args, pairs as usize)
            }
            (Rule::Farkas, _, []) => self.farkas(terms, args),
            (Rule::Congruence, _, &[width]) => congruence::congruence(terms, args, width as usize),
            (Rule::Instance, &[statement, ref values @ ..], []) => {
                instance(terms, statement, values)
            }
            (Rule::Unfold, &[membership], []) => unfold::unfold(terms, membership),
            (Rule::Closure, &[sequence, ref states @ ..], _) => {
                closure::closure(terms, sequence, states, numbers)
            }
            (Rule::Interpret, &[term], []) => interpret::interpret(terms, &self.evaluator, term),
            (Rule::Universe, &[term], []) => interpret::universe(terms, &self.evaluator, term),
            (Rule::Axiom, _, &[index]) => axioms::instance(terms, index, args),
            (Rule::Preimage, &[run, language], []) => sequences::preimage(terms, run, language),
            (Rule::Read, &[sequence, ref indices @ ..], &[part]) => {
                sequences::read(terms, sequence, indices, part)
            }
            (Rule::Words, _, _) => words::words(terms, args, numbers),
            (Rule::Spell, &[sequence], &[length]) => sequences::spell(terms, sequence, length),
            _ => Err(Fault::Expected("as many terms and numbers as the rule takes")),
        }
    }

    fn evaluate(&mut self, terms: &mut Terms, formula: TermId) -> Conclusion {
        require(terms.sort(formula) == SortId::BOOL, "a formula")?;
        let holds = self.evaluator.holds(terms, formula)?;
        Ok(vec![vec![terms.signed(formula, holds)]])
    }
}

/// `body(values)` implies `exists body`.
fn instance(terms: &mut Terms, statement: TermId, values: &[TermId]) -> Conclusion {
    require(terms.op(statement) == Op::Exists, "an existential statement")?;
    let body = terms.beta(terms.args(statement)[0], values)?;
    Ok(vec![vec![statement, terms.not(body)]])
}

/// The body of a lambda to `Bool` at the tuple chosen for it: true if any tuple makes it so.
fn at_witness(terms: &mut Terms, lambda: TermId) -> TermId {
    let witnesses = terms.witnesses(lambda);
    terms.substitute(terms.args(lambda)[0], &witnesses)
}

fn equivalence(terms: &mut Terms, left: TermId, right: TermId) -> Vec<Clause> {
    vec![vec![terms.not(left), right], vec![left, terms.not(right)]]
}
