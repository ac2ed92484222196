//! What a script's logic allows, and the sort in which the script counts.

use rand::Rng;
use rand::seq::IndexedRandom;

/// The empty name stands for a script without `set-logic`.
const NAMES: &str = ",,ALL,ALL,ALL,ALL,HO_ALL,QF_LIA,LIA,QF_UFLIA,UFLIA,AUFLIA,QF_AUFLIA,UFDTLIA,\
    QF_UFDTLIA,QF_SLIA,QF_SLIA,QF_LRA,LRA,QF_NRA,QF_UFLRA,UFLRA,UFDTLRA,QF_UFDTLRA,UFDTNRA,AUFLIRA,\
    AUFDTLIRA,QF_BV,QF_UFBV,QF_AUFBV,UFBV";

/// The sort of nearly all terms of one script.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Number {
    Int,
    Real,
    Byte,
}

impl Number {
    pub fn sort(self) -> &'static str {
        match self {
            Self::Int => "Int",
            Self::Real => "Real",
            Self::Byte => "(_ BitVec 8)",
        }
    }

    pub fn wrap(self, value: i64) -> i64 {
        if self == Self::Byte { value.rem_euclid(256) } else { value }
    }

    /// Addition, subtraction and "less than".
    pub fn operators(self) -> [&'static str; 3] {
        if self == Self::Byte { ["bvadd", "bvsub", "bvult"] } else { ["+", "-", "<"] }
    }
}

#[derive(Clone, Copy)]
pub enum Theory {
    Arrays,
    Bits,
    Datatypes,
    Functions,
    Integers,
    Quantifiers,
    Reals,
    Strings,
}

#[derive(Clone, Copy)]
pub struct Logic {
    pub name: &'static str,
    pub number: Number,
}

impl Logic {
    pub fn random(dice: &mut impl Rng) -> Self {
        let names: Vec<_> = NAMES.split(',').collect();
        let logic = Self { name: names[dice.random_range(0..names.len())], number: Number::Int };
        let mut numbers = vec![
            (Number::Int, Theory::Integers),
            (Number::Int, Theory::Integers),
            (Number::Real, Theory::Reals),
            (Number::Byte, Theory::Bits),
        ];
        numbers.retain(|&(_, theory)| logic.has(theory));
        Self { number: numbers.choose(dice).expect("every logic has numbers").0, ..logic }
    }

    pub fn has_all(self) -> bool {
        self.name.is_empty() || self.name.ends_with("ALL")
    }

    pub fn has(self, theory: Theory) -> bool {
        let theories = self.name.trim_start_matches("QF_");
        self.has_all()
            || match theory {
                Theory::Arrays => theories.starts_with('A'),
                Theory::Bits => theories.contains("BV"),
                Theory::Datatypes => theories.contains("DT"),
                Theory::Functions => theories.contains("UF"),
                Theory::Integers => theories.contains('I'),
                Theory::Quantifiers => theories == self.name,
                Theory::Reals => theories.ends_with("RA"),
                Theory::Strings => theories.starts_with('S'),
            }
    }

    /// Whether the name is one of the logic's operators, which a script may bind but not declare.
    pub fn defines(self, name: &str) -> bool {
        match name {
            "true" | "false" | "not" | "and" | "xor" | "=>" | "ite" | "distinct" => true,
            "+" | "*" | "<" | "abs" => self.has(Theory::Integers) || self.has(Theory::Reals),
            "div" | "mod" => self.has(Theory::Integers),
            "/" | "to_real" => self.has(Theory::Reals),
            "select" | "store" => self.has(Theory::Arrays),
            "concat" | "bvadd" | "bvult" => self.has(Theory::Bits),
            _ => name.starts_with(['s', 'r']) && name.contains('.') && self.has(Theory::Strings),
        }
    }

    /// Whether the name is one of the logic's sorts.
    pub fn defines_sort(self, name: &str) -> bool {
        match name {
            "Bool" => true,
            "Int" => self.has(Theory::Integers),
            "Real" => self.has(Theory::Reals),
            "Array" => self.has(Theory::Arrays),
            "BitVec" => self.has(Theory::Bits),
            "String" | "Seq" | "RegLan" | "Unicode" => self.has(Theory::Strings),
            _ => false,
        }
    }
}
