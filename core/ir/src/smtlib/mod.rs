//! SMT-LIB 2.6: text to expressions, expressions to terms and commands, and terms back to text.

mod applications;
mod bits;
mod datatypes;
mod declare;
mod encodings;
mod error;
mod machines;
mod objectives;
mod operators;
mod print;
mod reader;
mod scope;
mod script;
mod sets;
mod sexp;
mod sorts;
mod template;
mod terms;
mod tuples;

pub use error::{ParseError, Place, Problem};
pub use machines::FinalOutputs;
pub use objectives::{Objective, improvement};
pub use print::{operator_name, print_definition, print_sort, print_term, print_with_names};
pub use print::{quote_string, quote_symbol};
pub use reader::Reader;
pub use script::{Command, Label, Script};
pub use sexp::Sexp;

type Parsed<T> = Result<T, ParseError>;
