//! The operators on sequences of any element sort.

use super::{Outcome, Session};
use crate::{Op, Rational, TermId};

/// What a search looks for.
enum Pattern {
    Word(Vec<TermId>),
    Regex(TermId),
}

impl Session<'_> {
    pub(super) fn sequence_operator(&mut self, term: TermId, args: &[TermId]) -> Outcome {
        let zero = Rational::ZERO;
        match (self.terms.op(term), args) {
            (Op::Concat, _) => self.join(self.terms.element_sort(term), args),
            (Op::Power, &[base, copies]) => self.repeat(base, self.number(copies).clone()),
            (Op::Length, &[sequence]) => {
                let length = self.length(sequence);
                Ok(self.terms.int(length))
            }
            (Op::At, &[sequence, index]) => self.extract(sequence, index, &Rational::ONE),
            (Op::Extract, &[sequence, start, count]) => {
                self.extract(sequence, start, &self.number(count).clone())
            }
            (Op::Nth, &[sequence, index]) => {
                let unit = self.extract(sequence, index, &Rational::ONE)?;
                match self.elements(unit)?[..] {
                    [element] => Ok(element),
                    _ => self.consult_model(term, args),
                }
            }
            (Op::Update, &[sequence, start, patch]) => self.update(sequence, start, patch),
            (op @ (Op::PrefixOf | Op::SuffixOf), &[part, whole]) => {
                let (short, long) = (self.length(part), self.length(whole));
                let start = if op == Op::PrefixOf { zero } else { &long - &short };
                let end = self.slice(whole, &start, &(&start + &short))?;
                Ok(TermId::from_bool(self.equal(part, end)?))
            }
            (Op::Reverse, &[sequence]) => {
                let mut elements = self.elements(sequence)?;
                elements.reverse();
                Ok(self.terms.word(self.terms.element_sort(term), &elements))
            }
            (Op::Contains | Op::IndexOf | Op::IndexOfRe | Op::LastIndexOf, _) => {
                self.search(self.terms.op(term), args)
            }
            (Op::Replace | Op::ReplaceRe, _) => self.replace(args, false),
            (Op::ReplaceAll | Op::ReplaceReAll, _) => self.replace(args, true),
            (Op::Map | Op::MapIndexed | Op::Filter | Op::Fold | Op::FoldIndexed, _) => {
                self.traverse(term, args)
            }
            _ => self.string_operator(term, args),
        }
    }

    fn extract(&mut self, sequence: TermId, start: TermId, count: &Rational) -> Outcome {
        let start = self.number(start).clone();
        let end = if start.is_negative() { Rational::ZERO } else { &start + count };
        self.slice(sequence, &start, &end)
    }

    fn update(&mut self, sequence: TermId, start: TermId, patch: TermId) -> Outcome {
        let (start, length) = (self.number(start).clone(), self.length(sequence));
        if start.is_negative() {
            return Ok(sequence);
        }
        let end = &start + &self.length(patch);
        let parts = [
            self.slice(sequence, &Rational::ZERO, &start)?,
            self.slice(patch, &Rational::ZERO, &(&length - &start))?,
            self.slice(sequence, &end, &length)?,
        ];
        self.join(self.terms.element_sort(sequence), &parts)
    }

    fn pattern(&mut self, value: TermId) -> Outcome<Pattern> {
        let is_regex = self.terms.regex_element(self.terms.sort(value)).is_some();
        Ok(if is_regex { Pattern::Regex(value) } else { Pattern::Word(self.elements(value)?) })
    }

    /// The first match from `from` on that has at least `shortest` elements.
    fn find(
        &mut self,
        text: &[TermId],
        pattern: &Pattern,
        from: usize,
        shortest: usize,
    ) -> Outcome<Option<(usize, usize)>> {
        let word = match pattern {
            Pattern::Regex(regex) => return self.find_match(text, *regex, from, shortest),
            Pattern::Word(word) if word.len() < shortest => return Ok(None),
            Pattern::Word(word) => word,
        };
        'starts: for start in from..(text.len() + 1).saturating_sub(word.len()) {
            self.terms.poll()?;
            for (&found, &wanted) in text[start..].iter().zip(word) {
                if !self.equal(found, wanted)? {
                    continue 'starts;
                }
            }
            return Ok(Some((start, start + word.len())));
        }
        Ok(None)
    }

    fn search(&mut self, op: Op, args: &[TermId]) -> Outcome {
        let (text, pattern) = (self.elements(args[0])?, self.pattern(args[1])?);
        let from = args.get(2).map_or(Some(0), |&offset| self.number(offset).to_usize());
        let mut found = match from {
            Some(from) => self.find(&text, &pattern, from, 0)?.map(|(start, _)| start),
            None => None,
        };
        while let (Op::LastIndexOf, Some(start)) = (op, found)
            && let Some((later, _)) = self.find(&text, &pattern, start + 1, 0)?
        {
            found = Some(later);
        }
        Ok(if op == Op::Contains {
            TermId::from_bool(found.is_some())
        } else {
            self.position(found)
        })
    }

    /// Replaces the first match, which may be empty, or else all non-empty ones.
    fn replace(&mut self, args: &[TermId], all: bool) -> Outcome {
        let (text, pattern) = (self.elements(args[0])?, self.pattern(args[1])?);
        let element = self.terms.element_sort(args[0]);
        let (mut parts, mut from) = (Vec::new(), 0);
        while let Some((start, end)) = self.find(&text, &pattern, from, usize::from(all))? {
            parts.extend([self.terms.word(element, &text[from..start]), args[2]]);
            from = end;
            // Joining does not poll, so it is done in pieces.
            if parts.len() >= 1 << 16 {
                parts = vec![self.join(element, &parts)?];
            }
            if !all {
                break;
            }
        }
        parts.push(self.terms.word(element, &text[from..]));
        self.join(element, &parts)
    }

    /// Calls a lambda on each element, with the index first and then the accumulator if it
    /// takes them.
    fn traverse(&mut self, term: TermId, args: &[TermId]) -> Outcome {
        let op = self.terms.op(term);
        let (function, sequence) = (args[0], args[args.len() - 1]);
        let mut carried = args[1..args.len() - 1].to_vec();
        let mut results = Vec::new();
        for element in self.elements(sequence)? {
            let result = self.call(function, &[&carried[..], &[element]].concat())?;
            match (op, &mut carried[..]) {
                (Op::Fold | Op::FoldIndexed, [.., accumulator]) => *accumulator = result,
                (Op::Filter, _) => results.extend((result == TermId::TRUE).then_some(element)),
                _ => results.push(result),
            }
            if matches!(op, Op::MapIndexed | Op::FoldIndexed) {
                carried[0] = self.terms.int(self.number(carried[0]) + &Rational::ONE);
            }
        }
        Ok(match (op, &carried[..]) {
            (Op::Fold | Op::FoldIndexed, [.., accumulator]) => *accumulator,
            _ => self.terms.word(self.terms.element_sort(term), &results),
        })
    }
}
