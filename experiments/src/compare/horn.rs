//! Tells a script of Horn clauses by its text, and what z3's settings depend on.

use crate::text::Expression;
use std::collections::HashSet;

#[derive(Clone, Copy)]
pub(crate) struct Horn {
    pub form: Form,
    pub has_integers: bool,
    pub has_arrays: bool,
    pub has_sequences: bool,
}

/// How the script says that it holds clauses.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Form {
    /// By `rule` and `query`.
    Rules,
    /// By `(set-logic HORN)`.
    Logic,
    /// By nothing but the shape of its assertions.
    Shape,
}

impl Horn {
    pub fn of(commands: &[Expression]) -> Option<Self> {
        let logic = commands.iter().find(|command| command.head() == b"set-logic");
        let logic = logic.and_then(|command| Some(command.items().get(1)?.name()));
        let form = match logic {
            _ if commands.iter().any(|command| matches!(command.head(), b"rule" | b"query")) => {
                Form::Rules
            }
            Some(b"HORN") => Form::Logic,
            None | Some(b"ALL") if are_recursive_clauses(commands) => Form::Shape,
            _ => return None,
        };
        let mentions = |sorts: &[&[u8]]| {
            commands.iter().flat_map(Expression::tokens).any(|token| sorts.contains(&token.name()))
        };
        Some(Self {
            form,
            has_integers: mentions(&[b"Int"]),
            has_arrays: mentions(&[b"Array"]),
            has_sequences: mentions(&[b"Seq", b"String"]),
        })
    }
}

/// Whether only predicates are unknown, each assertion is a clause, and some clause leads from a
/// predicate to a predicate.
fn are_recursive_clauses(commands: &[Expression]) -> bool {
    let mut predicates = HashSet::new();
    for command in commands.iter().filter(|command| command.head() == b"declare-fun") {
        match &command.items()[..] {
            [_, name, _, sort] if sort.bytes() == b"Bool" => drop(predicates.insert(name.name())),
            [_, _, arguments, _] if arguments.items().is_empty() => {}
            _ => return false,
        }
    }
    let has_predicate =
        |term: &Expression| term.tokens().any(|token| predicates.contains(token.name()));
    let mut has_step = false;
    for command in commands.iter().filter(|command| command.head() == b"assert") {
        let Some(mut head) = command.items().pop() else { return false };
        let (mut is_quantified, mut has_premise) = (false, false);
        while matches!(head.head(), b"forall" | b"let" | b"=>" | b"!") {
            let mut items = head.items();
            is_quantified |= head.head() == b"forall";
            items.truncate(if head.head() == b"!" { 2 } else { items.len() });
            let Some(last) = items.pop() else { return false };
            has_premise |= items.iter().any(has_predicate);
            head = last;
        }
        let applied = head.items().first().map_or(head.name(), Expression::name);
        if predicates.contains(applied) {
            has_step |= is_quantified && has_premise;
        } else if applied != b"not" && (has_predicate(&head) || !has_premise && applied != b"true")
        {
            return false;
        }
    }
    has_step
}
