//! End-to-end tests. Every answer in them is audited by the checker.

mod automata;
mod axioms;
mod bits;
mod clients;
mod command_line;
mod common;
mod datatypes;
mod elements;
mod export;
mod faults;
mod incremental;
mod input;
mod interruptions;
mod lengths;
mod manual;
mod operators;
mod peers;
mod polling;
mod preprocessing;
mod problems;
mod programs;
mod recursion;
mod registers;
mod transducers;
mod words;
