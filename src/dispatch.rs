//! Which backends a query goes to.

use crate::{BackendChoice, Fragment, Options, Strategy};
use seqsolve_engine::{Backend, Context, Reason, Reply};
use seqsolve_index::Index;
use seqsolve_product::Product;
use seqsolve_wordeq::WordEquations;

/// A backend that the command line names and this release does not have.
struct Missing(BackendChoice);

impl Backend for Missing {
    fn name(&self) -> &'static str {
        "missing"
    }

    fn check(&mut self, _: &mut Context) -> Result<Reply, Reason> {
        Err(Reason::Incomplete(format!("this release has no {} backend", self.0)))
    }
}

/// The backends in the order in which each part of a candidate goes to them.
pub(crate) fn backends(options: &Options, fragment: Fragment) -> Vec<Box<dyn Backend>> {
    let product = || Box::new(Product::default()) as Box<dyn Backend>;
    let wordeq = || Box::new(WordEquations::new(options.strategy)) as Box<dyn Backend>;
    let index = || Box::new(Index::default()) as Box<dyn Backend>;
    match (options.backend, fragment) {
        (BackendChoice::Product, _) => vec![product()],
        (BackendChoice::Index, _) | (BackendChoice::Auto, Fragment::Indices) => vec![index()],
        // Positions find the models whose lengths the arithmetic solver proposes.
        (BackendChoice::Wordeq, _) if options.strategy == Strategy::Mixed => {
            vec![wordeq(), index()]
        }
        (BackendChoice::Wordeq, _) => vec![wordeq()],
        (BackendChoice::Auto, Fragment::WordEquations) => vec![wordeq(), product(), index()],
        (BackendChoice::Auto, _) => vec![product(), wordeq(), index()],
        (other, _) => vec![Box::new(Missing(other))],
    }
}
