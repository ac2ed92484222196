//! Draws a script's machines for Graphviz.

use seqsolve_ir::smtlib::print_with_names;
use seqsolve_ir::{Machine, MachineId, TermId, Terms};

/// Whatever the text holds, it stays one label.
fn quoted(text: &str) -> String {
    format!(
        "\"{}\"",
        text.replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;").replace('\n', "\\n")
    )
}

/// One graph, with a cluster for each machine.
pub(crate) fn draw(terms: &Terms, machines: &[MachineId]) -> String {
    let clusters =
        machines.iter().enumerate().map(|(index, &own)| cluster(terms, index, terms.machine(own)));
    format!("digraph machines {{\n  rankdir=LR;\n{}}}", clusters.collect::<String>())
}

fn cluster(terms: &Terms, index: usize, machine: &Machine) -> String {
    let mut text = format!("  subgraph cluster_{index} {{\n    label={};\n", quoted(&machine.name));
    text +=
        &format!("    m{index} [shape=point];\n    m{index} -> m{index}s{};\n", machine.initial);
    let body =
        |&lambda: &TermId| print_with_names(terms, terms.args(lambda)[0], &machine.variable_names);
    for (state, steps) in machine.transitions.iter().enumerate() {
        let shape = if machine.accepting[state] { "doublecircle" } else { "circle" };
        text += &format!(
            "    m{index}s{state} [shape={shape}, label={}];\n",
            quoted(&machine.state_names[state])
        );
        for step in steps {
            let mut label = body(&step.guard);
            if machine.output.is_some() {
                label += &format!(
                    " / [{}]",
                    step.output.iter().map(body).collect::<Vec<_>>().join(", ")
                );
            }
            for (name, value) in machine.variable_names.iter().zip(step.updates.iter().map(body)) {
                label.extend((*name != value).then(|| format!("\n{name} := {value}")));
            }
            text += &format!(
                "    m{index}s{state} -> m{index}s{} [label={}];\n",
                step.target,
                quoted(&label)
            );
        }
    }
    text + "  }\n"
}
