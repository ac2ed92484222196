//! Tells the tools of the proofs what the Rust code does.
//!
//! `values` evaluates the ground terms on standard input. `sorts` lists the sorts at which the
//! checker takes each axiom.

mod sorts;
mod values;

type Outcome<T = ()> = Result<T, Box<dyn std::error::Error>>;

fn main() -> Outcome {
    match std::env::args().nth(1).as_deref() {
        Some("values") => values::print(),
        Some("sorts") => sorts::print(),
        _ => Err("usage: seqsolve-oracle values|sorts".into()),
    }
}
