//! The store of hash-consed terms. Every term in it is well sorted.

#[cfg(feature = "extras")]
mod hints;
#[cfg(feature = "extras")]
mod search;

use crate::intern::{Interner, next_index};
use crate::{
    CharSet, CollectionOp, EvalError, Machine, Map, Op, Rational, Set, SortError, SortId, sort,
};
use hashbrown::HashTable;
use std::hash::BuildHasher;

/// The deepest term that a script or a certificate may hold.
pub const MAX_DEPTH: u32 = 120_000;

/// What the [`crate::Meter`] is charged for a round of a loop, for finding a term, for each of its
/// arguments, for a new one, and for a step of a walk. Each includes what callers typically do with it.
const POLL_UNITS: u64 = 100;
const LOOKUP_UNITS: u64 = 80;
const ARGUMENT_UNITS: u64 = 8;
const TERM_UNITS: u64 = 200;
const VISIT_UNITS: u64 = 40;

/// Names a term in its store. Terms that are written alike have equal ids.
///
/// The order of ids differs between a solver and its checker, so no rule may depend on it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct TermId(u32);

/// A term's arguments. Up to four need no allocation.
pub type Args = smallvec::SmallVec<[TermId; 4]>;

/// Names a number in its store.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct NumberId(u32);

/// Names a [`Symbol`] in its store.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct SymbolId(u32);

/// A constant or function that a model interprets.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Symbol {
    /// Its name, without quotes.
    pub name: String,
    /// The sorts of its arguments; none for a constant.
    pub domain: Vec<SortId>,
    /// The sort of its value.
    pub range: SortId,
    /// The partial operator whose unspecified results it gives, if no script declared it.
    pub completes: Option<Op>,
    /// Its definition, if that is recursive.
    pub recursion: Option<Recursion>,
}

/// The definition of a function of `define-fun-rec` or `define-funs-rec`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Recursion {
    /// A closed lambda, or a closed term if there are no parameters.
    pub definition: TermId,
    /// The first of the functions that one command defined.
    pub group: SymbolId,
}

struct Node {
    op: Op,
    sort: SortId,
    args: Args,
    fingerprint: u64,
    depth: u32,
    /// One more than the largest index of a variable that the term does not bind.
    loose: u32,
}

/// The store of all sorts, symbols, machines and terms of one script.
pub struct Terms {
    nodes: Vec<Node>,
    /// Each with half of its hash, so that the table grows without a look at the terms.
    table: HashTable<(TermId, u32)>,
    /// How many arguments the terms have in all.
    argument_count: usize,
    numbers: Interner<Rational>,
    /// Each with its fingerprint, and the operator on collections that it is, if any.
    symbols: Vec<(Symbol, u64, Option<CollectionOp>)>,
    collection_symbols: Map<(CollectionOp, Vec<SortId>, SortId), SymbolId>,
    /// Whether the sort of finite sets is written `FiniteSet`, as `Set` means an array.
    pub(crate) spells_finite_set: bool,
    completions: Map<Symbol, SymbolId>,
    pub(crate) sorts: Interner<crate::Sort>,
    pub(crate) extents: Vec<sort::Extent>,
    pub(crate) charsets: Interner<CharSet>,
    pub(crate) machines: Vec<Machine>,
    pub(crate) datatypes: Vec<crate::Datatype>,
    pub(crate) regexes: crate::regex::Cache,
    /// The `:pattern`s of existential statements. They guide a search, and mean nothing.
    pub patterns: Map<TermId, Vec<Vec<TermId>>>,
    /// The `:weight` of quantified statements. It is a hint too.
    pub weights: Map<TermId, u32>,
    /// The names of the functions at the heads of their `:no-pattern`s, a hint as well.
    pub non_patterns: Map<TermId, Vec<String>>,
    meter: crate::Meter,
    pub(crate) nesting: crate::stack::Nesting,
}

impl TermId {
    /// `true`.
    pub const TRUE: Self = Self(0);
    /// `false`.
    pub const FALSE: Self = Self(1);

    /// The term for a truth value.
    pub fn from_bool(value: bool) -> Self {
        if value { Self::TRUE } else { Self::FALSE }
    }
}

impl Default for Terms {
    fn default() -> Self {
        let mut terms = Self {
            nodes: Vec::new(),
            table: HashTable::new(),
            argument_count: 0,
            numbers: Interner::default(),
            symbols: Vec::new(),
            collection_symbols: Map::default(),
            spells_finite_set: false,
            completions: Map::default(),
            sorts: Interner::default(),
            extents: Vec::new(),
            charsets: Interner::default(),
            machines: Vec::new(),
            datatypes: Vec::new(),
            regexes: Default::default(),
            patterns: Map::default(),
            weights: Map::default(),
            non_patterns: Map::default(),
            meter: Default::default(),
            nesting: Default::default(),
        };
        for sort in sort::BUILT_IN {
            terms.intern_sort(sort);
        }
        terms.intern(Op::True, &[], SortId::BOOL);
        terms.intern(Op::False, &[], SortId::BOOL);
        terms
    }
}

impl Terms {
    /// Applies an operator exactly as written, after checking the sorts and the depth.
    pub fn app(&mut self, op: Op, args: &[TermId]) -> Result<TermId, SortError> {
        self.checked(op, args, None)
    }

    /// As [`Terms::app`], with the result's sort. Numerals, words, variables, lambdas, elements
    /// and the regex constants need this, as their arguments do not give it.
    pub fn app_as(&mut self, op: Op, args: &[TermId], sort: SortId) -> Result<TermId, SortError> {
        self.checked(op, args, Some(sort))
    }

    fn checked(
        &mut self,
        op: Op,
        args: &[TermId],
        stated: Option<SortId>,
    ) -> Result<TermId, SortError> {
        let sort = self.check_sorts(op, args, stated)?;
        let term = self.intern(op, args, sort);
        let fits = self.node(term).depth <= MAX_DEPTH && self.admits_sort(sort);
        if fits { Ok(term) } else { Err(SortError::TooDeep) }
    }

    /// Applies an operator to arguments that are known to fit it.
    ///
    /// # Panics
    /// If they do not. Input goes through [`Terms::app`].
    pub fn make(&mut self, op: Op, args: &[TermId]) -> TermId {
        let sort = self.check_sorts(op, args, None).unwrap_or_else(|error| panic!("{error}"));
        self.intern(op, args, sort)
    }

    /// The term with other arguments, which must have the sorts of the old ones.
    pub fn with_args(&mut self, term: TermId, args: &[TermId]) -> TermId {
        let old = self.args(term);
        assert!(
            old.len() == args.len()
                && old.iter().zip(args).all(|(&a, &b)| self.sort(a) == self.sort(b)),
            "new arguments keep their sorts"
        );
        self.intern(self.op(term), args, self.sort(term))
    }

    pub(crate) fn intern(&mut self, op: Op, args: &[TermId], sort: SortId) -> TermId {
        self.meter.spend(LOOKUP_UNITS + ARGUMENT_UNITS * args.len() as u64);
        let half = rustc_hash::FxBuildHasher.hash_one((op, args, sort)) as u32;
        let whole = |half: u32| u64::from(half) << 32 | u64::from(half);
        let same = |node: &Node| node.op == op && node.sort == sort && *node.args == *args;
        let is_it = |&(term, number): &(TermId, u32)| number == half && same(self.node(term));
        if let Some(&(term, _)) = self.table.find(whole(half), is_it) {
            return term;
        }
        let mut depth = args.iter().map(|&arg| self.node(arg).depth).max().unwrap_or(0);
        let mut loose = args.iter().map(|&arg| self.loose(arg)).max().unwrap_or(0);
        match op {
            Op::Bound(index) => loose = index.saturating_add(1),
            Op::Lambda => loose = loose.saturating_sub(self.binds(sort)),
            Op::Reach(from, to) => depth = self.node(from).depth.max(self.node(to).depth),
            _ => {}
        }
        self.meter.spend(TERM_UNITS);
        let fingerprint = self.compute_fingerprint(op, args);
        let term = TermId(next_index(self.nodes.len()));
        self.argument_count += args.len();
        self.nodes.push(Node {
            op,
            sort,
            args: Args::from_slice(args),
            fingerprint,
            depth: depth + 1,
            loose,
        });
        self.table.insert_unique(whole(half), (term, half), |pair| whole(pair.1));
        term
    }

    #[inline]
    fn node(&self, term: TermId) -> &Node {
        crate::work::add(1);
        &self.nodes[term.0 as usize]
    }

    /// How many terms the store holds.
    pub fn count(&self) -> usize {
        self.nodes.len()
    }

    /// The term's head.
    #[inline]
    pub fn op(&self, term: TermId) -> Op {
        self.node(term).op
    }

    /// The term's arguments.
    #[inline]
    pub fn args(&self, term: TermId) -> &[TermId] {
        &self.node(term).args
    }

    /// The arguments, for a caller that goes on to change the store.
    #[inline]
    pub fn copy_args(&self, term: TermId) -> Args {
        Args::from_slice(self.args(term))
    }

    /// The arguments of a term whose operator takes exactly `N`.
    pub fn operands<const N: usize>(&self, term: TermId) -> [TermId; N] {
        self.args(term).try_into().expect("the operator fixes the number of arguments")
    }

    /// The term's sort.
    #[inline]
    pub fn sort(&self, term: TermId) -> SortId {
        self.node(term).sort
    }

    /// A hash of how the term is written, the same in every store and every release. It orders
    /// arguments canonically. Nothing is ever concluded from two being equal.
    #[inline]
    pub fn fingerprint(&self, term: TermId) -> u64 {
        self.node(term).fingerprint
    }

    /// How deeply the term is nested. A leaf has depth 1.
    #[inline]
    pub fn depth(&self, term: TermId) -> u32 {
        self.node(term).depth
    }

    #[inline]
    pub(crate) fn loose(&self, term: TermId) -> u32 {
        self.node(term).loose
    }

    /// Whether the term binds every variable in it.
    #[inline]
    pub fn is_closed(&self, term: TermId) -> bool {
        self.loose(term) == 0
    }

    /// The distinct subterms of `roots` that `enter` lets the walk reach, parents first.
    pub fn subterms(&self, roots: &[TermId], mut enter: impl FnMut(TermId) -> bool) -> Vec<TermId> {
        let mut seen = Set::default();
        let mut found: Vec<TermId> = roots.iter().copied().filter(|&t| seen.insert(t)).collect();
        let mut next = 0;
        while let Some(&term) = found.get(next) {
            next += 1;
            self.meter.spend(VISIT_UNITS);
            if enter(term) {
                found.extend(self.args(term).iter().filter(|&&arg| seen.insert(arg)));
            }
        }
        found
    }

    /// As [`Terms::subterms`], with those of the machines and recursive functions that they apply.
    pub fn dependencies(
        &self,
        roots: &[TermId],
        mut enter: impl FnMut(TermId) -> bool,
    ) -> Vec<TermId> {
        let (mut found, mut pending) = (Vec::new(), roots.to_vec());
        let (mut seen, mut machines) = (Set::default(), Set::default());
        while let Some(term) = pending.pop() {
            if !seen.insert(term) {
                continue;
            }
            found.push(term);
            if enter(term) {
                pending.extend(self.args(term));
                pending.extend(self.recursion(term).map(|recursion| recursion.definition));
                if let Op::State(machine, _) | Op::Preimage(machine, _) = self.op(term)
                    && machines.insert(machine)
                {
                    pending.extend(self.machine(machine).lambdas());
                }
            }
        }
        found
    }

    /// The id of a number, for [`Op::Number`].
    pub fn intern_number(&mut self, number: Rational) -> NumberId {
        NumberId(self.numbers.intern(number))
    }

    /// The number with this id.
    #[inline]
    pub fn number_value(&self, number: NumberId) -> &Rational {
        self.numbers.get(number.0)
    }

    /// The term's number, if it is a numeral.
    #[inline]
    pub fn as_number(&self, term: TermId) -> Option<&Rational> {
        if let Op::Number(number) = self.op(term) { Some(self.number_value(number)) } else { None }
    }

    /// Declares a new constant or function, different from all others whatever its name.
    pub fn declare(&mut self, name: &str, domain: &[SortId], range: SortId) -> SymbolId {
        self.add_symbol(Symbol {
            name: name.into(),
            domain: domain.into(),
            range,
            completes: None,
            recursion: None,
        })
    }

    /// The function that gives a partial operator's unspecified results at these sorts, such as
    /// those of a division by zero. It takes the operator's arguments.
    pub fn completion(&mut self, op: Op, domain: &[SortId], range: SortId) -> SymbolId {
        let symbol = Symbol {
            name: op.name().into(),
            domain: domain.into(),
            range,
            completes: Some(op),
            recursion: None,
        };
        if let Some(&known) = self.completions.get(&symbol) {
            return known;
        }
        let id = self.add_symbol(symbol.clone());
        self.completions.insert(symbol, id);
        id
    }

    /// The symbol of an operator on collections, at sorts that have been checked.
    pub(crate) fn collection_symbol(
        &mut self,
        op: CollectionOp,
        domain: Vec<SortId>,
        range: SortId,
    ) -> SymbolId {
        let key = (op, domain, range);
        if let Some(&known) = self.collection_symbols.get(&key) {
            return known;
        }
        let symbol = self.declare(op.name(), &key.1, range);
        self.symbols[symbol.0 as usize].2 = Some(op);
        *self.collection_symbols.entry(key).or_insert(symbol)
    }

    /// The operator on collections that the symbol is, if it is one.
    #[inline]
    pub fn collection_op_of(&self, symbol: SymbolId) -> Option<CollectionOp> {
        self.symbols[symbol.0 as usize].2
    }

    fn add_symbol(&mut self, symbol: Symbol) -> SymbolId {
        let fingerprint = crate::fingerprint::of_symbol(&symbol.name);
        self.symbols.push((symbol, fingerprint, None));
        SymbolId(next_index(self.symbols.len() - 1))
    }

    /// The declaration of a symbol.
    #[inline]
    pub fn symbol(&self, symbol: SymbolId) -> &Symbol {
        &self.symbols[symbol.0 as usize].0
    }

    pub(crate) fn symbol_fingerprint(&self, symbol: SymbolId) -> u64 {
        self.symbols[symbol.0 as usize].1
    }

    /// Defines a new symbol, by a closed term of its sort. No term with it may have been evaluated.
    pub fn set_recursion(&mut self, symbol: SymbolId, recursion: Recursion) {
        self.symbols[symbol.0 as usize].0.recursion = Some(recursion);
    }

    /// The definition of the recursive function that the term applies, if it applies one.
    #[inline]
    pub fn recursion(&self, term: TermId) -> Option<Recursion> {
        if let Op::Apply(symbol) = self.op(term) { self.symbol(symbol).recursion } else { None }
    }

    /// Fails if the [`crate::Meter`] says to stop, or the computation under way has gone too deep.
    /// Every long loop calls this.
    #[inline]
    pub fn poll(&self) -> Result<(), EvalError> {
        self.meter.spend(POLL_UNITS);
        self.nesting.check()?;
        if self.meter.must_stop() { Err(EvalError::Interrupted) } else { Ok(()) }
    }
}
