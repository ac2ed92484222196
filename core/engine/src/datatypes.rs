//! Datatypes, by the lemmas of their constructors and a split on each term's tester.

use crate::context::Task;
use crate::{Context, Reason};
use seqsolve_cert::Rule;
use seqsolve_ir::{Op, Set, Sort, SortId, TermId};

/// What a sort's values can hold.
#[derive(Clone, Copy, Default)]
pub struct Shape {
    /// A sequence, a regex or an array, at any depth.
    pub has_sequences: bool,
    /// A value of the same sort, or of another that holds itself.
    pub is_recursive: bool,
    /// An element of a declared sort.
    pub has_declared: bool,
}

impl Context<'_> {
    /// What a sort's values can hold.
    pub fn shape(&mut self, sort: SortId) -> Shape {
        if let Some(&known) = self.shapes.get(&sort) {
            return known;
        }
        let (mut shape, mut seen, mut pending) = (Shape::default(), Set::default(), vec![sort]);
        while let Some(next) = pending.pop() {
            let mut parts = Vec::new();
            match *self.terms.sort_kind(next) {
                Sort::Seq(element) | Sort::Regex(element) => {
                    shape.has_sequences = true;
                    parts.push(element);
                }
                Sort::Array(index, element) => {
                    shape.has_sequences = true;
                    parts.extend([index, element]);
                }
                Sort::Declared(..) => shape.has_declared = true,
                _ => parts
                    .extend((0..).map_while(|index| self.terms.field_sorts(next, index)).flatten()),
            }
            shape.is_recursive |= parts.contains(&sort);
            pending.extend(parts.into_iter().filter(|&part| seen.insert(part)));
        }
        self.shapes.insert(sort, shape);
        shape
    }

    /// The lemmas that a new term of a datatype gets at once.
    pub(crate) fn explain_datatype(&mut self, term: TermId) -> Result<(), Reason> {
        let sort = self.terms.sort(term);
        if self.terms.constructors(sort).is_empty() {
            return Ok(());
        }
        let shape = self.shape(sort);
        if let Op::Construct(_) = self.terms.op(term) {
            self.state(Rule::Define, &[term], &[])?;
            if shape.is_recursive {
                let height = self.terms.make(Op::Height, &[term]);
                self.state(Rule::Define, &[height], &[])?;
            }
        } else if !shape.is_recursive && !shape.has_sequences {
            self.split_constructors(term);
        }
        Ok(())
    }

    /// The constructor of the default value goes first, so that splitting comes to an end.
    fn split_constructors(&mut self, term: TermId) {
        let plainest = self.terms.default_value(self.terms.sort(term));
        if let Op::Construct(index) = self.terms.op(plainest) {
            let is_recursive = self.shape(self.terms.sort(term)).is_recursive;
            let tester = self.terms.make(Op::Is(index), &[term]);
            self.tasks.push_back(Task::Decide(tester, is_recursive.then_some(true)));
        }
    }

    /// Makes the constructor of a relevant term relevant, or splits if it has none yet.
    pub(crate) fn follow_constructor(&mut self, term: TermId) -> Result<(), Reason> {
        if self.terms.constructors(self.terms.sort(term)).is_empty() {
            return Ok(());
        }
        match self.valuation.constructors.get(&self.class(term)) {
            Some(&constructor) => self.track(constructor),
            None => {
                self.split_constructors(term);
                Ok(())
            }
        }
    }
}
