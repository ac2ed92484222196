//! A stable sort that is compiled once. The library's is compiled anew, at some kilobytes, for each
//! place that calls it, so the searches use this one wherever sorting is not where their time goes.

use std::cmp::Ordering;

/// Sorts a slice.
pub trait Rank<T> {
    /// As [`slice::sort_by_cached_key`].
    fn rank_by<K: Ord>(&mut self, key: impl FnMut(&T) -> K);
}

impl<T> Rank<T> for [T] {
    fn rank_by<K: Ord>(&mut self, key: impl FnMut(&T) -> K) {
        if self.len() > 1 {
            let keys = Vec::from_iter(self.iter().map(key));
            let compare = &|this: usize, that: usize| keys[this].cmp(&keys[that]);
            arrange(keys.len(), compare, &mut |this, that| self.swap(this, that));
        }
    }
}

#[inline(never)]
fn arrange(
    count: usize,
    compare: &dyn Fn(usize, usize) -> Ordering,
    swap: &mut dyn FnMut(usize, usize),
) {
    let mut sources = Vec::from_iter(0..count);
    sources.sort_by(|&this, &that| compare(this, that));
    for target in 0..count {
        // What stood at an earlier place has been swapped to where that place's source was.
        let mut source = sources[target];
        while source < target {
            source = sources[source];
        }
        sources[target] = source;
        swap(target, source);
    }
}

#[cfg(test)]
mod tests {
    use super::Rank;
    use rand::{Rng, SeedableRng};

    #[test]
    fn it_agrees_with_the_stable_sort() {
        let dice = &mut rand_chacha::ChaCha8Rng::seed_from_u64(0);
        for count in 0..200 {
            let mut pairs =
                Vec::from_iter((0..count).map(|place| (dice.random_range(0..9), place)));
            let mut expected = pairs.clone();
            expected.sort_by_key(|pair| pair.0);
            pairs.rank_by(|pair| pair.0);
            assert_eq!(pairs, expected);
        }
    }
}
