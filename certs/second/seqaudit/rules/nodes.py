"""The nodes of a network, and what each does in a step. Each term here is a normal form."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from .. import limits
from ..errors import require
from ..logic.binders import apply
from ..logic.machines import Machine
from ..logic.ranges import Ranges, complement, intersect
from ..logic.sorts import CHAR, INT, LAST_CHARACTER
from ..logic.terms import FALSE, TRUE, Number, Term, and_, eq, make, normal, not_, number, remake
from ..meaning.moves import Regexes, is_letter, union
from ..meaning.plain import char_in, constraint
from ..meaning.strings import case_changes

Terms = tuple[Term, ...]


@dataclass(eq=False)
class Node:
    kind: str
    sources: list[int]
    first_cells: Terms
    cell_kind: str  # control, data, delay or counter
    term: Term  # the sequence or the literal for which it was made
    coefficients: Sequence[Number] = ()  # of a counter
    slack: Number = 0  # of a counter: the most that its sum may be
    pattern: Term = FALSE  # of a replacement
    text: Terms = ()  # of a replacement


class Case(NamedTuple):
    """Of one node: the condition so far, its cells, and what it writes."""

    condition: Term
    cells: Terms
    written: Terms


def conjuncts(condition: Term) -> Iterator[Term]:
    seen, stack = set(), [condition]
    while stack:
        part = stack.pop()
        if part not in seen:
            seen.add(part)
            if part.op == "and":
                stack += part.args
            elif part.op == "not" and part.args[0].op == "or":
                stack += map(not_, part.args[0].args)
            else:
                yield part


def value_under(condition: Term, x: Term) -> Term:
    """The numeral that the condition plainly gives `x`, or else `x`."""
    x = normal(x)
    if x.op == "number":
        return x
    allowed: Ranges = ((0, LAST_CHARACTER),)
    for part in conjuncts(condition):
        negated = part.op == "not"
        found = constraint(part.args[0] if negated else part)
        if found and found[0] is x:
            if part.op == "=":
                return part.args[part.args[0] is x]
            if x.sort is CHAR:
                allowed = intersect(
                    allowed, complement(found[1], found[2]) if negated else found[1]
                )
    return number(allowed[0][0], CHAR) if len(allowed) == 1 and len({*allowed[0]}) == 1 else x


def _elements(cell: Term) -> Terms:
    require(cell.op == "word", "a cell is no word")
    return cell.args


class Stepper:
    def __init__(self, regexes: Regexes) -> None:
        self._regexes, self._plain = regexes, regexes.plain

    def step(self, node: Node, case: Case, given: list[Terms], ended: list[bool]) -> list[Case]:
        """`given` and `ended` say what each source wrote, and whether it has ended."""
        condition, cells, _ = case
        if node.kind == "word":
            return [Case(condition, (remake(cells[0], ()),), _elements(cells[0]))]
        if node.kind == "concatenation":
            waiting = [_elements(cell) + more for cell, more in zip(cells, given)]
            free = ended.index(False) + 1 if False in ended else len(ended)
            left = [
                remake(c, w if k >= free else ()) for k, (c, w) in enumerate(zip(cells, waiting))
            ]
            return [Case(condition, tuple(left), tuple([x for w in waiting[:free] for x in w]))]
        if node.kind in ("counter", "equation", "disequation") and TRUE in cells:
            return [case]
        if node.kind == "counter":
            require(cells[0].op == "number" and cells[0].sort is INT, "a counter is no numeral")
            total = cells[0].index + sum(c * len(w) for c, w in zip(node.coefficients, given))
            return (
                [] if all(ended) and total > node.slack else [Case(condition, (number(total),), ())]
            )
        if node.kind in ("equation", "disequation"):
            return self._compare(node, case, given, ended)
        cases = [case]
        for element in given[0]:
            cases = [after for before in cases for after in self._read(node, before, element)]
            require(len(cases) <= limits.CASES, "a step has too many cases")
        return [c for c in cases if not ended[0] or self._accepts(node, c.cells)]

    def _compare(self, node: Node, case: Case, given: list[Terms], ended: list[bool]) -> list[Case]:
        condition, cells, _ = case
        a, b = ([value_under(condition, x) for x in _elements(c) + w] for c, w in zip(cells, given))
        too_long = (len(a) > len(b) and ended[1]) or (len(b) > len(a) and ended[0])
        agree = FALSE if too_long else and_([eq(x, y) for x, y in zip(a, b)])
        cases = []
        if node.kind == "equation" or not all(ended):
            left = remake(cells[0], a[len(b) :]), remake(cells[1], b[len(a) :])
            cases.append(Case(and_([condition, agree]), left, ()))
        if node.kind == "disequation":
            cases.append(Case(and_([condition, not_(agree)]), (TRUE, TRUE), ()))
        return [c for c in cases if not self._plain.is_false(c.condition)]

    def _read(self, node: Node, case: Case, element: Term) -> Iterator[Case]:
        x = value_under(case.condition, element)
        for guard, cells, outputs in self._moves(node, case.cells, x):
            condition = and_([case.condition, guard])
            if not self._plain.is_false(condition):
                written = [value_under(condition, output) for output in outputs]
                yield Case(condition, cells, (*case.written, *written))

    def _moves(self, node: Node, cells: Terms, x: Term) -> Iterator[Case]:
        """Each has its guard as the condition."""
        kind, state = node.kind, cells[0]
        if kind == "seq.map":
            yield Case(TRUE, (TRUE, TRUE), (apply(node.term.args[0], [x]),))
        elif kind == "seq.filter":
            kept = apply(node.term.args[0], [x])
            yield Case(kept, (TRUE, TRUE), (x,))
            yield Case(not_(kept), (TRUE, TRUE), ())
        elif kind in ("str.to_lower", "str.to_upper"):
            changes = case_changes(kind)
            for old, new in changes.items():
                yield Case(is_letter(x, old), (TRUE, TRUE), (new,))
            first = min(old.index for old in changes)
            others = complement(((first, first + 25),), LAST_CHARACTER)
            yield Case(char_in(x, others), (TRUE, TRUE), (x,))
        elif kind == "transducer":
            machine = self._machine(node, state)
            for move in machine.moves[state.index[1]]:
                guard, outputs, after = move.at(state.args[:-1], x)
                target = make(
                    "preimage", state.sort, (*after, state.args[-1]), (machine, move.target)
                )
                yield Case(guard, (normal(target), TRUE), tuple(outputs))
        elif kind in ("member", "nonmember"):
            moves = self._regexes.on(state, x) if kind == "member" else self._subsets(state, x)
            for target, guard in moves.items():
                yield Case(guard, (target, TRUE), ())
        else:
            yield from self._replacement(node, cells, x)

    def _subsets(self, regex: Term, x: Term) -> dict[Term, Term]:
        return self._regexes.subsets(regex.sort, self._regexes.on(regex, x), x)

    def _replacement(self, node: Node, cells: Terms, x: Term) -> Iterator[Case]:
        forbidden, match = cells
        nullable, sort, between = self._regexes.nullable, match.sort, match.op == "re.none"
        once = node.term.op in ("seq.replace", "seq.replace_re")
        for barred, allowed in self._subsets(forbidden, x).items():
            if nullable(barred):
                continue
            if match.op == "re.all":
                yield Case(allowed, (barred, match), (x,))
                continue
            for rest, guard in self._subsets(node.pattern if between else match, x).items():
                both = and_([allowed, guard])
                if between and not nullable(rest):
                    yield Case(both, (union(sort, [barred, rest]), match), (x,))
                if rest.op != "re.none":
                    after = make("re.all" if once else "re.none", sort) if nullable(rest) else rest
                    yield Case(both, (barred, after), node.text if between else ())

    @staticmethod
    def _machine(node: Node, state: Term) -> Machine:
        machine: Machine = node.first_cells[0].index[0]
        require(state.op == "preimage" and state.index[0] is machine, "a cell is no such state")
        return machine

    def _accepts(self, node: Node, cells: Terms) -> bool:
        if node.kind == "transducer":
            machine = self._machine(node, cells[0])
            return cells[0].index[1] in machine.final
        if node.kind in ("member", "nonmember"):
            return self._regexes.nullable(cells[0]) == (node.kind == "member")
        return node.kind != "replacement" or cells[1].op in ("re.none", "re.all")
