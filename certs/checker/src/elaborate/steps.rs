//! Steps with their clauses, and with whatever a rule would otherwise take from the canonical order.

use super::evidence::nested;
use super::tables::Writer;
use super::{array, record};
use crate::rules::{self, Kernel, axioms::AXIOMS, bits, closure, collections, transducers};
use crate::{Fault, refutation};
use ciborium::Value;
use seqsolve_cert::{Rule, Step};
use seqsolve_ir::{Op, TermId};

impl Writer<'_> {
    /// `place` says where each of the kernel's assertions is listed.
    pub(super) fn steps(
        &mut self,
        kernel: &mut Kernel,
        steps: &[Step],
        place: impl Fn(u32) -> u32,
    ) -> Result<Value, Fault> {
        let loaded = self.loaded;
        let (outcome, clauses) = refutation::check(self.terms(), kernel, loaded, steps);
        outcome.map_err(nested)?;
        let mut written = Vec::new();
        for (Step(rule, args, numbers, _), clause) in steps.iter().zip(clauses) {
            let literals = clause.into_iter().map(|(atom, sign)| self.terms().signed(atom, sign));
            let literals = Vec::from_iter(literals);
            let args = loaded.all_closed(self.terms(), args)?;
            let justification = match rule {
                Rule::Assume => list!["assume", place(numbers[0])],
                Rule::Define => self.definition(&args, numbers)?,
                _ => self.justification(*rule, &args, numbers)?,
            };
            written.push(list![self.all(&literals), justification]);
        }
        Ok(array(written))
    }

    /// The step has been checked, so its arguments have the rule's shape.
    fn justification(
        &mut self,
        rule: Rule,
        args: &[TermId],
        numbers: &[u32],
    ) -> Result<Value, Fault> {
        let name = rule.name();
        Ok(match rule {
            Rule::Resolve => list![name, array(numbers.iter().copied())],
            Rule::Evaluate => list![name],
            Rule::Farkas => list![name, array(args.chunks(2).map(|pair| self.term(pair[1])))],
            Rule::Congruence => list![name, self.pairs(&args[numbers[0] as usize..])],
            Rule::Instance => list![name, self.term(args[0]), self.all(&args[1..])],
            Rule::Axiom => list![name, AXIOMS[numbers[0] as usize].name, self.all(args)],
            Rule::Read => list![name, self.term(args[0]), numbers[0], self.all(&args[1..])],
            Rule::Spell => list![name, self.term(args[0]), numbers[0]],
            Rule::Preimage => list![name, self.term(args[0]), self.term(args[1])],
            Rule::Unfold => list![name, self.term(args[0]), self.split_states(args[0])?],
            Rule::Closure => {
                let (members, exit) = closure::leaves(self.terms(), args[0], &args[1..], numbers)?;
                let members =
                    members.iter().map(|it| list![self.all(it.inside), self.all(it.outside)]);
                let members = array(members);
                list![name, self.term(args[0]), members, self.term(exit)]
            }
            Rule::Words => list![name, self.words(args, numbers)?],
            Rule::Interpret | Rule::Universe | Rule::Define | Rule::Assume => {
                list![name, self.term(args[0])]
            }
        })
    }

    /// Each form of `define` is a rule of its own.
    fn definition(&mut self, args: &[TermId], numbers: &[u32]) -> Result<Value, Fault> {
        Ok(match *numbers {
            [rules::LENGTH_BOUNDS] => list!["lengths", self.term(args[0])],
            [rules::FOLDING] => list!["fold", self.term(args[0])],
            [rules::INDUCTION] => list!["induction", self.term(args[0]), self.term(args[1])],
            [rules::EXPANSION] => list!["expand"],
            [bits::BITS, bits::SUM] => list!["bits", self.term(args[0])],
            [bits::BITS, bits::CIRCUIT] => {
                list!["circuit", self.term(args[0]), self.swapped(args[0])]
            }
            [rules::WEIGHTED_SUM, pairs] => {
                let (pairs, exceptions) = args.split_at(2 * pairs as usize);
                let is_literal = |&&term: &&TermId| collections::is_literal(self.terms(), term);
                let (mut literals, others): (Vec<_>, Vec<_>) =
                    exceptions.iter().partition(is_literal);
                self.terms().canonical_set(&mut literals);
                list!["weights", self.pairs(pairs), self.all(&literals), self.all(&others)]
            }
            [rules::NETWORK, literals, ref reads @ ..] => {
                let (literals, table) = args.split_at(literals as usize);
                list!["network", self.network(literals, table, reads)?]
            }
            _ => self.justification(Rule::Define, args, numbers)?,
        })
    }

    fn pairs(&mut self, terms: &[TermId]) -> Value {
        array(terms.chunks(2).map(|pair| self.all(pair)))
    }

    /// The states in which a head that is no word can end.
    fn split_states(&mut self, membership: TermId) -> Result<Value, Fault> {
        let terms = self.terms();
        let [sequence, regex] = terms.operands(membership);
        let splits = terms.op(sequence) == Op::Concat
            && terms.op(terms.args(sequence)[0]) != Op::Word
            && !terms.has_registers(regex);
        let splits = if splits { terms.splits(regex)? } else { Vec::new() };
        let state =
            |(before, _)| if let Op::Reach(_, to) = terms.op(before) { Some(to) } else { None };
        let states = Vec::from_iter(splits.into_iter().filter_map(state));
        Ok(self.all(&states))
    }

    /// The products in a circuit whose second factor gives the rows.
    fn swapped(&mut self, root: TermId) -> Value {
        let terms = &self.script.terms;
        // The bits of a bit-vector are atoms, so what it is made of does not count.
        let mut parts =
            terms.subterms(&[root], |part| part == root || terms.sort(part).width().is_none());
        parts.retain(|&part| match (terms.op(part), terms.args(part)) {
            (Op::Mul, &[this, that]) => bits::in_circuit_order(terms, [this, that])[0] != this,
            _ => false,
        });
        self.all(&parts)
    }

    fn network(
        &mut self,
        literals: &[TermId],
        table: &[TermId],
        reads: &[u32],
    ) -> Result<Value, Fault> {
        let terms = self.terms();
        let (start, exits) = transducers::exits(terms, literals, table, reads)?;
        let mut lengths = terms.subterms(literals, |_| true);
        lengths.retain(|&part| terms.op(part) == Op::Length && terms.is_closed(part));
        terms.canonical_set(&mut lengths);
        let rows = table.chunks(table.len().checked_div(reads.len()).unwrap_or(1));
        let entries = rows.zip(reads).zip(exits).map(|((row, &input), exit)| {
            list![input, self.term(row[0]), self.all(&row[1..]), self.term(exit)]
        });
        let entries = array(entries);
        Ok(record([
            ("literals", self.all(literals)),
            ("lengths", self.all(&lengths)),
            ("start", self.term(start).into()),
            ("entries", entries),
        ]))
    }
}
