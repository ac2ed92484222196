"""Evidence from the solver: it verifies, and with a part taken away it does not."""

import copy
from itertools import pairwise

import cbor2
import pytest
from conftest import lines_of
from seqaudit import audit
from seqaudit.script.lexer import commands


def script_of(line):
    if not line.startswith("valid "):
        return line
    script, listed = line.removeprefix("valid ").split("|-")
    [node] = commands(f"({listed})")
    for start, stop in pairwise([*[item.offset - 1 for item in node.items], len(listed)]):
        for formula in (listed[start:stop], f"(not {listed[start:stop]})"):
            script += f"(push)(assert {formula})(check-sat)(pop)"
    return script


@pytest.mark.parametrize("line", lines_of("answered.txt"), ids=lambda line: line[-40:])
def test_both_checkers_verify(solve, line):
    script = script_of(line)
    proof, lines, status = solve(script, "--timeout", "5")
    report = audit(script.encode(), proof)
    assert (report.lines, report.status) == (lines, status)
    assert status in (0, 3) and any(line.startswith("verified") for line in lines)


def test_a_large_distinct_is_a_numbering(solve):
    names = [f"a{k}" for k in range(100)]
    script = "(declare-sort U)" + "".join(f"(declare-const {name} U)" for name in names)
    script += f"(assert (distinct {' '.join(names)}))(check-sat)(assert (= a1 a2))(check-sat)"
    assert audit(script.encode(), solve(script)[0]).lines == ["verified sat", "verified unsat"]


def test_a_model_of_a_billion_elements(solve):
    script = "(declare-const s (Seq Int))(assert (= (seq.len s) 1000000000))"
    script += "(assert (= (seq.nth s 999999998) 7))(check-sat)"
    assert audit(script.encode(), solve(script)[0]).lines == ["verified sat"]


def test_a_blocked_value_is_the_models(solve):
    script = "(declare-const x Int)(assert (<= 0 x 1))(check-sat)(block-model :values)(check-sat)"
    proof = cbor2.loads(solve(script)[0])
    proof["answers"][0] = proof["answers"][1] = copy.deepcopy(proof["answers"][1])
    first = proof["answers"][0] = copy.deepcopy(proof["answers"][0])
    first["evidence"]["assertions"].pop()
    lines = audit(script.encode(), cbor2.dumps(proof)).lines
    assert lines[0] == "verified sat" and "(assertion): it differs" in lines[1]


XY = "(declare-const x String)(declare-const y String)"
LISTS = "(declare-const x (Seq Int))(declare-const y (Seq Int))"
BELOW = """(define-transducer Below () (c Int) Int :init q :final (q)
    :moves ((q (< c 3) (c) q) (q (>= c 3) () q)))"""
PURE = ("--backend", "wordeq", "--strategy", "pure-recompression")
NIELSEN = ("--backend", "wordeq", "--strategy", "nielsen")
COMMUTE = '(assert (= (str.++ x "ab" y) (str.++ y "ba" x)))(assert (str.in_re (str.++ x y) (re.* (str.to_re "aa"))))'
# A rule, a script whose refutation uses it, and the solver's options.
USES = [
    (
        "closure",
        XY
        + '(assert (str.in_re x (re.++ (re.* (str.to_re "ab")) (str.to_re "b"))))(assert (not (str.in_re x (re.++ re.all (str.to_re "b")))))',
        (),
    ),
    ("unfold", XY + '(assert (str.in_re (str.++ x "a" y) (re.* (str.to_re "bc"))))', ()),
    ("preimage", LISTS + BELOW + "(assert (Below x y))(assert (seq.contains y (seq.unit 4)))", ()),
    (
        "network",
        LISTS
        + BELOW
        + "(assert (Below x y))(assert (distinct y (seq.filter (lambda ((c Int)) (<= c 2)) x)))",
        (),
    ),
    (
        "network",
        XY
        + '(assert (distinct (str.replace_all (str.replace_all x "a" "bb") "c" "d") (str.replace_all (str.replace_all x "c" "d") "a" "bb")))',
        (),
    ),
    ("words", XY + '(assert (= (str.++ "a" x) (str.++ x "b")))', PURE),
    ("words", XY + '(assert (= (str.++ x "ab" x) (str.++ "b" x x "a")))', PURE),
    ("words", XY + COMMUTE, NIELSEN),
    (
        "circuit",
        "(declare-const a (_ BitVec 2))(declare-const b (_ BitVec 2))(assert (bvugt (bvand a b) (bvor a b)))",
        (),
    ),
    (
        "weights",
        "(declare-const a (Set Int))(declare-const b (Set Int))(assert (set.subset a b))(assert (> (set.card a) (set.card b)))",
        (),
    ),
]


def is_false(terms, position):
    head, _, args = terms[position]
    if head == "not":
        return terms[args[0]][0] == "true"
    return head == "false" or (head == "or" and all(is_false(terms, arg) for arg in args))


def damaged(step, terms):
    """The step without a literal, or without a part that its rule needs."""
    clause, (rule, *given) = step
    for k in [k for k, literal in enumerate(clause) if not is_false(terms, literal)]:
        yield [clause[:k] + clause[k + 1 :], [rule, *given]]
    if rule == "closure" and len(given[1]) > 1:
        yield [clause, [rule, given[0], given[1][:1], given[2]]]
    if rule == "unfold" and given[1]:
        yield [clause, [rule, given[0], []]]
    for key in {"network": ["entries", "literals"], "words": ["splits", "literals"]}.get(rule, []):
        if given[0][key]:
            yield [clause, [rule, given[0] | {key: given[0][key][1:]}]]
    if rule == "words" and len(given[0]["splits"]) > 1:
        yield [
            clause,
            [rule, given[0] | {"splits": [["count", 0, None]] * len(given[0]["splits"])}],
        ]


@pytest.mark.parametrize(("rule", "script", "options"), USES, ids=[use[0] for use in USES])
def test_near_misses_of_real_steps(solve, rule, script, options):
    script = script.encode() + b"(check-sat)"
    data = solve(script, *options)[0]
    assert audit(script, data).lines == ["verified unsat"]
    proof = cbor2.loads(data)
    evidence = proof["answers"][0]["evidence"]
    step = max((s for s in evidence["steps"] if s[1][0] == rule), key=lambda s: len(str(s)))
    for miss in damaged(step, evidence["terms"]):
        evidence["steps"] = [miss]
        line = audit(script, cbor2.dumps(proof)).lines[0]
        assert line.startswith(f"rejected: step 0 ({rule})"), miss
