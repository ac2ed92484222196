//! The general simplex of Dutertre and de Moura, in exact arithmetic.

use super::delta::Delta;
use super::form::{Column, Form, coefficient, combine, plus};
use crate::sat::Lit;
use crate::theories::is_raised;
use seqsolve_ir::Rational;
use std::collections::BTreeSet;

/// After this many pivots in one check, Bland's rule takes over, which cannot cycle.
const FREE_PIVOTS: usize = 200;

/// True literals whose bounds, times these factors, add up to something absurd.
pub(crate) type Conflict = Vec<(Lit, Rational)>;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Side {
    Lower,
    Upper,
}

impl Side {
    fn flipped_if(self, flip: bool) -> Self {
        if (self == Self::Lower) == flip { Self::Upper } else { Self::Lower }
    }

    /// Whether `value` is past `bound` on this side.
    fn is_past(self, value: &Delta, bound: &Delta) -> bool {
        if self == Self::Lower { value < bound } else { value > bound }
    }
}

#[derive(Clone)]
pub(super) struct Bound {
    pub value: Delta,
    pub reason: Lit,
}

#[derive(Default)]
struct Variable {
    value: Delta,
    bounds: [Option<Bound>; 2],
    /// What a basic variable equals, over the others.
    row: Option<Form>,
    /// The basic variables whose rows hold this one.
    users: Vec<Column>,
}

#[derive(Default)]
pub(super) struct Simplex {
    variables: Vec<Variable>,
    /// Every basic variable that is out of bounds, and perhaps others.
    suspects: BTreeSet<Column>,
    replaced: Vec<(Column, Side, Option<Bound>)>,
    pub pivots: u64,
    pub interrupt: std::sync::Arc<std::sync::atomic::AtomicBool>,
}

impl Simplex {
    pub fn add_variable(&mut self) -> Column {
        self.variables.push(Variable::default());
        self.variables.len() - 1
    }

    /// A new variable that equals the form.
    pub fn add_row(&mut self, form: &Form) -> Column {
        let basic = self.add_variable();
        let mut row = Form::new();
        for (column, factor) in form {
            let own = vec![(*column, Rational::ONE)];
            row = plus(row, factor, self.row(*column).unwrap_or(&own));
        }
        row.iter().for_each(|&(column, _)| self.variables[column].users.push(basic));
        self.variables[basic].value = self.value_of(form);
        self.variables[basic].row = Some(row);
        basic
    }

    pub fn value(&self, column: Column) -> &Delta {
        &self.variables[column].value
    }

    pub fn value_of(&self, form: &Form) -> Delta {
        let mut value = Delta::default();
        form.iter().for_each(|(column, factor)| value.add(factor, self.value(*column)));
        value
    }

    pub fn row(&self, column: Column) -> Option<&Form> {
        self.variables[column].row.as_ref()
    }

    pub fn bound(&self, column: Column, side: Side) -> Option<&Bound> {
        self.variables[column].bounds[side as usize].as_ref()
    }

    pub fn is_at(&self, column: Column, side: Side) -> bool {
        self.bound(column, side).is_some_and(|bound| bound.value == *self.value(column))
    }

    /// A point to which [`Simplex::relax`] can return.
    pub fn mark(&self) -> usize {
        self.replaced.len()
    }

    pub fn relax(&mut self, mark: usize) {
        for (column, side, bound) in self.replaced.drain(mark..).rev() {
            self.variables[column].bounds[side as usize] = bound;
        }
    }

    pub fn tighten(&mut self, column: Column, side: Side, bound: Bound) -> Result<(), Conflict> {
        if self.bound(column, side).is_some_and(|old| !side.is_past(&old.value, &bound.value)) {
            return Ok(());
        }
        if let Some(facing) = self.bound(column, side.flipped_if(true))
            && side.is_past(&facing.value, &bound.value)
        {
            return Err(vec![(facing.reason, Rational::ONE), (bound.reason, Rational::ONE)]);
        }
        if side.is_past(self.value(column), &bound.value) {
            if self.row(column).is_some() {
                self.suspects.insert(column);
            } else {
                self.shift(column, &bound.value.minus(self.value(column)));
            }
        }
        let old = self.variables[column].bounds[side as usize].replace(bound);
        self.replaced.push((column, side, old));
        Ok(())
    }

    /// Replaces all values by others that satisfy the rows and the bounds.
    pub fn adopt(&mut self, values: Vec<Delta>) {
        self.variables.iter_mut().zip(values).for_each(|(own, value)| own.value = value);
    }

    /// Moves a variable that is not basic.
    fn shift(&mut self, column: Column, by: &Delta) {
        self.variables[column].value.add(&Rational::ONE, by);
        for index in 0..self.variables[column].users.len() {
            let user = self.variables[column].users[index];
            let Variable { value, row, .. } = &mut self.variables[user];
            let factor = row.as_ref().and_then(|row| coefficient(row, column));
            value.add(factor.expect("a user's row holds the column"), by);
            self.suspects.insert(user);
        }
    }

    /// Finds values within all bounds. If it is stopped, they may not be.
    pub fn check(&mut self, mut must_stop: impl FnMut() -> bool) -> Result<(), Conflict> {
        let mut pivots = 0;
        while let Some(&basic) = self.suspects.first() {
            let is_broken = |&side: &Side| {
                self.bound(basic, side).is_some_and(|b| side.is_past(self.value(basic), &b.value))
            };
            let broken = [Side::Lower, Side::Upper].into_iter().find(is_broken);
            let (Some(side), Some(row)) = (broken, self.row(basic)) else {
                self.suspects.pop_first();
                continue;
            };
            if must_stop() {
                break;
            }
            // The bound that a variable of the row meets as it repairs the basic one.
            let facing = |factor: &Rational| side.flipped_if(factor.is_positive());
            let mut free = row.iter().filter(|(column, f)| !self.is_at(*column, facing(f)));
            let entering = if pivots < FREE_PIVOTS {
                free.min_by_key(|(column, _)| self.variables[*column].users.len())
            } else {
                free.next()
            };
            let bound = |column, side| self.bound(column, side).expect("it is at this bound");
            let Some((entering, factor)) = entering.cloned() else {
                let blocked = row.iter().map(|(c, f)| (bound(*c, facing(f)).reason, f.abs()));
                return Err(blocked.chain([(bound(basic, side).reason, Rational::ONE)]).collect());
            };
            let step = bound(basic, side).value.minus(self.value(basic)).over(&factor);
            self.shift(entering, &step);
            self.pivot(basic, entering, &factor);
            pivots += 1;
        }
        Ok(())
    }

    fn pivot(&mut self, leaving: Column, entering: Column, factor: &Rational) {
        self.pivots += 1;
        let old = self.variables[leaving].row.take().expect("the leaving variable is basic");
        for (column, _) in &old {
            let users = &mut self.variables[*column].users;
            users.iter_mut().filter(|user| **user == leaving).for_each(|user| *user = entering);
        }
        self.variables[leaving].users.push(entering);
        // A form that is zero, in which the entering variable has the coefficient -1.
        let zero = plus(old, &-&Rational::ONE, &vec![(leaving, Rational::ONE)]);
        let zero = plus(Form::new(), &(&-&Rational::ONE / factor), &zero);
        for user in std::mem::take(&mut self.variables[entering].users) {
            if is_raised(&self.interrupt) {
                return self.abandon();
            }
            let Some(row) = self.variables[user].row.take() else { continue };
            let times = coefficient(&row, entering).expect("a user's row holds it").clone();
            let row = combine(row, &times, &zero, |column, enters| {
                let users = &mut self.variables[column].users;
                if enters {
                    users.push(user);
                } else if let Some(position) = users.iter().position(|&own| own == user) {
                    users.swap_remove(position);
                }
            });
            self.variables[user].row = Some(row);
        }
        let row = zero.into_iter().filter(|&(column, _)| column != entering).collect();
        self.variables[entering].row = Some(row);
        self.suspects.insert(entering);
    }

    /// One pivot can take long. An interrupted search is never resumed, so its rows may go.
    fn abandon(&mut self) {
        self.variables.iter_mut().for_each(|own| (own.row, own.users) = (None, Vec::new()));
    }

    /// The values, with `δ` made small enough for all bounds.
    pub fn solution(&self) -> Vec<Rational> {
        let mut delta = Rational::ONE;
        for Variable { value, bounds: [lower, upper], .. } in &self.variables {
            let below = lower.iter().map(|bound| (&bound.value, value));
            for (small, large) in below.chain(upper.iter().map(|bound| (value, &bound.value))) {
                if small.delta > large.delta {
                    let room = large.minus(small);
                    delta = delta.min(&room.real / &-&room.delta);
                }
            }
        }
        self.variables.iter().map(|own| &own.value.real + &(&own.value.delta * &delta)).collect()
    }
}
