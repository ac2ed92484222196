"""Steps that each rule accepts, and near misses that it refuses."""

import pytest
from builder import Builder, Raw

SCRIPT = """
(declare-const p Bool)(declare-const q Bool)(declare-const i Int)(declare-const j Int)
(declare-const r Real)(declare-const s String)(declare-const t String)(declare-const c Char)
(declare-const x (Seq Int))(declare-const y (Seq Int))(declare-const b (_ BitVec 1))
(declare-fun f (Int) Int)(declare-const S (Set Int))(declare-const m (Array Real Int Bool))
(declare-const n (Array Real Int Bool))(declare-sort U)(declare-const u U)
(declare-datatype L ((nil) (cons (hd Int) (tl L))))(declare-const l L)
(define-fun-rec g ((k Int)) Int (ite (<= k 0) 0 (g (- k 1))))
(define-transducer T () (e Int) Int :init a :final (a) :moves ((a true (e e) a)))
(define-fun ab () RegLan (re.* (str.to_re "ab")))
"""
SOME = "(exists ((k Int)) (> (f k) 0))"
WITNESS = Raw(["witness", 0], "Int", ("(lambda ((k Int)) (> (f k) 0))",))
AT_WITNESS = Raw("<=", "Bool", (Raw(["symbol", "f"], "Int", (WITNESS,)), "0"))
BIT = "(ite (<= 1 (mod (div (bv2nat b) 1) -2)) 1 0)"
LEAST = """(exists ((w Int)) (and (> (f w) 0)
    (not (exists ((v Int)) (and (<= {} w) (< v w) (> (f v) 0))))))"""
LOOP = '(str.in_re s ((_ re.loop 2 3) (str.to_re "ab")))'
STARTS = '(str.in_re (str.++ "ab" s) ab)'
SPELT = "(= x (seq.++ (seq.unit (seq.nth x 0))))"
PAIR = "(seq.++ x y)"
REACH = [Raw("reach", "RegLan", (f"(str.to_re {z})", "re.all")) for z in "st"]


def negated(term):
    return Raw("not", "Bool", (term,))


# A justification, a clause that it proves, and some that it does not.
STEPS = [
    (["evaluate"], ['(= (str.len "ab") 2)'], ['(= (str.len "ab") 3)'], ["(= (div 1 0) 0)"]),
    (["evaluate"], ["(or (> i 0) (= (g 3) 0))"], ["(= i 0)"], [f"(not {SOME})"]),
    (["evaluate"], ["(= (hd (cons 1 nil)) 1)"], ["(= (hd nil) 0)"], ['(= (seq.nth "" 0) c)']),
    (["evaluate"], ["(distinct (set.singleton 1) (set.range 1 2))"], ["(distinct ab re.all)"]),
    (["evaluate"], ["(= (bag.pick (bag 1 1) 1) 1)"], ["(= (bag.pick (bag 1 1) 2) 1)"]),
    (["farkas", ["1", "1"]], ["(<= i 0)", "(<= 1 i)"], ["(<= r 0)", "(<= 1 r)"]),
    (["farkas", ["1", "1"]], ["(<= r 0)", "(<= 0 r)"], ["(< r 0)", "(< 0 r)"]),
    (["farkas", ["1", "1"]], ["(< (* 2 i) 1)", "(> i 0)"], ["(< (* 2 i) 1)", "(> i 1)"]),
    (["farkas", ["1"]], ["(<= (* i j) (* i j))"], ["(<= (* i j) (* j j))"], ["(= i i 1)"]),
    (["farkas", ["-1"]], None, ["(<= 1 0)"]),
    (["farkas", ["0"]], None, ["(<= 1 0)"]),
    (["expand"], ["(<= (* i (+ j 1)) (+ (* j i) i))"], ["(<= (* i (+ j 1)) (* j i))"]),
    (
        ["congruence", [["(f i)", "(f j)"]]],
        ["(distinct i j)", "(not (= (f i) 1))", "(not (= (f j) 2))"],
    ),
    (["congruence", [["(f i)", "(g i)"]]], None, ["(not (= (f i) 1))", "(not (= (g i) 2))"]),
    (["congruence", []], None, ["(distinct l (cons i nil))", "(distinct l (cons j nil))"]),
    (
        [
            "congruence",
            [["(str.to_re s)", "(str.to_re t)"], REACH, [Raw("=", "Bool", REACH), "true"]],
        ],
        None,
        ["(distinct s t)", Raw("=", "Bool", REACH)],
    ),
    (["instance", SOME, ["j"]], [SOME, "(<= (f j) 0)"], [SOME, "(<= (f i) 0)"]),
    (["instance", SOME, ["r"]], None, [SOME, "(<= (f j) 0)"]),
    (
        ["induction", SOME, "(lambda ((k Int)) k)"],
        [f"(not {SOME})", LEAST.format(0)],
        [f"(not {SOME})", LEAST.format("w")],
    ),
    (["axiom", b"length-reverse", ["s"]], ["(= (str.len (str.rev s)) (str.len s))"], ["p"]),
    (["axiom", b"no-such", []], None, ["p"]),
    (["axiom", b"length-unit", ["(lambda ((k Int)) k)"]], None, ["p"]),
    (
        ["axiom", b"array-extensionality", ["m", "n", "i"]],
        None,
        ["(or (= m n) (exists ((k Int)) (distinct (@ m k) (@ n k))))"],
    ),
    (["interpret", "i"], None, ["(= i 0)"]),
    (["universe", "u"], None, ["p"]),
    (["define", "(and p q)"], ["(not (and p q))", "q"], ["(and p q)", "(not q)"]),
    (["define", "(or p q)"], ["(not (or p q))", "p", "q"], ["(or p q)", "q"]),
    (["define", "(ite p i j)"], ["p", "(= (ite p i j) j)"], ["p", "(= (ite p i j) i)"]),
    (["define", "(= p q)"], ["(= p q)", "p", "q"], ["(= p q)", "p", "(not q)"]),
    (["define", "(= i j)"], ["(= i j)", "(< i j)", "(< j i)"]),
    (["define", SOME], [f"(not {SOME})", negated(AT_WITNESS)], [f"(not {SOME})", AT_WITNESS]),
    (["define", "(g i)"], ["(= (g i) (ite (<= i 0) 0 (g (- i 1))))"], ["(= (g i) 0)"]),
    (["define", "(mod i -3)"], ["(< (mod i -3) 3)"], ["(< (mod i -3) 2)"]),
    (["define", "(mod i 0)"], None, ["(<= 0 (mod i 0))"]),
    (["define", "(mod i j)"], None, ["(<= 0 (mod i j))"]),
    (["define", "(to_int r)"], ["(<= (to_int r) r)"], ["(<= r (to_int r))"]),
    (["define", "c"], ["(<= c (_ Char 196607))"], ["(<= c (_ Char 196606))"]),
    (["define", "(is-nil l)"], ["(is-nil l)", "(is-cons l)"]),
    (["define", "(cons i l)"], ["(= (tl (cons i l)) l)"], ["(is-nil (cons i l))"]),
    (["define", "(str.in_re s (re.comp ab))"], ["(str.in_re s (re.comp ab))", "(str.in_re s ab)"]),
    (["define", "(T x y)"], ["(not (T x y))", "(<= (seq.len y) (* 2 (seq.len x)))"]),
    (["define", "(T x y)"], None, ["(not (T x y))", "(<= (seq.len y) (* 1 (seq.len x)))"]),
    (
        ["define", "(set.card (set.insert i (set.singleton j)))"],
        None,
        ["(<= 2 (set.card (set.insert i (set.singleton j))))"],
    ),
    (["fold", "(ite true i j)"], ["(= (ite true i j) i)"], ["(= (ite true i j) j)"]),
    (
        ["fold", "(<= j (ite p 1 i))"],
        ["(= (<= j (ite p 1 i)) (ite p (<= j 1) (<= j i)))"],
        ["(= (<= j (ite p 1 i)) (ite p (<= 1 j) (<= i j)))"],
    ),
    (["read", '"ab"', 1, ["i"]], ["(< i 1)", "(< 1 i)", '(= (seq.nth "ab" i) "b")']),
    (["read", '"ab"', 2, ["i"]], None, ["p"]),
    (
        ["read", PAIR, 1, ["i", "j"]],
        [
            *["(< j 0)", "(<= (seq.len y) j)", "(< i (+ (seq.len x) j))"],
            *["(> i (+ (seq.len x) j))", f"(= (seq.nth {PAIR} i) (seq.nth y j))"],
        ],
    ),
    (["spell", "x", 1], ["(< (seq.len x) 1)", "(> (seq.len x) 1)", SPELT]),
    (["spell", "x", 2**16 + 1], None, ["p"]),
    (
        ["lengths", LOOP],
        [f"(not {LOOP})", "(<= 4 (str.len s))"],
        [f"(not {LOOP})", "(<= 5 (str.len s))"],
    ),
    (
        ["lengths", LOOP],
        [f"(not {LOOP})", "(<= (str.len s) 6)"],
        [f"(not {LOOP})", "(<= (str.len s) 5)"],
    ),
    (["bits", "b"], [f"(<= {BIT} 1)"], [f"(<= {BIT} 0)"]),
    (["unfold", STARTS, []], [f"(not {STARTS})", "(str.in_re s ab)"], [STARTS, "(str.in_re s ab)"]),
    (["unfold", "(str.in_re (str.++ s t) ab)", []], None, ["(not (str.in_re (str.++ s t) ab))"]),
    (
        ["unfold", '(str.in_re "a" (str.to_re s))', []],
        None,
        ['(not (str.in_re "a" (str.to_re s)))'],
    ),
    (
        ["closure", "s", [[['(re.+ (str.to_re "a"))'], ["re.all"]]], "(lambda ((e Char)) false)"],
        None,
        ['(not (str.in_re s (re.+ (str.to_re "a"))))'],
    ),
    (
        ["closure", "s", [[["ab"], []]], "(lambda ((e Char)) false)"],
        None,
        ["(not (str.in_re s ab))"],
    ),
    (
        ["closure", "s", [[["re.allchar"], []]], "(lambda ((e Char)) false)"],
        None,
        ["(not (str.in_re s re.allchar))"],
    ),
    (
        [
            "closure",
            "s",
            [[["(re.++ ab re.none)"], []], [['(re.++ (re.++ (str.to_re "b") ab) re.none)'], []]],
            "(lambda ((e Char)) false)",
        ],
        ["(not (str.in_re s (re.++ ab re.none)))"],
    ),
    (["weights", [["1", "S"]], ["1", "1"], []], None, ["p"]),
    (["weights", [["1", "S"]], ["i"], []], None, ["p"]),
    (["assume", 0], None, ["p"]),
    (["resolve", [0]], None, []),
]


def accepts(justification, clause):
    builder = Builder(SCRIPT)
    line = builder.verdict(builder.refutation(builder.step(clause, *justification)))
    assert line.startswith((f"rejected: step 0 ({justification[0]})", "rejected: step 1 (end)"))
    return "(end)" in line


@pytest.mark.parametrize("row", STEPS, ids=[row[0][0] for row in STEPS])
def test_step(row):
    justification, valid, *misses = row
    if valid:
        assert accepts(justification, valid)
        misses += [valid[:k] + valid[k + 1 :] for k in range(len(valid))]
    for clause in misses:
        assert not accepts(justification, clause), clause


@pytest.mark.parametrize(
    ("listed", "valid"),
    [([1, 2, 0], True), ([1, 1, 0, 2], True), ([0, 1, 2], False), ([1, 0], False), ([3], False)],
)
def test_resolve(listed, valid):
    b = Builder(
        "(declare-const p Bool)(declare-const q Bool)(assert (not p))(assert (or p q))(assert (not q))"
    )
    b.state_all()
    steps = [
        b.step(["(not (or p q))", "p", "q"], "define", "(or p q)"),
        b.step(["(or p q)"], "assume", 1),
        b.step(["(not p)"], "assume", 0),
    ]
    line = b.verdict(b.refutation(*steps, b.step(["q"], "resolve", listed)))
    assert line.startswith("rejected: step 4 (end)" if valid else "rejected: step 3 (resolve)")


def test_a_complement_keeps_the_move_to_a_union_of_nothing():
    regex = '(re.comp (re.++ (str.to_re "a") (re.union re.none re.none)))'
    member = f'(str.in_re "a" {regex})'
    assert accepts(["unfold", member, []], [member])
    assert not accepts(["unfold", member, []], [f"(not {member})"])
