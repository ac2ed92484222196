//! Moves a real solution towards an integer one.
//!
//! Every step is a split `form <= k or form >= k + 1` on an integer form, so cuts need no proof
//! rule of their own: the simplex derives them on both sides.

use super::Arithmetic;
use super::delta::Delta;
use super::form::{Column, Form, coefficient, plus};
use super::simplex::{Bound, Side};
use seqsolve_ir::{Map, Rational};

/// Forms with larger coefficients slow the simplex more than they help it.
const MAX_CUT_FACTOR: i64 = 1 << 24;
const CUBE_PIVOTS: u32 = 1000;

impl Arithmetic {
    /// A form that must be an integer and is not, with the floor of its value.
    pub fn split(&mut self) -> Option<(Form, Rational)> {
        let is_fractional = |&column: &Column| {
            let own = &self.columns[column];
            own.is_integer && own.form.is_none() && !self.simplex.value(column).is_integer()
        };
        let fractional: Vec<Column> = (0..self.columns.len()).filter(is_fractional).collect();
        if fractional.is_empty() || self.splits % 16 == 3 && self.round_in_cube() {
            return None;
        }
        self.splits += 1;
        let chosen = fractional[self.splits as usize / 4 % fractional.len()];
        let is_at = |column, side| self.simplex.is_at(column, side);
        let is_fixed = |column| is_at(column, Side::Lower) && is_at(column, Side::Upper);
        let is_tight = |column| is_at(column, Side::Lower) || is_at(column, Side::Upper);
        let cut = match self.splits % 8 {
            4 => self.gomory_form(chosen),
            0 => self.lattice_form(chosen, is_tight),
            _ => None,
        };
        let is_usable = |form: &Form| {
            form.iter().all(|(_, factor)| factor.abs() <= MAX_CUT_FACTOR.into())
                && !self.simplex.value_of(form).is_integer()
        };
        let form = (cut.filter(is_usable))
            .or_else(|| self.lattice_form(chosen, is_fixed))
            .unwrap_or(vec![(chosen, Rational::ONE)]);
        let floor = self.simplex.value_of(&form).floor();
        Some((form, floor))
    }

    /// The column over the variables that were added as such.
    fn definition(&self, column: Column) -> Form {
        self.columns[column].form.clone().unwrap_or(vec![(column, Rational::ONE)])
    }

    /// The split behind Gomory's mixed cut: the row with its integer parts taken out.
    fn gomory_form(&self, basic: Column) -> Option<Form> {
        let mut form = self.definition(basic);
        for (column, factor) in self.simplex.row(basic)? {
            if self.columns[*column].is_integer {
                form = plus(form, &-&nearest(factor), &self.definition(*column));
            }
        }
        Some(form)
    }

    /// Takes the selected columns as equations, and changes coordinates so that each fixes one
    /// (Hermite's normal form). Gives a fractional coordinate. If it is a fixed one, the
    /// equations have no integer solution, and both sides of the split fail at once.
    fn lattice_form(&self, start: Column, selected: impl Fn(Column) -> bool) -> Option<Form> {
        let all = (0..self.columns.len()).filter(|&c| self.columns[c].is_integer && selected(c));
        let mut equations = connected(start, all.map(|column| self.definition(column)).collect());
        let mut coordinates: Map<Column, Form> = Map::default();
        for column in equations.iter().flatten().map(|&(column, _)| column).chain([start]) {
            coordinates.insert(column, vec![(column, Rational::ONE)]);
        }
        let is_fractional = |form: &Form| !self.simplex.value_of(form).is_integer();
        while let Some(mut equation) = equations.pop() {
            equation.retain(|(column, _)| coordinates.contains_key(column));
            while equation.len() > 1 {
                let (pivot, least) = equation.iter().min_by_key(|(_, f)| f.abs())?.clone();
                let quotient = |(column, f): &(Column, Rational)| (*column, nearest(&(f / &least)));
                let mut shear: Form = equation.iter().map(quotient).collect();
                shear.retain(|&(column, _)| column != pivot);
                let mut coordinate = coordinates.remove(&pivot)?;
                for (column, times) in &shear {
                    coordinate = plus(coordinate, times, &coordinates[column]);
                }
                coordinates.insert(pivot, coordinate);
                for other in equations.iter_mut().chain([&mut equation]) {
                    if let Some(factor) = coefficient(other, pivot).map(|factor| -factor) {
                        *other = plus(std::mem::take(other), &factor, &shear);
                    }
                }
            }
            let fixed = equation.first().and_then(|(column, _)| coordinates.remove(column));
            if let Some(fixed) = fixed.filter(is_fractional) {
                return Some(fixed);
            }
        }
        let free = coordinates.into_iter().filter(|(_, form)| is_fractional(form));
        free.min_by_key(|(column, form)| (form.len(), *column)).map(|(_, form)| form)
    }

    /// The unit cube test of Bromberger and Weidenbach: a point far enough from every bound can
    /// be rounded. It settles wide problems, on which splitting can run off for ever.
    fn round_in_cube(&mut self) -> bool {
        let before = (0..self.columns.len()).map(|c| self.simplex.value(c).clone()).collect();
        let (mark, mut pivots) = (self.simplex.mark(), 0);
        let must_stop = || {
            pivots += 1;
            pivots > CUBE_PIVOTS
        };
        let fits = (0..self.columns.len()).all(|column| self.make_room(column))
            && self.simplex.check(must_stop).is_ok()
            && pivots <= CUBE_PIVOTS;
        let values = if fits { self.rounded() } else { before };
        self.simplex.relax(mark);
        self.simplex.adopt(values);
        fits
    }

    fn make_room(&mut self, column: Column) -> bool {
        let mut margin = Rational::ZERO;
        for (part, factor) in self.columns[column].form.iter().flatten() {
            if self.columns[*part].is_integer {
                margin += &(&factor.abs() / &2.into());
            }
        }
        [(Side::Lower, Rational::ONE), (Side::Upper, -&Rational::ONE)].into_iter().all(
            |(side, sign)| {
                let Some(Bound { mut value, reason }) = self.simplex.bound(column, side).cloned()
                else {
                    return true;
                };
                value.add(&sign, &margin.clone().into());
                self.simplex.tighten(column, side, Bound { value, reason }).is_ok()
            },
        )
    }

    fn rounded(&self) -> Vec<Delta> {
        let mut values: Vec<Delta> = Vec::new();
        for (own, value) in self.columns.iter().zip(self.simplex.solution()) {
            let mut sum = Delta::default();
            match &own.form {
                Some(form) => form.iter().for_each(|(part, f)| sum.add(f, &values[*part])),
                None if own.is_integer => sum = nearest(&value).into(),
                None => sum = value.into(),
            }
            values.push(sum);
        }
        values
    }
}

fn nearest(number: &Rational) -> Rational {
    (number + &(&Rational::ONE / &2.into())).floor()
}

/// The forms that are linked to a column through shared columns, shortest last.
fn connected(start: Column, forms: Vec<Form>) -> Vec<Form> {
    let mut holders: Map<Column, Vec<usize>> = Map::default();
    for (index, form) in forms.iter().enumerate() {
        form.iter().for_each(|&(column, _)| holders.entry(column).or_default().push(index));
    }
    let mut forms: Vec<Option<Form>> = forms.into_iter().map(Some).collect();
    let (mut linked, mut pending) = (Vec::new(), vec![start]);
    while let Some(column) = pending.pop() {
        for form in holders.remove(&column).into_iter().flatten().filter_map(|i| forms[i].take()) {
            pending.extend(form.iter().map(|&(column, _)| column));
            linked.push(form);
        }
    }
    linked.sort_by_key(|form| std::cmp::Reverse(form.len()));
    linked
}
