//! The rules, whole evidence, and the command.

mod array_sets;
mod automata;
mod bits;
mod collections;
mod command;
mod edits;
mod elaborated;
mod evidence;
mod helpers;
mod induction;
mod meanings;
mod network_runs;
mod networks;
mod optima;
mod polynomials;
mod queries;
mod rules;
mod termination;
mod verdicts;
mod word_steps;
mod words;
