//! The ways to split a system into cases.
//!
//! Each solution gives one of some case, whose measure is no greater. The measure is the total
//! length of the variables' values, then the number of variables, then the length of the equations
//! with the values put in. Each solution of a case also gives one of the equations it came from.

use super::Symbol::{Letter, Variable};
use super::{Element, End, Monoid, Numbers, Symbol, System, Word};
use crate::error::{Fault, entry, require};
use seqsolve_ir::{EvalError, Rational, TermId, Terms};

const MAX_SYMBOLS: usize = 1 << 22;

/// A case split. An end is 0 for the first symbol, and 1 for the last.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Step {
    /// This equation's sides cannot hold this letter, or all letters, equally often.
    Count(u32, Option<u32>),
    /// Prefixes of this equation's sides, with so many symbols, are equally long.
    Split(u32, [u32; 2]),
    /// This side of this equation is one variable, which the other side replaces.
    Solve(u32, u32),
    /// At this end of this equation, one side's symbol is empty or starts the other's.
    Nielsen(u32, u32),
    /// This variable has this matrix, or another.
    Choose(u32, Element),
    /// This equation's variables keep the matrices with which its sides can have the same one.
    Narrow(u32),
    /// This variable is empty, or not.
    Empty(u32),
    /// This variable, which is not empty, has at this end this letter, or another.
    Guess(u32, u32, u32),
    /// This variable is empty, or gives up the letter at this end.
    Pop(u32, u32),
    /// Each pair of these two different letters becomes a new letter.
    Pair(u32, u32),
    /// Each longest block of this letter becomes a new letter. See [`super::Blocks`].
    Block(u32, Vec<Vec<Vec<u32>>>),
}

/// One case of a step.
#[derive(Clone, Debug)]
pub struct Case {
    /// It numbers letters and variables as the system that it came from, and may add letters.
    pub system: System,
    /// Whether the measure is lower.
    pub is_shorter: bool,
    /// Each variable that was replaced, in order, with the word that replaced it.
    pub substitutions: Vec<(u32, Word)>,
    /// The new letters that stand for so many copies of a word.
    pub meanings: Vec<(u32, Word, u64)>,
}

impl Step {
    pub(crate) fn read(numbers: &mut Numbers) -> Result<Self, Fault> {
        let (tag, first) = (numbers.next()?, numbers.next()?);
        Ok(match tag {
            0 => Self::Count(first, numbers.next()?.checked_sub(1)),
            1 => Self::Split(first, [numbers.next()?, numbers.next()?]),
            2 => Self::Solve(first, numbers.next()?),
            3 => Self::Nielsen(first, numbers.next()?),
            4 => Self::Choose(first, numbers.next()? as Element),
            5 => Self::Narrow(first),
            6 => Self::Empty(first),
            7 => Self::Guess(first, numbers.next()?, numbers.next()?),
            8 => Self::Pop(first, numbers.next()?),
            9 => Self::Pair(first, numbers.next()?),
            10 => Self::Block(
                first,
                numbers.list(|number| number.list(|numbers| numbers.list(Numbers::next)))?,
            ),
            _ => return Err(Fault::NoSuch("kind of step", tag)),
        })
    }
}

impl Case {
    /// The system as its own only case.
    pub fn of(system: &System) -> Self {
        Self {
            system: system.clone(),
            is_shorter: false,
            substitutions: Vec::new(),
            meanings: Vec::new(),
        }
    }

    pub(super) fn add_letter(&mut self, image: Element) -> Symbol {
        self.system.letters.push(image);
        Letter(self.system.letters.len() as u32 - 1)
    }

    /// Puts a word, which holds the variable at most once, for the variable. The caller knows
    /// that the other symbols are not all empty, unless the variable goes.
    pub(super) fn substitute(
        mut self,
        monoid: &Monoid,
        variable: u32,
        word: Word,
    ) -> Result<Self, Fault> {
        let (system, other_symbol) = (&mut self.system, Variable(variable));
        let old = std::mem::take(&mut system.variables[variable as usize]);
        if let Some(images) = old.images {
            let mut around =
                word.split(|&symbol| symbol == other_symbol).map(|part| system.image(monoid, part));
            let (before, after) = (around.next().unwrap_or(Ok(0))?, around.next().transpose()?);
            let whole = |inner| {
                after.map_or(before, |after| monoid.product(monoid.product(before, inner), after))
            };
            let kept = monoid.elements().filter(|&inner| images.contains(&whole(inner))).collect();
            system.variables[variable as usize].set_images(monoid, kept);
        }
        if old.is_filled && word.is_empty() {
            system.variables[variable as usize].set_images(monoid, Vec::new());
        }
        let count = system
            .equations
            .iter()
            .flatten()
            .flatten()
            .filter(|&&symbol| symbol == other_symbol)
            .count();
        if system.size() + count * word.len() > MAX_SYMBOLS {
            return Err(EvalError::TooLarge.into());
        }
        for side in
            system.equations.iter_mut().flatten().filter(|side| side.contains(&other_symbol))
        {
            *side =
                side.split(|&symbol| symbol == other_symbol).collect::<Vec<_>>().join(&word[..]);
        }
        self.substitutions.push((variable, word));
        Ok(Self { is_shorter: true, ..self })
    }
}

/// The word with `extra` at one end of the variable.
fn beside(variable: u32, end: u32, extra: Symbol) -> Word {
    if end == 0 { vec![extra, Variable(variable)] } else { vec![Variable(variable), extra] }
}

impl System {
    /// The cases of a step. Adds the conditions under which they are exhaustive. The system must be
    /// normalised: a Nielsen step on `ax = ay` has no case.
    pub fn cases(
        &self,
        terms: &mut Terms,
        monoid: &Monoid,
        step: &Step,
        conditions: &mut Vec<TermId>,
    ) -> Result<Vec<Case>, Fault> {
        let equation = |index: u32| entry(&self.equations, index, "equation");
        let variable = |index: u32| entry(&self.variables, index, "variable");
        let substituted = |index: u32, word: Word| Case::of(self).substitute(monoid, index, word);
        let with = |index: u32, change: &dyn Fn(&mut super::Variable)| {
            let mut case = Case::of(self);
            change(&mut case.system.variables[index as usize]);
            case
        };
        let mut cases = match *step {
            Step::Count(index, letter) => {
                require(self.miscounts(equation(index)?, letter), "counts that cannot agree")?;
                Vec::new()
            }
            Step::Split(index, cuts) => vec![self.split(index, equation(index)?, cuts)?],
            Step::Solve(index, side) => match (
                &entry(equation(index)?, side, "side")?[..],
                &equation(index)?[usize::from(side == 0)],
            ) {
                (&[symbol @ Variable(index)], other) if !other.contains(&symbol) => {
                    vec![substituted(index, other.clone())?]
                }
                _ => return Err(Fault::Expected("a variable that the other side lacks")),
            },
            Step::Nielsen(index, end) => {
                let ends = equation(index)?
                    .each_ref()
                    .map(|side| if end == 0 { side.first() } else { side.last() });
                let mut cases = Vec::new();
                for (symbol, other) in [(ends[0], ends[1]), (ends[1], ends[0])] {
                    if let Some(&Variable(index)) = symbol {
                        cases.push(substituted(index, Vec::new())?);
                        cases.extend(
                            other
                                .map(|&other| substituted(index, beside(index, end, other)))
                                .transpose()?,
                        );
                    }
                }
                cases
            }
            Step::Choose(index, image) => {
                let parts = variable(index)?
                    .images(monoid)
                    .into_iter()
                    .partition(|&number| number == image);
                let parts: [Vec<Element>; 2] = parts.into();
                parts
                    .map(|part| with(index, &|variable| variable.set_images(monoid, part.clone())))
                    .into()
            }
            Step::Narrow(index) => vec![self.narrow(monoid, equation(index)?)],
            Step::Empty(index) => {
                variable(index)?;
                vec![
                    substituted(index, Vec::new())?,
                    with(index, &|variable| variable.is_filled = true),
                ]
            }
            Step::Guess(index, end, letter) => {
                require(
                    variable(index)?.is_filled && end < 2,
                    "an end of a variable that is not empty",
                )?;
                entry(&self.letters, letter, "letter")?;
                [End::Is(letter), End::Not(letter)]
                    .map(|known| with(index, &|variable| variable.ends[end as usize] = known))
                    .into()
            }
            Step::Pop(index, end) => variable(index).and_then(|_| self.pop(monoid, index, end))?,
            Step::Pair(first, second) => vec![self.compress_pair(monoid, first, second)?],
            Step::Block(letter, ref samples) => {
                self.compress_blocks(terms, monoid, letter, samples, conditions)?
            }
        };
        for case in cases.iter_mut().filter(|case| case.is_shorter || !case.meanings.is_empty()) {
            case.system
                .variables
                .iter_mut()
                .for_each(|variable| variable.ends = Default::default());
        }
        Ok(cases)
    }

    /// How many more counted letters one word has than another: a factor for each variable's
    /// count, then a constant.
    pub fn excess(&self, words: [&[Symbol]; 2], counted: Option<u32>) -> Vec<i64> {
        let mut excess = vec![0; self.variables.len() + 1];
        for (word, sign) in words.into_iter().zip([1, -1]) {
            for &symbol in word {
                match symbol {
                    Variable(index) => excess[index as usize] += sign,
                    Letter(count) if counted.is_none_or(|counted| counted == count) => {
                        excess[self.variables.len()] += sign
                    }
                    Letter(_) => {}
                }
            }
        }
        excess
    }

    /// Whether no counts of the variables make the excess zero, by its signs or by a divisor.
    pub fn miscounts(&self, [left, right]: &[Word; 2], letter: Option<u32>) -> bool {
        let mut factors = self.excess([left, right], letter);
        let mut constant = factors.pop().unwrap_or(0);
        let filled = factors
            .iter()
            .zip(&self.variables)
            .filter(|(_, variable)| variable.is_filled && letter.is_none());
        constant += filled.map(|(factor, _)| factor).sum::<i64>();
        let divisor =
            factors.iter().fold(Rational::ZERO, |divisor, &factor| divisor.gcd(&factor.into()));
        constant != 0
            && (factors.iter().all(|factor| factor.signum() != -constant.signum())
                || !(&Rational::from(constant) / &divisor).is_integer())
    }

    /// The prefixes' excess in length must be a multiple of that of the whole sides, which is 0.
    fn split(&self, index: u32, sides: &[Word; 2], cuts: [u32; 2]) -> Result<Case, Fault> {
        let cut = |side: usize| {
            sides[side].split_at_checked(cuts[side] as usize).ok_or(Fault::Expected("a prefix"))
        };
        let (left, right) = (cut(0)?, cut(1)?);
        let (part, whole) =
            (self.excess([left.0, right.0], None), self.excess([&sides[0], &sides[1]], None));
        let (number, scale) =
            part.iter().zip(&whole).find(|(_, scale)| **scale != 0).unwrap_or((&0, &1));
        require(
            part.iter().zip(&whole).all(|(part, whole)| part * scale == whole * number),
            "prefixes of one length",
        )?;
        let mut case = Case::of(self);
        let halves = [[left.0.into(), right.0.into()], [left.1.into(), right.1.into()]];
        case.system.equations.splice(index as usize..=index as usize, halves);
        Ok(case)
    }

    fn narrow(&self, monoid: &Monoid, sides: &[Word; 2]) -> Case {
        let times = |these: &[Element], those: &[Element]| {
            let mut is_product = vec![false; monoid.elements().len()];
            these.iter().for_each(|&a| {
                those.iter().for_each(|&b| is_product[monoid.product(a, b) as usize] = true)
            });
            monoid.elements().filter(|&element| is_product[element as usize]).collect::<Vec<_>>()
        };
        let images = |word: &[Symbol]| {
            word.iter().fold(vec![0], |all, &next| times(&all, &self.images(monoid, next)))
        };
        let mut case = Case::of(self);
        for (symbols, other) in [(&sides[0], images(&sides[1])), (&sides[1], images(&sides[0]))] {
            for (position, &symbol) in symbols.iter().enumerate() {
                let Variable(index) = symbol else { continue };
                let (before, after) =
                    (images(&symbols[..position]), images(&symbols[position + 1..]));
                let mut kept = case.system.images(monoid, symbol);
                kept.retain(|&inner| {
                    times(&times(&before, &[inner]), &after).iter().any(|all| other.contains(all))
                });
                case.system.variables[index as usize].set_images(monoid, kept);
            }
        }
        case
    }

    /// A letter that the equations lack can be replaced, throughout a solution, by any other with
    /// its matrix. So one new letter is enough for each matrix that no letter has.
    fn pop(&self, monoid: &Monoid, variable: u32, end: u32) -> Result<Vec<Case>, Fault> {
        let mut cases = vec![Case::of(self).substitute(monoid, variable, Vec::new())?];
        for letter in 0..self.letters.len() as u32 {
            cases.push(Case::of(self).substitute(
                monoid,
                variable,
                beside(variable, end, Letter(letter)),
            )?);
        }
        for image in monoid.elements().filter(|image| !self.letters.contains(image)) {
            let mut case = Case::of(self);
            let letter = case.add_letter(image);
            cases.push(case.substitute(monoid, variable, beside(variable, end, letter))?);
        }
        Ok(cases)
    }
}
