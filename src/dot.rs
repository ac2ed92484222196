//! Draws a script's machines for Graphviz.

use seqsolve_ir::smtlib::{Reader, Script, print_with_names};
use seqsolve_ir::{Machine, TermId, Terms};

/// Whatever the text holds, it stays one label.
fn quoted(text: &str) -> String {
    format!(
        "\"{}\"",
        text.replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;").replace('\n', "\\n")
    )
}

/// All machines that a script defines, as one graph with a cluster for each.
pub fn draw(text: &[u8]) -> Result<String, crate::Error> {
    seqsolve_ir::with_deep_stack(|| {
        let (mut reader, mut script, mut clusters) =
            (Reader::new(text), Script::default(), Vec::new());
        while let Some(command) = reader.next_command()? {
            script.run(&command)?;
            if command
                .command_name()
                .is_some_and(|name| name.ends_with("-automaton") || name == "define-transducer")
                && let Some(&newest) = script.query().machines.last()
            {
                clusters.push(cluster(&script.terms, clusters.len(), script.terms.machine(newest)));
            }
        }
        Ok(format!("digraph machines {{\n  rankdir=LR;\n{}}}", clusters.concat()))
    })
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
