//! Shows how far a run has come.

use indicatif::{ProgressBar, ProgressStyle};

/// A bar on standard error, which stays hidden unless that is a terminal.
pub fn bar(steps: usize) -> ProgressBar {
    let style = ProgressStyle::with_template("{bar:30} {pos}/{len} {elapsed} {wide_msg}");
    ProgressBar::new(steps as u64).with_style(style.unwrap_or(ProgressStyle::default_bar()))
}
