//! That recursive definitions terminate, and so have exactly one solution in every model.
//!
//! Without this, evaluating the calls that the assertions make could accept a script whose
//! definition, such as `f(x) = f(x) + 1`, has no solution at all.

use crate::error::{Fault, require};
use seqsolve_ir::{Map, Op, Sort, SortId, SymbolId, TermId, Terms};

struct Calls<'a> {
    /// The functions of one group, with their measures.
    measures: &'a Map<SymbolId, TermId>,
    /// The caller's measure, at its parameters.
    own: TermId,
    known: Map<TermId, TermId>,
}

/// The statement that some function, on some arguments, makes a call within its group although
/// its measure is negative, or no greater than the callee's. Each measure is a lambda to `Int`.
pub fn may_diverge(
    terms: &mut Terms,
    functions: &[SymbolId],
    measures: &[TermId],
) -> Result<TermId, Fault> {
    require(functions.len() == measures.len(), "a measure for each recursive function")?;
    let is_plain = |&part: &TermId| {
        use Op::{Preimage, Reach, State, Witness};
        terms.recursion(part).is_none()
            && !matches!(terms.op(part), State(..) | Preimage(..) | Reach(..) | Witness(_))
    };
    require(
        terms.subterms(measures, |_| true).iter().all(is_plain),
        "measures that need no recursion",
    )?;
    let mut groups: Map<_, Map<SymbolId, TermId>> = Map::default();
    for (&function, &measure) in functions.iter().zip(measures) {
        let symbol = terms.symbol(function).clone();
        let sort = match symbol.domain[..] {
            [] => SortId::INT,
            _ => terms.intern_sort(Sort::Function(symbol.domain, SortId::INT)),
        };
        require(terms.sort(measure) == sort, "a measure from the function's arguments to Int")?;
        groups.entry(symbol.recursion.map(|own| own.group)).or_default().insert(function, measure);
    }
    let mut cases = Vec::new();
    for (&function, &measure) in functions.iter().zip(measures) {
        let symbol = terms.symbol(function).clone();
        let recursion = symbol.recursion.ok_or(Fault::Expected("a recursive function"))?;
        let variables = terms.variables(&symbol.domain);
        let (own, body) =
            (terms.call(measure, &variables)?, terms.call(recursion.definition, &variables)?);
        let mut calls =
            Calls { measures: &groups[&Some(recursion.group)], own, known: Map::default() };
        let rises = calls.rise(terms, body)?;
        cases.push(if variables.is_empty() { rises } else { terms.exists(&symbol.domain, rises) });
    }
    Ok(terms.or(&cases))
}

impl Calls<'_> {
    /// The formula that the term's value depends on a call that does not lower the measure.
    fn rise(&mut self, terms: &mut Terms, term: TermId) -> Result<TermId, Fault> {
        if let Some(&known) = self.known.get(&term) {
            return Ok(known);
        }
        let (op, args) = (terms.op(term), terms.args(term).to_vec());
        let mut cases =
            args.iter().map(|&arg| self.rise(terms, arg)).collect::<Result<Vec<_>, _>>()?;
        match op {
            Op::Lambda => require(cases == [TermId::FALSE], "no recursive call under a binder")?,
            Op::Ite => {
                let otherwise = terms.not(args[0]);
                cases = vec![
                    cases[0],
                    terms.and(&[args[0], cases[1]]),
                    terms.and(&[otherwise, cases[2]]),
                ];
            }
            Op::And | Op::Or => {
                let mut is_reached = TermId::TRUE;
                for (case, &arg) in cases.iter_mut().zip(&args) {
                    let goes_on = terms.signed(arg, op == Op::And);
                    (*case, is_reached) =
                        (terms.and(&[is_reached, *case]), terms.and(&[is_reached, goes_on]));
                }
            }
            Op::Apply(callee) if self.measures.contains_key(&callee) => {
                let (zero, next) = (terms.int(0), terms.call(self.measures[&callee], &args)?);
                cases.extend([terms.lt(self.own, zero), terms.le(self.own, next)]);
            }
            _ => {}
        }
        let formula = terms.or(&cases);
        Ok(*self.known.entry(term).or_insert(formula))
    }
}
