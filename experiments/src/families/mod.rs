//! Problems of any size, each with its right answer.

mod growing;
mod references;

pub use growing::{assertions, counter, equation, pipeline, states};
pub use references::{Language, Question, Style, cell};
