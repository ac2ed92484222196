"""The clever parts against naive ones, on seeded random inputs."""

import itertools
import random
import re

import pytest
from builder import read
from seqaudit.errors import Refusal
from seqaudit.logic.signatures import build, ite, le, plus, times
from seqaudit.logic.sorts import BOOL, CHAR, INT, bits_of
from seqaudit.logic.terms import FALSE, TRUE, and_, eq, make, normal, not_, number, or_, string
from seqaudit.meaning import sequences
from seqaudit.meaning.evaluator import Evaluator, Model
from seqaudit.meaning.plain import Plain
from seqaudit.rules.bits import _Circuit
from seqaudit.rules.splits import Splitter
from seqaudit.rules.systems import Monoid, System, Variable


def evaluator():
    return Evaluator(lambda function: None)


def compressed(rng, depth):
    """A term, and its text."""
    if not depth:
        text = "".join(rng.choices("aab", k=rng.randrange(4)))
        return string(text), text
    (s, a), choice = compressed(rng, depth - 1), rng.randrange(6)
    if choice < 2:
        t, b = compressed(rng, rng.randrange(depth))
        return build("seq.++", s, t), a + b
    if choice < 4:
        n = rng.randrange(-1, 6)
        return build("seq.power", s, number(n)), a * n
    if choice == 4:
        return build("seq.rev", s), a[::-1]
    i, n = rng.randrange(-1, 5), rng.randrange(-1, 2 * len(a) + 1)
    return build("seq.extract", s, number(i), number(n)), a[i : i + n] if i >= 0 < n else ""


@pytest.mark.parametrize("short", [1, 3, 256])
def test_compressed_sequences(monkeypatch, short):
    monkeypatch.setattr(sequences, "SHORT", short)
    rng, value = random.Random(short), evaluator().value
    pattern = read('(re.++ (re.* (re.union (str.to_re "aa") (str.to_re "b"))) (re.opt re.allchar))')
    for _ in range(300):
        (s, a), (t, b) = compressed(rng, 5), compressed(rng, rng.randrange(4))
        i, n = rng.randrange(len(a) + 1), len(a)
        turned = build("seq.++", string(a[:i]), build("seq.extract", s, number(i), number(n)))
        for term, expected in [
            (build("seq.len", s), number(n)),
            (build("=", s, t), a == b),
            (build("=", s, turned), True),
            (build("=", build("seq.++", s, t), build("seq.++", t, s)), a + b == b + a),
            (build("seq.indexof", s, t, number(i)), number(a.find(b, i))),
            (build("seq.last_indexof", s, t), number(a.rfind(b))),
            (build("seq.suffixof", t, s), a.endswith(b)),
            (build("str.<", s, t), a < b),
            (build("seq.in_re", s, pattern), bool(re.fullmatch("(aa|b)*.?", a))),
            (build("seq.replace", s, t, string("c")), a.replace(b, "c", 1)),
            (build("seq.replace_all", s, t, string("c")), a.replace(b, "c") if b else a),
            (build("seq.update", s, number(i), t), (a[:i] + b + a[i + len(b) :])[:n]),
            (build("str.to_upper", s), a.upper()),
            (
                build("finite.count", number(97, CHAR), build("finite.of_seq", s)),
                number(a.count("a")),
            ),
        ]:
            if isinstance(expected, str):
                term, expected = build("=", term, string(expected)), True
            assert value(term) is {True: TRUE, False: FALSE}.get(expected, expected)


def test_fibonacci_words_are_compared_by_their_parts():
    words = [string("a"), string("ab")]
    for _ in range(80):
        words.append(build("seq.++", words[-1], words[-2]))
    value, other = evaluator().value, build("seq.++", words[-3], words[-2])
    n = value(build("seq.len", other)).index
    for count, expected in (n - 2, TRUE), (n - 1, FALSE):
        sides = [build("seq.extract", w, number(1), number(count - 1)) for w in (words[-1], other)]
        assert value(build("=", *sides)) is expected


@pytest.mark.parametrize(
    "formula",
    [
        '(= (str.++ (seq.power "ab" 1000000000) "a") (str.++ "a" (seq.power "baba" 500000000)))',
        '(distinct (seq.power "ab" 1000000001) (str.++ (seq.power "abab" 500000000) "ba"))',
        '(= (str.indexof (str.++ (seq.power "ab" 1000000000) "c") "bc" 5) 1999999999)',
        '(str.in_re (seq.power "a" 1000000002) (re.* (str.to_re "aaa")))',
        '(= (str.substr (seq.power "abc" 1000000000) 2999999996 9) "cabc")',
    ],
)
def test_huge_sequences(formula):
    assert evaluator().value(read(formula)) is TRUE


WORDS = ["".join(w) for n in range(5) for w in itertools.product("abc", repeat=n)]
ALL = set(WORDS)


def concat(left, right):
    return {w for w in WORDS if any(w[:k] in left and w[k:] in right for k in range(len(w) + 1))}


def random_regex(rng, depth):
    """Its text, and its short words."""
    if not depth:
        text = "".join(rng.choices("ab", k=rng.randrange(3)))
        return rng.choice(
            [(f'(str.to_re "{text}")', {text})] * 3
            + [("re.none", set()), ("re.all", ALL), ("re.allchar", set("abc"))]
            + [('(re.range "b" "c")', set("bc")), ('(re.range "b" "a")', set())]
        )
    (p, a), (q, b) = random_regex(rng, depth - 1), random_regex(rng, rng.randrange(depth))
    least, most = rng.randrange(3), rng.choice([0, 1, 2, 3, None])
    choice = rng.randrange(9)
    if choice == 0:
        powers = itertools.accumulate([a] * (6 if most is None else most), concat, initial={""})
        counts = f"{least} {'' if most is None else most}"
        return f"((_ re.loop {counts}) {p})", set().union(*list(powers)[least:])
    return [
        (f"(re.++ {p} {q})", concat(a, b)),
        (f"(re.union {p} {q})", a | b),
        (f"(re.inter {p} {q})", a & b),
        (f"(re.comp {p})", ALL - a),
        (f"(re.reverse {p})", {w[::-1] for w in a}),
        (
            f'(re.unfilter (lambda ((e Char)) (distinct e "a")) {p})',
            {w for w in ALL if w.replace("a", "") in a},
        ),
        (
            f'(re.unreplace_all (str.to_re "ab") "b" {p})',
            {w for w in ALL if w.replace("ab", "b") in a},
        ),
        (
            f'(re.unreplace (str.to_re "aa") "" {p})',
            {w for w in ALL if w.replace("aa", "", 1) in a},
        ),
    ][choice - 1]


def test_moves_of_regexes():
    rng = random.Random(1)
    for _ in range(150):
        text, language = random_regex(rng, 3)
        regex, checker = normal(read(text)), evaluator()
        for w in rng.sample(WORDS, 12) + WORDS[:4]:
            reached = checker.regexes.read(regex, string(w).args)
            assert any(map(checker.regexes.nullable, reached)) == (w in language), (text, w)
            evaluated = checker.value(build("seq.in_re", string(w), regex))
            assert (evaluated is TRUE) == (w in language), (text, w)


def test_plain_consequence():
    rng = random.Random(2)
    c, k = make("symbol", CHAR, (), "c"), make("symbol", INT, (), "k")
    atoms = [(make("symbol", BOOL, (), f"p{n}"), lambda v, n=n: v[n]) for n in range(3)]
    atoms += [(eq(k, number(n)), lambda v, n=n: v[3] == n) for n in range(2)]
    atoms += [(eq(c, number(n, CHAR)), lambda v, n=n: v[4] == n) for n in range(2)]
    for low, high in [(0, 1), (1, 2), (2, 196607)]:
        atom = make("char.in", BOOL, (c,), ((low, high),))
        atoms.append((atom, lambda v, low=low, high=high: low <= v[4] <= high))
    worlds = list(itertools.product([0, 1], [0, 1], [0, 1], range(3), range(4)))
    tables = [(atom, {v for v in worlds if holds(v)}) for atom, holds in atoms]

    def formula(depth):
        if not depth:
            return rng.choice(tables)
        terms, sets = zip(*[formula(rng.randrange(depth)) for _ in range(3)])
        both = (and_(terms), set.intersection(*sets))
        either = (or_(terms), set.union(*sets))
        term, holds = rng.choice([both, either])
        return rng.choice([(term, holds), (not_(term), set(worlds) - holds)])

    plain = Plain(lambda atom: None)
    for _ in range(1500):
        (a, where_a), (b, where_b) = formula(4), formula(4)
        assert plain.implies(a, b) == (where_a <= where_b)


def test_circuits_compute_their_terms():
    rng = random.Random(3)
    vectors = [make("symbol", bits_of(3), (), name) for name in "ab"]

    def term(depth):
        if not depth:
            return rng.choice(
                [number(rng.randrange(-9, 9)), *[build("char.to_int", v) for v in vectors]]
            )
        x, y, op = term(depth - 1), term(rng.randrange(depth)), rng.choice(["div", "mod"])
        return rng.choice(
            [
                plus(x, y),
                times(x, y),
                plus(x, times(-1, y)),
                build(op, x, number(rng.choice([-4, -3, 1, 2, 3, 4]))),
                ite(le(x, y), x, y),
                ite(build("=", y, number(0)), -1, build(op, x, y)),
            ]
        )

    for _ in range(80):
        t = term(2)
        row = _Circuit([]).row(t)
        for _ in range(4):
            model = Model(lambda function: False)
            for v in vectors:
                model.definitions["symbol", v.index, (v.sort,)] = number(rng.randrange(8), v.sort)
            value = Evaluator(lambda function: None, model, evaluator()).value
            *low, sign = [value(bit) is TRUE for bit in row]
            assert sum(bit << k for k, bit in enumerate(low)) - (sign << len(low)) == value(t).index


def solvable(system, monoid):
    """Whether short words solve it. Each matrix that no letter has gets one."""
    letters = [*system.letters, *monoid.all - set(system.letters)]
    words = [w for n in range(3) for w in itertools.product(range(len(letters)), repeat=n)]

    def fits(w, v):
        ends = [v.allows(end, w[-end]) for end in (0, 1)] if w else [not v.filled]
        return all(ends) and monoid.product(letters[a] for a in w) in v.matrices

    for values in itertools.product(*[[w for w in words if fits(w, v)] for v in system.variables]):
        sides = [
            [a for s in side for a in (values[~s] if s < 0 else [s])] for side in system.sides()
        ]
        if sides[::2] == sides[1::2]:
            return True
    return False


def test_a_split_keeps_a_solution():
    rng = random.Random(4)
    monoid = Monoid(2, [(2, 1), (1, 2)])  # It counts the first letter modulo 2.
    kept = set()
    for _ in range(400):
        sides = [tuple(rng.choices([0, 1, ~0, ~1], k=rng.randrange(1, 5))) for _ in range(2)]
        variables = [Variable(frozenset(rng.choice([[0], [1], [0, 1]]))) for _ in range(2)]
        system = System((tuple(sides),), (1, 0), tuple(variables)).normalised()
        while system and system.equations and system.size() < 14 and solvable(system, monoid):
            name, count = rng.choice(
                [("count", 2), ("cut", 3), ("solve", 2), ("nielsen", 2), ("choose", 2)]
                + [("narrow", 1), ("empty", 1), ("guess", 3), ("pop", 2), ("pair", 2)]
            )
            try:
                cases = Splitter(monoid).cases(system, [name, *rng.choices([0, 0, 1], k=count)])
            except Refusal:
                continue
            found = [s for case, _ in cases if (s := case.normalised()) and solvable(s, monoid)]
            assert found, (system, name)
            kept.add(name)
            system = rng.choice(found) if rng.randrange(8) else None
    assert len(kept) == 9  # All but `count`, which has no case.
