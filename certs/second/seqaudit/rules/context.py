"""What a rule is given, and what it gives."""

from collections.abc import Sequence
from typing import NamedTuple

from ..evidence.tables import Tables
from ..logic.signatures import le
from ..logic.terms import Term, not_
from ..meaning.evaluator import Evaluator
from .linear import LinearForms

Clause = Sequence[Term]


class Context(NamedTuple):
    tables: Tables
    evaluator: Evaluator  # It has a model only in a claim.
    forms: LinearForms
    assumptions: Sequence[Term]


def iff(a: Term, b: Term) -> list[Clause]:
    return [[not_(a), b], [a, not_(b)]]


def both_ways(a: Term, b: Term | int) -> list[Clause]:
    return [[le(a, b)], [le(b, a)]]
