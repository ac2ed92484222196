//! The project's problems. As a crate, they go with an installed or packaged `seqbench`.

/// The path in a checkout and the text of each problem, in order.
pub const ALL: &[(&str, &str)] = include!(concat!(env!("OUT_DIR"), "/problems.rs"));
