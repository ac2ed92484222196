//! The evaluator's values, written as Coq.

use crate::Outcome;
use seqsolve_ir::smtlib::{Reader, Script};
use seqsolve_ir::{Evaluator, Model, Op, SortId, TermId, Terms};

/// Reads a line at a time: a definition, or a term whose value is printed.
pub fn print() -> Outcome {
    let mut script = Script::default();
    let mut evaluator = Evaluator::new(open_results(&mut script.terms)?);
    for line in std::io::stdin().lines() {
        let line = line?;
        let located = |error: &dyn std::error::Error| format!("{error} in {line}");
        if line.starts_with("(define-") {
            let command = Reader::new(line.as_bytes()).next_command()?.ok_or("no command")?;
            script.run(&command).map_err(|error| located(&error))?;
        } else {
            let term = script.parse_term(&line).map_err(|error| located(&error))?;
            let value =
                evaluator.value(&mut script.terms, term).map_err(|error| located(&error))?;
            println!("{}", literal(&mut script.terms, &mut evaluator, value)?);
        }
    }
    Ok(())
}

/// The same choices as `OPEN_RESULTS` in `tools/bridge.py`. Other sorts get their defaults.
fn open_results(terms: &mut Terms) -> Outcome<Model> {
    let (int, real, list) = (SortId::INT, SortId::REAL, terms.seq_sort(SortId::INT));
    let mut model = Model::default();
    for (op, sort, offset) in [(Op::Div, int, 7), (Op::Mod, int, 11), (Op::RealDiv, real, 13)] {
        let summands = [terms.bound(1, sort), terms.number(offset.into(), sort)];
        let body = terms.app(Op::Add, &summands)?;
        let symbol = terms.completion(op, &[sort, sort], sort);
        model.definitions.insert(symbol, terms.lambda(&[sort, sort], body)?);
    }
    let (sequence, index) = (terms.bound(1, list), terms.bound(0, int));
    let length = terms.app(Op::Length, &[sequence])?;
    let body = terms.app(Op::Add, &[length, index, index])?;
    let symbol = terms.completion(Op::Nth, &[list, int], int);
    model.definitions.insert(symbol, terms.lambda(&[list, int], body)?);
    Ok(model)
}

fn literal(terms: &mut Terms, evaluator: &mut Evaluator, value: TermId) -> Outcome<String> {
    Ok(match (terms.sort(value), terms.as_number(value)) {
        (SortId::BOOL, _) => (value == TermId::TRUE).to_string(),
        (SortId::CHAR, Some(code)) => format!("(character {code})"),
        (SortId::REAL, Some(number)) => format!("({number})%R"),
        (_, Some(number)) => format!("({number})"),
        _ => {
            let elements = evaluator.elements(terms, value)?.into_iter();
            let written = elements.map(|element| literal(terms, evaluator, element));
            format!("[{}]", written.collect::<Outcome<Vec<_>>>()?.join("; "))
        }
    })
}
