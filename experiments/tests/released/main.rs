//! Programs written against the last release, unchanged. They must still compile and pass.

/// Its example of a backend, with that example's test.
#[allow(deprecated, dead_code)]
#[rustfmt::skip]
mod length_backend;

/// A use of each public item of each of its crates. That this compiles is the test.
#[allow(warnings, clippy::all)]
#[rustfmt::skip]
mod api;
