//! Sorts.

use crate::intern::next_index;
use crate::{DatatypeId, MAX_CHAR, Rational, Set, TermId, Terms};
use std::sync::LazyLock;

/// The widest bit-vector.
pub const MAX_WIDTH: u32 = 1 << 12;
/// The most parts of a sort, written out, and the longest chain of sorts through its fields.
pub const MAX_SORT_SIZE: u32 = 1 << 16;
/// The id of a bit-vector sort is this plus its width, so that it needs no store.
const BITS: u32 = u32::MAX - MAX_WIDTH;

static WIDTHS: LazyLock<Vec<Sort>> = LazyLock::new(|| (0..=MAX_WIDTH).map(Sort::Bits).collect());

/// Names a [`Sort`] in its store. Equal sorts have equal ids.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct SortId(u32);

impl SortId {
    /// `Bool`.
    pub const BOOL: Self = Self(0);
    /// `Int`.
    pub const INT: Self = Self(1);
    /// `Real`.
    pub const REAL: Self = Self(2);
    /// `Unicode`, the code points up to [`crate::MAX_CHAR`].
    pub const CHAR: Self = Self(3);
    /// `String`, the sequences of code points.
    pub const STRING: Self = Self(4);
    /// `RegLan`, the languages of strings.
    pub const REGLAN: Self = Self(5);

    /// The bit-vectors of this width, if it is from 1 to [`MAX_WIDTH`].
    pub fn bits(width: u32) -> Option<Self> {
        (1..=MAX_WIDTH).contains(&width).then(|| Self(BITS + width))
    }

    /// The width, if this is a sort of bit-vectors.
    #[inline]
    pub fn width(self) -> Option<u32> {
        self.0.checked_sub(BITS)
    }

    /// Whether the sort's values are numbers: `Int`, `Real`, `Unicode` or unsigned bit-vectors.
    #[inline]
    pub fn is_numeric(self) -> bool {
        matches!(self, Self::INT | Self::REAL) || self.is_code()
    }

    /// Whether the sort's values are the integers from zero to some largest one.
    #[inline]
    pub fn is_code(self) -> bool {
        self == Self::CHAR || self.width().is_some()
    }

    /// The largest value of a character or a bit-vector.
    pub fn largest(self) -> Option<Rational> {
        let of_bits = self.width().map(|width| &Rational::power_of_two(width) - &Rational::ONE);
        of_bits.or((self == Self::CHAR).then(|| i64::from(MAX_CHAR).into()))
    }

    /// Whether the number is a value of the sort.
    pub fn admits(self, number: &Rational) -> bool {
        let is_in_range = |largest| !number.is_negative() && *number <= largest;
        self == Self::REAL
            || number.is_integer() && (self == Self::INT || self.largest().is_some_and(is_in_range))
    }
}

/// The structure of a sort.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Sort {
    /// Truth values.
    Bool,
    /// Integers.
    Int,
    /// Reals.
    Real,
    /// Code points.
    Char,
    /// Bit-vectors of this width.
    Bits(u32),
    /// Total maps from the first sort to the second.
    Array(SortId, SortId),
    /// Finite sequences of this element sort.
    Seq(SortId),
    /// Sets of sequences of this element sort.
    Regex(SortId),
    /// A sort from `declare-sort`, with its arguments.
    Declared(String, Vec<SortId>),
    /// A datatype, with its arguments.
    Data(DatatypeId, Vec<SortId>),
    /// The sort of a lambda. It is never the sort of a constant, a variable or an element.
    Function(Vec<SortId>, SortId),
}

impl Sort {
    /// The sorts that this one is built from.
    pub fn parts(&self) -> Vec<SortId> {
        self.clone().parts_mut().into_iter().map(|part| *part).collect()
    }

    fn parts_mut(&mut self) -> Vec<&mut SortId> {
        match self {
            Self::Bool | Self::Int | Self::Real | Self::Char | Self::Bits(_) => Vec::new(),
            Self::Array(index, element) => vec![index, element],
            Self::Seq(element) | Self::Regex(element) => vec![element],
            Self::Declared(_, parts) | Self::Data(_, parts) => parts.iter_mut().collect(),
            Self::Function(domain, range) => domain.iter_mut().chain([range]).collect(),
        }
    }
}

/// How large a sort is.
pub(crate) struct Extent {
    size: u32,
    /// Once it is admitted, a bound on the chains of different sorts through its parts and fields.
    depth: Option<u32>,
}

/// In the order of the constants of [`SortId`].
pub(crate) const BUILT_IN: [Sort; 6] = [
    Sort::Bool,
    Sort::Int,
    Sort::Real,
    Sort::Char,
    Sort::Seq(SortId::CHAR),
    Sort::Regex(SortId::CHAR),
];

impl Terms {
    /// The id of a sort.
    pub fn intern_sort(&mut self, sort: Sort) -> SortId {
        match sort {
            Sort::Bits(width) => SortId::bits(width).expect("a width within the limit"),
            _ => {
                let id = SortId(self.sorts.intern(sort));
                if id.0 as usize == self.extents.len() {
                    let parts = self.sort_kind(id).parts().into_iter();
                    let size = parts.fold(1, |sum, part| self.sort_size(part).saturating_add(sum));
                    self.extents.push(Extent { size, depth: None });
                }
                id
            }
        }
    }

    /// How many parts the sort has, written out.
    pub fn sort_size(&self, sort: SortId) -> u32 {
        self.extents.get(sort.0 as usize).map_or(1, |extent| extent.size)
    }

    fn sort_depth(&self, sort: SortId) -> Option<u32> {
        self.extents.get(sort.0 as usize).map_or(Some(1), |extent| extent.depth)
    }

    /// Whether the sort, its parts and its fields are all within [`MAX_SORT_SIZE`], in size and in
    /// depth. Every sort of a script or a certificate must be, which bounds each recursion over
    /// sorts and the depth of default values.
    pub fn admits_sort(&mut self, sort: SortId) -> bool {
        if self.sort_depth(sort).is_some() {
            return true;
        }
        // A path that repeats no sort passes some new ones, and then stays among admitted ones.
        let (mut new, mut pending, mut below) = (Set::default(), vec![sort], 0);
        while let Some(sort) = pending.pop() {
            if let Some(depth) = self.sort_depth(sort) {
                below = depth.max(below);
            } else if new.insert(sort) {
                pending.extend(self.sort_kind(sort).parts());
                for constructor in 0..next_index(self.constructors(sort).len()) {
                    pending.extend(self.field_sorts(sort, constructor).into_iter().flatten());
                }
            }
            if self.sort_size(sort).max(below + next_index(new.len())) > MAX_SORT_SIZE {
                return false;
            }
        }
        let depth = Some(below + next_index(new.len()));
        new.into_iter().for_each(|sort| self.extents[sort.0 as usize].depth = depth);
        true
    }

    /// The structure of a sort.
    #[inline]
    pub fn sort_kind(&self, sort: SortId) -> &Sort {
        sort.width().map_or_else(|| self.sorts.get(sort.0), |width| &WIDTHS[width as usize])
    }

    /// `(Seq element)`.
    pub fn seq_sort(&mut self, element: SortId) -> SortId {
        self.intern_sort(Sort::Seq(element))
    }

    /// `(RegEx (Seq element))`.
    pub fn regex_sort(&mut self, element: SortId) -> SortId {
        self.intern_sort(Sort::Regex(element))
    }

    /// The element sort, if this is a sequence sort.
    #[inline]
    pub fn seq_element(&self, sort: SortId) -> Option<SortId> {
        if let Sort::Seq(element) = self.sort_kind(sort) { Some(*element) } else { None }
    }

    /// The element sort, if this is a regex sort.
    #[inline]
    pub fn regex_element(&self, sort: SortId) -> Option<SortId> {
        if let Sort::Regex(element) = self.sort_kind(sort) { Some(*element) } else { None }
    }

    /// The sorts of the indices and the elements, if this is a sort of arrays.
    #[inline]
    pub fn array_parts(&self, sort: SortId) -> Option<(SortId, SortId)> {
        if let Sort::Array(index, element) = *self.sort_kind(sort) {
            Some((index, element))
        } else {
            None
        }
    }

    /// The domain and range, if this is the sort of a lambda.
    #[inline]
    pub fn signature(&self, sort: SortId) -> Option<(&[SortId], SortId)> {
        match self.sort_kind(sort) {
            Sort::Function(domain, range) => Some((domain, *range)),
            _ => None,
        }
    }

    /// The sort as SMT-LIB.
    pub fn sort_name(&self, sort: SortId) -> String {
        crate::smtlib::print_sort(self, sort)
    }

    /// The sorts of the terms, for a message.
    pub(crate) fn sort_names(&self, terms: &[TermId]) -> String {
        terms.iter().map(|&term| self.sort_name(self.sort(term))).collect::<Vec<_>>().join(" ")
    }

    /// The sort with each of `old` replaced by its partner in `new`.
    pub(crate) fn replace_sorts(&mut self, sort: SortId, old: &[SortId], new: &[SortId]) -> SortId {
        if let Some(position) = old.iter().position(|&other_sort| other_sort == sort) {
            return new[position];
        }
        let mut kind = self.sort_kind(sort).clone();
        for part in kind.parts_mut() {
            *part = self.replace_sorts(*part, old, new);
        }
        self.intern_sort(kind)
    }
}
