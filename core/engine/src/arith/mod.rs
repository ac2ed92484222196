//! Linear arithmetic over the reals and the integers.
//!
//! Each atom bounds one form with coprime coefficients, rounded if the form is an integer. That
//! is how the `farkas` rule reads it, so the factors of a row are the proof's multipliers.

mod delta;
mod form;
mod integers;
mod lattice;
mod simplex;

pub(crate) use form::{Column, Form};
pub(crate) use simplex::Conflict;

use crate::sat::{Lit, Var};
use delta::Delta;
use seqsolve_ir::{Map, Rational};
use simplex::{Bound, Side, Simplex};

struct ColumnFacts {
    is_integer: bool,
    /// What the column stands for, unless it was added as a variable.
    form: Option<Form>,
    /// The literals that bound it from above, tightest first.
    ceilings: Vec<(Delta, Lit)>,
}

/// `at_most` says `column <= limit`.
struct Atom {
    column: Column,
    limit: Delta,
    at_most: Lit,
}

#[derive(Default)]
pub(crate) struct Arithmetic {
    simplex: Simplex,
    columns: Vec<ColumnFacts>,
    forms: Map<Form, Column>,
    atoms: Vec<Option<Atom>>,
    levels: Vec<usize>,
    /// Two bounds that cross, found as the second was assigned.
    clash: Option<Conflict>,
    pub splits: u64,
}

impl Arithmetic {
    pub fn watch(&mut self, interrupt: std::sync::Arc<std::sync::atomic::AtomicBool>) {
        self.simplex.interrupt = interrupt;
    }

    pub fn add_variable(&mut self, is_integer: bool) -> Column {
        self.columns.push(ColumnFacts { is_integer, form: None, ceilings: Vec::new() });
        self.simplex.add_variable()
    }

    fn column_for(&mut self, form: Form) -> Column {
        if let [(only, _)] = form[..] {
            return only;
        }
        *self.forms.entry(form).or_insert_with_key(|form| {
            let is_integer = form.iter().all(|&(part, _)| self.columns[part].is_integer);
            let facts = ColumnFacts { is_integer, form: Some(form.clone()), ceilings: Vec::new() };
            self.columns.push(facts);
            self.simplex.add_row(form)
        })
    }

    /// Makes a new variable stand for `form + constant <= 0`, where the form is not empty.
    /// Gives the conflicts that link it to the next bounds on the same form.
    pub fn add_atom(&mut self, var: Var, mut form: Form, constant: &Rational) -> Vec<Conflict> {
        form.sort_by_key(|&(column, _)| column);
        let is_upper = form[0].1.is_positive();
        let unit = form.iter().fold(Rational::ZERO, |unit, (_, factor)| unit.gcd(factor));
        let unit = if is_upper { unit } else { -&unit };
        form.iter_mut().for_each(|(_, factor)| *factor = &*factor / &unit);
        let column = self.column_for(form);
        let mut limit = Delta { real: &-constant / &unit, delta: i32::from(!is_upper).into() };
        limit.delta = -&limit.delta;
        let ColumnFacts { is_integer, ceilings, .. } = &mut self.columns[column];
        if *is_integer {
            limit = limit.floor().into();
        }
        let at_most = var.lit(is_upper);
        let position = ceilings.partition_point(|(other, _)| *other < limit);
        let implies =
            |tight: Lit, loose: Lit| vec![(tight, Rational::ONE), (!loose, Rational::ONE)];
        let mut links = Vec::new();
        if let Some((next, lit)) = ceilings.get(position) {
            links.push(implies(at_most, *lit));
            links.extend((*next == limit).then(|| implies(*lit, at_most)));
        }
        links.extend(ceilings[..position].last().map(|&(_, lit)| implies(lit, at_most)));
        ceilings.insert(position, (limit.clone(), at_most));
        self.atoms.resize_with(self.atoms.len().max(var.index() + 1), || None);
        self.atoms[var.index()] = Some(Atom { column, limit, at_most });
        links
    }

    pub fn assign(&mut self, lit: Lit) {
        let Some(Some(atom)) = self.atoms.get(lit.var().index()) else { return };
        let mut value = atom.limit.clone();
        let side = if lit == atom.at_most { Side::Upper } else { Side::Lower };
        if side == Side::Lower {
            let is_integer = self.columns[atom.column].is_integer;
            *(if is_integer { &mut value.real } else { &mut value.delta }) += &Rational::ONE;
        }
        if let Err(clash) = self.simplex.tighten(atom.column, side, Bound { value, reason: lit }) {
            self.clash.get_or_insert(clash);
        }
    }

    pub fn push_level(&mut self) {
        self.levels.push(self.simplex.mark());
    }

    pub fn backtrack(&mut self, level: usize) {
        self.simplex.relax(self.levels[level]);
        self.levels.truncate(level);
        self.clash = None;
    }

    /// Whether the bounds have a real solution.
    pub fn check(&mut self, must_stop: impl FnMut() -> bool) -> Result<(), Conflict> {
        self.clash.clone().map_or_else(|| self.simplex.check(must_stop), Err)
    }

    /// The atom's truth at the current values.
    pub fn phase(&self, var: Var) -> Option<bool> {
        let atom = self.atoms.get(var.index())?.as_ref()?;
        Some((*self.simplex.value(atom.column) <= atom.limit) == atom.at_most.is_positive())
    }

    /// The value of each column, after a check that succeeded.
    pub fn solution(&self) -> Vec<Rational> {
        self.simplex.solution()
    }

    pub fn pivots(&self) -> u64 {
        self.simplex.pivots
    }
}
