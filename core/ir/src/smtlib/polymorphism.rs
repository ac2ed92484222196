//! The sort parameters of SMT-LIB 2.7.
//!
//! A parameter is read as a declared sort. A function whose signature has one is *generic*, and each
//! *instance* of it is a function of its own. An assertion that has one holds at every sort, so a
//! query gets some of its instances, and no model is known to satisfy all.

use super::operators::Built;
use super::scope::Meaning;
use super::sorts::SortDefinition;
use super::{Problem, Script};
use crate::{MAX_DEPTH, Map, Op, Recursion, Set, Sort, SortError, SortId, SymbolId, TermId};

/// The most instances that a query gets of one assertion.
const MAX_INSTANCES: usize = 256;

/// Some parameters, and the sorts in their places.
struct Substitution {
    parameters: Vec<SortId>,
    sorts: Vec<SortId>,
    known: Map<TermId, TermId>,
    /// Through terms, and the definitions of the functions in them.
    depth: u32,
}

impl Script {
    /// The sorts and their parts, each once.
    fn sorts_within(&self, sorts: impl IntoIterator<Item = SortId>) -> Vec<SortId> {
        let (mut pending, mut found) = (Vec::from_iter(sorts), Vec::new());
        while let Some(sort) = pending.pop() {
            if !found.contains(&sort) {
                found.push(sort);
                pending.extend(self.terms.sort_kind(sort).parts());
            }
        }
        found
    }

    pub(super) fn parameters_of(&self, sorts: impl IntoIterator<Item = SortId>) -> Vec<SortId> {
        let is_parameter = |&sort: &SortId| {
            matches!(self.terms.sort_kind(sort), Sort::Declared(name, _)
                if matches!(self.scope.sorts.get(name), Some(SortDefinition::Parameter)))
        };
        let sorts = sorts.into_iter().take(if self.scope.has_parameters { usize::MAX } else { 0 });
        self.sorts_within(sorts).into_iter().filter(is_parameter).collect()
    }

    pub(super) fn parameters_in(&self, term: TermId) -> Vec<SortId> {
        let parts = self.terms.subterms(&[term], |_| self.scope.has_parameters);
        self.parameters_of(parts.into_iter().map(|part| self.terms.sort(part)))
    }

    /// The sorts of a function's arguments, and last that of its value.
    fn rank(&self, meaning: Meaning) -> Vec<SortId> {
        let rank = self.domain_and_range(meaning);
        rank.map_or(Vec::new(), |(domain, range)| [domain, &[range]].concat())
    }

    pub(super) fn is_generic(&self, meaning: Meaning) -> bool {
        self.scope.has_parameters && !self.parameters_of(self.rank(meaning)).is_empty()
    }

    /// A definition with a parameter outside its signature would have several meanings.
    pub(super) fn check_definition(&self, definition: TermId) -> Result<(), Problem> {
        let given = self.parameters_of([self.terms.sort(definition)]);
        let is_closed = self.parameters_in(definition).iter().all(|sort| given.contains(sort));
        let what = "a definition with a sort parameter that its signature lacks";
        is_closed.then_some(()).ok_or(Problem::Unsupported(what.into()))
    }

    /// The instance of a generic function for these arguments, and the stated sort of its value.
    pub(super) fn specialise(
        &mut self,
        meaning: Meaning,
        args: &[TermId],
        stated: Option<SortId>,
    ) -> Result<Meaning, Problem> {
        let rank = self.rank(meaning);
        // The stated sort comes first, as an argument may yet be coerced.
        let given = rank.iter().zip(args).map(|(&pattern, &arg)| (pattern, self.terms.sort(arg)));
        let pairs = rank.last().copied().zip(stated).into_iter().chain(given);
        let parameters = self.parameters_of(rank.iter().copied());
        let sorts = self.match_sorts(pairs.collect(), &parameters);
        let sorts = sorts.ok_or(Problem::Expected("the sort of this function: (as name sort)"))?;
        let substitution = &mut Substitution { parameters, sorts, known: Map::default(), depth: 0 };
        Ok(match meaning {
            Meaning::Symbol(symbol) => Meaning::Symbol(self.symbol_at(symbol, substitution)?),
            Meaning::Macro(definition) => Meaning::Macro(self.term_at(definition, substitution)?),
            _ => meaning,
        })
    }

    /// The sorts for the parameters that could make the first of each pair the second.
    pub(super) fn match_sorts(
        &self,
        mut pairs: Vec<(SortId, SortId)>,
        parameters: &[SortId],
    ) -> Option<Vec<SortId>> {
        let mut next = 0;
        while let Some(&(pattern, sort)) = pairs.get(next) {
            next += 1;
            let [patterns, parts] = [pattern, sort].map(|sort| self.terms.sort_kind(sort).parts());
            pairs.extend(patterns.into_iter().zip(parts));
        }
        let solve = |&parameter| pairs.iter().find(|pair| pair.0 == parameter).map(|pair| pair.1);
        parameters.iter().map(solve).collect()
    }

    fn sort_at(&mut self, sort: SortId, at: &Substitution) -> Result<SortId, Problem> {
        let sort = self.terms.replace_sorts(sort, &at.parameters, &at.sorts);
        self.admit(sort).map(|()| sort)
    }

    /// An instance has the key of its generic function, then `|(`, and then its sorts.
    fn symbol_at(&mut self, symbol: SymbolId, at: &mut Substitution) -> Result<SymbolId, Problem> {
        let old = self.rank(Meaning::Symbol(symbol));
        let new = old.iter().map(|&sort| self.sort_at(sort, at)).collect::<Result<Vec<_>, _>>()?;
        if new == old {
            return Ok(symbol);
        }
        let name = &self.terms.symbol(symbol).name;
        let stem = name.split_once("|(").map_or(name.as_str(), |(stem, _)| stem);
        let names: Vec<String> = new.iter().map(|&sort| self.terms.sort_name(sort)).collect();
        let key = format!("{stem}|({})", names.join(" "));
        for known in [stem, &key].map(|key| self.scope.functions.get(key)) {
            match known {
                Some(&Meaning::Symbol(known)) if self.rank(Meaning::Symbol(known)) == new => {
                    return Ok(known);
                }
                _ => {}
            }
        }
        let group = self.terms.declare(&key, &new[..new.len() - 1], new[new.len() - 1]);
        self.scope.functions.add(&key, Meaning::Symbol(group))?;
        if let Some(Recursion { definition, .. }) = self.terms.symbol(symbol).recursion {
            let definition = self.term_at(definition, at)?;
            self.terms.set_recursion(group, Recursion { definition, group });
        }
        Ok(group)
    }

    fn term_at(&mut self, term: TermId, at: &mut Substitution) -> Built {
        if let Some(&known) = at.known.get(&term) {
            return Ok(known);
        }
        self.check_expansion()?;
        at.depth =
            Some(at.depth + 1).filter(|&depth| depth <= MAX_DEPTH).ok_or(SortError::TooDeep)?;
        let on_collections = self.terms.collection_op(term);
        let op = match self.terms.op(term) {
            Op::Apply(symbol) if on_collections.is_none() => Op::Apply(self.symbol_at(symbol, at)?),
            op => op,
        };
        let args = self.terms.copy_args(term).into_iter().map(|arg| self.term_at(arg, at));
        let args = args.collect::<Result<Vec<_>, _>>()?;
        let sort = self.sort_at(self.terms.sort(term), at)?;
        let result = match on_collections {
            Some(op) => self.terms.collection_app(op, &args, Some(sort))?,
            None => self.terms.app_as(op, &args, sort)?,
        };
        if let Some(mut patterns) = self.terms.patterns.get(&term).cloned() {
            // A hint must bring no instance into scope: it may even be that of a popped statement.
            let heads = |roots: &[TermId]| -> Set<(Op, SortId)> {
                let parts = self.terms.subterms(roots, |_| true).into_iter();
                parts.map(|part| (self.terms.op(part), self.terms.sort(part))).collect()
            };
            let known = heads(&[term]);
            patterns.retain(|pattern| heads(pattern).is_subset(&known));
            for part in patterns.iter_mut().flatten() {
                *part = self.term_at(*part, at)?;
            }
            self.terms.patterns.insert(result, patterns);
        }
        at.depth -= 1;
        Ok(*at.known.entry(term).or_insert(result))
    }

    /// Whether the sort is a parameter, or has one among its parts.
    pub fn has_sort_parameter(&self, sort: SortId) -> bool {
        !self.parameters_of([sort]).is_empty()
    }

    /// Whether an assertion in scope has a sort parameter. No model is then accepted.
    pub fn has_polymorphic_assertion(&self) -> bool {
        let is_polymorphic = |&(formula, _): &(TermId, _)| !self.parameters_in(formula).is_empty();
        self.scope.has_parameters && self.scope.assertions.iter().any(is_polymorphic)
    }

    /// The polymorphic assertions at the sorts that the other assertions and the assumptions use.
    pub(super) fn instances(
        &mut self,
        assumptions: &[(TermId, Option<String>)],
    ) -> Result<Vec<(TermId, Option<String>)>, Problem> {
        if !self.has_polymorphic_assertion() {
            return Ok(Vec::new());
        }
        let all = [&self.scope.assertions, assumptions].concat();
        let formulas: Vec<TermId> = all.iter().map(|&(formula, _)| formula).collect();
        let parts = self.terms.subterms(&formulas, |_| true).into_iter();
        let mut used = self.sorts_within(parts.map(|part| self.terms.sort(part)));
        used.retain(|&sort| {
            !matches!(self.terms.sort_kind(sort), Sort::Function(..) | Sort::Regex(_))
        });
        used.sort_by_key(|&sort| (self.parameters_of([sort]).len(), self.terms.sort_size(sort)));
        let mut instances = Vec::new();
        self.allow_expansion(0);
        for (formula, label) in all {
            let parameters = self.parameters_in(formula);
            let mut choices = vec![Vec::new(); usize::from(!parameters.is_empty())];
            for _ in &parameters {
                let extend = |&sort| choices.iter().map(move |first| [first, &[sort][..]].concat());
                choices = used.iter().flat_map(extend).take(MAX_INSTANCES).collect();
            }
            for sorts in choices {
                let (parameters, known) = (parameters.clone(), Map::default());
                let instance =
                    self.term_at(formula, &mut Substitution { parameters, sorts, known, depth: 0 });
                instances.push((instance?, label.clone()));
            }
        }
        Ok(instances)
    }
}
