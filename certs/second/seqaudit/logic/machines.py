"""Automata and transducers, of the script or of the evidence."""

from collections.abc import Sequence
from typing import NamedTuple

from .binders import apply
from .sorts import Sort
from .terms import Term

State = str | int | None


class Transition(NamedTuple):
    """Each term is a lambda over the parameters or registers, and then the element."""

    guard: Term
    outputs: tuple[Term, ...]
    updates: tuple[Term, ...]  # one for each register, or none if all stay
    target: State

    def at(self, values: Sequence[Term], element: Term) -> tuple[Term, list[Term], list[Term]]:
        """The guard, the outputs, and the parameters or registers after the move."""
        given = [*values, element]
        outputs = [apply(output, given) for output in self.outputs]
        after = [apply(update, given) for update in self.updates] or list(values)
        return apply(self.guard, given), outputs, after


class Machine:
    def __init__(
        self, parameters: tuple[Sort, ...], element: Sort, output: Sort | None, has_registers: bool
    ) -> None:
        self.parameters = parameters
        self.element = element
        self.output = output
        self.has_registers = has_registers
        self.moves: dict[State, list[Transition]] = {}
        self.final: set[State] = set()

    def transitions(self) -> list[Transition]:
        return [move for moves in self.moves.values() for move in moves]

    def terms(self) -> list[Term]:
        return [
            t for move in self.transitions() for t in (move.guard, *move.outputs, *move.updates)
        ]


MACHINE_HEADS = ("state", "preimage", "automaton")


def is_run(term: Term) -> bool:
    """Whether this is `x ∈ preimage(T, q)(p…, seq.to_re 0 y)`."""
    if term.op != "seq.in_re" or term.args[1].op != "preimage":
        return False
    output = term.args[1].args[-1]
    return output.op == "seq.to_re" and output.index == 0
