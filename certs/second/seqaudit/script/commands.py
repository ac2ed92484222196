"""Runs the commands of a script, and stops at each query."""

from __future__ import annotations

import copy
from collections.abc import Callable, Iterator
from typing import NamedTuple

from ..errors import TOO_DEEP, Refusal, ScriptFault, require
from ..logic.signatures import build, ite, neg
from ..logic.sorts import BOOL, INT, REAL
from ..logic.terms import Term, number
from . import blocking, horn, lexer, machines, options
from .coercions import unify
from .declarations import Declarer
from .lexer import Command, Node
from .operators import add_up
from .reader import Reader, ReadingNeeded
from .scope import Assertion, Objective, Scope

_IGNORED = ("simplify", "eval", "labels", "echo", "model-add", "model-del", "set-info")
_GLOBAL = (":global-declarations", ":global-decls")
_QUERIES = ("check-sat", "check-sat-assuming", "check-sat-using", "query")
_DECLARATIONS: dict[str, Callable[[Declarer, Node], None]] = {
    "declare-sort": Declarer.declare_sort,
    "declare-sort-parameter": Declarer.declare_sort_parameter,
    "define-sort": Declarer.define_sort,
    "declare-const": Declarer.declare_const,
    "declare-fun": Declarer.declare_fun,
    "declare-rel": Declarer.declare_rel,
    "declare-var": Declarer.declare_var,
    "define-const": Declarer.define_const,
    "define-fun": Declarer.define_fun,
    "define-fun-rec": Declarer.define_fun_rec,
    "define-funs-rec": Declarer.define_funs_rec,
    "declare-datatype": Declarer.declare_datatype,
    "declare-datatypes": Declarer.declare_datatypes,
    **dict.fromkeys(machines.COMMANDS, machines.define_machine),
}


class Query(NamedTuple):
    """Valid until the next command is run."""

    scope: Scope
    assertions: list[Assertion]  # the assumptions come last
    assumptions: list[Assertion]
    uses: set[object]
    is_reversed: bool
    costs: list[Term]
    box: bool


class _State:
    """All that a change of the reading of `Set` must make anew."""

    def __init__(self) -> None:
        self.reading = "open"
        self.wrote_set = False
        self.logic = ""
        self.options: dict[str, str] = {}
        self.is_global = False
        self.lost_rule = False
        self.scope = Scope()
        self.saved: list[tuple[Scope, int]] = []  # each with how many levels were pushed on it

    def copy(self) -> _State:
        result = copy.copy(self)
        result.options = dict(self.options)
        result.scope = self.scope.copy()
        result.saved = [(scope.copy(), levels) for scope, levels in self.saved]
        return result

    def declarer(self) -> Declarer:
        return Declarer(Reader(self.scope, self.reading, options.has_only_reals(self.logic)))

    def run(self, command: Command) -> Query | None:
        name = command.items[0].text
        if name != "set-option":
            command.record_spellings(self.scope.spellings)
        declarer = self.declarer()
        reader, query = declarer.reader, None
        if name in _QUERIES:
            query = self._query(name, reader, command)
        elif name in _DECLARATIONS:
            _DECLARATIONS[name](declarer, command)
            self.scope.uses |= reader.uses
            self.scope.uses_of_names |= reader.uses
        elif name in ("assert", "rule", "minimize", "maximize", "assert-soft"):
            self._assert(name, reader, command)
            self.scope.uses |= reader.uses
        else:
            self._control(name, command)
        self.wrote_set |= "written Set" in reader.uses
        return query

    def _assert(self, name: str, reader: Reader, command: Node) -> None:
        scope = self.scope
        if name == "assert":
            scope.assertions.append(_assertion(reader, command.elements(2, 2)[1]))
        elif name == "rule":
            scope.assertions.append(Assertion(horn.rule(reader, command)))
            scope.rules += 1
        else:
            _add_objective(name, reader, command)
            reader.uses.add("objective")

    def _control(self, name: str, command: Node) -> None:
        rules = self.scope.rules
        if name == "set-logic":
            self.logic = command.elements(2, 2)[1].symbol()
        elif name == "set-option":
            _, key, value = command.elements(3, 3)
            require(key.kind == "keyword", "set-option takes a keyword")
            if key.text in (*_GLOBAL, ":print-success", ":produce-models"):
                require(value.symbol() in ("true", "false"), "true or false is needed")
            if key.text in _GLOBAL:
                self.is_global = value.text == "true"
            self.options[options.option_name(key.text)] = value.text
        elif name in ("push", "pop"):
            levels = command.items[1].integer() if command.elements(1, 2)[1:] else 1
            if name == "pop":
                self._pop(levels)
            elif levels:
                self.saved.append((self.scope.copy(), levels))
        else:
            require(name == "reset-assertions", f"the command {name!a} is unknown")
            command.elements(1, 1)
            self._return_to(Scope())
            self.saved = []
        self.lost_rule |= self.scope.rules < rules

    def _return_to(self, outer: Scope) -> None:
        self.scope = self.scope.with_assertions_of(outer) if self.is_global else outer

    def _pop(self, levels: int) -> None:
        while levels:
            require(self.saved, "pop has no matching push")
            outer, pushed = self.saved.pop()
            if pushed > levels:
                self.saved.append((outer.copy(), pushed - levels))
            self._return_to(outer)
            levels -= min(levels, pushed)

    def _query(self, name: str, reader: Reader, command: Node) -> Query:
        scope, settings = self.scope, list(self.options.items())
        if name == "query":
            alone = scope.rules == len(scope.assertions) and not scope.objectives
            require(alone, "query stands beside assertions or objectives")
            require(not self.lost_rule, "query follows the removal of a rule")
            assumed = [horn.negated_query(reader, command)]
        else:
            require(not scope.rules, "check-sat stands beside rules")
            nodes = command.items[1:]
            if name == "check-sat-assuming":
                nodes = command.elements(2, 2)[1].elements()
            elif name == "check-sat-using":
                command.elements(2)
                nodes, settings = [], settings + options.in_tactic(command)
            assumed = [reader.term_of(node, BOOL) for node in nodes]
        require(not scope.parameters_in(assumed), "an assumption has a sort parameter")
        uses: set[object] = {"query", *scope.uses, *scope.uses_of_names, *reader.uses}
        options.check(settings, uses, self.logic)
        costs = [add_up(objective.costs) for objective in scope.objectives]
        box = self.options.get("opt.priority", "").lower() == "box"
        own = [Assertion(formula) for formula in assumed]
        return Query(scope, scope.assertions + own, own, uses, name == "query", costs, box)


def _assertion(reader: Reader, node: Node) -> Assertion:
    if len(node.items) > 2 and (node.items[0].kind, node.items[0].text) == ("symbol", "distinct"):
        return Assertion(None, unify([reader.term(item) for item in node.items[1:]]))
    return Assertion(reader.term_of(node, BOOL))


def _as_written(node: Node) -> object:
    return node.kind, node.text, tuple([_as_written(item) for item in node.items])


def _add_objective(name: str, reader: Reader, command: Node) -> None:
    objectives = reader.scope.objectives
    term = reader.term(command.elements(2)[1])
    require(not reader.scope.parameters_in([term]), "an objective has a sort parameter")
    if name != "assert-soft":
        command.elements(2, 2)
        cost = term if term.sort in (INT, REAL) else build("char.to_int", term)
        objectives.append(Objective((cost if name == "minimize" else neg(cost),)))
        return
    require(len(command.items) % 2 == 0, "an attribute lacks its value")
    weight, label = number(1), None
    for key, value in zip(command.items[2::2], command.items[3::2]):
        known = key.kind == "keyword" and key.text in (":weight", ":dweight", ":id")
        require(known, f"{name} takes no such attribute")
        if key.text == ":id":
            label = _as_written(value)
        else:
            weight = reader.term(value)
            require(weight.op == "number" and weight.sort in (INT, REAL), "a weight is a numeral")
    cost = ite(term, number(0, weight.sort), weight)
    for position, objective in enumerate(objectives):
        if objective.soft and objective.name == label:
            objectives[position] = objective._replace(costs=(*objective.costs, cost))
            return
    objectives.append(Objective((cost,), True, label))


class Script:
    """After each query, the caller says what it has verified, in `model` and `refuted`."""

    def __init__(self, text: str) -> None:
        self.text = text
        self.refusals = 0
        self.model: Callable[[Term], Term] | None = None
        self.refuted = False
        self._last: Query | None = None
        self._begin(_State())

    def _begin(self, state: _State) -> None:
        """A change of reading goes back to here."""
        self._state, self._start = state, state.copy()
        self._history: list[Command] = []
        self._fixed = state.reading != "open"

    def queries(self) -> Iterator[Query]:
        for command in lexer.commands(self.text):
            name = command.elements(1)[0].symbol()
            if name == "exit":
                command.elements(1, 1)
                return
            try:
                query = self._command(name, command)
            except Refusal as refusal:
                raise ScriptFault(command.offset, str(refusal)) from None
            except RecursionError:
                raise ScriptFault(command.offset, TOO_DEEP) from None
            if query:
                self._last = query
                yield query

    def _command(self, name: str, command: Command) -> Query | None:
        if name in _IGNORED or name.startswith("get-"):
            if name == "echo":
                require(command.elements(2, 2)[1].kind == "string", "echo takes a string")
            elif name == "set-info":
                _, key, *values = command.elements(2)
                require(key.kind == "keyword", "set-info takes a keyword")
                self.refusals += key.text == ":seqsolve-refused" and len(values) == 1
            return None
        if name in ("block-model", "block-model-values"):
            self._block(name, command)
            return None
        if name not in _DECLARATIONS and name not in ("set-option", "set-logic"):
            self.model = None
        if name == "reset":
            command.elements(1, 1)
            state, self.refuted = _State(), False
            state.options = self._state.options
            self._begin(state)
            return None
        self._history.append(command)
        try:
            return self._state.run(command)
        except ReadingNeeded:
            first = any(token.text == "FiniteSet" for token in command.tokens())
            return self._reread(["z3", "cvc5", "arrays"] if first else ["cvc5", "arrays", "z3"])
        except (Refusal, ScriptFault):
            reading = self._state.reading
            if self._fixed or reading == "open":
                raise
            return self._reread([r for r in ("cvc5", "arrays", "z3") if r != reading])

    def _reread(self, readings: list[str]) -> Query | None:
        self.model = None
        faults: list[Exception] = []
        for reading in readings:
            self._state = self._start.copy()
            self._state.reading = reading
            try:
                return [self._state.run(command) for command in self._history][-1]
            except (Refusal, ScriptFault) as fault:
                faults.append(fault)
        raise faults[0]

    def _block(self, name: str, command: Command) -> None:
        state, last = self._state, self._last
        command.record_spellings(state.scope.spellings)
        require(not (last and last.is_reversed), f"{name} follows query")
        if self.refuted:
            return
        if self.model is None or last is None:
            raise Refusal(f"{name} follows no verified model")
        if state.reading == "open" and state.wrote_set:
            state.reading = "z3"
        reader = state.declarer().reader
        asserted = state.scope.assertions + last.assumptions
        if name == "block-model-values":
            reader.reading = "cvc5" if state.reading == "open" else state.reading
            asked = [reader.term(node) for node in command.elements(2, 2)[1].elements(1)]
        elif [item.text for item in command.items[1:]] == [":values"]:
            asked = blocking.constants(state.scope, asserted)
        else:
            require([i.text for i in command.items[1:]] in ([], [":literals"]), "no such mode")
            asked = blocking.atoms(asserted)
        state.scope.assertions.append(blocking.block(state.scope, asked, self.model))
        state.scope.uses |= reader.uses
        self._begin(state)
