"""Faulty scripts, hostile certificates, and the command."""

import os
import random
import re
import subprocess
import sys
from pathlib import Path

import cbor2
import pytest
import seqaudit
from builder import Builder, proof_of
from conftest import CHECKOUT, lines_of
from seqaudit import audit

PACKAGE = Path(seqaudit.__file__).parent
NO_ANSWERS = proof_of()


def test_the_axioms_are_the_originals():
    original = CHECKOUT / "certs/checker/src/rules/axioms.txt"
    assert (PACKAGE / "rules/axioms.txt").read_bytes() == original.read_bytes()


def test_faulty_scripts():
    for script in lines_of("refused.txt"):
        report = audit(script.encode(), NO_ANSWERS)
        assert report.status == 2 and report.error.startswith("line 1 column "), script


@pytest.mark.parametrize(
    ("script", "error"),
    [
        (b"(check-sat)\n  (assert\n (> 1 true))", "line 3 column 2"),
        (b'(assert (= "\xe9" ""))', "not UTF-8"),
        (b"(declare-const |\xe9| Bool)(assert |\xc3\xa9|)", "two quoted symbols"),
        (b"(declare-const |a\r\n| Bool)(assert |a\n|)", "two quoted symbols"),
        (b"; a\r(assert false)\n", "lone CR"),
        (b"; a\r\x0c\n", "lone CR"),
        (b"; a\r; b\r(assert false)\n", "lone CR"),
        (b"(assert\x85true)", "unexpected"),
        (b"(assert\x1ctrue)", "unexpected"),
        ("(assert (= \u201ca\u201d 1))".encode(), "unexpected"),
        (b"\x1b[0m(check-sat)", "unexpected"),
        (b"\xff\xfe(", "UTF-16"),
        (b'(echo "a""', "unexpected"),
        (b"(" * 300_000, "parentheses"),
        (b"(assert (= 0 " + b"9" * 500_000 + b"))", "digits"),
        (b"(declare-const a (_ BitVec 4097))", "width"),
        (
            b"(define-sort D (X) (Array X X))(declare-const a " + b"(D " * 20 + b"Int" + b")" * 21,
            "too large",
        ),
    ],
    ids=lambda value: str(value)[:20],
)
def test_faulty_files(script, error):
    assert error in audit(script, NO_ANSWERS).error


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be"])
@pytest.mark.parametrize("end", ["\n", "\r\n", "\r"])
def test_encodings(encoding, end):
    script = f"; \xe9{end}(declare-const\xa0|\xe9| Bool){end}(check-sat){end}"
    assert audit(script.encode(encoding), NO_ANSWERS).lines == ["unanswered"]


GLOBAL = b"(set-option :global-declarations true)"


@pytest.mark.parametrize("spellings", [(b"|a\r\n|", b"|a\n|"), (b"|\xe9|", b"|\xc3\xa9|")])
@pytest.mark.parametrize(
    ("script", "status"),
    [
        (b"(push 2)(declare-const A Bool)(assert A)(pop)(declare-const B Bool)(assert (not B))", 0),
        (b"(declare-const A Int)(reset-assertions)(declare-const B Int)", 0),
        (GLOBAL + b"(declare-const A Int)(reset)(declare-const B Int)", 0),
        (b"(set-info :a B)(declare-const A Int)(set-option :a B)(get-value (B))", 0),
        (b"(declare-const A Bool)(push)(assert B)", 2),
        (b"(declare-const A Bool)(push 2)(pop)(assert B)", 2),
        (b"(assert (let ((A true)) (let ((B false)) A)))", 2),
        (b"(declare-const A Bool)(check-sat-assuming (B))", 2),
        (b"(declare-const A Bool)(check-sat)(block-model-values (B))", 2),
        (b"(declare-const A (Set Int))(assert (= (set.card B) 1))", 2),
        (b"(push)(declare-const A Bool)" + GLOBAL + b"(pop)(assert B)", 2),
        (GLOBAL + b"(declare-const A Bool)(reset-assertions)(assert B)", 2),
    ],
)
def test_two_spellings_never_meet(solve, spellings, script, status):
    names = dict(zip((b"A", b"B"), spellings))
    script = re.sub(rb"\b[AB]\b", lambda found: names[found[0]], script) + b"(check-sat)"
    proof, lines, expected = solve(script)
    report = audit(script, proof)
    assert report.lines == lines and report.status == expected == status
    assert not status or "two quoted symbols" in report.error


def test_spaces(solve):
    spaces = [*"\t\n\v\f\r\x1a \x85\xa0\u1680\u2028\u2029\u202f\u205f\u2060\u3000\ufeff"]
    spaces += map(chr, range(0x2000, 0x200C))
    written = [b"\xa0", b";\r\x1a \t\r\n", b"; a\r ; b\n", *[space.encode() for space in spaces]]
    script = b"".join(b"(assert%b(=%b1%b1))" % (s, s, s) for s in written) + b"(check-sat)"
    proof, lines, _ = solve(script)
    assert audit(script, proof).lines == lines == ["verified sat"]


def gap():
    b = Builder("(declare-const n Int)(assert (> n 0))(assert (< n 1))")
    b.state_all()
    evidence = b.refutation(
        b.step(["(> n 0)"], "assume", 0),
        b.step(["(< n 1)"], "assume", 1),
        b.step(["(<= n 0)", "(<= 1 n)"], "farkas", ["1", "1"]),
        b.step([], "resolve", [0, 1, 2]),
    )
    return b.script.encode(), evidence


def test_statuses():
    script, evidence = gap()
    assert audit(script, proof_of(evidence)) == seqaudit.Report(["verified unsat"], [], None, 0)
    assert audit(script, proof_of(None)).status == audit(b"", NO_ANSWERS).status == 3
    assert audit(script, proof_of(evidence, None)).status == 1
    assert audit(script + b'(set-info :seqsolve-refused "a")', proof_of(evidence)).status == 1
    assert audit(script.replace(b"n 1", b"n 2"), proof_of(evidence)).status == 1
    late = audit(script + b"(oops)", proof_of(evidence))
    assert (late.lines, late.status) == (["verified unsat"], 2)


def wrapped(answer):
    return NO_ANSWERS[:-1] + b"\x81" + answer


@pytest.mark.parametrize(
    "data",
    [
        b"",
        NO_ANSWERS[:-1],
        NO_ANSWERS + b"\0",
        NO_ANSWERS.replace(b"version\x01", b"version\x02"),
        NO_ANSWERS.replace(b"version\x01", b"version\xf5"),
        NO_ANSWERS.replace(b"version\x01", b"version\xc2\x41\x01"),
        b"\xa4" + NO_ANSWERS[1:] + b"\x67version\x01",
        wrapped(b"\x81" * 100_000),
        wrapped(b"\x9b" + b"\x7f" * 8),
        wrapped(b"\x5b" + b"\x7f" * 8),
        wrapped(b"\xd8\x1c\x81\xd8\x1d\x00"),
        wrapped(b"\xc4\x82\x1b" + b"\x7f" * 8 + b"\x01"),
        wrapped(b"\x61\xff"),
    ],
    ids=lambda data: data[-12:].hex(),
)
def test_unreadable_certificates(data):
    report = audit(b"(check-sat)", data)
    assert report.status == 2 and "unreadable" in report.error


def places(item):
    keys = item if isinstance(item, dict) else range(len(item)) if isinstance(item, list) else ()
    for key in keys:
        yield item, key
        yield from places(item[key])


def test_an_item_of_another_type_is_rejected():
    script, evidence = gap()
    for owner, key in list(places(evidence)):
        old = owner[key]
        for new in (True, False, -1, 2**63, 1.0, None, b"", {}, "?", [[None]]):
            owner[key] = new
            assert audit(script, proof_of(evidence)).status == 1, (key, old, new)
        owner[key] = old


def test_mutated_evidence_never_crashes(solve):
    script = b"""(declare-const x String)(declare-const y (Seq Int))(declare-sort U)
        (define-fun-rec f ((n Int)) Int (ite (<= n 0) 0 (f (- n 1))))
        (assert (exists ((u U) (v U)) (distinct u v)))(assert (= (f (seq.len y)) 0))(check-sat)
        (push)(assert (= (str.++ "a" x) (str.++ x "b")))(check-sat)(pop)
        (assert (distinct (str.to_lower (str.to_upper x)) (str.to_lower x)))(check-sat)"""
    proof, rng = cbor2.loads(solve(script, "--timeout", "5")[0]), random.Random(5)
    spots = list(places(proof["answers"]))
    for owner, key in rng.sample(spots, 40):
        old, (other, at) = owner[key], rng.choice(spots)
        new = rng.randrange(8) if isinstance(old, int) else other[at]
        owner[key] = cbor2.loads(cbor2.dumps(new))
        lines = audit(script, cbor2.dumps(proof)).lines
        owner[key] = old
        assert lines[0] != "verified unsat" and "verified sat" not in lines[1:]


@pytest.mark.parametrize(
    "terms",
    [
        [["not", 0, [0]]],
        [[["number", "1", "2"], 1, []]],
        [[["number", "1", "0"], 1, []]],
        [[["number", "1_0", "1"], 1, []]],
        [[["variable", 0], 0, []], ["lambda", 2, [0]]],
        [[["variable", 0], 0, []], [["variable", 0], 1, []], ["ite", 1, [0, 1, 1]]],
        [[["fresh", 0], 0, []], [["fresh", 0], 1, []]],
        [["true", 0, []], ["lambda", 2, [0]], ["=", 0, [1, 1]]],
        [["hole", 0, []]],
        [[["symbol", "a\nverified sat"], 0, []]],
        [["true", 3, []]],
        [["true", 0, []], *[["not", 0, [k]] for k in range(2**17)]],
    ],
    ids=lambda terms: str(terms[-1]),
)
def test_ill_formed_terms(terms):
    sorts = [["Bool"], ["Int"], ["function", [1], 0], ["declared", "\nverified sat\n", []]]
    evidence = Builder("").refutation() | {"sorts": sorts, "terms": terms}
    [line] = audit(b"(check-sat)", proof_of(evidence)).lines
    assert line.startswith(f"rejected: step {len(terms) - 1} (term)") and "\n" not in line


def test_deep_terms():
    depth = 30_000
    script = "(declare-const p Bool)(assert " + "(let ((p (= p false))) " * depth + "p"
    terms = [["false", 0, []], [["symbol", "p"], 0, []]]
    terms += [["=", 0, [k + 1, 0]] for k in range(depth)]
    evidence = Builder("").model() | {"sorts": [["Bool"]], "terms": terms}
    evidence["assertions"] = [[["script", 0], depth + 1]]
    report = audit(f"{script}{')' * depth})(check-sat)".encode(), proof_of(evidence))
    assert report.lines == ["rejected: step 0 (assertion): it is false in the model"]


def endless():
    b = Builder("(define-fun-rec f ((n Int)) Int (f (+ n 1)))")
    return b.script.encode(), b.refutation(b.step(["(= (f 0) 0)"], "evaluate"))


def test_endless_recursion(monkeypatch):
    monkeypatch.setattr(seqaudit.limits, "EVALUATION_DEPTH", 20_000)
    script, evidence = endless()
    assert "(evaluate)" in audit(script, proof_of(evidence)).lines[0]


@pytest.fixture
def run(tmp_path):
    def command(case, *options):
        (tmp_path / "a").write_bytes(case[0])
        (tmp_path / "b").write_bytes(proof_of(case[1]))
        done = subprocess.run(
            [sys.executable, "-m", "seqaudit", *options],
            cwd=tmp_path,
            env=os.environ | {"PYTHONPATH": str(PACKAGE.parent)},
            capture_output=True,
            text=True,
            check=False,
        )
        assert "Traceback" not in done.stderr
        return done.returncode, done.stdout + done.stderr

    return command


def test_the_command(run):
    assert run(gap(), "a", "b") == (0, "verified unsat\n")
    assert run(gap(), "--version") == (0, f"seqaudit {seqaudit.__version__}\n")
    assert run(gap(), "a", "missing")[0] == run(gap(), "a")[0] == run(gap(), "a", "a")[0] == 2
    assert run(gap(), "--timeout", "nan", "a", "b")[0] == 2
    for option in ("--timeout", "0.01"), ("--memory", "1"):
        status, output = run(endless(), *option, "a", "b")
        assert status == 2 and "passed its limit" in output
