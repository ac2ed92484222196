//! Tells the script's own assertions from those that the reader adds.

use super::array;
use super::tables::Writer;
use crate::Fault;
use ciborium::Value;
use seqsolve_ir::smtlib::Script;
use seqsolve_ir::{Map, Op, Query, Set, Sort, SortId, SymbolId, TermId, Terms};

/// Where an assertion of a query comes from. A position counts only the script's own.
pub(super) enum Origin {
    Script(u32),
    Numbering(u32, SymbolId),
    /// With the sort that stands for each parameter.
    Instance(u32, Vec<(SortId, SortId)>),
    Array(SymbolId),
    Background,
    Better,
}

/// What the reader adds always comes before the first assertion that needs it. So of two that are
/// written the same, only the first can be the reader's.
pub(super) fn origins(script: &Script, query: &Query) -> Result<Vec<Origin>, Fault> {
    let terms = &script.terms;
    let (stated, rest) = query.assertions.split_at(script.assertion_count());
    let has_arrays = query.symbols.iter().any(|&symbol| is_named(terms, symbol, "|set!"));
    let (mut origins, mut written) = (Vec::new(), Vec::new());
    let (mut earlier, mut parts, mut arrays) = (Set::default(), Set::default(), Set::default());
    for &formula in stated {
        let new = terms.subterms(&[formula], |part| has_arrays && parts.insert(part)).into_iter();
        let mut named = new.filter_map(|part| applied(terms, part, "|set!"));
        let is_background =
            script.order_axioms().contains(&formula) || separates_abstract_values(terms, formula);
        origins.push(if let Some(array) = named.find(|&array| arrays.insert(array)) {
            Origin::Array(array)
        } else if is_background && earlier.insert(formula) {
            Origin::Background
        } else {
            let position = written.len() as u32;
            written.push(formula);
            numbering(terms, formula)
                .map_or(Origin::Script(position), |function| Origin::Numbering(position, function))
        });
    }
    let instances = &rest[..rest.len() - query.assumptions];
    let generic = (0..).zip(&written).take_while(|_| !instances.is_empty());
    let generic =
        generic.map(|(position, &term)| (position, term, script.sort_parameters_in(term)));
    let generic = Vec::from_iter(generic.filter(|entry| !entry.2.is_empty()));
    for &instance in instances {
        let mut matches = generic.iter().filter_map(|(position, formula, parameters)| {
            Some(Origin::Instance(*position, substitution(terms, parameters, *formula, instance)?))
        });
        origins.push(matches.next().ok_or(Fault::Expected("an instance of an assertion"))?);
    }
    origins.extend((written.len() as u32..).take(query.assumptions).map(Origin::Script));
    Ok(origins)
}

fn is_named(terms: &Terms, symbol: SymbolId, prefix: &str) -> bool {
    terms.symbol(symbol).name.starts_with(prefix)
}

/// The function that the term applies, if its name starts so.
fn applied(terms: &Terms, term: TermId, prefix: &str) -> Option<SymbolId> {
    let Op::Apply(symbol) = terms.op(term) else { return None };
    is_named(terms, symbol, prefix).then_some(symbol)
}

fn separates_abstract_values(terms: &Terms, formula: TermId) -> bool {
    let (atom, is_true) = terms.strip_not(formula);
    let is_abstract = |&side: &TermId| applied(terms, side, "|@").is_some();
    !is_true && terms.op(atom) == Op::Eq && terms.args(atom).iter().all(is_abstract)
}

fn numbering(terms: &Terms, formula: TermId) -> Option<SymbolId> {
    let equation = *terms.args(formula).first()?;
    applied(terms, *terms.args(equation).first()?, "|distinct!")
}

/// The sorts for the parameters that make the formula the instance.
fn substitution(
    terms: &Terms,
    parameters: &[SortId],
    formula: TermId,
    instance: TermId,
) -> Option<Vec<(SortId, SortId)>> {
    let stem = |symbol| terms.symbol(symbol).name.split("|(").next();
    let (mut pending, mut seen, mut sorts) =
        (vec![(formula, instance)], Set::default(), Map::default());
    while let Some((this, that)) = pending.pop() {
        let has_one_head = match (terms.op(this), terms.op(that)) {
            (Op::Apply(this), Op::Apply(that)) => stem(this) == stem(that),
            (this, that) => this == that,
        };
        let (these, those) = (terms.args(this), terms.args(that));
        (has_one_head && these.len() == those.len()).then_some(())?;
        match_sort(terms, parameters, &mut sorts, terms.sort(this), terms.sort(that))
            .then_some(())?;
        let pairs = these.iter().copied().zip(those.iter().copied());
        pending.extend(pairs.filter(|&pair| seen.insert(pair)));
    }
    parameters.iter().map(|parameter| Some((*parameter, *sorts.get(parameter)?))).collect()
}

fn match_sort(
    terms: &Terms,
    parameters: &[SortId],
    sorts: &mut Map<SortId, SortId>,
    pattern: SortId,
    sort: SortId,
) -> bool {
    if parameters.contains(&pattern) {
        return *sorts.entry(pattern).or_insert(sort) == sort;
    }
    let (this, that) = (terms.sort_kind(pattern), terms.sort_kind(sort));
    let has_one_head = match (this, that) {
        (Sort::Declared(this, _), Sort::Declared(that, _)) => this == that,
        (Sort::Data(this, _), Sort::Data(that, _)) => this == that,
        (Sort::Bits(this), Sort::Bits(that)) => this == that,
        _ => std::mem::discriminant(this) == std::mem::discriminant(that),
    };
    let (these, those) = (this.parts(), that.parts());
    has_one_head
        && these.len() == those.len()
        && these
            .into_iter()
            .zip(those)
            .all(|pair| match_sort(terms, parameters, sorts, pair.0, pair.1))
}

impl Writer<'_> {
    pub(super) fn origin(&mut self, origin: &Origin) -> Value {
        match *origin {
            Origin::Script(position) => list!["script", position],
            Origin::Numbering(position, function) => {
                list!["numbering", position, self.fresh(function)]
            }
            Origin::Instance(position, ref sorts) => {
                let pairs = sorts.iter().map(|&(parameter, sort)| {
                    let name = match self.script.terms.sort_kind(parameter) {
                        Sort::Declared(name, _) => name.clone(),
                        _ => unreachable!("a parameter is a declared sort"),
                    };
                    list![name, self.sort(sort)]
                });
                list!["instance", position, array(pairs)]
            }
            Origin::Array(function) => list!["array", self.fresh(function)],
            Origin::Background => list!["background"],
            Origin::Better => list!["better"],
        }
    }
}
