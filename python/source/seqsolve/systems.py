"""`verify`: the invariant of a loop or a protocol, or a run that fails."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from . import constants as c
from .base import Z3Exception, flatten
from .fixedpoint import Fixedpoint
from .functions import And, Not
from .machines import Machine
from .solvers import Certificate, sat, unsat
from .sorts import BOOL
from .terms import FuncDeclRef, cast
from .traversal import constants, is_constant, subterms
from .values import python_value


class Verdict:
    """`status` is `safe` with an `invariant`, `fails` with a `run`, or `unknown` with a `reason`."""

    def __init__(self, rules: Fixedpoint, reached: Any, failure: Any) -> None:
        self._rules, self._reached = rules, reached
        result = rules.query(reached, failure)
        self.status = "safe" if result == unsat else "fails" if result == sat else "unknown"
        self.reason = rules.reason_unknown() if self.status == "unknown" else None

    def __bool__(self) -> bool:
        return self.status == "safe"

    @property
    def invariant(self) -> Any:
        """A formula on the state that holds at the start, that each step keeps, and that gives the property."""
        return self._rules._invariant(self._reached._decl, self._reached._args) if self else None

    @property
    def automata(self) -> list[Machine]:
        """Those that the invariant uses."""
        meanings = (term._decl._meaning for term in subterms([self.invariant] if self else []))
        return list(dict.fromkeys(meaning for meaning in meanings if isinstance(meaning, Machine)))

    @property
    def run(self) -> list[dict[str, Any]] | None:
        """The states from a start to a failure, as Python values by name. A loop that was taken
        in closed form has only its first and last state."""
        if self.status != "fails":
            return None
        names = [variable._decl._name for variable in self._reached._args]
        return [dict(zip(names, map(python_value, fact._args))) for fact in self._rules._facts()]

    def certificate(self) -> Certificate:
        """A script that asks whether a failure is reached, and its certificate. So `check()` on it
        gives `verified unsat` for `safe`, and `verified sat` for `fails`."""
        return self._rules.certificate()

    def explain(self) -> str:
        """The status, and why, as `seqsolve --explain` says it.

        >>> i = Int("i")
        >>> verify([i], i == 0, [(True, {i: i + 2})], i != 4).explain().splitlines()[0]
        'fails'
        """
        # The first line has the answer to the generated script's query.
        return self.status + "\n" + self._rules.explain().partition("\n")[2]

    def __repr__(self) -> str:
        details = self.run if self.status == "fails" else [self.invariant if self else self.reason]
        return self.status + "".join(
            "\n  " + str(detail).replace("\n", "\n  ") for detail in details or ()
        )


def verify(
    state: Sequence[Any],
    start: Any,
    steps: Iterable[tuple[Any, Mapping[Any, Any]]],
    always: Any,
    **parameters: Any,
) -> Verdict:
    """Decides whether a property holds in every state that some steps reach.

    `state` lists constants. `start` and `always` are formulas, or lists of them. A step is a guard
    and a dictionary of new values; what it does not name stays. Any other constant is chosen anew
    in each step, and the property must hold for all its values. But one that `start` shares with a
    step or the property is fixed for the whole run. `parameters` are those of `Solver.set`.

    >>> xs, i, k = Const("xs", SeqSort(IntSort())), Int("i"), Int("k")
    >>> clear = (i < Length(xs), {xs: SeqUpdate(xs, i, [0]), i: i + 1})
    >>> is_clear = Implies(And(i >= Length(xs), 0 <= k, k < Length(xs)), xs[k] == 0)
    >>> verify([xs, i], i == 0, [clear], is_clear).status
    'safe'
    >>> verify([i], i == 0, [(True, {i: i + 2})], i != 4).run
    [{'i': 0}, {'i': 2}, {'i': 4}]
    """

    def formula(given: Any) -> Any:
        members = flatten((given,))
        return cast(members[0], BOOL) if len(members) == 1 else And(members)

    known = {variable._id: variable for variable in state if is_constant(variable)}
    if len(known) != len(state):
        raise Z3Exception("the state is a list of different constants")
    start, always, moves = formula(start), formula(always), []
    for guard, updates in steps:
        if any(getattr(variable, "_id", 0) not in known for variable in updates):
            raise Z3Exception(f"a step updates what is not in the state: {list(updates)}")
        moves.append(
            (formula(guard), {v._id: cast(value, v._sort) for v, value in updates.items()})
        )
    later = constants(
        [always, *(term for guard, updates in moves for term in (guard, *updates.values()))]
    )
    shared = {constant._id for constant in later}
    known |= {constant._id: constant for constant in constants([start]) if constant._id in shared}
    reached = FuncDeclRef("reached", [v._sort for v in known.values()], BOOL, c.Z3_OP_UNINTERPRETED)
    rules, before = Fixedpoint(), reached(*known.values())
    rules.set(**parameters)
    rules.register_relation(reached)
    rules.declare_var(*known.values(), *later, *constants([start]))
    rules.rule(before, start)
    for guard, values in moves:
        rules.rule(reached(*(known | values).values()), [before, guard])
    return Verdict(rules, before, Not(always))
