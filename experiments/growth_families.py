"""Everyday scripts of any size, for `growth.py`. A comment after each query gives its answer."""

import random
from collections.abc import Callable, Iterator

Script = Iterator[str]
FAMILIES: dict[str, tuple[Callable[[int], Script], int]] = {}
SAT, UNSAT = "(check-sat) ; sat", "(check-sat) ; unsat"


def family(usual: int) -> Callable[[Callable[[int], Script]], None]:
    def register(script: Callable[[int], Script]) -> None:
        FAMILIES[script.__name__] = (script, usual)

    return register


def constants(name: str, count: int, sort: str) -> str:
    return "".join(f"(declare-const {name}{i} {sort})" for i in range(count))


def word(index: int) -> str:
    number = (index + 1) * 2654435761 % 26**6
    return "".join(chr(97 + number // 26**place % 26) for place in range(6))


def text(length: int, seed: int = 1) -> str:
    return "".join(random.Random(seed).choices("abcdefghijklmnopqrstuvwxyz", k=length))


def dictionary(count: int) -> Iterator[str]:
    return (text(5 + i % 6, seed=i) for i in range(count))


@family(20)
def counter_by_ite(n: int) -> Script:
    yield constants("c", n + 1, "Int") + constants("b", n, "Bool") + "(assert (= c0 0))"
    yield from (f"(assert (= c{i + 1} (ite b{i} (+ c{i} 1) (+ c{i} 2))))" for i in range(n))
    yield from (SAT, f"(assert (> c{n} {2 * n}))", UNSAT)


@family(20)
def counter_by_cases(n: int) -> Script:
    yield constants("c", n + 1, "Int") + "(assert (= c0 0))"
    for i in range(n):
        yield f"(assert (or (= c{i + 1} c{i}) (= c{i + 1} (+ c{i} 1)) (= c{i + 1} (- c{i} 3))))"
    yield from (f"(assert (> c{n} {n}))", UNSAT)


@family(10)
def log_unrolled(n: int) -> Script:
    yield constants("s", n + 1, "(Seq Int)") + constants("v", n, "Int")
    yield "(assert (= (seq.len s0) 0))"
    for i in range(n):
        yield f"(assert (= s{i + 1} (ite (> v{i} 0) (seq.++ s{i} (seq.unit v{i})) s{i})))"
    yield from (f"(assert (> (seq.len s{n}) {n // 2}))", SAT)
    yield from (f"(assert (> (seq.len s{n}) {n}))", UNSAT)


@family(30)
def stack_pushes(n: int) -> Script:
    yield constants("s", n + 1, "(Seq Int)") + constants("v", n, "Int")
    for i in range(n):
        yield f"(assert (= s{i + 1} (seq.++ s{i} (seq.unit v{i}))))(assert (> v{i} {i}))"
    yield from (SAT, f"(assert (< (seq.nth s{n} (seq.len s0)) 0))", UNSAT)


@family(20)
def scanner(n: int) -> Script:
    yield constants("s", n + 1, "String")
    for i in range(n):
        yield f'(assert (= (str.at s{i} 0) "{word(i)[0]}"))'
        yield f"(assert (= s{i + 1} (str.substr s{i} 1 (- (str.len s{i}) 1))))"
    yield from (SAT, f"(assert (< (str.len s0) {n}))", UNSAT)


@family(3)
def split_fields(n: int) -> Script:
    yield "(declare-const s String)(define-fun p0 () Int 0)"
    for i in range(n):
        yield f'(define-fun e{i} () Int (str.indexof s "," p{i}))(assert (> e{i} p{i}))'
        yield f"(define-fun p{i + 1} () Int (+ e{i} 1))"
    yield from (SAT, f"(assert (< (str.len s) {2 * n}))", UNSAT)


@family(100)
def long_path(n: int) -> Script:
    yield "(declare-const s String)"
    for i in range(n):
        yield f"(assert (<= 48 (str.to_code (str.at s {i})) {57 + i % 40}))"
    yield from (SAT, f'(assert (= (str.at s {n // 2}) " "))', UNSAT)


@family(50)
def path_with_push(n: int) -> Script:
    yield "(declare-const s (Seq Int))(declare-const x0 Int)"
    for i in range(n):
        yield f"(declare-const x{i + 1} Int)(assert (> (seq.len s) {i}))"
        yield f"(assert (= x{i + 1} (+ x{i} (seq.nth s {i}))))(assert (> (seq.nth s {i}) 0))"
        yield from (f"(push 1)(assert (<= x{i + 1} x{i}))", UNSAT, "(pop 1)(push 1)", SAT)


@family(100)
def assumptions(n: int) -> Script:
    yield constants("x", n + 1, "Int") + constants("on", n, "Bool") + constants("off", n, "Bool")
    for i in range(n):
        yield f"(assert (=> on{i} (< x{i} x{i + 1})))(assert (=> off{i} (> x{i} x{i + 1})))"
    for i in range(n):
        other = i if i % 2 else (i + 1) % n
        yield f"(check-sat-assuming (on{i} off{other})) ; {'unsat' if i % 2 else 'sat'}"


@family(300)
def one_of_many_words(n: int) -> Script:
    cases = " ".join(f'(= s "{word(i)}")' for i in range(n))
    yield f"(declare-const s String)(assert (or {cases}))"
    yield from (f'(assert (str.prefixof "{word(n - 1)[:4]}" s))', SAT)
    yield from ('(assert (str.contains s "0"))', UNSAT)


@family(500)
def one_of_many_numbers(n: int) -> Script:
    cases = " ".join(f"(and (= x {3 * i}) (= y {2 * i}))" for i in range(n))
    yield f"(declare-const x Int)(declare-const y Int)(assert (or {cases}))"
    yield from (f"(assert (> (+ x y) {5 * n - 12}))", SAT, "(assert (< x y))", UNSAT)


@family(100)
def switch_on_word(n: int) -> Script:
    cases = "".join(f'(ite (= s "{word(i)}") {i} ' for i in range(n))
    yield f"(declare-const s String)(define-fun code () Int {cases}(- 1){')' * n})"
    yield from (f"(assert (>= code {n - 2}))", SAT, "(assert (< (str.len s) 6))", UNSAT)


@family(20)
def forbidden_words(n: int) -> Script:
    yield "(declare-const s String)(assert (> (str.len s) 20))"
    yield from (f'(assert (not (str.contains s "{word(i)}")))' for i in range(n))
    yield from (SAT, f'(assert (str.prefixof "x{word(n // 2)}" s))', UNSAT)


@family(50)
def wide_record(n: int) -> Script:
    fields = " ".join(f"(f{i} {'String' if i % 2 else 'Int'})" for i in range(n))
    yield f"(declare-datatype Row ((row {fields})))(declare-const a Row)(declare-const b Row)"
    for i in range(n):
        size = f"(str.len (f{i} a))" if i % 2 else f"(f{i} a)"
        yield f"(assert (> {size} {i % 5}))(assert (= (f{i} a) (f{i} b)))"
    yield from (SAT, "(assert (distinct a b))", UNSAT)


@family(20)
def formatted_fields(n: int) -> Script:
    parts = " ".join(f'"&{word(i)}=" x{i}' for i in range(n))
    yield constants("x", n, "String") + f"(declare-const s String)(assert (= s (str.++ {parts})))"
    yield from (f'(assert (str.in_re x{i} (re.+ (re.range "0" "9"))))' for i in range(n))
    yield from (SAT, f"(assert (< (str.len s) {9 * n}))", UNSAT)


@family(30)
def memory_writes(n: int) -> Script:
    yield constants("m", n + 1, "(Array Int Int)") + constants("a", n, "Int")
    for i in range(n):
        yield f"(assert (= m{i + 1} (store m{i} a{i} {i})))(assert (> a{i} 0))"
    yield from (SAT, f"(assert (distinct (select m{n} 0) (select m0 0)))", UNSAT)


@family(20)
def distinct_elements(n: int) -> Script:
    reads = " ".join(f"(seq.nth s {i})" for i in range(n))
    yield f"(declare-const s (Seq Int))(assert (= (seq.len s) {n}))(assert (distinct {reads}))"
    yield from (SAT, f"(assert (= (seq.at s 0) (seq.at s {n - 1})))", UNSAT)


@family(100)
def sum_of_elements(n: int) -> Script:
    yield f"(declare-const s (Seq Int))(assert (= (seq.len s) {n}))"
    yield from (f"(assert (<= 0 (seq.nth s {i}) 9))" for i in range(n))
    yield f"(define-fun total () Int (+ {' '.join(f'(seq.nth s {i})' for i in range(n))}))"
    yield from (f"(assert (> total {8 * n}))", SAT, f"(assert (> total {9 * n}))", UNSAT)


@family(20)
def aliases(n: int) -> Script:
    yield "".join(constants(name, n + 1, "String") for name in "xyz")
    for i in range(n):
        ways = (f"(and (= x{i} {via}{i}) (= {via}{i} x{i + 1}))" for via in "yz")
        yield f"(assert (or {' '.join(ways)}))"
    yield from (SAT, f"(assert (distinct x0 x{n}))", UNSAT)


@family(1000)
def many_assertions(n: int) -> Script:
    yield "(declare-const s String)(assert (= (str.len s) 6))"
    yield from (f'(assert (not (= s "{denied}")))' for denied in dictionary(n))
    yield SAT


@family(500)
def many_variables(n: int) -> Script:
    yield constants("s", n, "(Seq Int)")
    for i in range(n):
        yield f"(assert (and (> (seq.len s{i}) {i % 5}) (= (seq.nth s{i} 0) {i})))"
    yield SAT


@family(200)
def many_strings(n: int) -> Script:
    yield constants("s", n, "String")
    for i in range(n):
        yield f'(assert (str.in_re s{i} (re.+ (re.range "a" "z"))))'
        yield f"(assert (> (str.len s{i}) {i % 7}))"
    yield SAT


@family(500)
def chained_inequalities(n: int) -> Script:
    yield constants("x", n + 1, "Int")
    yield from (f"(assert (< x{i} x{i + 1}))" for i in range(n))
    yield from (SAT, f"(assert (< x{n} (+ x0 {n})))", UNSAT)


@family(100)
def sorted_list(n: int) -> Script:
    yield f"(declare-const s (Seq Int))(assert (= (seq.len s) {n + 1}))"
    yield from (f"(assert (< (seq.nth s {i}) (seq.nth s {i + 1})))" for i in range(n))
    yield from (SAT, f"(assert (< (seq.nth s {n}) (seq.nth s 0)))", UNSAT)


@family(1000)
def literal_equation(n: int) -> Script:
    yield constants("x", 2, "String")
    yield f'(assert (= (str.++ x0 "=" x1) "{text(n // 2)}={text(n // 2, seed=2)}"))'
    yield from (SAT, '(assert (= x0 ""))', UNSAT)


@family(5000)
def literal_membership(n: int) -> Script:
    name = '(re.+ (re.range "a" "z"))'
    address = f'(re.++ {name} (str.to_re "@") {name} (str.to_re ".com"))'
    yield f'(declare-const x String)(assert (str.in_re (str.++ "{text(n)}" x) {address}))'
    yield from (SAT, "(assert (< (str.len x) 6))", UNSAT)


@family(200)
def literal_in_regex(n: int) -> Script:
    yield "(declare-const x String)"
    yield f'(assert (str.in_re x (re.++ re.all (str.to_re "{text(n)}") re.all)))'
    yield from (SAT, f"(assert (< (str.len x) {n}))", UNSAT)


@family(200)
def literal_contains(n: int) -> Script:
    yield f'(declare-const x String)(assert (str.contains "{text(n)}" x))'
    yield from ("(assert (= (str.len x) 5))", SAT, '(assert (str.prefixof "0" x))', UNSAT)


@family(300)
def long_concatenation(n: int) -> Script:
    record = " ".join(f'x{i} ","' for i in range(n))
    yield constants("x", n, "String") + f"(declare-const s String)(assert (= s (str.++ {record})))"
    yield from (f"(assert (> (str.len x{i}) 0))" for i in range(n))
    yield from (SAT, f"(assert (< (str.len s) {2 * n}))", UNSAT)


@family(500)
def word_union(n: int) -> Script:
    union = " ".join(f'(str.to_re "{entry}")' for entry in dictionary(n))
    yield f"(declare-const x String)(assert (str.in_re x (re.union {union})))"
    yield from ("(assert (= (str.len x) 8))", SAT)
    yield from ('(assert (str.in_re x (re.++ re.all (re.range "0" "9") re.all)))', UNSAT)


@family(500)
def table_lookup(n: int) -> Script:
    def even(index: int) -> int:
        return 2 * (index * 7919 % 100003)

    table = " ".join(f"(seq.unit {even(i)})" for i in range(n))
    yield f"(define-fun t () (Seq Int) (seq.++ {table}))(declare-const i Int)"
    yield f"(assert (and (<= 0 i) (< i {n})))"
    yield from (f"(push 1)(assert (= (seq.nth t i) {even(max(n - 2, 0))}))", SAT, "(pop 1)")
    yield from ("(assert (= (seq.nth t i) 4001))", UNSAT)


def updates(n: int, index: Callable[[int], str]) -> Script:
    """n writes, which must leave position 0 alone."""
    yield f"(assert (> (seq.len s0) {n}))"
    for i in range(n):
        yield f"(assert (= s{i + 1} (seq.update s{i} {index(i)} (seq.unit {i}))))"
    yield from (SAT, f"(assert (not (= (seq.nth s{n} 0) (seq.nth s0 0))))", UNSAT)


@family(50)
def updates_fixed(n: int) -> Script:
    yield constants("s", n + 1, "(Seq Int)")
    yield from updates(n, lambda i: str(i + 1))


@family(20)
def updates_symbolic(n: int) -> Script:
    yield constants("s", n + 1, "(Seq Int)") + constants("i", n, "Int")
    yield from (f"(assert (> i{i} 0))" for i in range(n))
    yield from updates(n, lambda i: f"i{i}")


def branches(rounds: int, size: int) -> Script:
    """A symbolic executor asks about one branch after another, over an input of this many bytes."""
    yield f"(declare-const input (Seq Int))(assert (>= (seq.len input) {size}))"
    yield constants("x", size, "Int")
    for i in range(size):
        yield f"(assert (and (<= 0 x{i}) (<= x{i} 255) (= x{i} (seq.nth input {i}))))"
    for i in range(rounds):
        bound, query = (600 + i, UNSAT) if i % 2 else (i % 500, SAT)
        yield f"(push 1)(assert (> (+ x{i % size} x{(i * 7 + 1) % size}) {bound}))"
        yield from (query, "(pop 1)")


@family(300)
def executor_rounds(n: int) -> Script:
    return branches(n, 200)


@family(100)
def executor_context(n: int) -> Script:
    return branches(100, n)


@family(30)
def executor_path(n: int) -> Script:
    yield "(declare-const s String)"
    for i in range(n):
        yield f'(push 1)(assert (not (= (str.at s {i}) ";")))(assert (> (str.len s) {i}))'
        yield SAT


@family(5)
def bmc_queue(n: int) -> Script:
    yield "(declare-const q0 (Seq Int))(declare-const c0 Int)(assert (= (seq.len q0) c0 0))"
    for i in range(n):
        queue, count = f"q{i + 1}", f"c{i + 1}"
        put = f"(and (= {queue} (seq.++ q{i} (seq.unit v{i}))) (= {count} (+ c{i} 1)))"
        take = f"(and (= {queue} (seq.extract q{i} 1 (- c{i} 1))) (= {count} (- c{i} 1)))"
        yield f"(declare-const {queue} (Seq Int))(declare-const {count} Int)"
        yield f"(declare-const put{i} Bool)(declare-const v{i} Int)"
        yield f"(assert (ite (or put{i} (= c{i} 0)) {put} {take}))"
        yield from (f"(push 1)(assert (not (= (seq.len {queue}) {count})))", UNSAT, "(pop 1)")


@family(10)
def bmc_counter(n: int) -> Script:
    yield "(declare-const c0 Int)(assert (= c0 0))"
    for i in range(n):
        yield f"(declare-const c{i + 1} Int)(declare-const b{i} Bool)"
        yield f"(assert (= c{i + 1} (ite b{i} (+ c{i} 1) (+ c{i} 2))))"
        yield from (f"(push 1)(assert (> c{i + 1} {2 * (i + 1)}))", UNSAT, "(pop 1)")


def checksum(n: int, width: int, step: Callable[[str, str], str]) -> Script:
    """n bit-vectors with a given hash. A step takes the hash so far and an element."""
    sort = f"(_ BitVec {width})"
    yield f"(declare-const s (Seq {sort}))(assert (= (seq.len s) {n}))"
    yield f"(define-fun h0 () {sort} (_ bv197 {width}))"
    for i in range(n):
        yield f"(define-fun h{i + 1} () {sort} {step(f'h{i}', f'(seq.nth s {i})')})"
    yield from (f"(assert (= h{n} (_ bv90 {width})))", SAT)


@family(8)
def bits_xor(n: int) -> Script:
    return checksum(n, 8, lambda h, e: f"(bvxor {h} {e})")


@family(8)
def bits_mul(n: int) -> Script:
    return checksum(n, 32, lambda h, e: f"(bvadd (bvmul {h} #x0000001f) {e})")


@family(4)
def bits_xor_mul(n: int) -> Script:
    return checksum(n, 8, lambda h, e: f"(bvmul (bvxor {h} {e}) #x93)")


@family(100)
def listed_set(n: int) -> Script:
    numbers = " ".join(str(3 * i) for i in range(n))
    yield "(set-logic ALL)(declare-const s (Set Int))(declare-const x Int)"
    yield f"(assert (= s (set.insert {numbers} (as set.empty (Set Int)))))"
    yield from ("(assert (set.member x s))(assert (> x 7))", SAT)
    yield from (f"(assert (not (= (set.card (set.insert x s)) {n})))", UNSAT)


@family(100)
def listed_bag(n: int) -> Script:
    bag = "(as bag.empty (Bag Int))"
    for i in range(n):
        bag = f"(bag.union_disjoint (bag {i} {i % 3 + 1}) {bag})"
    yield f"(set-logic ALL)(declare-const b (Bag Int))(declare-const x Int)(assert (= b {bag}))"
    yield from ("(assert (= (bag.count x b) 3))", SAT, "(assert (= x 0))", UNSAT)
