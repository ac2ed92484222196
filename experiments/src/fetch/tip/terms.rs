//! TIP's terms in SMT-LIB, each with its sort.

use super::sorts::{Binding, Sort, bind, instance};
use super::source::{Constructor, Read, name, pairs, parts, unsupported, written};
use super::{LIST, Writer};
use crate::text::Expression;

#[derive(Clone)]
pub(super) struct Scope {
    pub sorts: Binding,
    pub variables: Vec<(String, Sort)>,
}

pub(super) struct Term {
    pub text: String,
    sort: Sort,
}

fn applied(function: &str, arguments: &[Term]) -> String {
    let texts: Vec<_> = arguments.iter().map(|argument| argument.text.as_str()).collect();
    if texts.is_empty() { function.into() } else { format!("({function} {})", texts.join(" ")) }
}

/// A selector, on a term of a datatype.
fn field(selector: &str, subject: &Term) -> String {
    let Term { text, sort } = subject;
    match (sort.name.as_str(), selector) {
        (LIST, "head") => format!("(seq.nth {text} 0)"),
        (LIST, _) => format!("(seq.extract {text} 1 (- (seq.len {text}) 1))"),
        _ => format!("({} {text})", instance(selector, &sort.arguments)),
    }
}

fn test(constructor: &Constructor, subject: &Term) -> String {
    let Term { text, sort } = subject;
    match sort.name.as_str() {
        LIST if constructor.fields.is_empty() => format!("(= (seq.len {text}) 0)"),
        LIST => format!("(not (= (seq.len {text}) 0))"),
        _ => format!("((_ is {}) {text})", instance(&constructor.name, &sort.arguments)),
    }
}

/// The sorts that the parameters stand for: as given, or else as the arguments show.
fn infer(
    parameters: &[String],
    given: Vec<Sort>,
    expected: &[(String, Expression)],
    arguments: &[Term],
) -> Option<Vec<Sort>> {
    let mut binding = bind(parameters, &given);
    for ((_, pattern), argument) in expected.iter().zip(arguments) {
        argument.sort.bind_pattern(pattern, &mut binding);
    }
    let sort =
        |parameter: &String| Some(binding.iter().find(|pair| pair.0 == *parameter)?.1.clone());
    parameters.iter().map(sort).collect::<Option<_>>().filter(|_| expected.len() == arguments.len())
}

impl Writer<'_> {
    pub fn term(&mut self, expression: &Expression, scope: &Scope) -> Read<Term> {
        let term = self.deeper(|writer| match (expression.head(), &expression.items()[..]) {
            (b"forall" | b"exists", [binder, variables, body]) => {
                let mut scope = scope.clone();
                let variables =
                    writer.variables(&pairs(&variables.items(), written)?, &mut scope)?;
                let Term { text, sort } = writer.term(body, &scope)?;
                Ok(Term { text: format!("({} {variables} {text})", name(binder)), sort })
            }
            (b"let", [_, bindings, body]) => {
                let bindings = pairs(&bindings.items(), written)?.into_iter();
                let values = bindings.map(|(name, value)| Ok((name, writer.term(&value, scope)?)));
                let values = values.collect::<Read<_>>()?;
                writer.under_let(values, body, scope)
            }
            (b"match", [_, subject, cases]) => {
                let subject = writer.term(subject, scope)?;
                writer.cases(&subject, cases, scope)
            }
            (b"_", _) | (_, []) => writer.application(expression, &[], scope),
            (_, [function, arguments @ ..]) => {
                let arguments = arguments.iter().map(|argument| writer.term(argument, scope));
                let arguments = arguments.collect::<Read<Vec<_>>>()?;
                writer.application(function, &arguments, scope)
            }
        })?;
        self.text += term.text.len();
        Ok(term)
    }

    fn under_let(
        &mut self,
        values: Vec<(String, Term)>,
        body: &Expression,
        scope: &Scope,
    ) -> Read<Term> {
        let bindings: Vec<_> =
            values.iter().map(|(name, value)| format!("({name} {})", value.text)).collect();
        let mut scope = scope.clone();
        scope.variables.extend(values.into_iter().map(|(name, value)| (name, value.sort)));
        let Term { text, sort } = self.term(body, &scope)?;
        let text = if bindings.is_empty() {
            text
        } else {
            format!("(let ({}) {text})", bindings.join(" "))
        };
        Ok(Term { text, sort })
    }

    /// A `match` as a chain of `ite`, whose last case needs no test.
    fn cases(&mut self, subject: &Term, cases: &Expression, scope: &Scope) -> Read<Term> {
        let datatype =
            self.source.datatypes.get(&subject.sort.name).ok_or_else(|| unsupported(cases))?;
        let binding = bind(&datatype.parameters, &subject.sort.arguments);
        let (mut branches, mut default) = (Vec::new(), None);
        for case in cases.items() {
            let [pattern, body] = parts(&case)?;
            let items = pattern.items();
            let (head, variables) = items.split_first().unwrap_or((&pattern, &[]));
            match datatype.constructors.iter().find(|constructor| constructor.name == name(head)) {
                Some(constructor) if constructor.fields.len() == variables.len() => {
                    let values = variables.iter().zip(&constructor.fields).map(
                        |(variable, (selector, sort))| {
                            Ok((
                                written(variable),
                                Term {
                                    text: field(selector, subject),
                                    sort: self.resolve(sort, &binding)?,
                                },
                            ))
                        },
                    );
                    let values = values.collect::<Read<_>>()?;
                    branches
                        .push((test(constructor, subject), self.under_let(values, &body, scope)?));
                }
                None if pattern.bytes() == b"_" => default = Some(self.term(&body, scope)?),
                _ => return Err(unsupported(&pattern)),
            }
        }
        let last = default.or_else(|| Some(branches.pop()?.1)).ok_or_else(|| unsupported(cases))?;
        let tests: String =
            branches.iter().map(|(test, branch)| format!("(ite {test} {} ", branch.text)).collect();
        Ok(Term {
            text: format!("{tests}{}{}", last.text, ")".repeat(branches.len())),
            sort: last.sort,
        })
    }

    /// The function is a name, or `(_ name sorts)`.
    fn application(
        &mut self,
        function: &Expression,
        arguments: &[Term],
        scope: &Scope,
    ) -> Read<Term> {
        let (symbol, given) = match &function.items()[..] {
            [] => (name(function), Vec::new()),
            [mark, symbol, sorts @ ..] if mark.bytes() == b"_" => (
                name(symbol),
                sorts.iter().map(|sort| self.resolve(sort, &scope.sorts)).collect::<Read<_>>()?,
            ),
            _ => return Err(unsupported(function)),
        };
        let (source, spelling) = (self.source, written(function));
        if let Some((text, sort)) =
            scope.variables.iter().rfind(|pair| pair.0 == spelling && arguments.is_empty())
        {
            return Ok(Term { text: text.clone(), sort: sort.clone() });
        }
        let misapplied = || format!("the arguments of {symbol:?} do not fit");
        for definition in &source.definitions {
            let Some(found) = definition.functions.iter().find(|other| other.name == symbol) else {
                continue;
            };
            let sorts = infer(&found.parameters, given, &found.arguments, arguments)
                .ok_or_else(misapplied)?;
            let sort = self.resolve(&found.result, &bind(&found.parameters, &sorts))?;
            let operator = match (symbol.as_str(), sort.name.as_str(), arguments) {
                ("++", LIST, [_, _]) => "seq.++".into(),
                ("length", "Int", [list]) if list.sort.name == LIST => "seq.len".into(),
                _ => self.define(definition, &sorts).map(|()| instance(&symbol, &sorts))?,
            };
            return Ok(Term { text: applied(&operator, arguments), sort });
        }
        for (sort, datatype) in &source.datatypes {
            for constructor in &datatype.constructors {
                if constructor.name == symbol {
                    let sorts = infer(&datatype.parameters, given, &constructor.fields, arguments)
                        .ok_or_else(misapplied)?;
                    return self.construct(
                        &symbol,
                        Sort { name: sort.clone(), arguments: sorts }.bounded()?,
                        arguments,
                    );
                }
                if let Some((_, result)) = constructor.fields.iter().find(|pair| pair.0 == symbol)
                    && let [subject] = arguments
                {
                    let sort =
                        self.resolve(result, &bind(&datatype.parameters, &subject.sort.arguments))?;
                    return Ok(Term { text: field(&symbol, subject), sort });
                }
            }
        }
        let sort = match (symbol.as_str(), arguments) {
            ("ite", [_, branch, _]) => branch.sort.clone(),
            ("+" | "-" | "*" | "div" | "mod" | "abs", [_, ..]) => Sort::plain("Int"),
            ("true" | "false" | "not" | "and" | "or" | "xor" | "=>", _)
            | ("=" | "distinct" | "<" | "<=" | ">" | ">=", _) => Sort::plain("Bool"),
            (_, []) if spelling.bytes().all(|byte| byte.is_ascii_digit()) => Sort::plain("Int"),
            _ => return Err(unsupported(function)),
        };
        Ok(Term { text: applied(&symbol, arguments), sort })
    }

    fn construct(&mut self, constructor: &str, sort: Sort, arguments: &[Term]) -> Read<Term> {
        let declared = self.sort(&sort)?;
        let text = match (sort.name.as_str(), arguments) {
            (LIST, [head, tail]) => format!("(seq.++ (seq.unit {}) {})", head.text, tail.text),
            (LIST, _) => format!("(as seq.empty {declared})"),
            _ => applied(&instance(constructor, &sort.arguments), arguments),
        };
        Ok(Term { text, sort })
    }
}
