"""Checks that the checker takes an axiom only at sorts for which it is proved.

The reader coerces and overloads, so it might read an axiom's text in a way that the translator
does not. Each instance that it takes must be an instance of a generated statement.
"""

from sorts import Expr, Sort, TranslationError, parse, read_sort
from statements import Axiom, readings


def sample_sort(expr: Expr) -> Sort:
    match expr:
        case "Natural":
            return Sort("Int")
        case ["_", "BitVec", _]:
            return Sort("BitVec")
    return read_sort(expr, {})


def is_covered(axiom: Axiom, sorts: list[Expr]) -> bool:
    for reading in readings(axiom):
        given = dict(zip(axiom.variables, sorts, strict=True))
        try:
            for name, sort in given.items():
                reading.variables[name].sort.unify(sample_sort(sort))
        except TranslationError:
            continue
        return all(given[name] == "Natural" for name in reading.natural())
    return False


def faults(axioms: list[Axiom], taken: list[str]) -> list[str]:
    """`taken` has a line for each instance: the axiom's name, and the sorts of its variables."""
    named = {axiom.name: axiom for axiom in axioms}
    found, unseen = [], set(named)
    for line in dict.fromkeys(taken):
        name, *sorts = parse(line)
        unseen.discard(str(name))
        if not is_covered(named[str(name)], sorts):
            found.append(f"the checker takes an instance that no theorem covers: {line}")
    return found + [f"the checker takes no sample of {name}" for name in sorted(unseen)]
