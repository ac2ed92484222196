//! The cases of `scripts.txt`.

use seqsolve_ir::smtlib::{Command, ParseError, Reader, Script, print_term};
use seqsolve_ir::{Evaluator, Model, with_deep_stack};

/// What the script's last command gives: values in the default model, or else the command itself.
fn outcome(text: &str) -> Result<String, ParseError> {
    let (mut script, mut reader, mut last) =
        (Script::default(), Reader::new(text.as_bytes()), Command::Accepted);
    while let Some(command) = reader.next_command()? {
        last = script.run(&command)?;
    }
    let mut value = |&(_, term): &(String, _)| match Evaluator::new(Model::default())
        .value(&mut script.terms, term)
    {
        Ok(value) => print_term(&script.terms, value),
        Err(error) => error.to_string(),
    };
    Ok(match last {
        Command::GetValue(asked) => asked.iter().map(&mut value).collect::<Vec<_>>().join(" "),
        Command::CheckSat(query) => format!(
            "{} symbols, {} datatypes, {} machines, {:?}",
            query.symbols.len(),
            query.datatypes.len(),
            query.machines.len(),
            query.labels
        ),
        other => format!("{other:?}"),
    })
}

#[test]
fn each_script_has_its_outcome() {
    let (mut prelude, mut wrong) = ("", Vec::new());
    for line in include_str!("scripts.txt").lines().filter(|line| !line.starts_with(';')) {
        let Some((text, expected)) = line.split_once(" ==> ") else {
            prelude = line;
            continue;
        };
        let text =
            text.strip_prefix("? ").map_or(text.into(), |terms| format!("(get-value ({terms}))"));
        let found = with_deep_stack(|| outcome(&format!("{prelude}{text}")))
            .unwrap_or_else(|error| format!("error: {}", error.problem));
        wrong.extend(
            (found != expected
                && !(expected.starts_with("error: ") && found.starts_with(expected)))
            .then(|| format!("{line}\n  gives {found}")),
        );
    }
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
}
