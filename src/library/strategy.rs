//! Which backends a query goes to.

use crate::library::fragment::{Classifier, Features};
use crate::{BackendChoice, Fragment, Options, Strategy};
use seqsolve_engine::{Backend, Simplifier};
use seqsolve_horn::{Conjunct, Horn, Report, Setup, Solvers};
use seqsolve_index::Index;
use seqsolve_ir::smtlib::Script;
use seqsolve_ir::{Query, SymbolId, Terms};
use seqsolve_numerals::Numerals;
use seqsolve_product::Product;
use seqsolve_programs::{Induction, Library, Programs};
use seqsolve_register::Registers;
use seqsolve_transducers::Transducers;
use seqsolve_wordeq::WordEquations;

#[derive(Clone, Copy)]
enum BuiltIn {
    Product,
    Wordeq,
    Index,
    Register,
    Induction,
    Transducers,
    Numerals,
}

/// The order in which each component of a candidate goes to them, after the caller's own.
fn order(options: &Options, features: Features) -> Vec<BuiltIn> {
    let mut order = by_fragment(options, features).to_vec();
    if options.backend == BackendChoice::Auto && features.numerals {
        order.insert(usize::from(features.suits_positions()), BuiltIn::Numerals);
    }
    // It passes at once on a component that compares no outputs.
    if options.backend == BackendChoice::Auto && features.transducers {
        order.insert(0, BuiltIn::Transducers);
    } else if options.backend == BackendChoice::Auto && features.replacements {
        order.push(BuiltIn::Transducers);
    }
    order
}

fn by_fragment(options: &Options, features: Features) -> &'static [BuiltIn] {
    use BuiltIn::{Index, Induction, Product, Register, Wordeq};
    match (options.backend, features.fragment()) {
        (BackendChoice::Product, _) => &[Product],
        (BackendChoice::Index, _) | (BackendChoice::Auto, Fragment::Indices) => &[Index],
        // Positions find the models whose lengths the arithmetic solver proposes.
        (BackendChoice::Wordeq, _) if options.strategy == Strategy::Mixed => &[Wordeq, Index],
        (BackendChoice::Wordeq, _) => &[Wordeq],
        (BackendChoice::Register, _) => &[Register, Index],
        (BackendChoice::Auto, Fragment::Registers) => &[Register, Product, Wordeq, Index],
        (BackendChoice::Auto, Fragment::Folds) => &[Induction, Product, Index],
        (BackendChoice::Auto, _) if features.suits_positions() => &[Index, Product, Wordeq],
        (BackendChoice::Auto, Fragment::WordEquations) => &[Wordeq, Product, Index],
        (BackendChoice::Auto, _) => &[Product, Wordeq, Index],
    }
}

/// What the query has that the named backend does not reason about, if anything.
pub(crate) fn beyond_fragment(options: &Options, features: Features) -> Option<&'static str> {
    use BackendChoice::{Auto, Index, Product, Register, Wordeq};
    let has_registers = features.fragment() == Fragment::Registers;
    Some(match options.backend {
        Auto => return None,
        _ if !options.extra_backends.is_empty() => return None,
        Register if has_registers => return None,
        _ if has_registers => "registers",
        _ if features.folds => "folds and recursive functions",
        Product if features.two_sided => "equations between two concatenations",
        Wordeq | Register | Index if features.transducers => "transducers, maps and replacements",
        Register | Index if features.automata => "automata and regexes",
        _ => return None,
    })
}

/// New backends for a search.
pub(crate) fn backends(options: &Options, features: Features) -> Vec<Box<dyn Backend>> {
    let make = |kind: &BuiltIn| -> Box<dyn Backend> {
        match kind {
            BuiltIn::Product => Box::new(Product::default()),
            BuiltIn::Wordeq => Box::new(WordEquations::new(options.strategy)),
            BuiltIn::Index => Box::new(Index::default()),
            BuiltIn::Register => Box::new(Registers::default()),
            BuiltIn::Induction => Box::new(Induction::default()),
            BuiltIn::Transducers if features.transducers => Box::new(Transducers::default()),
            BuiltIn::Transducers => Box::new(Transducers::with_low_priority()),
            BuiltIn::Numerals if features.equations => {
                Box::new(Numerals::new(WordEquations::new(options.strategy)))
            }
            BuiltIn::Numerals => Box::new(Numerals::new(Product::default())),
        }
    };
    let extra = options.extra_backends.iter().map(|make| make());
    extra.chain(order(options, features).iter().map(make)).collect()
}

/// The backend that takes turns with the main search on a whole query, and proves termination.
/// `has_functions` tells whether a recursive function is in scope.
pub(crate) fn programs(
    options: &Options,
    features: Features,
    library: &Library,
    has_functions: bool,
) -> Option<Programs> {
    let is_wanted =
        options.backend == BackendChoice::Auto && (has_functions || features.may_be_program());
    is_wanted.then(|| match has_functions || options.model_based {
        true => Programs::new(library.clone(), !features.is_surely_program()),
        false => Programs::as_last_resort(library.clone()),
    })
}

/// Makes the backend for Horn clauses, if the query may be such. `is_announced` tells whether its logic says so.
pub(crate) fn horn(
    options: &Options,
    features: Features,
    (script, query): (&Script, &Query),
    is_announced: bool,
    report: &Report,
) -> Option<impl FnOnce() -> Horn + use<>> {
    let is_announced = is_announced || script.reverses_answer();
    let may_apply =
        || features.quantifiers && options.model_based && Horn::may_apply(&script.terms, query);
    (options.backend == BackendChoice::Auto && (is_announced || may_apply())).then_some(())?;
    let hint = |&predicate: &SymbolId| {
        let definition =
            script.definition(&format!("{}.hint", script.terms.symbol(predicate).name))?;
        Some(Conjunct { predicate, definition })
    };
    let (hints, names) = (
        query.symbols.iter().filter_map(hint).collect(),
        script.names().map(String::from).collect(),
    );
    let (options, report) = (options.clone(), report.clone());
    let solvers = move |terms: &Terms, step: &Query| {
        let (options, features) =
            (options.clone(), Classifier::default().features(terms, &step.assertions));
        let mut all = backends(&options, features);
        let programs = programs(&options, features, &Library::default(), false);
        all.extend(programs.map(|programs| Box::new(programs) as Box<dyn Backend>));
        let simplify = options.simplify.then_some(&seqsolve_simplify::simplify as &Simplifier);
        Solvers { backends: all, nested: Box::new(move || backends(&options, features)), simplify }
    };
    Some(move || {
        Horn::new(Setup { solvers: std::rc::Rc::new(solvers), hints, names, is_announced, report })
    })
}

/// The backends whose automata, words and lemmas serve later queries. The others keep only the
/// progress of one search.
#[derive(Default)]
pub(crate) struct Lasting {
    pub library: Library,
    product: Product,
    index: Index,
}

impl Lasting {
    /// The backends for a new query: these in place of the new ones of their kind.
    pub fn among<'a>(
        &'a mut self,
        new: &'a mut [Box<dyn Backend>],
        options: &Options,
        features: Features,
    ) -> Vec<&'a mut dyn Backend> {
        self.product.next_query();
        self.index.next_query();
        let (mut product, mut index) = (Some(&mut self.product), Some(&mut self.index));
        let mut all: Vec<_> =
            new.iter_mut().map(|backend| &mut **backend as &mut dyn Backend).collect();
        for (slot, kind) in
            all[options.extra_backends.len()..].iter_mut().zip(order(options, features))
        {
            let lasting = match kind {
                BuiltIn::Product => product.take().map(|product| product as &mut dyn Backend),
                BuiltIn::Index => index.take().map(|index| index as &mut dyn Backend),
                _ => None,
            };
            lasting.into_iter().for_each(|backend| *slot = backend);
        }
        all
    }
}
