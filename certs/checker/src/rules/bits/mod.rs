//! Defines bit-vectors, and comparisons of them, by circuits over the bits of their operands.

mod circuits;

use super::{Conclusion, equivalence};
use crate::error::{Fault, require};
use circuits::{Built, Word, add, add_product, choose, divide, xor, zip};
use seqsolve_ir::{Map, Op, Rational, SortId, TermId, Terms};

/// The first number of a `define` step that speaks of bits.
pub const BITS: u32 = 2;
/// Its second number, for the circuit of a term or an atom.
pub const CIRCUIT: u32 = 0;
/// Its second number, for a bit-vector as the sum of its bits.
pub const SUM: u32 = 1;

/// The formulas that say that each bit of a bit-vector is set, lowest first. Other terms have none.
pub fn bits(terms: &mut Terms, vector: TermId) -> Vec<TermId> {
    let Some(width) = terms.sort(vector).width() else { return Vec::new() };
    if let Some(number) = terms.as_number(vector).map(Rational::numerator) {
        return (0..width).map(|at| TermId::from_bool(number.bit(at.into()))).collect();
    }
    // `mod n -2` is `mod n 2`. The sign keeps these atoms apart from those that scripts hold.
    let (number, one, two) = (terms.make(Op::CharCode, &[vector]), terms.int(1), terms.int(-2));
    let bit = |at| {
        let power = terms.int(Rational::power_of_two(at));
        let shifted = terms.make(Op::Div, &[number, power]);
        let digit = terms.make(Op::Mod, &[shifted, two]);
        terms.le(one, digit)
    };
    (0..width).map(bit).collect()
}

/// A bit-vector's number is the sum of its bits' weights.
pub(super) fn sum(terms: &mut Terms, vector: TermId) -> Conclusion {
    require(terms.sort(vector).width().is_some(), "a bit-vector")?;
    let (zero, one, mut weights, mut facts) = (terms.int(0), terms.int(1), Vec::new(), Vec::new());
    for (at, bit) in (0..).zip(bits(terms, vector)) {
        let digit = terms.make(Op::Ite, &[bit, one, zero]);
        let power = terms.int(Rational::power_of_two(at));
        weights.push(terms.make(Op::Mul, &[power, digit]));
        facts.extend([terms.le(zero, digit), terms.le(digit, one)]);
    }
    weights.push(zero);
    let (number, total) = (terms.make(Op::CharCode, &[vector]), terms.make(Op::Add, &weights));
    facts.extend([terms.le(number, total), terms.le(total, number)]);
    Ok(facts.into_iter().map(|fact| vec![fact]).collect())
}

/// An atom is equivalent to its circuit, and so is each bit of an `int2bv` or an `ite`.
pub(super) fn circuit(terms: &mut Terms, term: TermId) -> Conclusion {
    let (args, sort) = (terms.copy_args(term), terms.sort(term));
    let mut blaster = Blaster { terms, words: Map::default() };
    let word = match (blaster.terms.op(term), &args[..]) {
        (Op::Eq | Op::Le, _) => {
            let formula = blaster.formula(term)?;
            return Ok(equivalence(terms, term, formula));
        }
        (Op::ToBits, &[number]) => blaster.word(number)?,
        (Op::Ite, &[condition, then, other]) if sort.width().is_some() => {
            let (then, other) = (blaster.word(then)?, blaster.word(other)?);
            zip(terms, &then, &other, |terms, a, b| choose(terms, condition, a, b))?
        }
        _ => return Err(Fault::Expected("a comparison, an int2bv or a choice of bit-vectors")),
    };
    let enumerate = bits(terms, term).into_iter().enumerate();
    Ok(enumerate.flat_map(|(at, bit)| equivalence(terms, bit, word.bit(at))).collect())
}

/// The `div` or `mod` of a term `ite (b = 0) x (div a b)`, whose value at zero does not matter.
pub fn guarded_division(terms: &mut Terms, term: TermId) -> Option<TermId> {
    let (Op::Ite, &[condition, _, division]) = (terms.op(term), terms.args(term)) else {
        return None;
    };
    let (Op::Div | Op::Mod, &[_, divisor]) = (terms.op(division), terms.args(division)) else {
        return None;
    };
    let zero = terms.int(0);
    (terms.eq(divisor, zero) == condition).then_some(division)
}

/// A numeral has the fewest rows, and `a * b` gets the circuit of `b * a`.
pub(crate) fn in_circuit_order(terms: &Terms, mut factors: [TermId; 2]) -> [TermId; 2] {
    factors.sort_by_key(|&factor| (terms.as_number(factor).is_none(), terms.fingerprint(factor)));
    factors
}

/// Turns integer terms over bit-vectors into words.
struct Blaster<'a> {
    terms: &'a mut Terms,
    words: Map<TermId, Word>,
}

impl Blaster<'_> {
    fn formula(&mut self, formula: TermId) -> Result<TermId, Fault> {
        Ok(match (self.terms.op(formula), &self.terms.copy_args(formula)[..]) {
            (Op::True, _) => formula,
            (Op::And, parts) => {
                let parts = parts.iter().map(|&part| self.condition(part));
                let parts = parts.collect::<Result<Vec<_>, _>>()?;
                self.terms.and(&parts)
            }
            (Op::Eq, &[a, b]) => {
                let (a, b, mut same) = (self.word(a)?, self.word(b)?, Vec::new());
                zip(self.terms, &a, &b, |terms, a, b| {
                    let differ = xor(terms, a, b);
                    same.push(terms.not(differ));
                    differ
                })?;
                self.terms.and(&same)
            }
            (Op::Le, &[a, b]) => {
                let (a, b) = (self.word(a)?, self.word(b)?);
                let difference = add(self.terms, &b, &a, TermId::TRUE)?;
                self.terms.not(difference.sign())
            }
            _ => return Err(Fault::Expected("a condition on bit-vectors")),
        })
    }

    /// As `formula`, but remembered, as a word of one bit.
    fn condition(&mut self, formula: TermId) -> Result<TermId, Fault> {
        self.terms.poll()?;
        if !self.words.contains_key(&formula) {
            let word = Word::new([self.formula(formula)?])?;
            self.words.insert(formula, word);
        }
        Ok(self.words[&formula].sign())
    }

    fn word(&mut self, term: TermId) -> Built {
        self.terms.poll()?;
        let sort = self.terms.sort(term);
        require(sort == SortId::INT || sort.width().is_some(), "an integer or a bit-vector")?;
        if !self.words.contains_key(&term) {
            let word = self.build(term)?;
            self.words.insert(term, word);
        }
        Ok(self.words[&term].clone())
    }

    fn build(&mut self, term: TermId) -> Built {
        if self.terms.sort(term) != SortId::INT {
            return Word::new(bits(self.terms, term).into_iter().chain([TermId::FALSE]));
        }
        if let Some(number) = self.terms.as_number(term).map(Rational::numerator) {
            return Word::new((0..=number.bits()).map(|at| TermId::from_bool(number.bit(at))));
        }
        match (self.terms.op(term), &self.terms.copy_args(term)[..]) {
            (Op::CharCode, &[vector]) => self.word(vector),
            (Op::Add, parts) => match self.bitwise(parts)? {
                Some(word) => Ok(word),
                None => parts.iter().try_fold(Word::zero(), |sum, &part| self.plus(sum, part)),
            },
            (Op::Mul, [_, _]) => self.plus(Word::zero(), term),
            (Op::Div | Op::Mod, &[_, divisor]) => {
                let is_safe = self.terms.as_number(divisor).is_some_and(|number| !number.is_zero());
                require(is_safe, "a divisor that cannot be zero")?;
                self.division(term)
            }
            (Op::Ite, &[condition, then, other]) => {
                let condition = self.condition(condition)?;
                if condition == TermId::TRUE {
                    return self.word(then);
                }
                let other = match guarded_division(self.terms, term) {
                    Some(division) => self.division(division)?,
                    None => self.word(other)?,
                };
                let then = if condition == TermId::FALSE { Word::zero() } else { self.word(then)? };
                zip(self.terms, &then, &other, |terms, a, b| choose(terms, condition, a, b))
            }
            _ => Err(Fault::Expected("arithmetic on bit-vectors")),
        }
    }

    fn plus(&mut self, total: Word, term: TermId) -> Built {
        let Some(factors) = self.pair(Op::Mul, term) else {
            let word = self.word(term)?;
            return add(self.terms, &total, &word, TermId::FALSE);
        };
        let factors = in_circuit_order(self.terms, factors);
        let (a, b) = (self.word(factors[0])?, self.word(factors[1])?);
        add_product(self.terms, total, &a, &b)
    }

    fn division(&mut self, term: TermId) -> Built {
        let [a, b] = self.terms.operands(term);
        let (a, b) = (self.word(a)?, self.word(b)?);
        let [quotient, remainder] = divide(self.terms, &a, &b)?;
        Ok(if self.terms.op(term) == Op::Div { quotient } else { remainder })
    }

    /// Where `c` has the bits of `a and b`, `(a + b) - c` is `a or b`, and `(a + b) - 2c` is
    /// `a xor b`. The reader writes those operators so.
    fn bitwise(&mut self, parts: &[TermId]) -> Result<Option<Word>, Fault> {
        let &[sum, product] = parts else { return Ok(None) };
        let (Some([a, b]), Some([factor, c])) =
            (self.pair(Op::Add, sum), self.pair(Op::Mul, product))
        else {
            return Ok(None);
        };
        let gate = match self.terms.as_number(factor).and_then(Rational::to_i64) {
            Some(-1) => |terms: &mut Terms, a, b| terms.or(&[a, b]),
            Some(-2) => xor,
            _ => return Ok(None),
        };
        let (a, b, c) = (self.word(a)?, self.word(b)?, self.word(c)?);
        let both = zip(self.terms, &a, &b, |terms, a, b| terms.and(&[a, b]))?;
        (both == c).then(|| zip(self.terms, &a, &b, gate)).transpose()
    }

    fn pair(&self, op: Op, term: TermId) -> Option<[TermId; 2]> {
        self.terms.args(term).try_into().ok().filter(|_| self.terms.op(term) == op)
    }
}
