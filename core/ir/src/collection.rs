//! Finite sets and bags: their sorts, their operators, and the sort of each operator.
//!
//! [`Sort`] and [`Op`] are closed to new variants. So these sorts are [`Sort::Declared`], with names that no
//! script can write, and these operators are [`Op::Apply`], with symbols that no model interprets.

use crate::{Op, Sort, SortError, SortId, TermId, Terms};

/// A kind of finite collection.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Collection {
    /// It holds each element at most once.
    Set,
    /// A multiset.
    Bag,
}

macro_rules! operators {
    ($($(#[$doc:meta])* $op:ident = $name:literal,)*) => {
        /// An operator on finite sets or bags. It takes either kind, unless it says which.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        pub enum CollectionOp {
            $($(#[$doc])* $op,)*
        }

        impl CollectionOp {
            /// Its name in certificates.
            pub fn name(self) -> &'static str {
                match self {
                    $(Self::$op => concat!("finite.", $name),)*
                }
            }

            /// The operator with this [`CollectionOp::name`].
            pub fn from_name(name: &str) -> Option<Self> {
                [$(Self::$op),*].into_iter().find(|op| op.name() == name)
            }
        }
    };
}

operators! {
    /// The set of its arguments. For a bag each element is followed by a number of copies, which
    /// counts if it is positive.
    List = "list",
    /// Whether an element is in a set.
    Member = "member",
    /// How often an element is in a collection.
    Count = "count",
    /// The sum of all counts.
    Size = "size",
    /// The greater count.
    Union = "union",
    /// The lesser count.
    Inter = "inter",
    /// The difference of the counts, or else zero.
    Minus = "minus",
    /// Of bags: the sum of the counts.
    Sum = "sum",
    /// Of bags: the first, without the elements of the second.
    Remove = "remove",
    /// The elements that satisfy a predicate.
    Filter = "filter",
    /// The bag of a function's values on a bag, which is as large.
    Map = "map",
    /// The set of a bag's elements.
    ToSet = "to_set",
    /// The bag of a set's elements.
    ToBag = "to_bag",
    /// The bag of a sequence's elements.
    OfSequence = "of_seq",
    /// The set of the integers from the first to the second.
    Range = "range",
    /// Takes a bag and an element. That element, if the bag has it or is empty; else one of the bag's.
    Pick = "pick",
    /// Takes a bag and a sequence. That sequence, if its bag is this one; else one whose bag is.
    Arrange = "arrange",
}

impl Collection {
    fn sort_name(self) -> &'static str {
        if self == Self::Set { "|Set" } else { "|Bag" }
    }
}

impl Terms {
    /// The sort of the finite sets or the bags of these elements.
    pub fn collection_sort(&mut self, kind: Collection, element: SortId) -> SortId {
        self.intern_sort(Sort::Declared(kind.sort_name().into(), vec![element]))
    }

    /// The kind and the element sort, if this is a sort of finite sets or of bags.
    pub fn collection_parts(&self, sort: SortId) -> Option<(Collection, SortId)> {
        let Sort::Declared(name, parts) = self.sort_kind(sort) else { return None };
        let &[element] = &parts[..] else { return None };
        let mut kinds = [Collection::Set, Collection::Bag].into_iter();
        Some((kinds.find(|kind| kind.sort_name() == name)?, element))
    }

    /// Whether a model chooses the sort's elements.
    pub fn is_uninterpreted(&self, sort: SortId) -> bool {
        matches!(self.sort_kind(sort), Sort::Declared(..)) && self.collection_parts(sort).is_none()
    }

    /// The term's head, if that is an operator on collections.
    #[inline]
    pub fn collection_op(&self, term: TermId) -> Option<CollectionOp> {
        if let Op::Apply(symbol) = self.op(term) { self.collection_op_of(symbol) } else { None }
    }

    /// Applies an operator after checking the sorts. A list needs its sort stated.
    pub fn collection_app(
        &mut self,
        op: CollectionOp,
        args: &[TermId],
        stated: Option<SortId>,
    ) -> Result<TermId, SortError> {
        let domain: Vec<SortId> = args.iter().map(|&arg| self.sort(arg)).collect();
        let range = self.collection_op_sort(op, &domain, stated);
        let Some(range) = range.filter(|&sort| stated.is_none_or(|stated| stated == sort)) else {
            let (operator, arguments) = (op.name().into(), self.sort_names(args));
            return Err(SortError::Mismatch { operator, arguments });
        };
        let symbol = self.collection_symbol(op, domain, range);
        self.app(Op::Apply(symbol), args)
    }

    /// As [`Terms::make`], for an operator on collections other than a list.
    pub fn collection_term(&mut self, op: CollectionOp, args: &[TermId]) -> TermId {
        self.collection_app(op, args, None).unwrap_or_else(|error| panic!("{error}"))
    }

    /// The elements of a list, each with its number of copies if it is a bag.
    pub fn listed(&self, list: TermId) -> Vec<(TermId, Option<TermId>)> {
        let is_bag = matches!(self.collection_parts(self.sort(list)), Some((Collection::Bag, _)));
        let entries = self.args(list).chunks(1 + usize::from(is_bag));
        entries.map(|entry| (entry[0], entry.get(1).copied())).collect()
    }

    fn collection_op_sort(
        &mut self,
        op: CollectionOp,
        sorts: &[SortId],
        stated: Option<SortId>,
    ) -> Option<SortId> {
        use Collection::{Bag, Set};
        use CollectionOp::*;
        const INT: SortId = SortId::INT;
        let parts = |position: usize| self.collection_parts(*sorts.get(position)?);
        match (op, sorts, parts(0), parts(1)) {
            (List, ..) => {
                let (kind, element) = self.collection_parts(stated?)?;
                let entry = if kind == Set { &[element][..] } else { &[element, INT] };
                stated.filter(|_| sorts.chunks(entry.len()).all(|given| given == entry))
            }
            (Member, &[e, _], _, Some((Set, element))) if e == element => Some(SortId::BOOL),
            (Count, &[e, _], _, Some((_, element))) if e == element => Some(INT),
            (Size, [_], Some(_), _) => Some(INT),
            (Union | Inter | Minus, &[a, b], Some(_), _)
            | (Sum | Remove, &[a, b], Some((Bag, _)), _) => (a == b).then_some(a),
            (Filter, &[p, a], _, Some((_, element))) => {
                (self.signature(p)? == (&[element][..], SortId::BOOL)).then_some(a)
            }
            (Map, &[f, _], _, Some((Bag, element))) => {
                let (domain, range) = self.signature(f)?;
                (domain == [element]).then(|| self.collection_sort(Bag, range))
            }
            (ToSet, [_], Some((Bag, element)), _) => Some(self.collection_sort(Set, element)),
            (ToBag, [_], Some((Set, element)), _) => Some(self.collection_sort(Bag, element)),
            (OfSequence, &[s], ..) => Some(self.collection_sort(Bag, self.seq_element(s)?)),
            (Range, [INT, INT], ..) => Some(self.collection_sort(Set, INT)),
            (Pick, &[_, e], Some((Bag, element)), _) => (e == element).then_some(e),
            (Arrange, &[_, s], Some((Bag, element)), _) => {
                (self.seq_element(s)? == element).then_some(s)
            }
            _ => None,
        }
    }
}
