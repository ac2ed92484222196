//! Sorts without variables, and the names of their instances.

use super::source::{Read, name, unsupported};
use crate::text::Expression;

/// A longer name comes from recursion at ever larger sorts.
const MAX_SUFFIX: usize = 200;

#[derive(Clone, PartialEq)]
pub(super) struct Sort {
    pub name: String,
    pub arguments: Vec<Sort>,
}

/// What some sort variables stand for.
pub(super) type Binding = Vec<(String, Sort)>;

pub(super) fn bind(parameters: &[String], sorts: &[Sort]) -> Binding {
    parameters.iter().cloned().zip(sorts.iter().cloned()).collect()
}

/// What tells an instance's name from the others, as in `_list_Int`.
pub(super) fn suffix(sorts: &[Sort]) -> String {
    sorts.iter().map(|sort| format!("_{}{}", sort.name, suffix(&sort.arguments))).collect()
}

/// The prefix keeps a name apart from those of SMT-LIB's theories.
pub(super) fn instance(name: &str, sorts: &[Sort]) -> String {
    format!("|t_{name}{}|", suffix(sorts))
}

impl Sort {
    pub fn plain(name: &str) -> Self {
        Self { name: name.into(), arguments: Vec::new() }
    }

    pub fn of(expression: &Expression, binding: &Binding) -> Read<Self> {
        if expression.tokens().count() > MAX_SUFFIX {
            return Err(unsupported(expression));
        }
        let sort = match &expression.items()[..] {
            [] => {
                let bound = binding.iter().find(|pair| pair.0 == name(expression));
                bound.map_or(Self::plain(&name(expression)), |pair| pair.1.clone())
            }
            [head, arguments @ ..] => {
                let arguments = arguments.iter().map(|argument| Self::of(argument, binding));
                Self { name: name(head), arguments: arguments.collect::<Read<_>>()? }
            }
        };
        sort.bounded()
    }

    pub fn bounded(self) -> Read<Self> {
        if suffix(&self.arguments).len() > MAX_SUFFIX {
            Err("its sorts grow too large".into())
        } else {
            Ok(self)
        }
    }

    /// Binds the names in the pattern to the parts of this sort at their places.
    pub fn bind_pattern(&self, pattern: &Expression, binding: &mut Binding) {
        match &pattern.items()[..] {
            [] => binding.push((name(pattern), self.clone())),
            [_, patterns @ ..] => self
                .arguments
                .iter()
                .zip(patterns)
                .for_each(|(sort, pattern)| sort.bind_pattern(pattern, binding)),
        }
    }
}
