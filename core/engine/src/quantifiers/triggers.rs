//! Picks the terms whose matches instantiate a universal statement that has no `:pattern`.

use seqsolve_ir::{Map, Op, Rank, SortId, TermId, Terms};

/// Terms that together hold all of a statement's variables.
pub(crate) type Trigger = Vec<TermId>;

/// A set of variables, by de Bruijn index.
type Variables = u64;

struct Scan<'a> {
    terms: &'a mut Terms,
    /// The variables of each term that can be matched.
    matchable: Map<(TermId, u32), Option<Variables>>,
}

/// The variable of a sum, and its other parts, if those are closed.
pub(crate) fn as_offset(terms: &Terms, sum: TermId) -> Option<(TermId, Vec<TermId>)> {
    let (closed, open): (Vec<_>, Vec<_>) =
        terms.args(sum).iter().partition(|&&part| terms.is_closed(part));
    let is_offset = terms.op(sum) == Op::Add && terms.sort(sum) == SortId::INT;
    let &[variable] = &open[..] else { return None };
    (is_offset && matches!(terms.op(variable), Op::Bound(_))).then_some((variable, closed))
}

impl Scan<'_> {
    /// Under `inner` variables of lambdas, terms match as they are written.
    fn variables(&mut self, term: TermId, inner: u32) -> Option<Variables> {
        if let Some(&known) = self.matchable.get(&(term, inner)) {
            return known;
        }
        use Op::{Add, And, Bound, Div, Eq, Exists, Ite, Lambda, Le, Mod, Mul, Not, Or};
        let (args, sort) = (self.terms.args(term).to_vec(), self.terms.sort(term));
        let found = match self.terms.op(term) {
            _ if self.terms.is_closed(term) => Some(0),
            Bound(index) => Some(index.checked_sub(inner).map_or(0, |number| 1 << number)),
            Lambda => self.variables(args[0], inner + self.terms.signature(sort)?.0.len() as u32),
            Add if inner == 0 => {
                as_offset(self.terms, term).and_then(|(term, _)| self.variables(term, 0))
            }
            And | Or | Not | Eq | Le | Ite | Exists | Mul | Div | Mod if inner == 0 => None,
            _ => args.into_iter().try_fold(0, |all, arg| Some(all | self.variables(arg, inner)?)),
        };
        *self.matchable.entry((term, inner)).or_insert(found)
    }

    /// The term that stands for this one in a trigger, if it is of a kind worth waiting for.
    fn head(&mut self, term: TermId) -> Option<TermId> {
        use Op::{Apply, ArraySelect, At, Contains, Extract, Fold, Lambda, Nth};
        match (self.terms.op(term), self.terms.args(term)) {
            (At | Extract, &[sequence, index, ..]) => {
                Some(self.terms.make(Nth, &[sequence, index]))
            }
            (Fold, &[function, start, over])
                if self.terms.is_closed(start) && self.terms.is_closed(over) =>
            {
                Some(function).filter(|&term| self.terms.op(term) == Lambda)
            }
            (Apply(_) | Nth | ArraySelect | Contains | Fold, _) => Some(term),
            _ => None,
        }
    }
}

/// The statement's patterns if they can be matched, and else the smallest terms that will do.
pub(crate) fn triggers(terms: &mut Terms, statement: TermId) -> Vec<Trigger> {
    let lambda = terms.args(statement)[0];
    let count = terms.signature(terms.sort(lambda)).map_or(0, |(domain, _)| domain.len());
    if count >= Variables::BITS as usize {
        return Vec::new();
    }
    let (all, mut given) =
        ((1 << count) - 1, terms.patterns.get(&statement).cloned().unwrap_or_default());
    let mut scan = Scan { terms, matchable: Map::default() };
    given.retain(|pattern| {
        let is_whole =
            pattern.iter().all(|&term| !matches!(scan.terms.op(term), Op::Bound(_) | Op::Add));
        is_whole
            && pattern.iter().try_fold(0, |held, &term| Some(held | scan.variables(term, 0)?))
                == Some(all)
    });
    if !given.is_empty() {
        return given;
    }
    let is_entered = |part| scan.terms.op(part) != Op::Lambda && !scan.terms.is_closed(part);
    let (mut parts, mut heads) =
        (scan.terms.subterms(scan.terms.args(lambda), is_entered), Vec::new());
    if let Some(names) = scan.terms.non_patterns.get(&statement) {
        let is_excluded =
            |symbol| names.iter().any(|name| **name == *scan.terms.symbol(symbol).name);
        parts.retain(
            |&part| !matches!(scan.terms.op(part), Op::Apply(symbol) if is_excluded(symbol)),
        );
    }
    for part in parts {
        let head = scan
            .head(part)
            .and_then(|head| Some((head, scan.variables(head, 0).filter(|&held| held != 0)?)));
        heads.extend(head.filter(|head| !heads.contains(head)));
    }
    let below = |term| terms.subterms(terms.args(term), |term| !terms.is_closed(term));
    let has_offset = |term| below(term).iter().any(|&part| as_offset(terms, part).is_some());
    // An offset would match the statement's own instances, without end.
    let is_needless = |&(term, held): &(TermId, Variables)| {
        let is_better = |other| {
            below(term).contains(&other)
                || has_offset(term)
                    && !has_offset(other)
                    && terms.op(other) == terms.op(term)
                    && terms.args(other)[0] == terms.args(term)[0]
        };
        heads.iter().any(|&(other, number)| number == held && is_better(other))
    };
    let mut kept: Vec<_> = heads.iter().copied().filter(|head| !is_needless(head)).collect();
    kept.rank_by(|&(_, held)| std::cmp::Reverse(held.count_ones()));
    let singles: Vec<Trigger> =
        kept.iter().filter(|pair| pair.1 == all).map(|pair| vec![pair.0]).collect();
    if !singles.is_empty() {
        return singles;
    }
    let (mut joint, mut covered) = (Trigger::new(), 0);
    for (term, held) in kept {
        joint.extend((held & !covered != 0).then_some(term));
        covered |= held;
    }
    if covered == all { vec![joint] } else { Vec::new() }
}

/// Whether the statement's instances hold a new match for its trigger, so that matching could go on
/// without end.
pub(crate) fn is_looping(terms: &Terms, statement: TermId, trigger: &[TermId]) -> bool {
    let parts = terms.subterms(terms.args(statement), |term| {
        term == terms.args(statement)[0] || !terms.is_closed(term)
    });
    trigger.iter().any(|&pattern| {
        parts.iter().any(|&other| {
            terms.depth(other) > terms.depth(pattern) && generalises(terms, pattern, other)
        })
    })
}

/// Whether the term has the pattern's form, whatever stands for its variables.
fn generalises(terms: &Terms, pattern: TermId, term: TermId) -> bool {
    let (parts, args) = (terms.args(pattern), terms.args(term));
    pattern == term
        || matches!(terms.op(pattern), Op::Bound(_))
        || terms.op(pattern) == terms.op(term)
            && !terms.is_closed(pattern)
            && parts.len() == args.len()
            && parts.iter().zip(args).all(|(&part, &arg)| generalises(terms, part, arg))
}

/// The sort of a statement's one variable, if the statement splits it into cases by equations. That
/// is how verifiers encode a datatype, and no term need be there to trigger it.
pub(crate) fn split_sort(terms: &mut Terms, statement: TermId) -> Option<SortId> {
    let lambda = terms.args(statement)[0];
    let &[sort] = terms.signature(terms.sort(lambda))?.0 else { return None };
    let (variable, (cases, is_positive)) =
        (terms.bound(0, sort), terms.strip_not(terms.args(lambda)[0]));
    let parts = terms.subterms(&[cases], |term| terms.op(term) == Op::Or);
    let is_case = |&term: &TermId| {
        terms.op(term) == Op::Or || terms.op(term) == Op::Eq && terms.args(term).contains(&variable)
    };
    let is_declared = terms.is_uninterpreted(sort);
    let is_given = terms.patterns.contains_key(&statement);
    (is_declared && !is_positive && !is_given && parts.iter().all(is_case)).then_some(sort)
}
