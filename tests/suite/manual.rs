//! The examples in the manual.

use crate::common::audit;

/// The `smt2` blocks of a page, as one script. A comment after `check-sat` gives its answer.
fn run_page(page: &str) -> usize {
    let blocks = page.split("```smt2\n").skip(1).map(|rest| rest.split("```").next().unwrap());
    let script: String = blocks.collect();
    let claimed = script.lines().filter_map(|line| Some(line.split_once("(check-sat)")?.1));
    let claimed: Vec<&str> = claimed.map(|rest| rest.split(';').nth(1).unwrap().trim()).collect();
    let answers: Vec<String> = audit(&script).iter().map(ToString::to_string).collect();
    assert_eq!(answers, claimed);
    answers.len()
}

#[test]
fn the_tutorial_proves_what_it_says() {
    assert!(run_page(include_str!("../../docs/tutorial.md")) >= 5);
}

#[test]
fn the_language_page_is_read() {
    assert!(run_page(include_str!("../../docs/language.md")) >= 1);
}

#[test]
fn the_page_on_programs_proves_what_it_says() {
    assert_eq!(run_page(include_str!("../../docs/programs.md")), 2);
}

#[test]
fn the_page_on_text_proves_what_it_says() {
    assert_eq!(run_page(include_str!("../../docs/text.md")), 4);
}
