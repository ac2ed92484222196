//! Boolean operations on guards. Sets of characters are computed, so guards of ordinary regexes
//! always reduce to one set.

use crate::{CharSet, MAX_CHAR, Op, SortId, TermId, Terms};

impl Terms {
    /// The guard that the element is in a set of characters.
    pub fn guard_in(&mut self, set: CharSet) -> TermId {
        match set.ranges() {
            [] => TermId::FALSE,
            [(0, MAX_CHAR)] => TermId::TRUE,
            _ => {
                let (set, element) = (self.intern_charset(set), self.bound(0, SortId::CHAR));
                self.make(Op::InSet(set), &[element])
            }
        }
    }

    /// The guard that the element equals a closed term.
    pub fn guard_is(&mut self, value: TermId) -> TermId {
        if let Some(code) = self.as_char(value) {
            return self.guard_in(CharSet::new([(code, code)]));
        }
        let element = self.bound(0, self.sort(value));
        self.eq(element, value)
    }

    /// The set of characters that the guard asks for, if that is all it does.
    pub fn guard_set(&self, guard: TermId) -> Option<&CharSet> {
        match self.op(guard) {
            Op::InSet(set) if self.op(self.args(guard)[0]) == Op::Bound(0) => {
                Some(self.charset(set))
            }
            _ => None,
        }
    }

    /// The negation of a guard.
    pub fn guard_not(&mut self, guard: TermId) -> TermId {
        match self.guard_set(guard) {
            Some(set) => self.guard_in(set.complement()),
            None => self.not(guard),
        }
    }

    /// The disjunction of guards.
    pub fn guard_or(&mut self, guards: &[TermId]) -> TermId {
        if let [only] = guards {
            return *only;
        }
        let sets = guards.iter().filter_map(|&guard| self.guard_set(guard));
        let union = CharSet::new(sets.flat_map(|set| set.ranges().iter().copied()));
        let mut parts: Vec<TermId> =
            guards.iter().copied().filter(|&guard| self.guard_set(guard).is_none()).collect();
        parts.push(self.guard_in(union));
        self.or(&parts)
    }

    /// The conjunction of two guards.
    pub fn guard_and(&mut self, left: TermId, right: TermId) -> TermId {
        match (left, right) {
            (TermId::FALSE, _) | (_, TermId::FALSE) => return TermId::FALSE,
            (TermId::TRUE, other) | (other, TermId::TRUE) => return other,
            _ => {}
        }
        if let Some(&known) = self.regexes.conjunctions.get(&(left, right)) {
            return known;
        }
        let both = if let (Some(a), Some(b)) = (self.guard_set(left), self.guard_set(right)) {
            self.guard_in(a.intersection(b))
        } else if let Some(settled) = self.settle(left, right).or(self.settle(right, left)) {
            settled
        } else {
            self.and(&[left, right])
        };
        self.regexes.conjunctions.insert((left, right), both);
        both
    }

    /// The conjunction, where `known` plainly implies `other` or its negation.
    fn settle(&self, known: TermId, other: TermId) -> Option<TermId> {
        let (atom, positive) = self.strip_not(other);
        let holds = if atom == known { true } else { self.pinned(known)? == self.pinned(atom)? };
        Some(if holds == positive { known } else { TermId::FALSE })
    }

    /// The numeral that the guard makes the element equal to.
    fn pinned(&self, guard: TermId) -> Option<TermId> {
        let (Op::Eq, &[a, b]) = (self.op(guard), self.args(guard)) else { return None };
        match (self.op(a), self.op(b)) {
            (Op::Bound(0), Op::Number(_)) => Some(b),
            (Op::Number(_), Op::Bound(0)) => Some(a),
            _ => None,
        }
    }
}
