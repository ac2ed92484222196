//! Integer coordinates in which each of some equations fixes just one (Hermite's normal form).

use super::form::{Column, Form, coefficient, plus};
use seqsolve_ir::{Map, Rank, Rational};

/// A change of variables that maps integer points to integer points, both ways. Each new
/// coordinate takes the name of a column.
pub(super) struct Lattice {
    /// The coordinates that differ from their column, over the columns.
    changed: Map<Column, Form>,
    /// The given forms, over the coordinates.
    pub images: Vec<Form>,
    /// The coordinates that the equations fix.
    pub fixed: Vec<Column>,
}

pub(super) fn nearest(number: &Rational) -> Rational {
    (number + &(&Rational::ONE / &2.into())).floor()
}

impl Lattice {
    /// The equations are positions among the forms, and hold only integer variables.
    /// Gives nothing if it is stopped.
    pub fn new(
        forms: Vec<Form>,
        mut equations: Vec<usize>,
        must_stop: &dyn Fn() -> bool,
    ) -> Option<Self> {
        equations.rank_by(|&equation| forms[equation].len());
        let mut lattice = Self { changed: Map::default(), images: forms, fixed: Vec::new() };
        for equation in equations {
            let mut free = lattice.free_part(equation);
            while let [_, _, ..] = free[..] {
                lattice.reduce(&free, must_stop)?;
                free = lattice.free_part(equation);
            }
            lattice.fixed.extend(free.first().map(|&(coordinate, _)| coordinate));
        }
        Some(lattice)
    }

    /// The terms of an image whose coordinates are not fixed.
    pub fn free_part(&self, image: usize) -> Form {
        self.images[image]
            .iter()
            .filter(|(number, _)| !self.fixed.contains(number))
            .cloned()
            .collect()
    }

    pub fn coordinate(&self, name: Column) -> Form {
        self.changed.get(&name).cloned().unwrap_or(vec![(name, Rational::ONE)])
    }

    /// One step of Euclid's algorithm on the coefficients.
    fn reduce(&mut self, form: &Form, must_stop: &dyn Fn() -> bool) -> Option<()> {
        let (pivot, least) = form.iter().min_by_key(|(_, f)| f.abs())?;
        let others = form.iter().filter(|(column, _)| column != pivot);
        let shear: Form = others.map(|(column, f)| (*column, nearest(&(f / least)))).collect();
        let sheared =
            |sum, (column, times): &(Column, Rational)| plus(sum, times, &self.coordinate(*column));
        let coordinate = shear.iter().fold(self.coordinate(*pivot), sheared);
        self.changed.insert(*pivot, coordinate);
        for image in &mut self.images {
            if let Some(factor) = coefficient(image, *pivot).map(|factor| -factor) {
                if must_stop() {
                    return None;
                }
                *image = plus(std::mem::take(image), &factor, &shear);
            }
        }
        Some(())
    }
}
