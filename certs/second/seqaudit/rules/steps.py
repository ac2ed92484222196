"""Checks a refutation, step by step."""

from collections.abc import Callable, Iterable, Sequence

from ..errors import Refusal, Rejection, place, require
from ..evidence.cbor import as_list, as_tagged, as_uint
from ..evidence.tables import Tables
from ..logic.sorts import BOOL
from ..logic.terms import FALSE, TRUE, Term, normal
from ..meaning.evaluator import Evaluator
from . import arithmetic, axioms, bits, definitions, logic, network, regexes, sequences, words
from .context import Clause, Context
from .linear import LinearForms

# The rules that judge the step's clause, each with the number of its arguments.
_JUDGING: dict[str, tuple[int, Callable[..., None]]] = {
    "evaluate": (0, logic.evaluate),
    "congruence": (1, logic.congruence),
    "farkas": (1, arithmetic.farkas),
    "expand": (0, arithmetic.expand),
    "lengths": (1, sequences.lengths),
    "unfold": (2, regexes.unfold),
}
# The rules that conclude clauses from their arguments alone.
_CONCLUDING: dict[str, tuple[int, Callable[..., list[Clause]]]] = {
    "assume": (1, logic.assume),
    "instance": (2, logic.instance),
    "induction": (2, logic.induction),
    "interpret": (1, logic.interpret),
    "universe": (1, logic.universe),
    "axiom": (2, axioms.axiom),
    "define": (1, definitions.define),
    "fold": (1, definitions.fold),
    "read": (3, sequences.read),
    "spell": (2, sequences.spell),
    "preimage": (2, sequences.preimage),
    "weights": (3, arithmetic.weights),
    "bits": (1, bits.bits),
    "circuit": (2, bits.circuit),
    "closure": (3, regexes.closure),
    "network": (1, network.network),
    "words": (1, words.words),
}
RULES = ("resolve", *_JUDGING, *_CONCLUDING)

# Each literal is the age of its normal atom, and is negative if that is negated.
_Literals = frozenset[int]


def _literals(clause: Iterable[Term]) -> _Literals:
    result = []
    for term in clause:
        if term.sort is not BOOL:
            raise Refusal("a literal is no formula")
        term = term.normal or normal(term)
        if term is not FALSE:
            result.append(-term.args[0].id if term.op == "not" else term.id)
    return frozenset(result)


def _resolve(clause: _Literals, listed: object, proved: list[_Literals]) -> None:
    premises = [proved[as_uint(item, len(proved))] for item in as_list(listed)]
    false = {-TRUE.id, *clause}
    for premise in premises:
        left = premise - false
        if not left:
            return
        if len(left) == 1:
            [literal] = left
            false.add(-literal)
        else:
            require(any(-literal in false for literal in left), "a step has two open literals")
    raise Refusal("the steps lead to no conflict")


class _Refutation:
    def __init__(self, context: Context) -> None:
        self._context = context
        self.proved: list[_Literals] = []
        # Many steps take their clauses from one use of a rule.
        self._conclusions: dict[str, set[_Literals]] = {}

    def check(self, terms: Clause, rule: str, given: list[object]) -> None:
        clause = _literals(terms)
        if TRUE.id in clause or any(-literal in clause for literal in clause):
            pass
        elif rule == "resolve":
            _resolve(clause, as_list(given, 1)[0], self.proved)
        elif rule in _JUDGING:
            arity, judge = _JUDGING[rule]
            judge(self._context, terms, *as_list(given, arity))
        else:
            key = f"{rule}{given}"
            if key not in self._conclusions:
                arity, conclude = _CONCLUDING[rule]
                concluded = conclude(self._context, *as_list(given, arity))
                self._conclusions[key] = set(map(_literals, concluded))
            known = self._conclusions[key]
            follows = clause in known or any(other <= clause for other in known)
            require(follows, "the rule does not conclude this clause")
        self.proved.append(clause)


def refute(
    steps: object, assumptions: Sequence[Term], tables: Tables, evaluator: Evaluator
) -> None:
    refutation = _Refutation(Context(tables, evaluator, LinearForms(), assumptions))
    rule = "step"
    try:
        for step in as_list(steps):
            rule = "step"
            clause, justification = as_list(step, 2)
            name, given = as_tagged(justification)
            require(name in RULES, "no such rule")
            rule = name
            refutation.check(tables.terms(clause), rule, given)
    except (Refusal, RecursionError):
        with place(len(refutation.proved), rule):
            raise
    if not refutation.proved or refutation.proved[-1]:
        raise Rejection(len(refutation.proved), "end", "the last clause is not empty")
