//! Which backends a query goes to.

use crate::{BackendChoice, Fragment, Options, Strategy};
use seqsolve_engine::Backend;
use seqsolve_index::Index;
use seqsolve_induction::Induction;
use seqsolve_product::Product;
use seqsolve_register::Registers;
use seqsolve_wordeq::WordEquations;

/// The backends in the order in which each part of a candidate goes to them.
pub(crate) fn backends(options: &Options, fragment: Fragment) -> Vec<Box<dyn Backend>> {
    options.extra_backends.iter().map(|make| make()).chain(built_in(options, fragment)).collect()
}

fn built_in(options: &Options, fragment: Fragment) -> Vec<Box<dyn Backend>> {
    let product = || Box::new(Product::default()) as Box<dyn Backend>;
    let wordeq = || Box::new(WordEquations::new(options.strategy)) as Box<dyn Backend>;
    let index = || Box::new(Index::default()) as Box<dyn Backend>;
    let register = || Box::new(Registers::default()) as Box<dyn Backend>;
    match (options.backend, fragment) {
        (BackendChoice::Product, _) => vec![product()],
        (BackendChoice::Index, _) | (BackendChoice::Auto, Fragment::Indices) => vec![index()],
        // Positions find the models whose lengths the arithmetic solver proposes.
        (BackendChoice::Wordeq, _) if options.strategy == Strategy::Mixed => {
            vec![wordeq(), index()]
        }
        (BackendChoice::Wordeq, _) => vec![wordeq()],
        (BackendChoice::Register, _) => vec![register(), index()],
        (BackendChoice::Auto, Fragment::Registers) => {
            vec![register(), product(), wordeq(), index()]
        }
        (BackendChoice::Auto, Fragment::Folds) => {
            vec![Box::new(Induction::default()), product(), index()]
        }
        (BackendChoice::Auto, Fragment::WordEquations) => vec![wordeq(), product(), index()],
        (BackendChoice::Auto, _) => vec![product(), wordeq(), index()],
    }
}
