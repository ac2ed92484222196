//! What a solver's session, or an explanation, asks of the script that is being read.

use super::reader::BYTE_ORDER_MARK;
use super::scope::{Meaning, Scope};
use super::{Label, Problem, Reader, Script, Sexp};
use crate::TermId;
use std::io::Read;

impl Script {
    /// The labels in scope.
    pub fn labels(&self) -> &[Label] {
        &self.scope.labels
    }

    /// The newest assertion in scope, with its name if it has one.
    pub fn last_assertion(&self) -> Option<&(TermId, Option<String>)> {
        self.scope.assertions.last()
    }

    /// The assertions in scope that define the reader's orders.
    pub fn order_axioms(&self) -> &[TermId] {
        &self.scope.axioms
    }

    /// The sort parameters that a term has.
    pub fn sort_parameters_in(&self, term: TermId) -> Vec<crate::SortId> {
        self.parameters_in(term)
    }

    /// A count of all else in scope that bears on how later commands are read.
    pub fn declared_count(&self) -> usize {
        let Scope { functions, sorts, variables, spellings, has_integers, topics, .. } =
            &self.scope;
        functions.order.len()
            + sorts.order.len()
            + variables.order.len()
            + spellings.order.len()
            + usize::from(*has_integers)
            + topics.count_ones() as usize
    }

    /// Refuses if any option is set that we do not obey. This is for terms that were not read.
    pub fn check_all_options(&self) -> Result<(), Problem> {
        self.disobeyed(&self.settings, u16::MAX)
    }

    /// Whether a sort of this name is in scope.
    pub fn has_sort(&self, name: &str) -> bool {
        self.scope.sorts.get(name).is_some()
    }

    /// The term or the lambda that `define-fun` gave this name.
    pub fn definition(&self, name: &str) -> Option<TermId> {
        match self.scope.functions.get(name)? {
            &Meaning::Macro(definition) => Some(definition),
            _ => None,
        }
    }

    /// The names of the functions and sorts in scope.
    pub fn names(&self) -> impl Iterator<Item = &str> {
        let all = self.scope.functions.order.iter().chain(&self.scope.sorts.order);
        all.map(String::as_str).filter(|name| !name.contains('|'))
    }

    /// Whether a later command may have the earlier ones read again, popped or not.
    pub fn may_reread(&self) -> bool {
        self.sets.history.is_some()
    }

    /// An empty script that reads sets as this one does now, and in no other way.
    pub fn with_same_set_reading(&self) -> Self {
        let mut script = Self::default();
        script.read_sets_as(self.sets.reading);
        script.sets.is_fixed = self.sets.is_fixed || self.may_reread();
        script
    }

    /// How many levels `push` has opened.
    pub fn levels(&self) -> u64 {
        self.scope.depth()
    }

    /// How many assertions came before each `push` that is still open.
    pub fn pushes(&self) -> Vec<usize> {
        self.scope.levels.iter().map(|(mark, _)| mark.assertions).collect()
    }
}

impl<R: Read> Reader<R> {
    /// A line of the last command, as far as it has been read.
    pub fn line_text(&self, line: u32) -> Option<String> {
        let index = line.checked_sub(self.first_recent_line)? as usize;
        let bytes = self.recent.split(|&byte| byte == b'\n').nth(index)?;
        let bytes = bytes.strip_prefix(BYTE_ORDER_MARK).unwrap_or(bytes);
        Some(String::from_utf8_lossy(bytes).trim_end().into())
    }
}

impl Sexp {
    /// The expression on one line, without its comments.
    pub fn written(&self) -> String {
        self.root().written()
    }
}
