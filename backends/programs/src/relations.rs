//! The linear relations that all rows of a table of numbers satisfy.

use seqsolve_ir::{Rank, Rational};

/// A bound is guessed only if one row in so many reaches it: on a difference, and by a sum.
const DIFFERENCE_RARITY: usize = 10;
const SUM_RARITY: usize = 12;

/// A factor for each column, and then a constant. Their sum is compared with zero.
pub(crate) type Relation = Vec<Rational>;

/// A basis of the equations, by Gaussian elimination. Each has coprime integer factors, and gives
/// its first column, whose factor is positive, in later ones that no equation begins with.
pub fn equations(rows: &[Vec<Rational>], width: usize) -> Vec<Relation> {
    let unit = |index: usize| {
        (0..=width).map(|position| i32::from(position == index).into()).collect::<Relation>()
    };
    let mut basis: Vec<Relation> = (0..=width).map(unit).collect();
    for row in rows {
        let Some(position) = basis.iter().rposition(|numbers| !value(numbers, row).is_zero())
        else {
            continue;
        };
        let pivot = basis.remove(position);
        for numbers in &mut basis {
            let factor = &value(numbers, row) / &value(&pivot, row);
            numbers
                .iter_mut()
                .zip(&pivot)
                .for_each(|(number, part)| *number = &*number - &(&factor * part));
        }
    }
    for numbers in &mut basis {
        let unit = numbers.iter().fold(Rational::ZERO, |unit, next| unit.gcd(next));
        numbers.iter_mut().for_each(|factor| *factor = &*factor / &unit);
    }
    basis
}

/// The bounds on one column by another, and by a constant. No row makes their sums negative.
pub(crate) fn difference_bounds(rows: &[Vec<Rational>], width: usize) -> Vec<Relation> {
    let pairs = (0..=width).flat_map(|high| (0..=width).map(move |low| (high, low)));
    let bound = |(high, low)| {
        let factors = (0..width).map(|column| i32::from(column == high) - i32::from(column == low));
        tight_bound(rows, factors, DIFFERENCE_RARITY)
    };
    pairs.filter(|(high, low)| high != low).filter_map(bound).collect()
}

/// An upper and a lower bound on the first column, by the fewest others and a constant from -1 to 1.
/// The shorter comes first. It tries all subsets, so the columns must be few.
pub(crate) fn sum_bounds(rows: &[Vec<Rational>], width: usize) -> Vec<Relation> {
    let mut subsets: Vec<u32> = (0..1 << (width - 1)).collect();
    subsets.rank_by(|subset| subset.count_ones());
    let (mut found, mut signs) = (Vec::new(), vec![-1, 1]);
    for subset in subsets {
        signs.retain(|&sign| {
            let others = (0..width - 1).map(|column| -sign * i32::from(subset >> column & 1 == 1));
            let bound = tight_bound(rows, [sign].into_iter().chain(others), SUM_RARITY)
                .filter(|bound| matches!(bound[width].to_i64(), Some(-1..=1)));
            bound.map(|bound| found.push(bound)).is_none()
        });
    }
    found
}

/// The factors, with the constant that makes their least sum zero, if enough rows have that sum.
fn tight_bound(
    rows: &[Vec<Rational>],
    factors: impl Iterator<Item = i32>,
    rarity: usize,
) -> Option<Relation> {
    let mut relation: Relation = factors.chain([0]).map(Rational::from).collect();
    let values: Vec<Rational> = rows.iter().map(|row| value(&relation, row)).collect();
    let least = values.iter().min()?;
    *relation.last_mut()? = -least;
    let reached = values.iter().filter(|&value| value == least).count();
    (rarity * reached >= rows.len()).then_some(relation)
}

pub(crate) fn value(relation: &Relation, row: &[Rational]) -> Rational {
    row.iter()
        .zip(relation)
        .filter(|(_, factor)| !factor.is_zero())
        .fold(relation[row.len()].clone(), |sum, (number, factor)| &sum + &(number * factor))
}

#[cfg(test)]
mod tests {
    use super::*;
    use rand::{Rng, SeedableRng};

    const WIDTH: usize = 3;

    /// Some columns are random, and the others are sums of earlier ones, at times with noise.
    fn table(seed: u64) -> Vec<Vec<i64>> {
        let mut dice = rand_chacha::ChaCha8Rng::seed_from_u64(seed);
        let mut rows = vec![Vec::new(); dice.random_range(1..40)];
        for _ in 0..WIDTH {
            let factors: [i64; WIDTH] = std::array::from_fn(|_| dice.random_range(-1..=1));
            let (constant, noise) = (dice.random_range(-1..=1), [0, 1, 9][dice.random_range(0..3)]);
            for row in &mut rows {
                row.insert(0, dot(&factors, row) + constant + dice.random_range(0..=noise));
            }
        }
        rows
    }

    fn dot(factors: &[i64], row: &[i64]) -> i64 {
        factors.iter().zip(row).map(|(factor, number)| factor * number).sum()
    }

    fn guessed(
        guess: fn(&[Vec<Rational>], usize) -> Vec<Relation>,
        rows: &[Vec<i64>],
    ) -> Vec<Vec<i64>> {
        let exact = |row: &Vec<i64>| row.iter().map(|&number| number.into()).collect();
        let integral = |all: Relation| all.iter().map(|number| number.to_i64().unwrap()).collect();
        guess(&Vec::from_iter(rows.iter().map(exact)), WIDTH).into_iter().map(integral).collect()
    }

    fn sums(relation: &[i64], rows: &[Vec<i64>]) -> Vec<i64> {
        rows.iter().map(|row| dot(relation, row) + relation[WIDTH]).collect()
    }

    /// All with factors from -1 to 1 whose least sum is zero.
    fn naive_bounds(rows: &[Vec<i64>]) -> impl Iterator<Item = Vec<i64>> {
        (0..27).map(|code| {
            let factors = [1, 3, 9].map(|unit| code / unit % 3 - 1);
            let least = rows.iter().map(|row| dot(&factors, row)).min().unwrap();
            [&factors[..], &[-least]].concat()
        })
    }

    #[test]
    fn the_equations_hold_and_span_those_that_enumeration_finds() {
        let holds = |relation: &[i64], rows: &[_]| sums(relation, rows).iter().all(|&sum| sum == 0);
        let first = |relation: &Vec<i64>| relation.iter().position(|&factor| factor != 0).unwrap();
        for (seed, rows) in (0..300).map(table).enumerate() {
            let basis = guessed(equations, &rows);
            assert!(basis.iter().all(|one| holds(one, &rows) && one[first(one)] > 0), "{seed}");
            assert!(basis.is_sorted_by(|this, that| first(this) < first(that)), "{seed}");
            for mut rest in naive_bounds(&rows).filter(|relation| holds(relation, &rows)) {
                for equation in &basis {
                    let (pivot, factor) = (equation[first(equation)], rest[first(equation)]);
                    (0..=WIDTH).for_each(|at| rest[at] = pivot * rest[at] - factor * equation[at]);
                }
                assert_eq!(rest, [0; WIDTH + 1], "{seed}");
            }
        }
    }

    #[test]
    fn the_bounds_are_those_that_enumeration_finds() {
        let count = |all: &[i64], wanted| all.iter().filter(|&&number| number == wanted).count();
        for (seed, rows) in (0..300).map(table).enumerate() {
            let tight = |rarity: usize| -> Vec<Vec<i64>> {
                let is_tight = |one: &Vec<_>| rarity * count(&sums(one, &rows), 0) >= rows.len();
                naive_bounds(&rows).filter(is_tight).collect()
            };
            let (mut found, mut all) =
                (guessed(difference_bounds, &rows), tight(DIFFERENCE_RARITY));
            let signs = |one: &[i64]| [1, -1].map(|sign| count(&one[..WIDTH], sign));
            all.retain(|one| matches!(signs(one), [1, 0] | [0, 1] | [1, 1]));
            found.sort();
            all.sort();
            assert_eq!(found, all, "{seed}");
            for sign in [1, -1] {
                let (mut found, mut all) = (guessed(sum_bounds, &rows), tight(SUM_RARITY));
                found.retain(|one| one[0] == sign);
                all.retain(|one| one[0] == sign && count(&one[..WIDTH], sign) == 1);
                all.retain(|one| one[WIDTH].abs() <= 1);
                let length = |one: &Vec<i64>| count(&one[..WIDTH], -sign);
                let shortest = Vec::from_iter(all.iter().map(length).min());
                assert_eq!(Vec::from_iter(found.iter().map(length)), shortest, "{seed}");
                assert!(found.iter().all(|one| all.contains(one)), "{seed}");
            }
        }
    }
}
