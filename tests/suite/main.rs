//! End-to-end tests. Every answer in them is audited by the checker.

mod automata;
mod command_line;
mod common;
mod elements;
mod problems;
