//! The transition matrices that words give to some automata.

use crate::error::Fault;
use seqsolve_ir::{EvalError, Map};

const MAX_ELEMENTS: usize = 1 << 10;

/// Names a matrix. 0 is that of the empty word.
pub type Element = u16;

/// For each state, the sorted states that a word can lead to.
pub(super) type Matrix = Vec<Vec<usize>>;

/// All products of the letters' matrices.
pub struct Monoid {
    pub(super) matrices: Vec<Matrix>,
    /// For each element but the first, a shorter one and the letter that extends it.
    pub origins: Vec<(Element, usize)>,
    /// By element, then by letter.
    pub(super) extensions: Vec<Vec<Element>>,
    products: Vec<Vec<Element>>,
}

impl Monoid {
    pub(super) fn new(states: usize, letters: &[Matrix]) -> Result<Self, Fault> {
        let mut matrices: Vec<Matrix> = vec![(0..states).map(|state| vec![state]).collect()];
        let mut known: Map<Matrix, Element> = Map::from_iter([(matrices[0].clone(), 0)]);
        let (mut origins, mut extensions) = (vec![(0, 0)], Vec::<Vec<Element>>::new());
        while let Some(matrix) = matrices.get(extensions.len()).cloned() {
            let mut extend = |(letter, moves): (usize, &Matrix)| {
                let onward = |row: &Vec<usize>| {
                    let mut targets: Vec<usize> =
                        row.iter().flat_map(|&state| &moves[state]).copied().collect();
                    targets.sort_unstable();
                    targets.dedup();
                    targets
                };
                *known.entry(matrix.iter().map(onward).collect()).or_insert_with_key(|new| {
                    matrices.push(new.clone());
                    origins.push((extensions.len() as Element, letter));
                    (matrices.len() - 1) as Element
                })
            };
            let row = letters.iter().enumerate().map(&mut extend).collect();
            extensions.push(row);
            if matrices.len() > MAX_ELEMENTS {
                return Err(EvalError::TooLarge.into());
            }
        }
        let row = |left: usize| {
            let mut row = vec![left as Element];
            for &(shorter, letter) in &origins[1..] {
                row.push(extensions[row[shorter as usize] as usize][letter]);
            }
            row
        };
        let products = (0..matrices.len()).map(row).collect();
        Ok(Self { matrices, origins, extensions, products })
    }

    /// All elements.
    pub fn elements(&self) -> std::ops::Range<Element> {
        0..self.matrices.len() as Element
    }

    /// The matrix of one word followed by another.
    pub fn product(&self, left: Element, right: Element) -> Element {
        self.products[left as usize][right as usize]
    }

    /// The different powers of an element, from the first on, and the exponent of the one that
    /// comes again next.
    pub(super) fn powers(&self, base: Element) -> (Vec<Element>, usize) {
        let mut powers = vec![base];
        loop {
            let next = self.product(powers[powers.len() - 1], base);
            match powers.iter().position(|&known| known == next) {
                Some(index) => return (powers, index + 1),
                None => powers.push(next),
            }
        }
    }
}
