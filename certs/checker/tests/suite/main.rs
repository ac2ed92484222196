//! The rules, whole evidence, and the command.

mod bits;
mod command;
mod edits;
mod evidence;
mod meanings;
mod rules;
mod word_steps;
mod words;
