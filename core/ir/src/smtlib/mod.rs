//! SMT-LIB: text to expressions, expressions to terms and commands, and terms back to text.

mod applications;
mod bits;
mod blocking;
mod collections;
mod datatypes;
mod declare;
mod distinct;
mod encodings;
mod error;
mod interpreted;
mod machines;
mod maps;
mod names;
mod objectives;
mod operators;
mod options;
mod polymorphism;
#[cfg(feature = "extras")]
mod print;
#[cfg(feature = "extras")]
mod questions;
mod reader;
mod rules;
mod scope;
mod script;
#[cfg(feature = "extras")]
mod session;
mod set_reading;
mod sets;
mod sexp;
mod sorts;
mod template;
mod terms;
mod tuples;

pub use error::{ParseError, Place, Problem};
pub use machines::FinalOutputs;
pub use names::{print_sort, quote_symbol};
pub use objectives::{Objective, improvement};
pub use options::{changes_question, option_name};
#[cfg(feature = "extras")]
pub use print::{
    operator_name, print_briefly, print_definition, print_term, print_with_names, quote_string,
};
pub use reader::Reader;
pub use script::{Command, Label, Script};
pub use sexp::Sexp;

type Parsed<T> = Result<T, ParseError>;
