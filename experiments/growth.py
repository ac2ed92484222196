#!/usr/bin/env python3
"""Measures how the cost of everyday scripts grows from a usual size to ten times that.

Each answer is compared with the one that the family is built to have, and seqsolve's are checked.
"""

import argparse
import os
import resource
import shlex
import subprocess
import tempfile
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path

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


@dataclass
class Run:
    seconds: float
    mebibytes: int
    outcome: str


def measure(lines: list[str], options: argparse.Namespace) -> Run:
    expected = [line.rpartition(" ; ")[2] for line in lines if " ; " in line]
    with tempfile.TemporaryDirectory() as folder:
        script, certificate = Path(folder, "script.smt2"), Path(folder, "script.cert")
        script.write_text("\n".join(lines) + "\n")
        ours = [f"{options.bin}/seqsolve", "--cert", str(certificate)]
        command = shlex.split(options.peer) if options.peer else ours
        with subprocess.Popen([*command, script], stdout=subprocess.PIPE, text=True) as solver:
            resource.prlimit(solver.pid, resource.RLIMIT_CPU, (options.seconds, options.seconds))
            answers = solver.stdout.read().split() if solver.stdout else []
            usage = os.wait4(solver.pid, 0)[2]
        outcome = "ok" if answers == expected else "unsolved"
        if any({given, right} == {"sat", "unsat"} for given, right in zip(answers, expected)):
            outcome = "WRONG"
        elif outcome == "ok" and not options.peer:
            check = [f"{options.bin}/seqcheck", str(script), str(certificate)]
            if subprocess.run(check, capture_output=True, check=False).returncode:
                outcome = "REJECTED"
    return Run(usage.ru_utime + usage.ru_stime, usage.ru_maxrss // 1024, outcome)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("families", nargs="*", metavar="FAMILY", help="by default all")
    parser.add_argument("--bin", default="target/release", help="where seqsolve and seqcheck are")
    parser.add_argument("--peer", metavar="COMMAND", help="measure another solver")
    parser.add_argument("--seconds", type=int, default=10, help="the CPU limit of each run")
    parser.add_argument("--print", type=int, metavar="SIZE", help="write the scripts, and stop")
    options = parser.parse_args()
    for name in options.families or FAMILIES:
        if name not in FAMILIES:
            parser.error(f"there is no family {name}; there are {', '.join(FAMILIES)}")
        script, usual = FAMILIES[name]
        if options.print:
            print(*script(options.print), sep="\n")
            continue
        runs = (measure(list(script(size)), options) for size in (usual, 10 * usual))
        cells = (f"{run.seconds:6.2f} s {run.mebibytes:5} MiB {run.outcome:9}" for run in runs)
        print(f"{name:20}{usual:5}", *cells, flush=True)


if __name__ == "__main__":
    main()
