//! Sequence values, which stay compressed: words, concatenations and powers, with sharing.

use super::{MAX_EXPANSION, Outcome, Session};
use crate::{EvalError, Op, Rational, SortId, TermId};

/// Sequences up to this length are kept as one word.
const SHORT: usize = 256;

/// Some copies of a sequence value, or of one element, that a comparison has yet to read.
struct Piece {
    value: TermId,
    is_element: bool,
    copies: Rational,
}

impl Piece {
    fn once(value: TermId, is_element: bool) -> Self {
        Self { value, is_element, copies: Rational::ONE }
    }
}

impl Session<'_> {
    pub(super) fn length(&mut self, value: TermId) -> Rational {
        if self.terms.op(value) == Op::Word {
            return self.terms.args(value).len().into();
        }
        if let Some(known) = self.state.lengths.get(&value) {
            return known.clone();
        }
        let args = self.terms.args(value).to_vec();
        let length = if self.terms.op(value) == Op::Power {
            &self.length(args[0]) * self.number(args[1])
        } else {
            args.iter().fold(Rational::ZERO, |sum, &part| &sum + &self.length(part))
        };
        self.state.lengths.insert(value, length.clone());
        length
    }

    pub(super) fn elements(&mut self, value: TermId) -> Outcome<Vec<TermId>> {
        let length = self.length(value).to_usize().filter(|&length| length <= MAX_EXPANSION);
        let length = length.ok_or(EvalError::TooLarge)?;
        self.state.spelt += if length > SHORT { length } else { 0 };
        if self.state.spelt > 8 * MAX_EXPANSION {
            return Err(EvalError::TooLarge);
        }
        let mut elements = Vec::with_capacity(length);
        self.spell(value, &mut elements);
        Ok(elements)
    }

    fn spell(&self, value: TermId, elements: &mut Vec<TermId>) {
        let args = self.terms.args(value);
        match self.terms.op(value) {
            Op::Word => elements.extend(args),
            Op::Power => {
                let start = elements.len();
                self.spell(args[0], elements);
                let once = start..elements.len();
                for _ in 1..self.number(args[1]).to_usize().expect("the length was checked") {
                    elements.extend_from_within(once.clone());
                }
            }
            _ => args.iter().for_each(|&part| self.spell(part, elements)),
        }
    }

    /// The value as one word.
    pub(super) fn flatten(&mut self, value: TermId) -> Outcome {
        let elements = self.elements(value)?;
        Ok(self.terms.word(self.terms.element_sort(value), &elements))
    }

    fn flatten_if_short(&mut self, value: TermId) -> Outcome {
        let length = self.length(value);
        if length.bits() > super::MAX_BITS || self.terms.depth(value) > crate::MAX_DEPTH {
            return Err(EvalError::TooLarge);
        }
        if length <= SHORT.into() { self.flatten(value) } else { Ok(value) }
    }

    /// No part of a concatenation or a power is empty.
    pub(super) fn join(&mut self, element: SortId, parts: &[TermId]) -> Outcome {
        let mut parts = parts.to_vec();
        parts.retain(|&part| !self.terms.args(part).is_empty());
        let joined = self.terms.concat(element, &parts);
        self.flatten_if_short(joined)
    }

    pub(super) fn repeat(&mut self, base: TermId, copies: Rational) -> Outcome {
        if !copies.is_positive() || self.terms.args(base).is_empty() {
            return Ok(self.terms.default_value(self.terms.sort(base)));
        }
        let copies = self.terms.int(copies);
        let power = self.terms.make(Op::Power, &[base, copies]);
        self.flatten_if_short(power)
    }

    /// The elements at the positions from `start` up to `end`, as far as they exist.
    pub(super) fn slice(&mut self, value: TermId, start: &Rational, end: &Rational) -> Outcome {
        let (element, length) = (self.terms.element_sort(value), self.length(value));
        let (start, end) = (start.max(&Rational::ZERO).clone(), end.min(&length).clone());
        if start >= end {
            return Ok(self.terms.word(element, &[]));
        }
        if start.is_zero() && end == length {
            return Ok(value);
        }
        let args = self.terms.args(value).to_vec();
        let mut parts = Vec::new();
        match self.terms.op(value) {
            Op::Word => {
                let [start, end] = [start, end].map(|at| at.to_usize().expect("inside the word"));
                return Ok(self.terms.word(element, &args[start..end]));
            }
            Op::Power => {
                let period = self.length(args[0]);
                let ((first, start), (last, end)) = (start.div_mod(&period), end.div_mod(&period));
                if first == last {
                    return self.slice(args[0], &start, &end);
                }
                parts.push(self.slice(args[0], &start, &period)?);
                parts.push(self.repeat(args[0], &(&last - &first) - &Rational::ONE)?);
                parts.push(self.slice(args[0], &Rational::ZERO, &end)?);
            }
            _ => {
                let mut offset = Rational::ZERO;
                for part in args {
                    parts.push(self.slice(part, &(&start - &offset), &(&end - &offset))?);
                    offset += &self.length(part);
                }
            }
        }
        self.join(element, &parts)
    }

    /// Reads both from the left, skipping what they share and opening the longer piece otherwise.
    pub(super) fn equal_sequences(&mut self, left: TermId, right: TermId) -> Outcome<bool> {
        if self.length(left) != self.length(right) {
            return Ok(false);
        }
        let mut sides = [left, right].map(|value| vec![Piece::once(value, false)]);
        for _ in 0..4 * MAX_EXPANSION {
            self.terms.poll()?;
            let (Some(a), Some(b)) = (sides[0].last(), sides[1].last()) else { return Ok(true) };
            if a.is_element && b.is_element || a.value == b.value {
                if !self.equal(a.value, b.value)? {
                    return Ok(false);
                }
                let shared = (&a.copies).min(&b.copies).clone();
                sides.iter_mut().for_each(|side| consume(side, &shared));
            } else {
                let open_right =
                    a.is_element || !b.is_element && self.length(a.value) < self.length(b.value);
                self.open(&mut sides[usize::from(open_right)]);
            }
        }
        Err(EvalError::TooLarge)
    }

    fn open(&self, side: &mut Vec<Piece>) {
        let top = side.last_mut().expect("the side has a piece");
        let args = self.terms.args(top.value);
        match (self.terms.op(top.value), args) {
            (Op::Power, &[base, copies]) => {
                (top.value, top.copies) = (base, &top.copies * self.number(copies));
            }
            (Op::Word, &[only]) => (top.value, top.is_element) = (only, true),
            (op, _) => {
                consume(side, &Rational::ONE);
                side.extend(args.iter().rev().map(|&arg| Piece::once(arg, op == Op::Word)));
            }
        }
    }
}

fn consume(side: &mut Vec<Piece>, copies: &Rational) {
    let top = side.last_mut().expect("the side has a piece");
    top.copies = &top.copies - copies;
    if top.copies.is_zero() {
        side.pop();
    }
}
