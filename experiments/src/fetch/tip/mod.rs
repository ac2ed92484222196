//! Restates a first-order problem of TIP in SMT-LIB, with sequences for its lists.
//!
//! Each datatype and function is written once for each choice of sorts at which the property
//! needs it. The property's own sort variables become `Int`.

mod sorts;
mod source;
mod terms;

use crate::text::Expression;
use sorts::{Binding, Sort, bind, instance};
use source::{Definition, Read, Source};
use std::collections::HashSet;
use terms::Scope;

const LIST: &str = "list";
const MAX_DEPTH: usize = 200;
/// In bytes, for all terms together. A `match` repeats its subject, so they can grow exponentially.
const MAX_TEXT: usize = 1 << 26;

struct Writer<'a> {
    source: &'a Source<'a>,
    /// The commands so far. Each follows those that it depends on.
    script: String,
    /// The instances that are written or under way, with their commands, as sorts have names of their own.
    started: HashSet<(&'a str, String)>,
    depth: usize,
    text: usize,
}

pub(super) fn restate(original: &[u8]) -> Read<String> {
    let source = Source::read(original)?;
    let script = format!("{}(set-logic ALL)\n", source.comments);
    let mut writer = Writer { source: &source, script, started: HashSet::new(), depth: 0, text: 0 };
    let (variables, property) = &source.goal;
    let sorts = variables.iter().map(|name| (name.clone(), Sort::plain("Int"))).collect();
    let property = writer.term(property, &Scope { sorts, variables: Vec::new() })?;
    Ok(format!("{}(assert (not {}))\n(check-sat)\n", writer.script, property.text))
}

impl<'a> Writer<'a> {
    /// Does some work one level further down, if the stack and the memory allow it.
    fn deeper<T>(&mut self, work: impl FnOnce(&mut Self) -> Read<T>) -> Read<T> {
        if self.depth >= MAX_DEPTH || self.text + self.script.len() > MAX_TEXT {
            return Err("it is too deep or too large".into());
        }
        self.depth += 1;
        let outcome = work(self);
        self.depth -= 1;
        outcome
    }

    /// A declared sort is a sort variable of the whole problem.
    fn resolve(&self, expression: &Expression, binding: &Binding) -> Read<Sort> {
        let declared =
            self.source.declared_sorts.iter().map(|name| (name.clone(), Sort::plain("Int")));
        Sort::of(expression, &binding.iter().cloned().chain(declared).collect())
    }

    /// The sort in SMT-LIB, which is declared if need be.
    fn sort(&mut self, sort: &Sort) -> Read<String> {
        match (sort.name.as_str(), &sort.arguments[..]) {
            ("Int" | "Bool", []) => return Ok(sort.name.clone()),
            (LIST, [element]) => {
                return Ok(format!("(Seq {})", self.deeper(|writer| writer.sort(element))?));
            }
            _ => {}
        }
        let datatype = self.source.datatypes.get(&sort.name);
        let datatype = datatype.ok_or_else(|| format!("{:?} is no first-order sort", sort.name))?;
        let name = instance(&sort.name, &sort.arguments);
        if self.started.insert(("declare-datatypes", name.clone())) {
            let (binding, mut constructors) =
                (bind(&datatype.parameters, &sort.arguments), Vec::new());
            for constructor in &datatype.constructors {
                let mut text = instance(&constructor.name, &sort.arguments);
                for (selector, field) in &constructor.fields {
                    let field = self.resolve(field, &binding)?;
                    let field = self.deeper(|writer| writer.sort(&field))?;
                    text += &format!(" ({} {field})", instance(selector, &sort.arguments));
                }
                constructors.push(format!("({text})"));
            }
            self.script +=
                &format!("(declare-datatypes (({name} 0)) (({})))\n", constructors.join(" "));
        }
        Ok(name)
    }

    /// Variables with their sorts, as after `forall`. They are added to the scope.
    fn variables(&mut self, variables: &[(String, Expression)], scope: &mut Scope) -> Read<String> {
        let mut texts = Vec::new();
        for (name, sort) in variables {
            let sort = self.resolve(sort, &scope.sorts)?;
            texts.push(format!("({name} {})", self.sort(&sort)?));
            scope.variables.push((name.clone(), sort));
        }
        Ok(format!("({})", texts.join(" ")))
    }

    /// Writes the functions of a command at these sorts, unless that is done.
    fn define(&mut self, definition: &'a Definition<'a>, sorts: &[Sort]) -> Read<()> {
        let Definition { command, functions } = definition;
        if !self.started.insert((command, instance(&functions[0].name, sorts))) {
            return Ok(());
        }
        let (mut headers, mut bodies) = (Vec::new(), Vec::new());
        for function in functions {
            let mut scope =
                Scope { sorts: bind(&function.parameters, sorts), variables: Vec::new() };
            let arguments = self.variables(&function.arguments, &mut scope)?;
            let result = self.sort(&self.resolve(&function.result, &scope.sorts)?)?;
            headers.push(format!("{} {arguments} {result}", instance(&function.name, sorts)));
            bodies.push(self.term(&function.body, &scope)?.text);
        }
        let (headers, bodies) = (headers.join(") ("), bodies.join(" "));
        self.script += &match command.as_str() {
            "define-funs-rec" => format!("({command} (({headers})) ({bodies}))\n"),
            _ => format!("({command} {headers} {bodies})\n"),
        };
        Ok(())
    }
}
