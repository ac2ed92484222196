"""Runs regexes and transducers on sequence values."""

from collections.abc import Callable, Iterator, Sequence

from .. import limits
from ..errors import Unevaluated
from ..logic.machines import Machine, State
from ..logic.terms import TRUE, Term, normal
from .moves import Regexes, union
from .sequences import Sequences


class Matcher:
    def __init__(self, regexes: Regexes, sequences: Sequences) -> None:
        self._regexes, self._sequences = regexes, sequences
        self._steps: dict[tuple[Term, Term], Term] = {}
        self._runs: dict[tuple[Term, Term], Term] = {}

    def _step(self, state: Term, element: Term) -> Term:
        after = self._steps.get((state, element))
        if after is None:
            after = union(state.sort, self._regexes.on(state, element))
            self._steps[state, element] = after
        return after

    def _run(self, state: Term, s: Term) -> Term:
        """The regex of what may follow `s`."""
        if state.op in ("re.none", "re.all"):
            return state
        after = self._runs.get((state, s))
        if after is None:
            after = state
            if s.op == "word":
                for element in s.args:
                    after = self._step(after, element)
            elif s.op == "seq.++":
                after = self._run(self._run(state, s.args[0]), s.args[1])
            else:
                after = self._repeat(state, s.args[0], s.args[1].index)
            self._runs[state, s] = after
        return after

    def _repeat(self, state: Term, base: Term, count: int) -> Term:
        seen: dict[Term, int] = {}
        while len(seen) < count:
            if state in seen:
                first = seen[state]
                return list(seen)[first + (count - first) % (len(seen) - first)]
            if len(seen) > limits.STATES:
                raise Unevaluated("a run on a power meets too many states")
            seen[state] = len(seen)
            state = self._run(state, base)
        return state

    def accepts(self, regex: Term, s: Term) -> bool:
        regex = normal(regex)
        if regex.op == "re.reverse":
            return self.accepts(regex.args[0], self._sequences.reverse(s))
        if regex.op == "re.loop" and regex.args[0].op == "re.allchar":
            least, most = regex.index
            n = self._sequences.length(s)
            return bool(least <= n and (most is None or n <= most))
        return self._regexes.nullable(self._run(regex, s))

    def matches(
        self, regex: Term, text: Sequence[Term], start: int, allow_empty: bool
    ) -> Iterator[tuple[int, int]]:
        """The leftmost match and of those the shortest, again and again."""
        regex = normal(regex)
        if allow_empty and self._regexes.nullable(regex):
            yield start, start
            return
        failed: set[tuple[Term, int]] = set()
        while start < len(text):
            state, stop, path = regex, start, []
            while stop < len(text) and state.op != "re.none" and (state, stop) not in failed:
                path.append((state, stop))
                state, stop = self._step(state, text[stop]), stop + 1
                if self._regexes.nullable(state):
                    yield start, stop
                    start = stop
                    break
            else:
                failed.update(path[1:])
                start += 1


# What a run has written: the earlier part, and the outputs of the last move.
_Written = tuple["_Written", list[Term]] | None


def first_output(
    term: Term, values: Sequence[Term], text: Sequence[Term], value: Callable[[Term], Term]
) -> list[Term]:
    """What the first accepting run of a transducer writes."""
    machine: Machine = term.index[0]
    runs: dict[tuple[State, tuple[Term, ...]], _Written] = {(term.index[1], tuple(values)): None}
    for element in text:
        earlier, runs = runs, {}
        for (state, registers), written in earlier.items():
            for move in machine.moves[state]:
                guard, outputs, after = move.at(registers, element)
                if value(guard) is TRUE:
                    # Of the runs that meet, the first stays the first.
                    key = (move.target, tuple([value(register) for register in after]))
                    runs.setdefault(key, (written, outputs))
    written = next((w for (state, _), w in runs.items() if state in machine.final), None)
    backwards: list[Term] = []
    while written:
        written, outputs = written
        backwards += reversed(outputs)
    return [value(output) for output in reversed(backwards)]
