//! The declarations of a problem in the format of TIP, "Tons of Inductive Problems".

use crate::text::{self, Expression};
use std::collections::HashMap;

pub(super) type Read<T> = Result<T, String>;

pub(super) struct Datatype<'a> {
    pub parameters: Vec<String>,
    pub constructors: Vec<Constructor<'a>>,
}

pub(super) struct Constructor<'a> {
    pub name: String,
    pub fields: Vec<(String, Expression<'a>)>,
}

pub(super) struct Function<'a> {
    pub name: String,
    pub parameters: Vec<String>,
    pub arguments: Vec<(String, Expression<'a>)>,
    pub result: Expression<'a>,
    pub body: Expression<'a>,
}

/// The functions of one command.
pub(super) struct Definition<'a> {
    pub command: String,
    pub functions: Vec<Function<'a>>,
}

pub(super) struct Source<'a> {
    /// The comments that it starts with.
    pub comments: String,
    pub declared_sorts: Vec<String>,
    pub datatypes: HashMap<String, Datatype<'a>>,
    pub definitions: Vec<Definition<'a>>,
    /// The property, after its sort variables.
    pub goal: (Vec<String>, Expression<'a>),
}

pub(super) fn name(token: &Expression) -> String {
    String::from_utf8_lossy(token.name()).into()
}

/// As it stands, with any bars.
pub(super) fn written(token: &Expression) -> String {
    String::from_utf8_lossy(token.bytes()).into()
}

pub(super) fn unsupported(expression: &Expression) -> String {
    format!("{:?} is not first-order TIP", written(expression).chars().take(60).collect::<String>())
}

pub(super) fn parts<'a, const N: usize>(list: &Expression<'a>) -> Read<[Expression<'a>; N]> {
    list.items().try_into().map_err(|_| unsupported(list))
}

/// Names with their sorts or values, as in `((x Int) (y Int))`.
pub(super) fn pairs<'a>(
    items: &[Expression<'a>],
    spell: fn(&Expression) -> String,
) -> Read<Vec<(String, Expression<'a>)>> {
    items.iter().map(|pair| parts(pair).map(|[name, value]| (spell(&name), value))).collect()
}

/// The variables of a `par`, if this is one, and what they are bound in.
fn under_par<'a>(expression: &Expression<'a>) -> Read<(Vec<String>, Expression<'a>)> {
    if expression.head() != b"par" {
        return Ok((Vec::new(), expression.clone()));
    }
    let [_, variables, inner] = parts(expression)?;
    Ok((variables.items().iter().map(name).collect(), inner))
}

fn datatype<'a>(declaration: &Expression<'a>) -> Read<Datatype<'a>> {
    let (parameters, constructors) = under_par(declaration)?;
    let constructor = |list: &Expression<'a>| match &list.items()[..] {
        [first, fields @ ..] => Ok(Constructor { name: name(first), fields: pairs(fields, name)? }),
        [] => Err(unsupported(list)),
    };
    Ok(Datatype {
        parameters,
        constructors: constructors.items().iter().map(constructor).collect::<Read<_>>()?,
    })
}

fn function<'a>(
    command: &Expression,
    header: &[Expression<'a>],
    body: &Expression<'a>,
) -> Read<Function<'a>> {
    let (parameters, [arguments, result]) = match header {
        [_, arguments, result] => (Vec::new(), [arguments.clone(), result.clone()]),
        [_, generic] => {
            under_par(generic).and_then(|(variables, inner)| Ok((variables, parts(&inner)?)))?
        }
        _ => return Err(unsupported(command)),
    };
    let arguments = pairs(&arguments.items(), written)?;
    Ok(Function { name: name(&header[0]), parameters, arguments, result, body: body.clone() })
}

impl<'a> Source<'a> {
    pub fn read(script: &'a [u8]) -> Read<Self> {
        let (mut declared_sorts, mut datatypes, mut definitions, mut goal) =
            (Vec::new(), HashMap::new(), Vec::new(), None);
        for command in text::expressions(script) {
            let mut functions = Vec::new();
            match (command.head(), command.items().get(1..).unwrap_or_default()) {
                (b"declare-sort", [sort, _]) => declared_sorts.push(name(sort)),
                (b"declare-datatype", [sort, declaration]) => {
                    datatypes.insert(name(sort), datatype(declaration)?);
                }
                (b"define-fun" | b"define-fun-rec", [header @ .., body]) => {
                    functions.push(function(&command, header, body)?)
                }
                (b"define-funs-rec", [headers, bodies])
                    if headers.items().len() == bodies.items().len() =>
                {
                    for (header, body) in headers.items().iter().zip(bodies.items()) {
                        functions.push(function(&command, &header.items(), &body)?);
                    }
                }
                // Harmless unless the property depends on it, and then it is an unknown name.
                (b"declare-const" | b"declare-fun", _) => {}
                (b"prove", [property]) if goal.is_none() => goal = Some(under_par(property)?),
                _ => return Err(unsupported(&command)),
            }
            let command = String::from_utf8_lossy(command.head()).into();
            definitions
                .extend((!functions.is_empty()).then_some(Definition { command, functions }));
        }
        let comments = String::from_utf8_lossy(script)
            .split_inclusive('\n')
            .take_while(|line| line.starts_with(';'))
            .collect();
        let goal = goal.ok_or("it has nothing to prove")?;
        Ok(Self { comments, declared_sorts, datatypes, definitions, goal })
    }
}
