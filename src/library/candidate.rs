//! The values that are shown after `unknown`.

use seqsolve_ir::{Map, Model, Rank, Rational, Set, SortId, TermId, Terms};

/// A longer denominator comes from approaching an irrational number, and tells a reader nothing.
const MAX_BITS: u64 = 64;
/// A rounded value is off by at most one part in so many.
const PRECISION: i64 = 1_000_000_000;

/// The candidate with its long fractions rounded, unless the assertions have them.
pub(crate) fn readable(terms: &mut Terms, assertions: &[TermId], mut model: Model) -> Model {
    let mut parts = terms.subterms(&Vec::from_iter(model.definitions.values().copied()), |_| true);
    let is_long = |terms: &Terms, part| {
        terms.as_number(part).is_some_and(|number| number.denominator().bits() > MAX_BITS)
    };
    if !parts.iter().any(|&part| is_long(terms, part)) {
        return model;
    }
    let (stated, mut new) = (Set::from_iter(terms.subterms(assertions, |_| true)), Map::default());
    parts.rank_by(|&part| terms.depth(part));
    for part in parts {
        let result = match terms.as_number(part) {
            Some(number) if is_long(terms, part) && !stated.contains(&part) => {
                terms.number(rounded(number), SortId::REAL)
            }
            _ => {
                terms.with_args(part, &Vec::from_iter(terms.args(part).iter().map(|arg| new[arg])))
            }
        };
        new.insert(part, result);
    }
    model.definitions.values_mut().for_each(|definition| *definition = new[definition]);
    model
}

/// The first convergent of its continued fraction that is near enough.
fn rounded(number: &Rational) -> Rational {
    let tolerance = &number.abs() / &PRECISION.into();
    let (mut tops, mut bottoms) =
        ([Rational::ZERO, Rational::ONE], [Rational::ONE, Rational::ZERO]);
    let mut rest = number.clone();
    loop {
        let whole = rest.floor();
        for pair in [&mut tops, &mut bottoms] {
            *pair = [pair[1].clone(), &(&whole * &pair[1]) + &pair[0]];
        }
        let convergent = &tops[1] / &bottoms[1];
        if (&convergent - number).abs() <= tolerance {
            return convergent;
        }
        rest = &Rational::ONE / &(&rest - &whole);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_fraction_is_rounded_to_the_short_one_beside_it() {
        let tiny = &Rational::ONE / &Rational::power_of_two(200);
        for (top, bottom) in [(22, 7), (-22, 7), (1, 9999), (5, 1)] {
            let short = &Rational::from(top as i64) / &Rational::from(bottom as i64);
            assert_eq!(
                [&short + &tiny, &short - &tiny].map(|it| rounded(&it)),
                [short.clone(), short]
            );
        }
        assert_eq!(rounded(&tiny), tiny);
    }
}
