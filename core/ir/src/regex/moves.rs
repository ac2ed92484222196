//! The moves of each regex operator. All regexes here are closed terms.

use super::Move;
use crate::eval::MAX_EXPANSION;
use crate::{CharSet, EvalError, Map, Op, SortId, TermId, Terms};
use std::sync::Arc;

impl Terms {
    /// Whether the regex holds the empty sequence.
    pub fn nullable(&mut self, regex: TermId) -> Result<bool, EvalError> {
        if let Some(&known) = self.regexes.nullable.get(&regex) {
            return Ok(known);
        }
        let nullable = self.nested(|terms| terms.holds_empty(regex))?;
        self.regexes.nullable.insert(regex, nullable);
        Ok(nullable)
    }

    fn holds_empty(&mut self, regex: TermId) -> Result<bool, EvalError> {
        let args = self.copy_args(regex);
        Ok(match self.op(regex) {
            Op::ReNone | Op::ReAny | Op::ReRange | Op::RePred => false,
            Op::ReAll => true,
            Op::ToRe(skip) => self.spelling(args[0])?.len() <= skip as usize,
            Op::ReConcat | Op::ReInter => self.count_nullable(&args)? == args.len(),
            Op::ReUnion => self.count_nullable(&args)? > 0,
            Op::ReComp => !self.nullable(args[0])?,
            Op::ReReverse => self.nullable(args[0])?,
            Op::ReLoop(low, high) => {
                high.is_none_or(|high| low <= high) && (low == 0 || self.nullable(args[0])?)
            }
            Op::State(machine, state) => self.machine(machine).accepting[state as usize],
            Op::Preimage(machine, state) => {
                self.nullable(args[args.len() - 1])?
                    && self.machine(machine).accepting[state as usize]
            }
            Op::ReUnmap | Op::ReUnfilter | Op::ReUnreplace | Op::ReUnreplaceAll => {
                self.nullable(args[args.len() - 1])?
            }
            Op::Reach(from, to) => from == to,
            _ => return Err(EvalError::NotRegular(regex)),
        })
    }

    fn count_nullable(&mut self, regexes: &[TermId]) -> Result<usize, EvalError> {
        regexes.iter().map(|&regex| self.nullable(regex).map(usize::from)).sum()
    }

    /// The moves of the regex, at most one for each target.
    pub fn moves(&mut self, regex: TermId) -> Result<Arc<[Move]>, EvalError> {
        if let Some(known) = self.regexes.moves.get(&regex) {
            return Ok(Arc::clone(known));
        }
        self.poll()?;
        let moves = self.nested(|terms| terms.derive(regex))?;
        let moves: Arc<[Move]> = self.merge_moves(moves).into();
        self.regexes.moves.insert(regex, Arc::clone(&moves));
        Ok(moves)
    }

    /// Joins moves with one target, and drops those that plainly lead nowhere.
    pub fn merge_moves(&mut self, moves: Vec<Move>) -> Vec<Move> {
        let mut targets = Vec::new();
        let mut guards: Map<TermId, Vec<TermId>> = Map::default();
        for Move { guard, target } in moves {
            if guard != TermId::FALSE && self.op(target) != Op::ReNone {
                let known = guards.entry(target).or_default();
                targets.extend(known.is_empty().then_some(target));
                known.push(guard);
            }
        }
        let join = |target| Move { guard: self.guard_or(&guards[&target]), target };
        targets.into_iter().map(join).collect()
    }

    fn derive(&mut self, regex: TermId) -> Result<Vec<Move>, EvalError> {
        let args = self.args(regex).to_vec();
        let element = self.element_sort(regex);
        match self.op(regex) {
            Op::ReNone => Ok(Vec::new()),
            Op::ReAll => Ok(vec![Move { guard: TermId::TRUE, target: regex }]),
            Op::ReAny => Ok(self.last_move(TermId::TRUE, element)),
            Op::RePred => Ok(self.last_move(self.args(args[0])[0], element)),
            Op::ReRange => self.range_moves(args[0], args[1]),
            Op::ToRe(skip) => self.word_moves(args[0], skip),
            Op::ReConcat => {
                let mut moves = self.moves_then(args[0], args[1])?;
                if self.nullable(args[0])? {
                    moves.extend(self.moves(args[1])?.iter());
                }
                Ok(moves)
            }
            Op::ReLoop(low, high) => self.loop_moves(args[0], low, high),
            Op::ReUnion => self.union_moves(&args),
            Op::ReInter => self.intersection_moves(&args),
            Op::ReComp => self.complement_moves(args[0]),
            Op::ReReverse => self.reversed_moves(args[0]),
            Op::State(..) | Op::Preimage(..) if !self.has_registers(regex) => {
                let read = self.bound(0, element);
                self.machine_moves(regex, read)
            }
            Op::ReUnmap => self.map_moves(&args),
            Op::ReUnfilter => self.filter_moves(regex, &args),
            op @ (Op::ReUnreplace | Op::ReUnreplaceAll) => self.replace_moves(op, &args),
            Op::Reach(from, to) => {
                let moves = self.moves(from)?;
                let onward = |step: &Move| Move { target: self.reach(step.target, to), ..*step };
                Ok(moves.iter().map(onward).collect())
            }
            _ => Err(EvalError::NotRegular(regex)),
        }
    }

    /// The elements of a sequence that is written out as words and concatenations.
    pub fn spelling(&mut self, sequence: TermId) -> Result<Arc<[TermId]>, EvalError> {
        if let Some(known) = self.regexes.spellings.get(&sequence) {
            return Ok(Arc::clone(known));
        }
        let (mut elements, mut pending) = (Vec::new(), vec![sequence]);
        let mut work = 0;
        while let Some(part) = pending.pop() {
            match self.op(part) {
                Op::Word => elements.extend(self.args(part)),
                Op::Concat => pending.extend(self.args(part).iter().rev()),
                _ => return Err(EvalError::NotRegular(part)),
            }
            work += self.args(part).len();
            if work > MAX_EXPANSION {
                return Err(EvalError::TooLarge);
            }
        }
        let elements: Arc<[TermId]> = elements.into();
        self.regexes.spellings.insert(sequence, Arc::clone(&elements));
        Ok(elements)
    }

    /// The regex that holds only the empty sequence.
    pub fn epsilon(&mut self, element: SortId) -> TermId {
        let empty = self.word(element, &[]);
        self.make(Op::ToRe(0), &[empty])
    }

    fn last_move(&mut self, guard: TermId, element: SortId) -> Vec<Move> {
        vec![Move { guard, target: self.epsilon(element) }]
    }

    fn range_moves(&mut self, low: TermId, high: TermId) -> Result<Vec<Move>, EvalError> {
        let (&[low], &[high]) = (&*self.spelling(low)?, &*self.spelling(high)?) else {
            return Ok(Vec::new());
        };
        let guard = if let (Some(low), Some(high)) = (self.as_char(low), self.as_char(high)) {
            self.guard_in(CharSet::new([(low, high)]))
        } else {
            let element = self.bound(0, SortId::CHAR);
            let bounds = [self.le(low, element), self.le(element, high)];
            self.and(&bounds)
        };
        Ok(self.last_move(guard, SortId::CHAR))
    }

    fn word_moves(&mut self, word: TermId, skip: u32) -> Result<Vec<Move>, EvalError> {
        Ok(match self.spelling(word)?.get(skip as usize..) {
            None | Some([]) => Vec::new(),
            Some(&[last]) => {
                let guard = self.guard_is(last);
                self.last_move(guard, self.sort(last))
            }
            Some(&[next, ..]) => {
                let target = self.make(Op::ToRe(skip + 1), &[word]);
                vec![Move { guard: self.guard_is(next), target }]
            }
        })
    }

    /// The moves of `head`, each followed by `tail`.
    pub(super) fn moves_then(
        &mut self,
        head: TermId,
        tail: TermId,
    ) -> Result<Vec<Move>, EvalError> {
        let epsilon = self.epsilon(self.element_sort(head));
        let mut moves = self.moves(head)?.to_vec();
        for Move { target, .. } in &mut moves {
            if *target == epsilon || self.op(tail) == Op::ReNone {
                *target = tail;
            } else if tail != epsilon {
                *target = self.make(Op::ReConcat, &[*target, tail]);
            }
        }
        Ok(moves)
    }

    /// Counts down, so a loop costs only the states that a search visits.
    fn loop_moves(
        &mut self,
        body: TermId,
        low: u32,
        high: Option<u32>,
    ) -> Result<Vec<Move>, EvalError> {
        let element = self.element_sort(body);
        let rest = match (low.saturating_sub(1), high) {
            (_, Some(high)) if high == 0 || high < low => return Ok(Vec::new()),
            (_, Some(1)) => self.epsilon(element),
            (0, None) if self.op(body) == Op::ReAny => self.regex_constant(Op::ReAll, element),
            (low, high) => self.make(Op::ReLoop(low, high.map(|high| high - 1)), &[body]),
        };
        self.moves_then(body, rest)
    }

    /// The moves of all the regexes together.
    pub fn union_moves(&mut self, regexes: &[TermId]) -> Result<Vec<Move>, EvalError> {
        let mut moves = Vec::new();
        for &regex in regexes {
            moves.extend(self.moves(regex)?.iter());
        }
        Ok(moves)
    }

    /// Each way to take one move of every regex: the joint guard, and the targets in order.
    pub fn joint_moves(
        &mut self,
        regexes: &[TermId],
    ) -> Result<Vec<(TermId, Vec<TermId>)>, EvalError> {
        let mut joint = vec![(TermId::TRUE, Vec::new())];
        for &regex in regexes {
            let moves = self.moves(regex)?;
            for (guard, targets) in std::mem::take(&mut joint) {
                self.check_listed(joint.len())?;
                for step in moves.iter() {
                    let guard = self.guard_and(guard, step.guard);
                    if guard != TermId::FALSE {
                        joint.push((guard, [&targets[..], &[step.target]].concat()));
                    }
                }
            }
        }
        Ok(joint)
    }

    fn intersection_moves(&mut self, regexes: &[TermId]) -> Result<Vec<Move>, EvalError> {
        let element = self.element_sort(regexes[0]);
        let joint = self.joint_moves(regexes)?.into_iter();
        Ok(joint.map(|(guard, all)| Move { guard, target: self.re_inter(element, &all) }).collect())
    }

    fn complement_moves(&mut self, regex: TermId) -> Result<Vec<Move>, EvalError> {
        let moves = self.moves(regex)?;
        let subsets = self.subset_moves(self.element_sort(regex), &moves)?.into_iter();
        Ok(subsets.map(|step| Move { target: self.re_comp(step.target), ..step }).collect())
    }

    /// Splits the elements by which of the moves they allow, and unites the targets of those.
    pub fn subset_moves(
        &mut self,
        element: SortId,
        moves: &[Move],
    ) -> Result<Vec<Move>, EvalError> {
        let mut cells = vec![(TermId::TRUE, Vec::new())];
        for (index, step) in moves.iter().enumerate() {
            if moves[..index].iter().any(|earlier| earlier.guard == step.guard) {
                continue;
            }
            let alike = moves.iter().filter(|other| other.guard == step.guard);
            let taken: Vec<TermId> = alike.map(|other| other.target).collect();
            let refused = self.guard_not(step.guard);
            for (cell, targets) in std::mem::take(&mut cells) {
                self.check_listed(cells.len())?;
                cells.push((self.guard_and(cell, step.guard), [&targets[..], &taken].concat()));
                cells.push((self.guard_and(cell, refused), targets));
            }
            cells.retain(|&(cell, _)| cell != TermId::FALSE);
        }
        let unite = |(guard, targets): (TermId, Vec<TermId>)| Move {
            guard,
            target: self.re_union(element, &targets),
        };
        Ok(cells.into_iter().map(unite).collect())
    }

    /// The union, flat and in canonical order.
    pub fn re_union(&mut self, element: SortId, regexes: &[TermId]) -> TermId {
        self.regex_junction(Op::ReUnion, element, regexes, [Op::ReNone, Op::ReAll])
    }

    /// The intersection, flat and in canonical order.
    pub fn re_inter(&mut self, element: SortId, regexes: &[TermId]) -> TermId {
        self.regex_junction(Op::ReInter, element, regexes, [Op::ReAll, Op::ReNone])
    }

    fn regex_junction(
        &mut self,
        op: Op,
        element: SortId,
        regexes: &[TermId],
        units: [Op; 2],
    ) -> TermId {
        let [neutral, absorbing] = units.map(|unit| self.regex_constant(unit, element));
        let mut parts = self.subterms(regexes, |part| self.op(part) == op);
        parts.retain(|&part| self.op(part) != op);
        self.junction(op, &parts, neutral, absorbing)
    }

    /// The complement, never a double one.
    pub fn re_comp(&mut self, regex: TermId) -> TermId {
        match self.op(regex) {
            Op::ReComp => self.args(regex)[0],
            Op::ReNone => self.regex_constant(Op::ReAll, self.element_sort(regex)),
            Op::ReAll => self.regex_constant(Op::ReNone, self.element_sort(regex)),
            _ => self.make(Op::ReComp, &[regex]),
        }
    }
}
