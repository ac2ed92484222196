//! Builds the SMT-LIB script, gadget by gadget.

use super::{Comparison, Relation, automata};
use seqsolve_ir::Rank;
use std::collections::{BTreeMap, BTreeSet};

/// A script under construction. Each number is the name of a sequence constant.
pub struct Encoding {
    text: String,
    count: usize,
    /// The number of each variable of the polynomials.
    pub variables: BTreeMap<String, String>,
    /// The lengths that have an automaton.
    constants: BTreeSet<u64>,
    products: BTreeMap<(String, String), String>,
}

impl Default for Encoding {
    fn default() -> Self {
        let marks = ["a", "b", "c"].map(|mark| format!("(declare-const {mark} Letter)\n")).concat();
        let automata = [automata::unmarked(), automata::counts(), automata::multiplies()].concat();
        let text = format!("(declare-sort Letter 0)\n{automata}{marks}(assert (distinct a b c))\n");
        let (variables, constants, products) = Default::default();
        Self { text, count: 0, variables, constants, products }
    }
}

impl Encoding {
    /// The encoding of a system of comparisons.
    pub fn of(comparisons: &[Comparison]) -> Self {
        let mut encoding = Self::default();
        // The short ones go first, as they are quick to rule values out.
        let mut comparisons = comparisons.to_vec();
        comparisons
            .rank_by(|comparison| comparison.polynomial.0.keys().map(Vec::len).sum::<usize>());
        for comparison in &comparisons {
            let [high, mut low] = [1, -1].map(|sign| encoding.side(comparison, sign));
            if comparison.relation == Relation::NotNegative {
                let slack = encoding.number();
                low = encoding.sum(&low, &slack);
            }
            encoding.equal(&high, &low);
        }
        comparisons
            .iter()
            .flat_map(|comparison| &comparison.variables)
            .for_each(|name| drop(encoding.variable(name)));
        encoding
    }

    /// The declarations and assertions so far.
    pub fn commands(&self) -> &str {
        &self.text
    }

    fn sequence(&mut self, prefix: &str) -> String {
        self.count += 1;
        self.text += &format!("(declare-const {prefix}{} (Seq Letter))\n", self.count);
        format!("{prefix}{}", self.count)
    }

    /// Declares a power of the frame around these parts, and asserts automata on the frame
    /// followed by that power. As the frame has one `a`, its powers are all that commute with it.
    fn frame(&mut self, parts: &[&str], automata: &[&str]) {
        let frame: Vec<String> = ["a", "b", "c"]
            .iter()
            .zip(parts)
            .map(|(mark, part)| format!("(seq.unit {mark}) {part}"))
            .collect();
        let (frame, power) = (frame.join(" "), self.sequence("w"));
        self.text += &format!("(assert (= (seq.++ {frame} {power}) (seq.++ {power} {frame})))\n");
        for automaton in automata {
            self.text += &format!("(assert ({automaton} (seq.++ {frame} {power})))\n");
        }
    }

    /// Makes the letters of a sequence differ from each other and from the marks.
    fn constrain(&mut self, number: String) -> String {
        self.text += &format!("(assert (Unmarked a b c {number}))\n");
        self.frame(&[&number], &["Counts a b c a a"]);
        number
    }

    /// A new number.
    pub fn number(&mut self) -> String {
        let number = self.sequence("n");
        self.constrain(number)
    }

    /// A new number with this value.
    pub fn constant(&mut self, value: u64) -> String {
        if self.constants.insert(value) {
            self.text += &automata::length(value);
        }
        let number = self.sequence("n");
        self.text += &format!("(assert (Length{value} {number}))\n");
        self.constrain(number)
    }

    /// Makes two numbers equal: one power of their frame counts them both.
    pub fn equal(&mut self, this: &str, that: &str) {
        self.frame(&[this, that], &["Counts a b c a a", "Counts a b c b b"]);
    }

    /// The sum. Its letters all differ, so the second number, which may share some with the
    /// first, is copied.
    pub fn sum(&mut self, this: &str, that: &str) -> String {
        let copy = self.number();
        self.equal(that, &copy);
        let sum = self.sequence("n");
        self.text += &format!("(assert (= {sum} (seq.++ {this} {copy})))\n");
        self.constrain(sum)
    }

    /// The product.
    pub fn product(&mut self, this: &str, that: &str) -> String {
        let key = (this.to_string(), that.to_string());
        if !self.products.contains_key(&key) {
            let product = self.number();
            self.frame(&[this, that, &product], &["Multiplies a b c a b", "Counts a b c c c"]);
            self.products.insert(key.clone(), product);
        }
        self.products[&key].clone()
    }

    fn variable(&mut self, name: &str) -> String {
        if !self.variables.contains_key(name) {
            let number = self.number();
            self.text += &format!("; {name} is the length of {number}\n");
            self.variables.insert(name.into(), number);
        }
        self.variables[name].clone()
    }

    /// The sum of the monomials whose coefficients have this sign.
    fn side(&mut self, comparison: &Comparison, sign: i128) -> String {
        let mut total: Option<String> = None;
        for (monomial, factor) in
            comparison.polynomial.0.iter().filter(|(_, factor)| factor.signum() == sign)
        {
            let is_needed = factor.abs() > 1 || monomial.is_empty();
            let mut factors =
                Vec::from_iter(is_needed.then(|| self.constant(factor.unsigned_abs() as u64)));
            factors.extend(monomial.iter().map(|name| self.variable(name)));
            let term =
                factors.into_iter().rev().reduce(|product, next| self.product(&product, &next));
            total = total.into_iter().chain(term).reduce(|sum, next| self.sum(&sum, &next));
        }
        total.unwrap_or_else(|| self.constant(0))
    }
}
