//! Which backends a query goes to.

use crate::{BackendChoice, Options};
use seqsolve_engine::{Backend, Context, Reason, Reply};
use seqsolve_index::Index;
use seqsolve_product::Product;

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

pub(crate) fn backends(options: &Options) -> Vec<Box<dyn Backend>> {
    match options.backend {
        BackendChoice::Auto => vec![Box::new(Product::default()), Box::new(Index::default())],
        BackendChoice::Product => vec![Box::new(Product::default())],
        other => vec![Box::new(Missing(other))],
    }
}
