//! Tells the tools of the proofs what the Rust code does.

fn main() {}
