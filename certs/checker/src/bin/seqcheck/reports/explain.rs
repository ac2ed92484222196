//! Verified evidence as text for a reader. It has no say in the verdict.

use super::summary;
use super::usage::{Usage, rule_name};
use seqcheck::{Checked, Established, Literal};
use seqsolve_cert::{Evidence, Rule, Step};
use seqsolve_ir::smtlib::{Script, print_definition, print_term, print_with_names, quote_symbol};
use seqsolve_ir::{Machine, Model, Op, Query, Sort, SortId, SymbolId, TermId, Terms};
use std::collections::{BTreeMap, BTreeSet};

/// The text that follows a verdict. Every line is indented, so that no name in a script can pass for one.
pub struct Page {
    text: String,
    /// Whether long lines and long sections are cut.
    is_brief: bool,
    is_cut: bool,
}

impl Page {
    pub fn section(&mut self, title: &str, lines: impl IntoIterator<Item = String>) {
        let mut lines = lines.into_iter().peekable();
        if lines.peek().is_some() {
            self.text += &format!("  {title}:\n");
        }
        let most = if self.is_brief { summary::MOST_LINES } else { usize::MAX };
        lines.by_ref().take(most).for_each(|line| self.line(&line));
        self.omit(lines.count(), "");
    }

    /// Says that so many entries of the last section are left out.
    pub fn omit(&mut self, count: usize, note: &str) {
        if count > 0 {
            self.line(&format!("and {count} more{note}"));
            self.is_cut = true;
        }
    }

    fn line(&mut self, line: &str) {
        self.text += "    ";
        for (position, c) in line.char_indices() {
            if self.is_brief && position >= summary::WIDTH {
                self.text.push('…');
                self.is_cut = true;
                break;
            } else if c.is_control() {
                self.text.extend(c.escape_default());
            } else {
                self.text.push(c);
            }
        }
        self.text.push('\n');
    }
}

/// An assertion as it was read, and its command.
pub fn assertion(checked: &Checked, index: usize, formula: &str) -> [String; 2] {
    let label =
        checked.query.labels[index].as_ref().map_or(String::new(), |name| format!(" ({name})"));
    let command = &checked.commands[index.min(checked.commands.len() - 1)];
    [
        format!("{index}{label}: {formula}"),
        format!("  read from line {}: {}", command.place().line, command.written()),
    ]
}

pub fn explain(checked: &Checked, is_brief: bool) -> String {
    let &Checked { script, query, evidence, shown: Some(ref shown), .. } = checked else {
        return String::new();
    };
    let (terms, usage) = (&script.terms, Usage::of(&script.terms, query, evidence));
    let text = String::from(match shown {
        _ if !script.reverses_answer() => "",
        Established::Clauses(_) => "  the rules derive the query: they contradict its negation\n",
        Established::Model(_) => {
            "  the rules do not derive the query: it is false in a model of them\n"
        }
    });
    let mut page = Page { text, is_brief, is_cut: false };
    let (title, used) = match &usage.assertions {
        Some(used) => ("assertions used", Vec::from_iter(used.iter().map(|&index| index as usize))),
        None => ("assertions satisfied", Vec::from_iter(0..query.assertions.len())),
    };
    if is_brief {
        summary::write(&mut page, checked, (title, &used), &usage);
    } else {
        let read = |index| assertion(checked, index, &print_term(terms, query.assertions[index]));
        page.section(title, used.into_iter().flat_map(read));
        page.section(
            "rules used",
            usage.rules.iter().map(|(rule, count)| format!("{rule}: {count}")),
        );
    }
    page.section("automata of the certificate, not of the script", automata(terms, query, shown));
    match (shown, evidence) {
        (Established::Clauses(clauses), Evidence::Unsat { steps, .. }) if !is_brief => {
            let steps = steps.iter().zip(clauses).enumerate();
            page.section(
                "proof",
                steps.map(|(index, (step, clause))| line(terms, index, step, clause)),
            );
        }
        (Established::Model(model), _) => {
            let title = "recursive functions of the certificate, not of the script";
            page.section(title, helpers(terms, query, model));
            page.section("model, with default values for all else", definitions(script, model));
        }
        _ => {}
    }
    page.text + if page.is_cut { "  --explain-all shows what is cut here\n" } else { "" }
}

fn line(terms: &Terms, index: usize, step: &Step, clause: &[Literal]) -> String {
    let literal = |&(atom, positive): &Literal| {
        let atom = print_term(terms, atom);
        if positive { atom } else { format!("(not {atom})") }
    };
    let clause = match clause {
        [] => "false".into(),
        _ => clause.iter().map(literal).collect::<Vec<_>>().join(" ∨ "),
    };
    let numbers = step.2.iter().filter(|_| matches!(step.0, Rule::Assume | Rule::Resolve));
    format!(
        "{index}. {clause}  [{}{}]",
        rule_name(step),
        numbers.map(|number| format!(" {number}")).collect::<String>()
    )
}

/// Their names are the certificate's to choose, so a reader could take them for something else.
fn automata(terms: &Terms, query: &Query, shown: &Established) -> BTreeSet<String> {
    let roots: Vec<TermId> = match shown {
        Established::Model(model) => model.definitions.values().copied().collect(),
        Established::Clauses(clauses) => {
            clauses.iter().flatten().map(|literal| literal.0).collect()
        }
    };
    let machine = |part| if let Op::State(id, _) = terms.op(part) { Some(id) } else { None };
    let mut spelt: BTreeSet<_> =
        terms.dependencies(&roots, |_| true).into_iter().filter_map(machine).collect();
    spelt.retain(|id| !query.machines.contains(id));
    spelt.into_iter().map(|id| automaton(terms, terms.machine(id))).collect()
}

/// Those that the definitions lead to, in the certificate's order.
fn helpers(terms: &Terms, query: &Query, model: &Model) -> Vec<String> {
    let roots = Vec::from_iter(model.definitions.values().copied());
    let helper = |part| match (terms.op(part), terms.recursion(part)) {
        (Op::Apply(symbol), Some(recursion)) if !query.recursive.contains(&symbol) => {
            Some((symbol, recursion.definition))
        }
        _ => None,
    };
    let all =
        BTreeMap::from_iter(terms.dependencies(&roots, |_| true).into_iter().filter_map(helper));
    let written = |(symbol, definition)| {
        print_definition(terms, symbol, definition).replacen("define-fun", "define-fun-rec", 1)
    };
    all.into_iter().map(written).collect()
}

fn automaton(terms: &Terms, machine: &Machine) -> String {
    let (names, states) = (&machine.variable_names, &machine.state_names);
    let sorts = machine.parameters.iter().chain([&machine.element]).zip(names);
    let mut variables: Vec<String> =
        sorts.map(|(&sort, name)| format!("({name} {})", terms.sort_name(sort))).collect();
    let element = variables.pop().unwrap_or_default();
    let finals = states.iter().zip(&machine.accepting).filter(|pair| *pair.1);
    let moves = states.iter().zip(&machine.transitions).flat_map(|(from, steps)| {
        steps.iter().map(move |step| {
            let guard = print_with_names(terms, terms.args(step.guard)[0], names);
            format!("({from} {guard} {})", states[step.target as usize])
        })
    });
    format!(
        "(define-automaton {} ({}) {element} :init {} :final ({}) :moves ({}))",
        quote_symbol(&machine.name),
        variables.join(" "),
        states[machine.initial as usize],
        finals.map(|pair| pair.0.as_str()).collect::<Vec<_>>().join(" "),
        moves.collect::<Vec<_>>().join(" ")
    )
}

/// A certificate may give a size to a sort that the script does not have.
fn is_in_scope(script: &Script, sort: SortId) -> bool {
    let kind = script.terms.sort_kind(sort);
    !matches!(kind, Sort::Declared(name, _) if !script.has_sort(name))
        && kind.parts().into_iter().all(|part| is_in_scope(script, part))
}

fn definitions(script: &Script, model: &Model) -> BTreeSet<String> {
    let terms = &script.terms;
    let sizes = model.universes.iter().filter(|&(&sort, _)| is_in_scope(script, sort));
    let sizes =
        sizes.map(|(&sort, size)| format!("; {} has {size} elements", terms.sort_name(sort)));
    let definition = |(&symbol, &value): (&SymbolId, &TermId)| {
        let scope =
            terms.symbol(symbol).completes.map_or("", |_| " ; only where it is unspecified");
        print_definition(terms, symbol, value) + scope
    };
    sizes.chain(model.definitions.iter().map(definition)).collect()
}
