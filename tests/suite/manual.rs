//! The examples in the manual.

use crate::common::audit;

fn blocks(page: &str) -> impl Iterator<Item = &str> {
    page.split("```smt2\n").skip(1).map(|rest| rest.split("```").next().unwrap())
}

/// Runs the `smt2` blocks of a page as one script.
fn run_page(page: &str) -> usize {
    run_script(&blocks(page).collect::<String>())
}

/// Runs the scripts under `examples` that a page links to. Each `smt2` block is a part of one.
fn run_linked_scripts(page: &str) -> usize {
    let names = page.split("](../examples/").skip(1).map(|rest| rest.split(')').next().unwrap());
    let read = |name: &str| std::fs::read_to_string(format!("examples/{name}")).unwrap();
    let scripts: Vec<String> = names.map(read).collect();
    for block in blocks(page) {
        assert!(scripts.iter().any(|script| script.contains(block)), "in no script: {block}");
    }
    scripts.iter().map(|script| run_script(script)).sum()
}

/// Gives the number of queries. A comment after `check-sat` gives its answer.
fn run_script(script: &str) -> usize {
    let claimed = script.lines().filter_map(|line| Some(line.split_once("(check-sat)")?.1));
    let claimed: Vec<&str> = claimed.map(|rest| rest.split(';').nth(1).unwrap().trim()).collect();
    let answers: Vec<String> = audit(script).iter().map(ToString::to_string).collect();
    assert_eq!(answers, claimed);
    answers.len()
}

#[test]
fn the_readme_proves_what_it_says() {
    let scripts = Vec::from_iter(blocks(include_str!("../../README.md")));
    assert_eq!(scripts[0], include_str!("../../examples/horn/token.smt2"));
    assert_eq!(scripts.into_iter().map(run_script).sum::<usize>(), 2);
}

#[test]
fn the_tutorial_proves_what_it_says() {
    assert!(run_page(include_str!("../../docs/tutorial.md")) >= 5);
}

#[test]
fn the_tutorial_on_programs_proves_what_it_says() {
    assert_eq!(run_linked_scripts(include_str!("../../docs/tutorial-programs.md")), 4);
}

#[test]
fn the_tutorial_on_a_sanitiser_proves_what_it_says() {
    assert_eq!(run_linked_scripts(include_str!("../../docs/tutorial-sanitiser.md")), 5);
}

#[test]
fn the_tutorial_on_a_protocol_proves_what_it_says() {
    assert_eq!(run_linked_scripts(include_str!("../../docs/tutorial-protocol.md")), 2);
}

#[test]
fn the_page_on_horn_clauses_proves_what_it_says() {
    assert_eq!(run_linked_scripts(include_str!("../../docs/horn.md")), 4);
}

#[test]
fn the_language_page_is_read() {
    assert!(run_page(include_str!("../../docs/language.md")) >= 1);
}

#[test]
fn the_page_on_programs_proves_what_it_says() {
    assert_eq!(run_page(include_str!("../../docs/programs.md")), 5);
}

#[test]
fn the_page_on_sets_and_bags_proves_what_it_says() {
    assert_eq!(run_page(include_str!("../../docs/collections.md")), 3);
}

#[test]
fn the_page_on_text_proves_what_it_says() {
    assert_eq!(run_page(include_str!("../../docs/text.md")), 4);
}
