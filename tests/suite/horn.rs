//! Horn clauses: how they may be written, and what the user sees of invariants and runs.

use crate::command_line::{Run, piped};
use crate::common::audit_with;
use crate::problems::{horn_files, within};
use seqsolve::{Answer, Solver};

const TICKS: u64 = 5_000_000;

/// `y` is twice `x`. Each command has a line.
const DOUBLING: &str = "(declare-fun P (Int Int) Bool)
(assert (P 0 0))
(assert (forall ((x Int) (y Int)) (=> (P x y) (P (+ x 1) (+ y 2)))))
";

fn doubling(property: &str) -> String {
    format!("{DOUBLING}(assert (forall ((x Int) (y Int)) (=> (P x y) {property})))\n")
}

fn problem(name: &str) -> String {
    horn_files().into_iter().find(|file| file.0 == name).unwrap().1
}

fn answer(script: &str) -> Answer {
    audit_with(within(TICKS), script).remove(0)
}

fn command(flags: &[&str], ticks: u64, script: &str) -> Run {
    let run = piped(&[flags, &["--option", &format!("rlimit={ticks}")]].concat(), script);
    assert_eq!(run.status, 0, "{}{}", run.out, run.err);
    run
}

fn explanation(script: &str) -> String {
    command(&["--explain"], TICKS, script).err
}

/// The lines under a heading of an explanation.
fn section<'a>(page: &'a str, heading: &str) -> Vec<&'a str> {
    let lines = page.lines().skip_while(|line| !line.trim().starts_with(heading)).skip(1);
    lines.take_while(|line| line.starts_with("    ")).map(str::trim).collect()
}

/// The clauses are safe with the first text in the place of `?`, and not with the second.
#[track_caller]
fn assert_twins(clauses: &str, [safe, broken]: [&str; 2]) {
    for (text, expected) in [(safe, Answer::Sat), (broken, Answer::Unsat)] {
        let script = format!("{}(check-sat)", clauses.replace('?', text));
        assert_eq!(answer(&script), expected, "{script}");
    }
}

#[test]
fn clauses_are_known_by_their_shape_under_any_logic() {
    for logic in ["", "(set-logic HORN)", "(set-logic ALL)", "(set-logic UFLIA)"] {
        assert_twins(&format!("{logic}{}", doubling("?")), ["(<= x y)", "(< y 9)"]);
    }
}

#[test]
fn a_query_may_be_written_in_any_form() {
    for query in [
        "(forall ((x Int) (y Int)) (=> (and (P x y) ?) false))",
        "(forall ((x Int) (y Int)) (=> (P x y) (not ?)))",
        "(forall ((x Int) (y Int)) (or (not ?) (not (P x y))))",
        "(forall ((x Int)) (forall ((y Int)) (=> (P x y) ? false)))",
        "(not (exists ((x Int) (y Int)) (and (P x y) ?)))",
        "(forall ((x Int)) (=> (exists ((y Int)) (let ((bad ?)) (and bad (P x y)))) false))",
    ] {
        assert_twins(&format!("{DOUBLING}(assert {query})"), ["(< y x)", "(= y (+ x 4))"]);
    }
}

#[test]
fn check_sat_using_horn_is_a_query() {
    for (property, expected) in [("(<= x y)", Answer::Sat), ("(< y 9)", Answer::Unsat)] {
        let script = format!("(set-logic ALL){}(check-sat-using horn)", doubling(property));
        assert_eq!(answer(&script), expected);
    }
}

#[test]
fn heads_and_bodies_may_have_terms() {
    let clauses = "(declare-fun Stack ((Seq Int) Int) Bool)
        (assert (Stack (as seq.empty (Seq Int)) 0))
        (assert (forall ((s (Seq Int)) (n Int) (x Int))
          (=> (Stack s n) (Stack (seq.++ s (seq.unit x)) (+ n 1)))))
        (assert (forall ((s (Seq Int)) (n Int) (x Int))
          (=> (Stack (seq.++ s (seq.unit x)) n) (Stack s (- n ?)))))
        (assert (forall ((s (Seq Int)) (n Int)) (=> (Stack s n) (>= n 0))))";
    assert_twins(clauses, ["1", "2"]);
}

#[test]
fn a_definition_may_hold_a_guard_or_a_predicate() {
    let clauses = "(declare-fun P (Int) Bool)
        (define-fun step ((x Int) (y Int)) Bool (and (< x 5) (= y (+ x ?))))
        (define-fun fails ((x Int)) Bool (and (P x) (> x 5)))
        (assert (P 0))
        (assert (forall ((x Int) (y Int)) (=> (and (P x) (step x y)) (P y))))
        (assert (forall ((x Int)) (not (fails x))))";
    assert_twins(clauses, ["1", "2"]);
}

#[test]
fn a_guard_may_have_a_quantifier() {
    let clauses = "(declare-fun Issued ((Seq Int)) Bool)
        (assert (Issued (as seq.empty (Seq Int))))
        (assert (forall ((s (Seq Int)) (t Int))
          (=> (and (Issued s)
                   (forall ((j Int)) (=> (and (<= 0 j) (< j (seq.len s))) (? (seq.nth s j) t))))
              (Issued (seq.++ s (seq.unit t))))))
        (assert (forall ((s (Seq Int)) (i Int) (k Int))
          (=> (and (Issued s) (<= 0 i) (< i k) (< k (seq.len s)))
              (distinct (seq.nth s i) (seq.nth s k)))))";
    assert_twins(clauses, ["<", "<="]);
}

#[test]
fn a_body_may_have_several_predicates() {
    let clauses = "(declare-fun Leaf (Int) Bool)
        (declare-fun Tree (Int Int) Bool)
        (assert (Leaf 1))
        (assert (forall ((n Int)) (=> (Leaf n) (Tree n 0))))
        (assert (forall ((a Int) (b Int) (c Int) (d Int) (n Int))
          (=> (and (Tree a b) (Tree c d) (Leaf n)) (Tree (+ a c) (+ b d n)))))
        (assert (forall ((leaves Int) (forks Int)) (=> (Tree leaves forks) ?)))";
    assert_twins(clauses, ["(> leaves forks)", "(< forks 3)"]);
}

#[test]
fn the_first_entry_survives_all_pushes() {
    assert_eq!(answer(include_str!("../faults/search/pushes-keep-first-entry.smt2")), Answer::Sat);
}

/// The script with the printed model in the place of its predicates, and that model.
fn with_model(script: &str) -> (String, String) {
    let out = command(&[], TICKS, &format!("{script}(get-model)")).out;
    let model = out.trim_end().strip_prefix("sat\n(").unwrap().strip_suffix(')').unwrap();
    let mut definitions = Some(model);
    let lines = script.lines().filter_map(|line| {
        if line.starts_with("(declare-fun") { definitions.take() } else { Some(line) }
    });
    (Vec::from_iter(lines).join("\n"), model.into())
}

/// The query that some assertion is false. They must come last.
fn denied(script: &str) -> String {
    let (definitions, clauses) = script.split_at(script.find("(assert").unwrap());
    let clauses = clauses.replace("(assert", "(and true").replace("(check-sat)", "");
    format!("{definitions}(assert (not (and {clauses}\n)))(check-sat)")
}

#[test]
fn a_model_reads_back_and_satisfies_the_clauses() {
    for (script, feature) in [
        (doubling("(<= x y)") + "(check-sat)", "(define-fun P ((x Int) (y Int)) Bool"),
        (problem("fill"), "(forall "),
        (problem("bakery"), "(ticket "),
        (problem("peg-solitaire"), "(define-automaton "),
    ] {
        let (defined, model) = with_model(&script);
        assert!(model.contains(feature) && !defined.contains("declare-fun"), "{defined}");
        assert_eq!(answer(&denied(&defined)), Answer::Unsat, "{defined}");
    }
}

#[test]
fn a_model_defines_the_predicates_that_were_inlined_or_split() {
    let script = "(declare-datatype State ((state (pc Int) (sum Int) (unused Int))))
(declare-fun Entry (State) Bool)
(declare-fun Head (State) Bool)
(declare-fun Exit (Int) Bool)
(assert (forall ((u Int)) (Entry (state 0 0 u))))
(assert (forall ((s State)) (=> (Entry s) (Head s))))
(assert (forall ((s State)) (=> (and (Head s) (= (pc s) 0)) (Head (state 1 (+ (sum s) 3) 7)))))
(assert (forall ((s State)) (=> (and (Head s) (= (pc s) 1)) (Head (state 0 (- (sum s) 2) 9)))))
(assert (forall ((s State)) (=> (Head s) (Exit (sum s)))))
(assert (forall ((r Int)) (=> (Exit r) (>= r 0))))
(check-sat)";
    let (defined, model) = with_model(script);
    for name in ["Entry", "Head", "Exit"] {
        assert!(model.contains(&format!("(define-fun {name} ")), "{model}");
    }
    assert_eq!(answer(&denied(&defined)), Answer::Unsat, "{defined}");
}

/// `Length` and `Append` are the graphs of their functions.
const LISTS: &str = "(declare-datatype List ((nil) (cons (head Int) (tail List))))
(declare-fun Length (List Int) Bool)
(declare-fun Append (List List List) Bool)
(assert (Length nil 0))
(assert (forall ((x Int) (a List) (n Int)) (=> (Length a n) (Length (cons x a) (+ n 1)))))
(assert (forall ((b List)) (Append nil b b)))
(assert (forall ((x Int) (a List) (b List) (c List))
  (=> (Append a b c) (Append (cons x a) b (cons x c)))))
(assert (forall ((a List) (b List) (c List) (l Int) (m Int) (n Int))
  (=> (and (Append a b c) (Length a l) (Length b m) (Length c n)) (= n (+ l ?)))))
";

#[test]
fn a_model_over_lists_defines_its_functions_and_reads_back() {
    assert_twins(LISTS, ["m", "l"]);
    let (defined, model) = with_model(&format!("{}(check-sat)", LISTS.replace('?', "m")));
    assert!(model.contains("-rec "), "{model}");
    assert_eq!(answer(&denied(&defined)), Answer::Unsat, "{defined}");
}

#[test]
fn a_bug_after_a_million_turns_is_found() {
    let clauses = "(declare-fun P (Int Int) Bool)
        (assert (P 0 0))
        (assert (forall ((i Int) (s Int)) (=> (and (P i s) (< i 1000000)) (P (+ i 1) (+ s 3)))))
        (assert (forall ((i Int) (s Int)) (=> (P i s) (? s 3000000))))";
    assert_twins(clauses, ["<=", "<"]);
    let page = explanation(&format!("{}(check-sat)", clauses.replace('?', "<")));
    assert!(page.contains(" times\n") && page.contains("P(i = 1000000, s = 3000000)"), "{page}");
}

#[test]
fn an_array_may_start_as_a_literal() {
    let clauses = "(declare-fun P ((Array Int Int) Int) Bool)
        (assert (forall ((a (Array Int Int)))
          (=> (= a (store ((as const (Array Int Int)) 0) 2 5)) (P a 0))))
        (assert (forall ((a (Array Int Int)) (i Int)) (=> (P a i) (P (store a i 1) (+ i 1)))))
        (assert (forall ((a (Array Int Int)) (i Int) (k Int)) (=> (P a i) (<= (select a k) ?))))";
    assert_twins(clauses, ["5", "4"]);
}

#[test]
fn an_invariant_is_explained_by_its_conjuncts() {
    let page = explanation(&(doubling("(<= x y)") + "(check-sat)"));
    assert_eq!(section(&page, "the invariant"), ["P(x, y)", "(<= x y)"], "{page}");
    let page = explanation(&problem("peg-solitaire"));
    assert!(section(&page, "the invariant")[2].starts_with("(define-automaton "), "{page}");
}

#[test]
fn a_run_is_explained_by_its_clauses_and_values() {
    let page = explanation(&(doubling("(< y 3)") + "(check-sat)"));
    let steps = [
        ["1. line 2", "P(x = 0, y = 0)"],
        ["2. line 3", "P(x = 1, y = 2)"],
        ["3. line 3", "P(x = 2, y = 4)"],
        ["4. line 4", "false"],
    ];
    assert_eq!(section(&page, "a run of 4 steps fails"), steps.concat(), "{page}");
}

#[test]
fn a_run_over_a_long_random_list_gives_way_to_one_over_a_short_list() {
    // The guard forgets the fee of 1, and no single withdrawal can show that.
    let page = explanation(
        "(set-logic HORN)(declare-fun Loop ((Seq Int) Int Int) Bool)
        (assert (forall ((ws (Seq Int))) (Loop ws 0 100)))
        (assert (forall ((ws (Seq Int)) (i Int) (left Int)) (let ((w (seq.nth ws i)))
          (=> (Loop ws i left) (< i (seq.len ws))
              (Loop ws (+ i 1) (ite (and (> w 0) (<= w 50) (<= w left)) (- left w 1) left))))))
        (assert (forall ((ws (Seq Int)) (i Int) (left Int)) (=> (Loop ws i left) (< left 0) false)))
        (check-sat)",
    );
    assert!(page.contains("a run of 4 steps fails"), "{page}");
}

#[test]
fn unknown_is_explained_by_what_was_proved_and_searched() {
    let run = command(&["--explain"], 300_000, &problem("chang-roberts"));
    let page = run.err;
    assert_eq!(run.out, "unknown\n");
    assert!(section(&page, "proved of all reachable states").len() > 1, "{page}");
    assert!(section(&page, "the search for a bug")[0].starts_with("no run of up to "), "{page}");
    assert!(section(&page, "what might help").concat().contains("P.hint"), "{page}");
}

/// The invariant that is found with the hint, and the parts of the hint that are said to be left out.
fn hinted(property: &str, hint: &str) -> [String; 2] {
    let hint = format!("(define-fun P.hint ((x Int) (y Int)) Bool {hint})");
    let script = format!("{}{hint}(check-sat)", doubling(property));
    assert_eq!(answer(&script), Answer::Sat, "{script}");
    let page = explanation(&script);
    ["the invariant", "left out of the hints"].map(|heading| section(&page, heading).join(" "))
}

#[test]
fn a_hint_is_used() {
    let clauses = "(declare-fun Tank (Int) Bool)(assert (Tank 0))(assert (not (Tank 100)))
        (assert (forall ((x Int)) (=> (Tank x) (and (Tank (+ x 1001)) (Tank (- x 1309))))))";
    for hint in ["(= (mod x 7) 0)", "(= (mod x 11) 0)"] {
        let script = format!("{clauses}(define-fun Tank.hint ((x Int)) Bool {hint})(check-sat)");
        assert_eq!(answer(&script), Answer::Sat);
        assert_eq!(section(&explanation(&script), "the invariant"), ["Tank(x)", hint]);
    }
}

#[test]
fn a_hint_that_does_not_fit_is_named() {
    for (hint, remark) in [
        ("((x Int)) Bool (< x 0)", "it needs the parameters of P"),
        ("((x Int) (y Int)) Bool (P y x)", "it mentions the declared P"),
    ] {
        let script = format!("{}(define-fun P.hint {hint})(check-sat)", doubling("(<= x y)"));
        let page = explanation(&script);
        assert!(page.contains(": sat\n") && page.contains(remark), "{page}");
    }
}

#[test]
fn a_hint_that_is_too_weak_is_strengthened() {
    let [invariant, dropped] = hinted("(and (>= x 0) (distinct y (+ (* 2 x) 1)))", "(>= x 0)");
    assert!(invariant.contains("(<= 0 x)") && dropped.is_empty(), "{invariant}");
    assert_ne!(invariant, "P(x, y) (<= 0 x)");
}

#[test]
fn a_wrong_hint_is_dropped() {
    let [invariant, dropped] = hinted("(<= x y)", "(and (<= x y) (distinct x 3))");
    assert!(!invariant.contains('3') && dropped.contains('3'), "{invariant}\n{dropped}");
}

#[test]
fn a_hint_hides_no_bug() {
    for hint in ["false", "(< y 9)"] {
        let hint = format!("(define-fun P.hint ((x Int) (y Int)) Bool {hint})");
        assert_eq!(answer(&format!("{}{hint}(check-sat)", doubling("(< y 9)"))), Answer::Unsat);
    }
}

#[test]
fn a_learned_automaton_is_drawn() {
    let script = problem("peg-solitaire");
    let (graph, model) = (command(&["--dot"], TICKS, &script).out, with_model(&script).1);
    assert!(graph.starts_with("digraph") && graph.contains("label=\"Inv.automaton\""), "{graph}");
    let moves = model.split_once(":moves").unwrap().1.matches("(q").count();
    let edges = graph.lines().filter(|line| line.contains("->") && line.contains("label"));
    assert!(edges.count() == moves && graph.contains("doublecircle"), "{graph}{model}");
}

#[test]
fn a_query_prints_its_invariant_or_its_run() {
    let printed = |bad: &str, attribute: &str| {
        let script = format!(
            "(declare-rel P (Int))(declare-rel Bad ())(declare-var x Int)
             (rule (P 0))(rule (=> (P x) (P (+ x 1))))(rule (=> (and (P x) {bad}) Bad))
             (query Bad {attribute})"
        );
        Vec::from_iter(command(&[], TICKS, &script).out.split_whitespace()).join(" ")
    };
    assert_eq!(
        printed("(< x 0)", ":print-certificate true"),
        "unsat (and (forall ((x Int)) (! (= (P x) (<= 0 x)) :weight 0)) (= Bad false))"
    );
    assert_eq!(
        printed("(= x 2)", ":print-certificate true"),
        "sat (and true (P 0) (P 1) (P 2) Bad)"
    );
    assert_eq!(printed("(< x 0)", ":print-certificate false"), "unsat");
}

#[test]
fn what_is_no_horn_clause_is_named() {
    for (declaration, formula, cause) in [
        ("Q (Int) Bool", "(or (P x x) (Q x))", "a clause has two heads, P and Q"),
        ("f (Int) Int", "(P (f x) (f (f x)))", "f is an unknown function, and no predicate"),
        ("Q (Int) Bool", "(= (Q x) (P x x))", "stands inside a term, an equivalence"),
    ] {
        let script = format!(
            "{}(declare-fun {declaration})(assert (forall ((x Int)) {formula}))
             (check-sat)(get-info :reason-unknown)",
            doubling("(<= x y)")
        );
        let out = command(&[], 30_000, &format!("(set-logic HORN){script}")).out;
        assert!(out.starts_with("unknown") && out.contains(cause), "{out}");
        let out = command(&[], 30_000, &script).out;
        assert!(!out.contains("Horn"), "{out}");
    }
}

#[test]
fn a_seed_fixes_the_answer_the_model_and_the_certificate() {
    for (name, expected) in [
        ("maximum", Answer::Sat),
        ("token-two-ways", Answer::Sat),
        ("merge-stale-head", Answer::Unsat),
    ] {
        for seed in [0, 7] {
            let [first, second] = [(); 2].map(|()| {
                let mut options = within(TICKS);
                options.seed = seed;
                let mut solver = Solver::new(options);
                assert_eq!(solver.run(&problem(name)).unwrap()[0], expected, "{name}");
                (solver.model_text().ok(), solver.certificate_bytes())
            });
            assert!(first == second, "{name} with seed {seed}");
        }
    }
}
