"""Models and restated assertions that must be refused, beside the like that must not."""

import pytest
from builder import Builder, Raw

INTS = "(declare-const x Int)(declare-const y Int)(declare-fun f (Int) Int)"


def model(script, definitions=(), **more):
    b = Builder(script)
    b.state_all()
    return b.verdict(b.model(definitions, **more))


@pytest.mark.parametrize(
    ("commands", "definitions", "verdict"),
    [
        ("(assert (> y x 0))", [("x", "1"), ("y", "(+ x 1)")], "verified sat"),
        (
            "(declare-fun g (Int Int) Int)(assert (< (g 1 2) (g 2 1) (g 1 1) (g 0 0)))",
            [
                (
                    "g",
                    """(lambda ((a Int) (b Int)) (ite (and (= a 1) (= b 2)) 1
                    (ite (and (= 1 b) (= a 2)) 2 (ite (and (= b 2) (= a 1)) 9 (ite (= a 1) 3 4)))))""",
                )
            ],
            "verified sat",
        ),
        ("(assert (> y x 0))", [("x", "1")], "0 (assertion): it is false"),
        ("(assert (> y x))", [("y", "(+ x 1)"), ("x", "1")], "0 (definition)"),
        ("", [("x", "(+ x 1)")], "0 (definition)"),
        ("", [("f", "(lambda ((k Int)) (+ (f k) 1))")], "0 (definition)"),
        ("", [("x", "1"), ("x", "1")], "1 (definition)"),
        ("", [("x", "true")], "0 (definition)"),
        ("", [("z", "1")], "0 (definition)"),
        ("", [("+", "(lambda ((a Int) (b Int)) 0)")], "0 (definition)"),
        ("", [("x", Raw(["witness", 0], "Int", ("(lambda ((k Int)) true)",)))], "0 (definition)"),
        ("(assert (= (div 1 0) 7))", [("div", "(lambda ((a Int) (b Int)) 7)")], "verified sat"),
        ("(assert (= (div 1 1) 7))", [("div", "(lambda ((a Int) (b Int)) 7)")], "0 (assertion)"),
        ("", [("div", "(lambda ((a Int) (b Int)) (+ (div a b) 1))")], "0 (definition)"),
        ("", [("x", "1"), ("div", "(lambda ((a Int) (b Int)) x)")], "1 (definition)"),
        ("(assert (exists ((k Int)) (> k 0)))", [], "0 (assertion): no claim"),
        ("(assert (forall ((k Int)) (> k 0)))", [], "0 (assertion): no claim"),
        ("(assert ((_ partial-order 0) x y))", [], "1 (assertion): a background"),
        ("(declare-sort U)(assert (= (as @U_0 U) (as @U_1 U)))", [], "1 (assertion): a background"),
        ("(declare-sort-parameter A)(assert (forall ((a A) (b A)) (= a b)))", [], "parameter"),
        ("(define-fun-rec g ((k Int)) Int (+ (g k) 1))", [], "(termination): a function is not"),
        (
            "(define-automaton A () (c Int) :init q :final (q) :moves ((q (= x 0) q)))",
            [("x", "(ite (A (seq.unit 0)) 1 0)")],
            "0 (definition)",
        ),
    ],
)
def test_definitions(commands, definitions, verdict):
    assert verdict in model(INTS + commands, definitions)


def test_a_completion_leads_through_an_automaton():
    b = Builder("")
    b.tables["automata"].append([[True, [[b.term("(lambda ((k Int)) (= (div 1 0) 0))"), 0]]]])
    state = Raw(["automaton", 0, 0], "(RegEx (Seq Int))")
    body = b.term(Raw("ite", "Int", (Raw("seq.in_re", "Bool", ("(seq.unit 0)", state)), "1", "0")))
    sort = b.tables["terms"][b.term("(lambda ((a Int) (b Int)) 0)")][1]
    b.tables["terms"].append(["lambda", sort, [body]])
    evidence = b.model() | {"definitions": [["div", len(b.tables["terms"]) - 1]]}
    assert "a completion leads to a div" in b.verdict(evidence)


def test_a_model_lists_every_assertion_as_it_is():
    b = Builder(INTS + "(assert (= x 0))(assert (= x 1))")
    b.state(["script", 0], "(= x 0)")
    assert "step 1 (assertion): the model leaves out" in b.verdict(b.model())
    b = Builder(INTS + "(assert (= x 1))")
    b.state(["script", 0], "(= x 0)")
    assert "differs" in b.verdict(b.model())


@pytest.mark.parametrize(
    ("size", "verdict"), [(2, "verified sat"), (1, "(term)"), (0, "(universe)")]
)
def test_universes(size, verdict):
    script = "(declare-sort U)(declare-const a U)(declare-const b U)(assert (distinct a b))"
    assert verdict in model(script, [("a", Raw(["element", 1], "U"))], universes=[("U", size)])


def test_a_sort_parameter_has_no_universe():
    assert "(universe)" in model("(declare-sort-parameter A)", universes=[("A", 2)])


def test_a_refutation_has_no_element():
    b = Builder("(declare-sort U)")
    b.term(Raw(["element", 0], "U"))
    assert "(term)" in b.verdict(b.refutation())


@pytest.mark.parametrize(
    ("value", "verdict"), [("1", "verified"), ("0", "(claim)"), ("1.0", "(claim)")]
)
def test_claims_that_hold(value, verdict):
    statement = "(exists ((k Int)) (> k 0))"
    b = Builder(f"(assert {statement})")
    b.state_all()
    assert verdict in b.verdict(b.model(claims=[["holds", b.term(statement), b.terms([value])]]))


def test_a_claim_does_not_rest_on_itself():
    statement = "(exists ((k Int)) (> k 0))"
    b = Builder(f"(assert (not {statement}))")
    b.state_all()
    steps = [
        b.step([statement], "assume", 0),
        b.step([f"(not {statement})"], "evaluate"),
        b.step([], "resolve", [0, 1]),
    ]
    verdict = b.verdict(b.model(claims=[["fails", b.term(statement), steps]]))
    assert "(claim): step 1 (evaluate)" in verdict


@pytest.mark.parametrize(
    ("clause", "justification", "valid"),
    [
        (["(= (f y) (+ y 1))"], ["interpret", "(f y)"], True),
        (["(= (f y) y)"], ["interpret", "(f y)"], False),
        (["(= (div x y) 0)", "(distinct y 0)"], ["interpret", "(div x y)"], True),
        (["(= (div x y) 0)"], ["interpret", "(div x y)"], False),
        (["(= (+ x y) 0)"], ["interpret", "(+ x y)"], False),
        (
            [Raw("=", "Bool", ("u", Raw(["element", k], "U"))) for k in (0, 1)],
            ["universe", "u"],
            True,
        ),
        ([Raw("=", "Bool", ("u", Raw(["element", 0], "U")))], ["universe", "u"], False),
    ],
)
def test_rules_that_see_the_model(clause, justification, valid):
    b = Builder(INTS + "(declare-sort U)(declare-const u U)")
    claim = ["fails", b.term("(exists ((k Int)) (> k 0))"), [b.step(clause, *justification)]]
    verdict = b.verdict(b.model([("f", "(lambda ((k Int)) (+ k 1))")], [("U", 2)], claims=[claim]))
    assert ("step 1 (end)" if valid else f"step 0 ({justification[0]})") in verdict


def stage(b, *groups):
    """Its steps serve only where no call is within a group."""
    return {"groups": list(groups), "steps": [b.step([], "assume", 0)]}


K = "(lambda ((k Int)) k)"


@pytest.mark.parametrize(
    ("body", "measure", "verdict"),
    [
        ("(+ k 1)", K, "verified sat"),
        ("(+ (g k) 1)", K, "step 0 (assume)"),
        ("(+ k 1)", "(lambda ((k Int)) (g k))", "a measure holds"),
        ("(+ k 1)", "(lambda ((k Int)) 0.5)", "a measure is integers"),
        ("(+ k 1)", "(lambda ((k Int)) (as seq.empty (Seq Int)))", "a measure is integers"),
        (
            "(ite (seq.in_re (seq.unit k) (re.of.pred (lambda ((e Int)) (= (g e) 0)))) 1 0)",
            K,
            "regex",
        ),
    ],
)
def test_termination(body, measure, verdict):
    b = Builder(f"(define-fun-rec g ((k Int)) Int {body})")
    assert verdict in b.verdict(b.model(termination=[stage(b, [b.function("g", measure)])]))


def test_termination_takes_the_scripts_definitions_and_groups():
    b = Builder("(define-fun-rec g ((k Int)) Int (+ (g k) 1))")
    entry = [["symbol", "g"], b.term(K), b.term(K)]
    assert "not the script's" in b.verdict(b.model(termination=[stage(b, [entry])]))
    b = Builder("(define-funs-rec ((g ((k Int)) Int) (h ((k Int)) Int)) ((+ (h k) 1) (g k)))")
    apart = stage(b, [b.function("g", K)], [b.function("h", K)])
    assert "a group is not" in b.verdict(b.model(termination=[apart]))


def test_recursion_does_not_hide_in_the_model():
    fresh = "(declare-fun fresh0 (Int) Int)(declare-fun fresh1 (Int) Int)"
    b = Builder("", fresh)
    calls = [b.term(f"(lambda ((k Int)) (+ (fresh{n} k) 1))") for n in (1, 0)]
    helpers = [[[["fresh", n], calls[n], b.term(K)]] for n in (0, 1)]
    assert "a chain of calls" in b.verdict(b.model(termination=[stage(b, *helpers)]))
    for definition in ("f", "(lambda ((k Int)) (g k))"), ("g", K):
        b = Builder(INTS + "(define-fun-rec g ((k Int)) Int (+ (f k) 1))")
        evidence = b.model([definition], termination=[stage(b, [b.function("g", K)])])
        assert "0 (definition)" in b.verdict(evidence)


FRESH = """(declare-const fresh0 (Array Int Int))(declare-const fresh1 (Array Int Int))
    (declare-fun fresh2 (Int) Int)(declare-fun fresh3 (Int) (Array Int Int))"""
NAMED = ["array", 0], "(forall ((i Int)) (= (fresh0 i) x))"
NUMBERED = ["numbering", 1, 2], "(and (= (fresh2 x) 0) (= (fresh2 y) 1))"


@pytest.mark.parametrize(
    ("entries", "valid"),
    [
        ([NAMED, (["script", 0], "(P fresh0)"), NUMBERED], True),
        ([(["script", 0], "(P fresh0)")], False),
        ([NAMED, (["script", 0], "(P fresh1)")], False),
        ([NAMED, (["array", 0], "(forall ((i Int)) (= (fresh0 i) y))")], False),
        ([(["array", 0], "(forall ((i Int)) (= (fresh0 i) (+ (fresh0 i) 1)))")], False),
        ([(["array", 1], "(forall ((i Int)) (= (fresh1 i) (fresh0 i)))"), NAMED], False),
        ([(["array", 0], "(forall ((j Int)) (forall ((i Int)) (= (fresh0 i) j)))")], False),
        ([(["array", 3], "(forall ((j Int)) (forall ((i Int)) (= (@ (fresh3 j) i) j)))")], True),
        ([(["array", 3], "(forall ((j Int)) (forall ((i Int)) (= (@ (fresh3 0) i) j)))")], False),
        ([(["array", 0], "(forall ((i Int)) (= (fresh0 0) i))")], False),
        ([NUMBERED, NUMBERED], False),
        ([(["numbering", 1, 2], "(and (= (fresh2 x) 0) (= (fresh2 x) 1))")], False),
        ([(["numbering", 0, 2], "true")], False),
        ([(["background"], "false")], False),
        ([(["background"], "(distinct (as @U_0 U) (as @U_1 U))")], False),
        ([(["background"], "(forall ((a U) (b U)) ((_ partial-order 0) a b))")], False),
        ([(["better"], "false")], False),
        ([(["instance", 1, [["U", 0]]], "(distinct x y)")], False),
        ([(["script", 2], "false")], False),
    ],
)
def test_origins(entries, valid):
    script = "(declare-sort U)(declare-fun P ((Array Int Int)) Bool)"
    b = Builder(f"{INTS}{script}(assert (P (lambda ((i Int)) x)))(assert (distinct x y))", FRESH)
    for origin, formula in entries:
        b.state(origin, formula)
    expected = "step 0 (end)" if valid else f"step {len(entries) - 1} (assertion)"
    assert expected in b.verdict(b.refutation())


@pytest.mark.parametrize(("x", "verdict"), [("0", "verified sat"), ("1", "(optimum)")])
def test_a_bound_speaks_of_the_models_cost(x, verdict):
    b = Builder(INTS + "(assert (<= 0 x))(minimize x)")
    b.state_all()
    evidence = b.model([("x", x)]) | {"assertions": list(b.tables["assertions"])}
    b.state(["better"], "(< x 0)")
    steps = b.step(["(<= 0 x)"], "assume", 0), b.step(["(< x 0)"], "assume", 1)
    bound = b.refutation(*steps, b.step([], "resolve", [0, 1]))
    assert verdict in b.verdict(evidence, optima=[{"bound": bound}])
