//! Constructors that fold trivial cases. Their arguments must have the right sorts.
//!
//! Proof rules build their conclusions with these, so what they fold is frozen.

use crate::{Op, Rational, SortId, TermId, Terms};

impl Terms {
    /// The negation, never a double one.
    pub fn not(&mut self, formula: TermId) -> TermId {
        match self.op(formula) {
            Op::True => TermId::FALSE,
            Op::False => TermId::TRUE,
            Op::Not => self.args(formula)[0],
            _ if self.sort(formula) == SortId::BOOL => {
                self.intern(Op::Not, &[formula], SortId::BOOL)
            }
            _ => panic!("only a formula has a negation"),
        }
    }

    /// The formula if `positive`, else its negation.
    #[inline]
    pub fn signed(&mut self, formula: TermId, positive: bool) -> TermId {
        if positive { formula } else { self.not(formula) }
    }

    /// The formula under all its negations, and whether their number is even.
    #[inline]
    pub fn strip_not(&self, mut formula: TermId) -> (TermId, bool) {
        let mut positive = true;
        while self.op(formula) == Op::Not {
            (formula, positive) = (self.args(formula)[0], !positive);
        }
        (formula, positive)
    }

    /// The conjunction, without `true` and repeats.
    pub fn and(&mut self, parts: &[TermId]) -> TermId {
        self.junction(Op::And, parts, TermId::TRUE, TermId::FALSE)
    }

    /// The disjunction, without `false` and repeats.
    pub fn or(&mut self, parts: &[TermId]) -> TermId {
        self.junction(Op::Or, parts, TermId::FALSE, TermId::TRUE)
    }

    /// An associative, commutative and idempotent operator, with its parts in canonical order.
    pub(crate) fn junction(
        &mut self,
        op: Op,
        parts: &[TermId],
        neutral: TermId,
        absorbing: TermId,
    ) -> TermId {
        if parts.contains(&absorbing) {
            return absorbing;
        }
        let mut parts: Vec<TermId> = parts.iter().copied().filter(|&p| p != neutral).collect();
        self.canonical_set(&mut parts);
        match parts[..] {
            [] => neutral,
            [only] => only,
            _ => self.make(op, &parts),
        }
    }

    /// The equation, with its sides in canonical order; `true` if they are one term.
    pub fn eq(&mut self, left: TermId, right: TermId) -> TermId {
        let mut sides = [left, right];
        sides.sort_unstable_by_key(|&side| (self.fingerprint(side), side));
        if left == right { TermId::TRUE } else { self.make(Op::Eq, &sides) }
    }

    /// `left <= right`.
    pub fn le(&mut self, left: TermId, right: TermId) -> TermId {
        self.make(Op::Le, &[left, right])
    }

    /// `left < right`, which is written `not (right <= left)`.
    pub fn lt(&mut self, left: TermId, right: TermId) -> TermId {
        let converse = self.le(right, left);
        self.not(converse)
    }

    /// A numeral.
    ///
    /// # Panics
    /// If the sort has no such number.
    pub fn number(&mut self, value: Rational, sort: SortId) -> TermId {
        let op = Op::Number(self.intern_number(value));
        self.app_as(op, &[], sort).expect("the number belongs to the sort")
    }

    /// An integer numeral.
    pub fn int(&mut self, value: impl Into<Rational>) -> TermId {
        self.number(value.into(), SortId::INT)
    }

    /// The character with a code point of at most [`crate::MAX_CHAR`].
    pub fn char(&mut self, code: u32) -> TermId {
        self.number(i64::from(code).into(), SortId::CHAR)
    }

    /// The code point, if the term is a character literal.
    pub fn as_char(&self, term: TermId) -> Option<u32> {
        let number = self.as_number(term).filter(|_| self.sort(term) == SortId::CHAR)?;
        u32::try_from(number.to_i64()?).ok()
    }

    /// The sequence of these elements, which all have the sort `element`.
    pub fn word(&mut self, element: SortId, elements: &[TermId]) -> TermId {
        assert!(elements.iter().all(|&e| self.sort(e) == element), "elements share their sort");
        let sort = self.seq_sort(element);
        self.intern(Op::Word, elements, sort)
    }

    /// The string of these code points.
    pub fn string(&mut self, codes: impl IntoIterator<Item = u32>) -> TermId {
        let chars: Vec<TermId> = codes.into_iter().map(|code| self.char(code)).collect();
        self.word(SortId::CHAR, &chars)
    }

    /// The concatenation of any number of sequences of the sort `element`.
    pub fn concat(&mut self, element: SortId, parts: &[TermId]) -> TermId {
        match parts {
            [] => self.word(element, &[]),
            [only] => *only,
            _ => self.make(Op::Concat, parts),
        }
    }

    /// The element sort of a sequence or a regex.
    ///
    /// # Panics
    /// If the term is neither.
    pub fn element_sort(&self, term: TermId) -> SortId {
        let sort = self.sort(term);
        self.seq_element(sort).or(self.regex_element(sort)).expect("a sequence or a regex")
    }

    /// `re.none`, `re.all` or `re.allchar` over this element sort.
    pub fn regex_constant(&mut self, op: Op, element: SortId) -> TermId {
        assert!(matches!(op, Op::ReNone | Op::ReAll | Op::ReAny), "a regex constant");
        let sort = self.regex_sort(element);
        self.intern(op, &[], sort)
    }

    /// `sequence ∈ regex`.
    pub fn in_re(&mut self, sequence: TermId, regex: TermId) -> TermId {
        self.make(Op::InRe, &[sequence, regex])
    }

    /// The statement that some sequence is in just one of two closed regexes.
    pub fn regexes_differ(&mut self, left: TermId, right: TermId) -> TermId {
        let sort = self.seq_sort(self.element_sort(left));
        let sequence = self.bound(0, sort);
        let (left, right) = (self.in_re(sequence, left), self.in_re(sequence, right));
        let agree = self.eq(left, right);
        let differ = self.not(agree);
        self.exists(&[sort], differ)
    }

    /// The lambda of a formula over variables of these sorts, which it uses at those sorts.
    pub fn predicate(&mut self, domain: &[SortId], body: TermId) -> TermId {
        let sort = self.intern_sort(crate::Sort::Function(domain.into(), SortId::BOOL));
        self.intern(Op::Lambda, &[body], sort)
    }

    /// The statement that some values satisfy [`Terms::predicate`].
    pub fn exists(&mut self, domain: &[SortId], body: TermId) -> TermId {
        let lambda = self.predicate(domain, body);
        self.make(Op::Exists, &[lambda])
    }
}
