//! Operators. The reader reduces the rest of SMT-LIB to these.

use crate::{CharSetId, MachineId, NumberId, SymbolId, TermId};

macro_rules! operators {
    (plain { $($(#[$doc:meta])* $plain:ident = $name:literal,)* }
     indexed { $($(#[$indexed_doc:meta])* $indexed:ident($($index:ty),*) = $label:literal,)* }) => {
        /// The head of a term.
        ///
        /// Every operator is a function of its arguments' values, so congruence holds for all.
        #[derive(Clone, Copy, Debug, Eq, Hash, PartialOrd, Ord)]
        #[allow(clippy::derived_hash_with_manual_eq)]
        pub enum Op {
            $(#[doc = concat!("`", $name, "`.")] $(#[$doc])* $plain,)*
            $($(#[$indexed_doc])* $indexed($($index),*),)*
        }

        /// As the derived one, which is too large to be inlined.
        impl PartialEq for Op {
            #[inline(always)]
            fn eq(&self, other: &Self) -> bool {
                std::mem::discriminant(self) == std::mem::discriminant(other)
                    && match (self, other) {
                        (Self::Apply(this), Self::Apply(that)) => this == that,
                        ($(Self::$plain)|*, _) => true,
                        _ => self.cmp(other).is_eq(),
                    }
            }
        }

        impl Op {
            /// The operator's name, without its indices. Certificates depend on these names.
            pub fn name(self) -> &'static str {
                match self {
                    $(Self::$plain => $name,)*
                    $(Self::$indexed(..) => $label,)*
                }
            }

            /// The operator without indices that has this [`Op::name`].
            pub fn from_name(name: &str) -> Option<Self> {
                match name {
                    $($name => Some(Self::$plain),)*
                    _ => None,
                }
            }
        }
    };
}

operators! {
    plain {
        True = "true",
        False = "false",
        Not = "not",
        And = "and",
        Or = "or",
        /// Binary, at any sort but that of a lambda.
        Eq = "=",
        Ite = "ite",
        /// Its argument is the body, and its sort gives the variables.
        Lambda = "lambda",
        /// Its argument is a lambda to `Bool`.
        Exists = "exists",

        Add = "+",
        Mul = "*",
        Div = "div",
        Mod = "mod",
        RealDiv = "/",
        /// Binary, on any numeric sort.
        Le = "<=",
        ToReal = "to_real",
        ToInt = "to_int",
        /// The number that a character or a bit-vector is.
        CharCode = "char.to_int",
        /// An integer, modulo the size of the term's sort.
        ToBits = "int2bv",

        ArraySelect = "select",
        ArrayStore = "store",
        /// The array that holds its argument everywhere.
        ArrayConst = "const",

        /// The sequence of its arguments: the empty sequence, a unit, a string literal.
        Word = "word",
        Concat = "seq.++",
        Power = "seq.power",
        Length = "seq.len",
        Nth = "seq.nth",
        At = "seq.at",
        Extract = "seq.extract",
        Update = "seq.update",
        /// Always with its offset.
        IndexOf = "seq.indexof",
        LastIndexOf = "seq.last_indexof",
        Replace = "seq.replace",
        ReplaceAll = "seq.replace_all",
        Reverse = "seq.rev",
        PrefixOf = "seq.prefixof",
        SuffixOf = "seq.suffixof",
        Contains = "seq.contains",
        Map = "seq.map",
        MapIndexed = "seq.mapi",
        Filter = "seq.filter",
        Fold = "seq.foldl",
        FoldIndexed = "seq.foldli",
        ReplaceRe = "seq.replace_re",
        ReplaceReAll = "seq.replace_re_all",
        IndexOfRe = "seq.indexof_re",

        StrLt = "str.<",
        StrLe = "str.<=",
        IsDigit = "str.is_digit",
        ToCode = "str.to_code",
        FromCode = "str.from_code",
        StrToInt = "str.to_int",
        StrFromInt = "str.from_int",
        ToLower = "str.to_lower",
        ToUpper = "str.to_upper",

        InRe = "seq.in_re",
        ReNone = "re.none",
        ReAll = "re.all",
        ReAny = "re.allchar",
        ReRange = "re.range",
        RePred = "re.of.pred",
        /// Binary.
        ReConcat = "re.++",
        ReUnion = "re.union",
        ReInter = "re.inter",
        ReComp = "re.comp",
        ReReverse = "re.reverse",
        /// The sequences that a function maps into a language.
        ReUnmap = "re.unmap",
        /// The sequences that a predicate filters into a language.
        ReUnfilter = "re.unfilter",
        /// Takes a pattern, a replacement and a language. Holds the sequences that are in the
        /// language once some match at the first position that has one is replaced, or that
        /// have no match and are in it as they are. The pattern should not match the empty one.
        ReUnreplace = "re.unreplace",
        /// As `re.unreplace`, going on in the same way after each match.
        ReUnreplaceAll = "re.unreplace_all",

        /// One more than the greatest height of a value's fields of datatype sort, or else 0.
        /// Of a sequence, its size: how many elements and fields it holds, at any depth.
        Height = "height",
    }
    indexed {
        /// A numeral of any numeric sort.
        Number(NumberId) = "number",
        /// A declared constant or function, applied.
        Apply(SymbolId) = "apply",
        /// The value with this index in the universe of a declared sort. Only models have these.
        Element(u32) = "element",
        /// A variable, by de Bruijn index. A lambda's last variable has index 0.
        Bound(u32) = "bound",
        /// This component of a tuple that satisfies the argument, a lambda, if any tuple does.
        Witness(u32) = "witness",
        /// Whether the argument, a character, is in the set.
        InSet(CharSetId) = "char.in",
        /// The language of one sequence, less this many of its first elements.
        ToRe(u32) = "seq.to_re",
        /// At least so many repetitions, and at most so many.
        ReLoop(u32, Option<u32>) = "re.loop",
        /// What an automaton accepts from this state. The arguments are its parameters.
        ///
        /// For a transducer, its input follows them, and the term is what the first accepting
        /// run writes, in the order of the moves. It is empty if no run accepts.
        State(MachineId, u32) = "state",
        /// The inputs on which a transducer, from this state, can write a sequence of a language.
        /// The arguments are its parameters, then the language.
        Preimage(MachineId, u32) = "preimage",
        /// This constructor of the term's sort.
        Construct(u32) = "construct",
        /// This constructor's field with this index.
        Select(u32, u32) = "select",
        /// Whether the argument is built by this constructor.
        Is(u32) = "is",
        /// The sequences that lead by moves from the first regex to the second.
        ///
        /// This depends on how they are written, so they are indices and not arguments:
        /// congruence and substitution never reach them.
        Reach(TermId, TermId) = "reach",
    }
}

impl Op {
    /// Whether a script may apply the operator under its [`Op::name`].
    pub(crate) fn is_written(self) -> bool {
        !matches!(self, Self::Lambda | Self::Exists | Self::Word | Self::Height | Self::ToBits)
    }

    /// Whether SMT-LIB leaves some of the operator's results to the model.
    pub fn is_partial(self) -> bool {
        matches!(self, Self::Div | Self::Mod | Self::RealDiv | Self::Nth | Self::Select(..))
    }
}
