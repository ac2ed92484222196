//! The names that a script gives to the arguments of its predicates and to the variables of its clauses.

use super::source::{Source, unquoted};
use seqsolve_ir::smtlib::{Script, Sexp};
use seqsolve_ir::{Rank, Set, SymbolId};

/// A command that is longer was not written by hand, and its names say little.
const MAX_LENGTH: usize = 20_000;

fn is_variable(token: &Source) -> bool {
    let is_literal =
        token.text.starts_with(|first: char| first.is_ascii_digit() || "\"#(".contains(first));
    !is_literal
        && !matches!(token.text, "true" | "false")
        && !token.text.starts_with("seq.")
        && !token.text.starts_with("re.")
}

/// Calls `visit` on each list and token, in the order of the text.
fn walk<'a>(source: &'a Source, visit: &mut impl FnMut(&'a Source)) {
    visit(source);
    source.items.iter().for_each(|item| walk(item, visit));
}

/// For each argument of the predicate, the variable that stands there most often.
pub(super) fn of_parameters(
    script: &Script,
    commands: &[Sexp],
    predicate: SymbolId,
) -> Vec<String> {
    let (symbol, mut taken) =
        (script.terms.symbol(predicate), Set::from_iter(script.names().map(String::from)));
    let mut seen = vec![Vec::new(); symbol.domain.len()];
    let clauses =
        commands.iter().filter(|command| matches!(command.command_name(), Some("assert" | "rule")));
    for text in clauses
        .map(Sexp::written)
        .filter(|text| text.len() <= MAX_LENGTH && text.contains(&symbol.name))
    {
        walk(&Source::parse(&text), &mut |source| {
            let (head, args) = source.application();
            for (names, arg) in seen
                .iter_mut()
                .zip(args)
                .filter(|pair| unquoted(head) == symbol.name && is_variable(pair.1))
            {
                names.push(unquoted(arg.text).to_string());
            }
        });
    }
    let name = |(position, mut names): (usize, Vec<String>)| {
        let all = names.clone();
        names.rank_by(|name| {
            std::cmp::Reverse(all.iter().take(200).filter(|other| *other == name).count())
        });
        let mut names =
            names.into_iter().chain((1..).map(|count| format!("x{}{position}", "!".repeat(count))));
        names.find(|name| taken.insert(name.clone())).unwrap_or_default()
    };
    seen.into_iter().enumerate().map(name).collect()
}

/// The variables of a clause's outermost binder, each with whether it is an argument in the text.
pub(super) fn of_variables(
    commands: &[Sexp],
    clause: &str,
    predicates: &[&str],
) -> Vec<(String, bool)> {
    let (source, mut names, mut args) = (
        Source::parse(if clause.len() <= MAX_LENGTH { clause } else { "" }),
        Vec::new(),
        Set::default(),
    );
    let declarations =
        commands.iter().filter(|command| command.command_name() == Some("declare-var"));
    let declared = Vec::from_iter(declarations.map(Sexp::written));
    let declared = Set::from_iter(
        declared.iter().filter_map(|text| Some(Source::parse(text).application().1.first()?.text)),
    );
    let is_rule = source.application().0 != "assert";
    walk(&source, &mut |part| match part.application() {
        ("forall" | "exists", [variables, _]) if !is_rule && names.is_empty() => {
            names.extend(variables.items.iter().map(|variable| variable.application().0));
        }
        (head, all) if predicates.contains(&unquoted(head)) => {
            args.extend(all.iter().map(|arg| arg.text))
        }
        _ => names.extend(
            (is_rule && declared.contains(part.text) && !names.contains(&part.text))
                .then_some(part.text),
        ),
    });
    names.into_iter().map(|name| (name.into(), args.contains(name))).collect()
}
