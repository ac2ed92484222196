//! Reads applications, and resolves their names.

use super::scope::Meaning;
use super::sexp::Expr;
use super::{Parsed, Problem, Script};
use crate::{Op, SortError, SortId, TermId};

/// The head of an application.
pub(super) struct Head<'a> {
    pub name: Expr<'a>,
    /// Those of `(_ name index…)`.
    pub indices: Vec<Expr<'a>>,
    /// That of `(as name sort)`.
    pub sort: Option<SortId>,
}

impl Script {
    /// A lambda, or the name of a function as one.
    fn function(&mut self, expr: Expr) -> Parsed<TermId> {
        if expr.head() == Some("lambda") {
            return self.binder(expr, None);
        }
        let not_one = || expr.expected("a lambda or the name of a function");
        let name = expr.symbol().map_err(|_| not_one())?;
        let meaning = self.scope.functions.get(name).filter(|_| self.locals.get(name).is_none());
        let meaning = *meaning.ok_or_else(not_one)?;
        let (domain, range) = self.signature(meaning, &[], None).ok_or_else(not_one)?;
        if domain.is_empty() {
            return Err(not_one());
        }
        let args = self.terms.variables(&domain);
        let body = self.call(meaning, &args, range).map_err(|error| expr.fault(error))?;
        self.terms.lambda(&domain, body).map_err(|error| expr.fault(error))
    }

    /// The sorts of the arguments, and the result's if that must be stated. For the member of
    /// a datatype they follow from the arguments at hand, if they can be told at all.
    fn signature(
        &mut self,
        meaning: Meaning,
        args: &[TermId],
        stated: Option<SortId>,
    ) -> Option<(Vec<SortId>, Option<SortId>)> {
        let domain = match meaning {
            Meaning::Symbol(symbol) => self.terms.symbol(symbol).domain.clone(),
            Meaning::Macro(definition) => {
                let signature = self.terms.signature(self.terms.sort(definition));
                signature.map_or(Vec::new(), |(domain, _)| domain.to_vec())
            }
            Meaning::Machine(machine) => {
                let own = self.terms.machine(machine);
                // Without its output, a transducer is a function.
                let output = own.output.filter(|_| args.len() != own.parameters.len() + 1);
                let (parameters, tapes) = (own.parameters.clone(), [Some(own.element), output]);
                let tapes = tapes.into_iter().flatten().map(|element| self.terms.seq_sort(element));
                parameters.into_iter().chain(tapes).collect()
            }
            Meaning::Member(id, op) => {
                let sort = self.instance((id, op), args, stated)?;
                let Op::Construct(index) = op else { return Some((vec![sort], None)) };
                return Some((self.terms.field_sorts(sort, index)?, Some(sort)));
            }
        };
        Some((domain, None))
    }

    /// The arguments must have the sorts of the signature.
    fn call(
        &mut self,
        meaning: Meaning,
        args: &[TermId],
        range: Option<SortId>,
    ) -> Result<TermId, SortError> {
        match (meaning, range) {
            (Meaning::Symbol(symbol), _) => self.terms.app(Op::Apply(symbol), args),
            (Meaning::Macro(definition), _) => self.terms.call(definition, args),
            (Meaning::Member(_, op), Some(sort)) => self.terms.app_as(op, args, sort),
            (Meaning::Member(_, op), None) => self.terms.app(op, args),
            (Meaning::Machine(machine), _) => self.call_machine(machine, args),
        }
    }

    /// What the script has made of a head.
    fn meaning(&self, head: &Head) -> Option<Meaning> {
        match (head.name.text(), &head.indices[..]) {
            ("is", [constructor]) => {
                let items = constructor.items();
                let name = items.get(usize::from(constructor.head() == Some("as")));
                self.tester(name.unwrap_or(constructor).text())
            }
            (name, []) => self
                .scope
                .functions
                .get(name)
                .copied()
                .or_else(|| self.tester(name.strip_prefix("is-")?)),
            _ => None,
        }
    }

    #[inline(never)]
    fn head<'a>(&mut self, mut name: Expr<'a>) -> Parsed<Head<'a>> {
        let (mut indices, mut sort) = (Vec::new(), None);
        if name.head() == Some("as") {
            let [_, inner, stated] = name.tuple("(as name sort)")?;
            (name, sort) = (inner, Some(self.sort(stated)?));
        }
        if name.head() == Some("_") {
            indices = name.items().split_off(1);
            if indices.len() < 2 {
                return Err(name.expected("(_ name index…)"));
            }
            name = indices.remove(0);
        }
        name.symbol().map(|_| Head { name, indices, sort })
    }

    pub(super) fn application(&mut self, head: Expr, args: &[Expr]) -> Parsed<TermId> {
        let head = self.head(head)?;
        let name = head.name.text();
        let takes_function = super::operators::HIGHER_ORDER.contains(&name)
            && self.scope.functions.get(name).is_none();
        let mut values = Vec::with_capacity(args.len());
        for &arg in args {
            let is_function = takes_function && values.is_empty();
            values.push(if is_function { self.function(arg)? } else { self.term(arg)? });
        }
        self.apply(&head, args, values)
    }

    #[inline(never)]
    fn apply(&mut self, head: &Head, args: &[Expr], mut values: Vec<TermId>) -> Parsed<TermId> {
        let (name, is_plain) = (head.name.text(), head.indices.is_empty());
        let local = self.locals.get(name).filter(|_| is_plain);
        let term = if let Some((term, bound)) = local {
            if !args.is_empty() {
                return Err(head.name.fault(Problem::Shadowed(name.into())));
            }
            self.terms.shift(term, self.locals.bound - bound)
        } else if let Some(meaning) = self.meaning(head) {
            if let Meaning::Member(_, Op::Construct(_)) = meaning {
                for (value, arg) in values.iter_mut().zip(args) {
                    *value = self.as_in_logic(*value).map_err(|problem| arg.fault(problem))?;
                }
            }
            let signature = self.signature(meaning, &values, head.sort);
            let (domain, range) =
                signature.ok_or(head.name.expected("its datatype's sort: (as name sort)"))?;
            if domain.len() != args.len() {
                return Err(head.name.fault(Problem::Arity(name.into(), args.len())));
            }
            for ((value, arg), sort) in values.iter_mut().zip(args).zip(domain) {
                *value = self.coerce(*value, sort).map_err(|problem| arg.fault(problem))?;
            }
            self.call(meaning, &values, range).map_err(|error| head.name.fault(error))?
        } else {
            self.built_in(head, values)?
        };
        let sort = head.sort.unwrap_or(self.terms.sort(term));
        self.coerce(term, sort).map_err(|problem| head.name.fault(problem))
    }
}
