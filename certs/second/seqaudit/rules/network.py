"""The rule `network`: an invariant of transducers that read their inputs from left to right."""

from collections.abc import Iterator, Sequence
from itertools import accumulate
from typing import NamedTuple

from .. import limits
from ..errors import Unevaluated, require
from ..evidence.cbor import as_list, as_map, as_uint
from ..logic.binders import apply, at_witness, domain, instantiate, predicate_domain
from ..logic.machines import is_run
from ..logic.signatures import to_re
from ..logic.sorts import BOOL, Sort, regex_of
from ..logic.terms import (
    FALSE,
    TRUE,
    Term,
    and_,
    eq,
    make,
    new_hole,
    normal,
    not_,
    number,
    or_,
    word,
)
from ..meaning.moves import spelt
from ..meaning.values import default
from .context import Clause, Context
from .nodes import Case, Node, Stepper, Terms
from .regexes import has_registers

_REPLACEMENTS = ("seq.replace", "seq.replace_all", "seq.replace_re", "seq.replace_re_all")


class _Network:
    def __init__(self, context: Context, literals: list[Term], lengths: list[Term]) -> None:
        self._context = context
        self._stepper = Stepper(context.evaluator.regexes)
        self._node_of: dict[Term, int] = {}
        self.nodes: list[Node] = []
        for literal in literals:
            self._add_literal(literal, lengths)
        self.inputs = [k for k, node in enumerate(self.nodes) if node.kind == "input"]
        self.starts = [0, *accumulate(len(node.first_cells) for node in self.nodes)]
        self.first_cells = tuple([normal(c) for node in self.nodes for c in node.first_cells])
        self.kinds = [node.cell_kind for node in self.nodes for _ in node.first_cells]

    def _add(self, node: Node) -> int:
        self.nodes.append(node)
        return len(self.nodes) - 1

    def _node(self, s: Term) -> int:
        if s not in self._node_of:
            self._node_of[s] = self._add(self._new_node(s))
        return self._node_of[s]

    def _new_node(self, s: Term) -> Node:
        if s.op in ("seq.map", "seq.filter", "str.to_lower", "str.to_upper"):
            return Node(s.op, [self._node(s.args[-1])], (TRUE, TRUE), "control", s)
        if s.op == "word":
            return Node("word", [], (s,), "data", s)
        if s.op == "seq.++":
            cells = (word(s.sort.element),) * len(s.args)
            return Node("concatenation", [self._node(part) for part in s.args], cells, "data", s)
        return self._replacement(s) or Node("input", [], (FALSE,), "control", s)

    def _replacement(self, s: Term) -> Node | None:
        text = spelt(s.args[2]) if s.op in _REPLACEMENTS else None
        if text is None:
            return None
        pattern = normal(to_re(s.args[1]) if s.args[1].sort is s.sort else s.args[1])
        try:
            if self._context.evaluator.regexes.nullable(pattern) and not s.op.endswith("_all"):
                return None
        except Unevaluated:
            return None
        cells = (make("re.none", regex_of(s.sort.element)),) * 2
        sources = [self._node(s.args[0])]
        return Node("replacement", sources, cells, "control", s, pattern=pattern, text=tuple(text))

    def _compare(self, kind: str, a: Term, other: int) -> None:
        self._add(Node(kind, [self._node(a), other], (word(a.sort.element),) * 2, "delay", a))

    def _equate(self, a: Term, other: int) -> None:
        if a.op != "word":
            self._node_of.setdefault(a, other)
        if self._node_of.get(a) != other:
            self._compare("equation", a, other)

    def _add_literal(self, literal: Term, lengths: list[Term]) -> None:
        holds = literal.op != "not"
        atom = literal if holds else literal.args[0]
        if atom.op == "=" and atom.args[0].sort.kind == "Seq":
            a, b = atom.args
            if holds:
                self._equate(a, self._node(b))
            else:
                self._compare("disequation", a, self._node(b))
        elif atom.op == "seq.in_re":
            x, r = atom.args
            kind = "nonmember" if not holds else "transducer" if is_run(atom) else "member"
            cell_kind = "data" if has_registers(r) else "control"
            made = self._add(Node(kind, [self._node(x)], (r, TRUE), cell_kind, atom))
            if kind == "transducer":
                self._equate(r.args[-1].args[0], made)
        else:
            require(holds and atom.op == "<=" and atom.args[1].op == "number", "no such literal")
            unknowns, constant = self._context.forms.of(atom.args[0])
            listed = [term for term in dict.fromkeys(lengths) if term in unknowns]
            fits = all(t.op == "seq.len" and unknowns[t].denominator == 1 for t in listed)
            require(fits and len(listed) == len(unknowns), "a sum is not of listed lengths")
            sources = [self._node(term.args[0]) for term in listed]
            factors, slack = [unknowns[t] for t in listed], atom.args[1].index - constant
            self._add(Node("counter", sources, (number(0),), "counter", atom, factors, slack))

    def step(
        self, condition: Term, cells: Terms, active: int | None, element: Term | None
    ) -> Iterator[tuple[Term, Terms]]:
        """The cases in which the node `active` gives the element, or without one ends."""
        ended: list[bool] = []
        cases: list[tuple[Term, Terms, tuple[Terms, ...]]] = [(normal(condition), (), ())]
        for k, node in enumerate(self.nodes):
            own = cells[self.starts[k] : self.starts[k + 1]]
            if node.kind == "input":
                own = (TRUE,) if k == active and element is None else own
                gives = (element,) if k == active and element else ()
                ended.append(own[0] is TRUE)
                cases = [(c, done + own, (*written, gives)) for c, done, written in cases]
                continue
            sources_ended = [ended[source] for source in node.sources]
            ended.append(all(sources_ended))
            cases = [
                (case.condition, done + case.cells, (*written, case.written))
                for c, done, written in cases
                for case in self._stepper.step(
                    node, Case(c, own, ()), [written[s] for s in node.sources], sources_ended
                )
            ]
            require(len(cases) <= limits.CASES, "a step has too many cases")
        return ((c, tuple([normal(cell) for cell in done])) for c, done, _ in cases)


class _Entry(NamedTuple):
    """The condition and the cells have loose variables, of these sorts."""

    sorts: tuple[Sort, ...]
    condition: Term
    cells: Terms
    input: int
    exit: Term


def _entry(context: Context, network: _Network, item: object) -> _Entry:
    position, *terms, cells, leaves = as_list(item, 4)
    condition, exit_term = context.tables.terms([*terms, leaves])
    sorts = domain(condition) if condition.op == "lambda" else ()

    def body(term: Term) -> Term:
        require(term.op != "lambda" or domain(term) == sorts, "a cell has other variables")
        return term.args[0] if term.op == "lambda" else term

    bodies = [body(cell) for cell in context.tables.terms(as_list(cells, len(network.kinds)))]
    require(body(condition).sort is BOOL, "a condition is no formula")
    for cell, first, kind in zip(bodies, network.first_cells, network.kinds):
        dropped = cell is TRUE and kind in ("delay", "counter")
        require(dropped or cell.sort is first.sort, "a cell has another sort")
        require(kind != "control" or not cell.loose, "a control cell has a variable")
    active = network.inputs[as_uint(position, len(network.inputs))]
    fits = predicate_domain(exit_term) == (*sorts, network.nodes[active].term.sort.element)
    require(fits, "an exit has other variables")
    return _Entry(sorts, body(condition), tuple(bodies), active, exit_term)


_Pairs = list[tuple[Term, Term]]


def _same_head(t: Term, c: Term) -> bool:
    return (t.op, t.index, t.sort, len(t.args)) == (c.op, c.index, c.sort, len(c.args))


def _ways(t: Term, c: Term, kind: str) -> list[_Pairs]:
    """The ways in which the cell `t` of an entry fits the cell `c` of a case."""
    if kind in ("delay", "counter") and t is TRUE:
        return [[]]
    if kind == "counter" and t.op == c.op == "number":
        return [[]] if t.index <= c.index else []
    if not t.loose and normal(t) is c:
        return [[]]
    if kind in ("control", "counter") or not _same_head(t, c):
        return []
    if t.op in ("word", "state", "preimage"):
        return [list(zip(t.args, c.args))]
    if t.op != "re.union" or kind != "data":
        return []
    ways: list[tuple[_Pairs, Terms]] = [([], c.args)]
    for part in t.args:
        ways = [
            (pairs + more, left[:k] + left[k + 1 :])
            for pairs, left in ways
            for k, other in enumerate(left)
            for more in _ways(part, other, "part of a union")
        ]
        require(len(ways) <= limits.CASES, "two unions match in too many ways")
    return [pairs for pairs, _ in ways]


def _values(sorts: Sequence[Sort], pairs: _Pairs) -> list[Term]:
    found: dict[int, Term] = {}
    seen, stack = set(), list(pairs)
    while stack:  # from right to left, so the first find is the last pairing
        t, c = stack.pop()
        if t.op == "variable" and t.sort is c.sort:
            found.setdefault(len(sorts) - 1 - t.index, c)
        elif (
            t.loose
            and t.op != "lambda"
            and (t.op, t.index) == (c.op, c.index)
            and (t, c) not in seen
        ):
            seen.add((t, c))
            stack += zip(t.args, c.args)
    return [found.get(k) or default(sort) for k, sort in enumerate(sorts)]


def _covers(entry: _Entry, cells: Terms, kinds: list[str]) -> Term:
    ways: list[_Pairs] = [[]]
    for t, c, kind in zip(entry.cells, cells, kinds):
        ways = [pairs + more for more in _ways(t, c, kind) for pairs in ways]
        require(len(ways) <= limits.CASES, "an entry matches in too many ways")
        if not ways:
            return FALSE
    formulas = []
    for pairs in ways:
        values = _values(entry.sorts, pairs)
        equations = [eq(instantiate(t, values), c) for t, c in pairs]
        formulas.append(and_([instantiate(entry.condition, values), *equations]))
    return or_(formulas)


def network(context: Context, item: object) -> list[Clause]:
    given, plain = as_map(item, "literals lengths start entries"), context.evaluator.plain
    literals, start = context.tables.terms(given["literals"]), context.tables.term(given["start"])
    net = _Network(context, literals, context.tables.terms(given["lengths"]))
    entries = [_entry(context, net, entry) for entry in as_list(given["entries"])]

    def control(cells: Terms) -> Terms:
        return tuple([normal(cell) for cell, kind in zip(cells, net.kinds) if kind == "control"])

    by_control: dict[Terms, list[_Entry]] = {}
    for entry in entries:
        by_control.setdefault(control(entry.cells), []).append(entry)
    uncovered: dict[Terms, Term] = {}

    def check(cases: Iterator[tuple[Term, Terms]], allowed: Term) -> None:
        for condition, cells in cases:
            if cells not in uncovered:
                candidates = by_control.get(control(cells), [])
                uncovered[cells] = not_(or_([_covers(e, cells, net.kinds) for e in candidates]))
            escapes = and_([condition, uncovered[cells]])
            require(plain.implies(escapes, allowed), "a case escapes the entries")

    check(net.step(TRUE, net.first_cells, None, None), start)
    for entry in entries:
        holes = [new_hole(sort) for sort in domain(entry.exit)]
        condition = instantiate(entry.condition, holes[:-1])
        if plain.is_false(condition):
            continue
        cells = tuple([normal(instantiate(cell, holes[:-1])) for cell in entry.cells])
        require(cells[net.starts[entry.input]] is not TRUE, "an entry's input has ended")
        for element in (None, holes[-1]):
            check(net.step(condition, cells, entry.input, element), apply(entry.exit, holes))
    leaves = or_([start, *[at_witness(entry.exit) for entry in entries]])
    return [[leaves, *map(not_, literals)]]
