"""Seeded machines, each written both as SMT-LIB and as a `machine` of Coq, and terms about them."""

from dataclasses import dataclass
from random import Random

from sorts import Sort, parse
from terms import Term, Translator

GUARDS = ["true", "(= c k)", "(< k c)", "(= (mod c 2) 0)", "(distinct c 1)"]
VALUES = ["c", "k", "(+ c k)", "1"]
STATES = range(3)


@dataclass
class Case:
    """One term in both languages."""

    smt: str
    coq: str


def coq(text: str) -> str:
    translator = Translator()
    scope = {name: Term(name, Sort("Int")) for name in "ck"}
    return translator.finish(translator.term(parse(text)[0], scope).coq)


def sequence(values: list[str]) -> Case:
    units = "".join(f" (seq.unit {value})" for value in values)
    return Case(f"(seq.++ (as seq.empty (Seq Int)){units})", f"[{'; '.join(values)}]")


def machine(random: Random, name: str, writes: bool, has_register: bool) -> Case:
    """A state of the Coq machine is a pair of a number and the parameter or register `k`."""
    final = random.sample(STATES, 2)
    moves, options = [], []
    for source in random.choices(STATES, k=9):
        guard, target = random.choice(GUARDS), random.choice(STATES)
        output = random.choices(VALUES, k=random.randrange(3) if writes else 0)
        update = random.choice(VALUES) if has_register else "k"
        effects = f"({' '.join(output)}) " * writes + f"((k {update})) " * has_register
        moves.append(f"(q{source} {guard} {effects}q{target})")
        move = f"([{'; '.join(map(coq, output))}], ({target}, {coq(update)}))"
        options.append(f"(if (q =? {source}) && {coq(guard)} then [{move}] else [])")
    kind = "register-" * has_register + ("transducer" if writes else "automaton")
    return Case(
        f"(define-{kind} {name} ((k Int)) (c Int) {'Int' * writes} :init q0"
        f" :final (q{final[0]} q{final[1]}) :moves ({' '.join(moves)}))",
        f"Definition {name} : machine (Z * Z) Z Z :="
        f" {{| final := fun '(q, k) => (q =? {final[0]}) || (q =? {final[1]});"
        f" next := fun '(q, k) c => {' ++ '.join(options)} |}}.",
    )


def machines(seed: int, count: int) -> tuple[list[Case], list[Case]]:
    """Definitions, and terms that use them."""
    random, definitions, cases = Random(seed), [], []
    for index in range(count):
        name, writes = f"M{index}", index % 2 == 0
        definitions.append(machine(random, name, writes, index % 4 < 2))
        for _ in range(10):
            k = random.randrange(3)
            x, y = (sequence(random.choices("012", k=random.randrange(n))) for n in (5, 3))
            call, start = f"{name} {k} {x.smt}", f"{name} (0, {k}) {x.coq}"
            if writes:
                cases.append(Case(f"({call})", f"(transduce {start})"))
                cases.append(Case(f"({call} {y.smt})", f"(relates {start} {y.coq})"))
            else:
                cases.append(Case(f"({call})", f"(accepted {start})"))
    return definitions, cases
