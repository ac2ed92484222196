//! The reader, the sorts and the evaluator.

mod bits;
mod evaluator;
mod reader;
mod scripts;
mod sorts;
