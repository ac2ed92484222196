//! Puts a printed model into the user's own text.

use crate::text::{Expression, expressions};
use std::collections::BTreeMap;

/// The positions of the declarations of constants and functions that are in scope after the commands.
fn declarations_in_scope(commands: &[Expression]) -> Vec<usize> {
    // Each with its level. A global one has none.
    let mut declared: Vec<(usize, Option<u64>)> = Vec::new();
    let (mut level, mut is_global) = (0_u64, false);
    for (at, command) in commands.iter().enumerate() {
        let count = || {
            command
                .items()
                .get(1)
                .and_then(|expression| str::from_utf8(expression.bytes()).ok()?.parse().ok())
                .unwrap_or(1)
        };
        match command.head() {
            b"declare-const" | b"declare-fun" => declared.push((at, (!is_global).then_some(level))),
            b"push" => level = level.saturating_add(count()),
            b"pop" => {
                level = level.saturating_sub(count());
                declared.retain(|pair| pair.1 <= Some(level));
            }
            b"reset-assertions" => {
                level = 0;
                declared.retain(|pair| pair.1.is_none());
            }
            b"reset" => (declared, level, is_global) = (Vec::new(), 0, false),
            _ => is_global = global_declarations(command).unwrap_or(is_global),
        }
    }
    declared.into_iter().map(|pair| pair.0).collect()
}

/// The value that the command gives to that option.
fn global_declarations(command: &Expression) -> Option<bool> {
    match &(command.head() == b"set-option").then(|| command.items())?[..] {
        [_, key, value] if key.bytes() == b":global-declarations" => Some(value.name() == b"true"),
        _ => None,
    }
}

/// Whether the command only asks or tells, or tunes a solver.
fn is_aside(command: &Expression) -> bool {
    let head = command.head();
    command.is_query()
        || head.starts_with(b"get-")
        || matches!(head, b"echo" | b"set-info")
        || head == b"set-option" && global_declarations(command).is_none()
}

/// A model is UTF-8 with plain line ends, whatever the script's bytes are.
fn as_printed(name: &[u8]) -> String {
    let as_latin = |_| name.iter().copied().map(char::from).collect();
    String::from_utf8(name.into()).unwrap_or_else(as_latin).replace("\r\n", "\n")
}

/// Constants that stand for the elements of declared sorts, as no peer reads `(as @name sort)`.
#[derive(Default)]
struct Elements<'a> {
    /// By sort, then by the element's name.
    constants: BTreeMap<&'a [u8], BTreeMap<&'a [u8], String>>,
    count: usize,
}

impl<'a> Elements<'a> {
    /// Writes a definition under the script's spelling of its name, after the constants that it needs.
    fn define(
        &mut self,
        name: &[u8],
        definition: &Expression<'a>,
        model: &[u8],
        out: &mut Vec<u8>,
    ) -> Option<()> {
        let (mut text, mut from) =
            ([b"(define-fun ", name].concat(), definition.items().get(1)?.span.end);
        for element in definition.elements() {
            let [_, label, sort] = &element.items()[..] else { return None };
            let of_sort = self.constants.entry(sort.bytes()).or_default();
            let constant = of_sort.entry(label.name()).or_insert_with(|| {
                self.count += 1;
                let constant = format!("|element {} of the model|", self.count);
                out.extend(
                    [b"(declare-const ", constant.as_bytes(), b" ", sort.bytes(), b")"].concat(),
                );
                constant
            });
            text.extend([model.get(from..element.span.start)?, constant.as_bytes()].concat());
            from = element.span.end;
        }
        out.extend([&text, &model[from..definition.span.end]].concat());
        Some(())
    }

    fn distinctness(&self) -> String {
        let assertion = |all: &BTreeMap<_, String>| {
            format!("(assert (distinct {}))", Vec::from_iter(all.values().cloned()).join(" "))
        };
        self.constants.values().filter(|all| all.len() > 1).map(assertion).collect()
    }
}

/// The script up to the query with this number, from 0, with the model's definitions in place of the
/// declarations. Earlier queries and questions are left out, and all other bytes stay. Gives
/// nothing if the model leaves out a name.
pub fn pin(script: &[u8], query: usize, model: &str) -> Option<Vec<u8>> {
    let commands = expressions(script);
    let (last, asked) =
        commands.iter().enumerate().filter(|(_, expression)| expression.is_query()).nth(query)?;
    let all = expressions(model.as_bytes()).first()?.items();
    let definitions: BTreeMap<_, _> = all
        .iter()
        .filter_map(|expression| Some((expression.items().get(1)?.name(), expression)))
        .collect();
    let in_scope = declarations_in_scope(&commands[..last]);
    let (mut out, mut from, mut elements) = (Vec::new(), 0, Elements::default());
    for (at, command) in commands[..last].iter().enumerate() {
        let is_declaration = in_scope.binary_search(&at).is_ok();
        if is_declaration || is_aside(command) {
            out.extend(&script[from..command.span.start]);
            from = command.span.end;
        }
        if is_declaration {
            let name = command.items().into_iter().nth(1)?;
            elements.define(
                name.bytes(),
                definitions
                    .get(name.name())
                    .or(definitions.get(as_printed(name.name()).as_bytes()))?,
                model.as_bytes(),
                &mut out,
            )?;
        }
    }
    out.extend(
        [&script[from..asked.span.start], elements.distinctness().as_bytes(), asked.bytes(), b"\n"]
            .concat(),
    );
    Some(out)
}

#[cfg(test)]
mod tests {
    fn pin(script: &str, query: usize, model: &str) -> Option<String> {
        super::pin(script.as_bytes(), query, model).map(|bytes| String::from_utf8(bytes).unwrap())
    }

    #[test]
    fn only_declarations_in_scope_are_replaced() {
        let script = "(push 1)(declare-const x Bool)(check-sat)(get-model)(pop 1) ; (check-sat) |\r\n\
            (declare-fun |x| () Int)(assert (= \")\"\"\" (f x)))(check-sat)(assert false)(check-sat)";
        let pinned = "(push 1)(declare-const x Bool)(pop 1) ; (check-sat) |\r\n\
            (define-fun |x| () Int 1)(assert (= \")\"\"\" (f x)))(check-sat)\n";
        assert_eq!(pin(script, 1, "((define-fun x () Int 1))").unwrap(), pinned);
        assert_eq!(pin(script, 1, "((define-fun y () Int 1))"), None);
    }

    #[test]
    fn a_global_declaration_outlives_its_level() {
        let script = "(set-option :global-declarations true)(push 1)(declare-const x Int)(pop 1)(reset-assertions)(check-sat)";
        let pinned = script.replace("(declare-const x Int)", "(define-fun x () Int 1)") + "\n";
        assert_eq!(pin(script, 0, "((define-fun x () Int 1))").unwrap(), pinned);
    }

    #[test]
    fn a_name_keeps_the_scripts_spelling() {
        let pinned = super::pin(
            b"(declare-const |\xe9\r\n| Int)(check-sat)",
            0,
            "((define-fun |\u{e9}\n| () Int 1))",
        );
        assert_eq!(pinned.unwrap(), b"(define-fun |\xe9\r\n| () Int 1)(check-sat)\n");
    }

    #[test]
    fn elements_become_different_constants() {
        let model = "((define-fun a () U (as @U_0 U)) (define-fun f ((x U)) U (ite (= x (as @U_0 U)) (as @U_1 U) x)))";
        let pinned = pin("(declare-const a U)(declare-fun f (U) U)(check-sat)", 0, model).unwrap();
        assert_eq!(
            pinned.replace("|element ", "e").replace(" of the model|", ""),
            "(declare-const e1 U)(define-fun a () U e1)(declare-const e2 U)\
             (define-fun f ((x U)) U (ite (= x e1) e2 x))(assert (distinct e1 e2))(check-sat)\n"
        );
    }
}
