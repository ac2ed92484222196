//! What is just within a limit is taken, and what is past it is refused.

use seqsolve_ir::smtlib::Script;
use seqsolve_ir::{
    EvalError, Evaluator, MAX_DEPTH, Op, SortError, SortId, TermId, Terms, with_deep_stack,
};
use std::sync::atomic::Ordering;

#[test]
fn depth() {
    with_deep_stack(|| {
        let terms = &mut Terms::default();
        let deep = (1..MAX_DEPTH - 1).fold(TermId::TRUE, |inner, _| terms.make(Op::Not, &[inner]));
        let deepest = terms.app(Op::Not, &[deep]).unwrap();
        assert_eq!(terms.app(Op::Not, &[deepest]), Err(SortError::TooDeep));
        let variable = terms.bound(0, SortId::BOOL);
        let body = terms.make(Op::Not, &[variable]);
        let negate = terms.lambda(&[SortId::BOOL], body).unwrap();
        assert_eq!(
            [deep, deepest].map(|own| terms.beta(negate, &[own])),
            [Ok(deepest), Err(SortError::TooDeep)]
        );
    });
}

#[test]
fn endless_recursion_and_huge_values_are_errors() {
    with_deep_stack(|| {
        let mut script = Script::default();
        let text = "(define-fun-rec up ((n Int)) Int (up (+ n 1)))";
        script
            .run(
                &seqsolve_ir::smtlib::Reader::new(text.as_bytes()).next_command().unwrap().unwrap(),
            )
            .unwrap();
        for (text, error) in [
            ("(up 0)", EvalError::TooDeep),
            (r#"(str.rev (seq.power "a" 16777217))"#, EvalError::TooLarge),
            (r#"(str.to_int (seq.power "1" 262145))"#, EvalError::TooLarge),
        ] {
            let term = script.parse_term(text).unwrap();
            assert_eq!(Evaluator::default().value(&mut script.terms, term), Err(error));
        }
    });
}

#[test]
fn a_raised_flag_interrupts() {
    let mut script = Script::default();
    let (term, mut evaluator) = (script.parse_term("(< 1 2)").unwrap(), Evaluator::default());
    for (is_raised, outcome) in [(true, Err(EvalError::Interrupted)), (false, Ok(true))] {
        script.terms.interrupt_flag().store(is_raised, Ordering::Relaxed);
        assert_eq!(evaluator.holds(&mut script.terms, term), outcome);
    }
}
