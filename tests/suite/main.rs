//! End-to-end tests. Every answer in them is audited by the checker.

mod automata;
mod axioms;
mod command_line;
mod common;
mod datatypes;
mod elements;
mod manual;
mod problems;
mod registers;
mod transducers;
mod words;
