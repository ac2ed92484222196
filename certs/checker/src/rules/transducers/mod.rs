//! Induction along several sequences at once, through the transducers between them.
//!
//! The cells of a network stand for what its literals ask of the rest of each input. An invariant
//! lists contents of the cells, and for each the input to read next. If the literals hold, some
//! run reads all inputs to their ends, where no entry can be. So some step leaves the entries.

mod condition;
#[cfg(feature = "extras")]
mod layout;
mod network;
mod reading;
mod stages;

pub use condition::Condition;
pub use network::{Cell, Network};
pub use reading::Case;

use super::{Conclusion, at_witness};
use crate::error::{Fault, entry, require};
use seqsolve_ir::{Map, Op, SortId, TermId, Terms};

/// The contents of the cells that some values of its variables give, if they meet its condition.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Entry {
    /// The sorts of its variables.
    pub domain: Vec<SortId>,
    /// A formula over them.
    pub condition: TermId,
    /// Terms over them.
    pub cells: Vec<TermId>,
}

impl Entry {
    /// Takes the condition and then the cells. Each is closed, or a lambda over the variables.
    fn new(terms: &Terms, network: &Network, parts: &[TermId]) -> Result<Self, Fault> {
        let domain = terms.domain(parts[0]);
        let body = |&part: &TermId| match terms.signature(terms.sort(part)) {
            Some((sorts, _)) => require(sorts == domain, "the variables of the condition")
                .map(|()| terms.args(part)[0]),
            None => Ok(part),
        };
        let (condition, cells) =
            (body(&parts[0])?, parts[1..].iter().map(body).collect::<Result<Vec<_>, _>>()?);
        require(terms.sort(condition) == SortId::BOOL, "a formula as the condition")?;
        for ((&cell, &first), kind) in cells.iter().zip(&network.initial).zip(&network.kinds) {
            let is_dropped = cell == TermId::TRUE && matches!(kind, Cell::Delay(_) | Cell::Counter);
            require(is_dropped || terms.sort(cell) == terms.sort(first), "a cell of its own sort")?;
            require(terms.is_closed(cell) || *kind != Cell::Control, "a closed state")?;
        }
        Ok(Self { domain: domain.into(), condition, cells })
    }

    /// The cases in which an input ends, or else those in which it gives an element. That is the
    /// innermost variable in them, after the entry's own.
    pub fn cases(
        &self,
        terms: &mut Terms,
        network: &mut Network,
        input: usize,
        ends: bool,
    ) -> Result<Vec<Case>, Fault> {
        let (mut condition, formula) = (Condition::default(), terms.shift(self.condition, 1));
        if !condition.assume(terms, formula)? {
            return Ok(Vec::new());
        }
        let cells = self.cells.iter().map(|&cell| terms.shift(cell, 1)).collect();
        let element = terms.bound(0, terms.element_sort(network.inputs[input].0));
        network.read(terms, condition, cells, input, (!ends).then_some(element))
    }

    /// A formula under which whatever satisfies these cells satisfies the entry.
    pub fn covers(&self, terms: &mut Terms, kinds: &[Cell], cells: &[TermId]) -> TermId {
        let mut pairs = Vec::new();
        for ((&term, &cell), kind) in self.cells.iter().zip(cells).zip(kinds) {
            match (kind, terms.as_number(term), terms.as_number(cell)) {
                (Cell::Delay(_) | Cell::Counter, ..) if term == TermId::TRUE => {}
                (Cell::Counter, Some(number), Some(sum)) if number <= sum => {}
                _ if term == cell && terms.is_closed(term) => {}
                (Cell::Control | Cell::Counter, ..) => return TermId::FALSE,
                _ if align(terms, term, cell, &mut pairs) => {}
                _ => return TermId::FALSE,
            }
        }
        // Any values would do, as the pairs are compared afterwards.
        let mut values: Vec<TermId> =
            self.domain.iter().map(|&sort| terms.default_value(sort)).collect();
        let mut pending = pairs.clone();
        let mut seen = seqsolve_ir::Set::default();
        while let Some((term, other)) = pending.pop() {
            match terms.op(term) {
                _ if terms.is_closed(term)
                    || terms.sort(term) != terms.sort(other)
                    || !seen.insert(term) => {}
                Op::Bound(index) => values[self.domain.len() - 1 - index as usize] = other,
                op if op == terms.op(other) && op != Op::Lambda => {
                    pending.extend(
                        terms.args(term).iter().copied().zip(terms.args(other).iter().copied()),
                    );
                }
                _ => {}
            }
        }
        let mut all = vec![terms.substitute(self.condition, &values)];
        for (term, other) in pairs {
            let term = terms.substitute(term, &values);
            let are_numerals = terms.as_number(term).is_some() && terms.as_number(other).is_some();
            all.push(if are_numerals {
                TermId::from_bool(term == other)
            } else {
                terms.eq(term, other)
            });
        }
        terms.and(&all)
    }
}

/// Pairs the elements and registers of two cells, if those are otherwise written alike.
fn align(terms: &Terms, this: TermId, that: TermId, pairs: &mut Vec<(TermId, TermId)>) -> bool {
    let (these, those) = (terms.args(this), terms.args(that));
    let is_alike = terms.op(this) == terms.op(that) && these.len() == those.len();
    let mut both = these.iter().copied().zip(those.iter().copied());
    match terms.op(this) {
        _ if this == that && terms.is_closed(this) => true,
        Op::Word | Op::State(..) | Op::Preimage(..) if is_alike => {
            pairs.extend(both);
            true
        }
        // The unions that a step builds are flat. Nested ones could share parts without end.
        Op::ReUnion if is_alike => both
            .all(|(term, other)| terms.op(term) != Op::ReUnion && align(terms, term, other, pairs)),
        _ => false,
    }
}

impl Network {
    /// The cells that an entry must share with whatever it covers.
    pub fn control(&self, cells: &[TermId]) -> Vec<TermId> {
        let both = cells.iter().zip(&self.kinds);
        both.filter(|pair| *pair.1 == Cell::Control).map(|pair| *pair.0).collect()
    }
}

/// Takes literals and then the entries, with the input that each reads. Concludes that a literal
/// is false, or that some step leaves the entries.
pub(super) fn invariant(
    terms: &mut Terms,
    args: &[TermId],
    count: usize,
    reads: &[u32],
) -> Conclusion {
    let (literals, table) =
        args.split_at_checked(count).ok_or(Fault::Expected("so many literals"))?;
    let (start, later) = exits(terms, literals, table, reads)?;
    let later = later.into_iter().map(|lambda| at_witness(terms, lambda));
    let exits = Vec::from_iter(later.chain([start]));
    let mut clause = vec![terms.or(&exits)];
    for &literal in literals {
        let (atom, is_true) = terms.strip_not(literal);
        let atom = if let (Op::Eq, &[this, that]) = (terms.op(atom), terms.args(atom)) {
            terms.eq(this, that)
        } else {
            atom
        };
        clause.push(terms.signed(atom, !is_true));
    }
    Ok(vec![clause])
}

/// The formula that the first step leaves the entries, and for each entry the predicate that its step does.
pub(crate) fn exits(
    terms: &mut Terms,
    literals: &[TermId],
    table: &[TermId],
    reads: &[u32],
) -> Result<(TermId, Vec<TermId>), Fault> {
    require(
        literals.iter().all(|&literal| terms.sort(literal) == SortId::BOOL),
        "formulas as literals",
    )?;
    let mut network = Network::new(terms, literals)?;
    let width = network.kinds.len() + 1;
    require(table.len() == width * reads.len(), "a condition and all cells for each entry")?;
    let entries = table.chunks(width).map(|parts| Entry::new(terms, &network, parts));
    let entries = entries.collect::<Result<Vec<_>, _>>()?;
    let mut index: Map<Vec<TermId>, Vec<&Entry>> = Map::default();
    entries
        .iter()
        .for_each(|entry| index.entry(network.control(&entry.cells)).or_default().push(entry));
    let leaves = |terms: &mut Terms, network: &Network, cases: Vec<Case>| {
        let mut exits = Vec::new();
        'cases: for Case { mut condition, cells, .. } in cases {
            for entry in index.get(&network.control(&cells)).into_iter().flatten() {
                let covered = entry.covers(terms, &network.kinds, &cells);
                if condition.implies(terms, covered)? {
                    continue 'cases;
                }
                condition.exclude(terms, covered);
            }
            let literals = condition.literals(terms);
            exits.push(terms.and(&literals));
        }
        Ok::<_, Fault>(terms.or(&exits))
    };
    let first = network.start(terms)?;
    let (start, mut exits) = (leaves(terms, &network, first)?, Vec::new());
    for (other_entry, &input) in entries.iter().zip(reads) {
        let element = terms.element_sort(entry(&network.inputs, input, "input")?.0);
        let mut cases = other_entry.cases(terms, &mut network, input as usize, true)?;
        cases.extend(other_entry.cases(terms, &mut network, input as usize, false)?);
        let exit = leaves(terms, &network, cases)?;
        exits.push(terms.lambda(&[&other_entry.domain[..], &[element]].concat(), exit)?);
    }
    Ok((start, exits))
}
