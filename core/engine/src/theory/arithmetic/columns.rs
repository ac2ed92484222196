//! What each column of the simplex stands for, whatever the basis.

use super::delta::Delta;
use super::form::{Column, Form};
use crate::sat::Lit;
use seqsolve_ir::{Rational, TermId};

pub(super) enum Meaning {
    /// A variable, with the columns whose forms hold it.
    Term(TermId, Vec<Column>),
    /// A sum of multiples of variables.
    Sum(Form),
}

pub(super) struct ColumnFacts {
    pub is_integer: bool,
    pub meaning: Meaning,
    /// The literals that bound it from above, tightest first.
    pub ceilings: Vec<(Delta, Lit)>,
}

impl ColumnFacts {
    pub fn form(&self) -> Option<&Form> {
        if let Meaning::Sum(form) = &self.meaning { Some(form) } else { None }
    }

    /// The columns whose forms hold this variable.
    pub fn sums(&self) -> &[Column] {
        if let Meaning::Term(_, sums) = &self.meaning { sums } else { &[] }
    }

    /// The variables of `first - second`, if that is its form.
    pub fn as_difference(&self) -> Option<[Column; 2]> {
        let [(first, one), (second, other)] = &self.form()?[..] else { return None };
        (*one == Rational::ONE && other.to_i64() == Some(-1)).then_some([*first, *second])
    }
}
