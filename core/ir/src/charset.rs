//! Sets of code points, which let guards over characters be combined without a solver.

use crate::Terms;

/// The largest code point.
pub const MAX_CHAR: u32 = 0x2FFFF;

/// Names a [`CharSet`] in its store.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct CharSetId(u32);

/// A set of code points, as ascending inclusive ranges with gaps between them.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct CharSet(Vec<(u32, u32)>);

impl CharSet {
    /// The code points in any of these inclusive ranges.
    pub fn new(ranges: impl IntoIterator<Item = (u32, u32)>) -> Self {
        let clipped = ranges.into_iter().map(|(low, high)| (low, high.min(MAX_CHAR)));
        let mut sorted: Vec<(u32, u32)> = clipped.filter(|(low, high)| low <= high).collect();
        sorted.sort_unstable();
        let mut merged: Vec<(u32, u32)> = Vec::new();
        for (low, high) in sorted {
            match merged.last_mut() {
                Some(last) if low <= last.1 + 1 => last.1 = last.1.max(high),
                _ => merged.push((low, high)),
            }
        }
        Self(merged)
    }

    /// The ranges, ascending.
    pub fn ranges(&self) -> &[(u32, u32)] {
        &self.0
    }

    /// Whether the code point is in the set.
    pub fn contains(&self, code: u32) -> bool {
        let index = self.0.partition_point(|&(_, high)| high < code);
        self.0.get(index).is_some_and(|&(low, _)| low <= code)
    }

    /// The code points outside the set.
    pub fn complement(&self) -> Self {
        let starts = [0].into_iter().chain(self.0.iter().map(|&(_, high)| high + 1));
        let ends = self.0.iter().map(|&(low, _)| low).chain([MAX_CHAR + 1]);
        Self(starts.zip(ends).filter(|(start, end)| start < end).map(|(s, e)| (s, e - 1)).collect())
    }

    /// The code points in either set.
    pub fn union(&self, other: &Self) -> Self {
        Self::new(self.0.iter().chain(&other.0).copied())
    }

    /// The code points in both sets.
    pub fn intersection(&self, other: &Self) -> Self {
        self.complement().union(&other.complement()).complement()
    }
}

impl Terms {
    /// The id of a set, for [`crate::Op::InSet`].
    pub fn intern_charset(&mut self, set: CharSet) -> CharSetId {
        CharSetId(self.charsets.intern(set))
    }

    /// The set with this id.
    pub fn charset(&self, set: CharSetId) -> &CharSet {
        self.charsets.get(set.0)
    }
}
