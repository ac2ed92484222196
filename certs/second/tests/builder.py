"""Writes evidence by hand. Terms are given in SMT-LIB, or as `Raw` for the other heads."""

from typing import NamedTuple

import cbor2
from seqaudit import audit
from seqaudit.logic.sorts import Datatype
from seqaudit.script.commands import Script
from seqaudit.script.lexer import commands
from seqaudit.script.reader import Reader


class Raw(NamedTuple):
    head: object
    sort: str
    args: tuple = ()


def proof_of(*evidence, **more):
    answers = [{"evidence": item, **more} for item in evidence]
    return cbor2.dumps({"format": "seqsolve-elaborated", "version": 1, "answers": answers})


def scope_of(script):
    return next(Script(script + "(check-sat)").queries()).scope


def read(text, script=""):
    [node] = commands(f"({text})")
    return Reader(scope_of(script), "cvc5").term(node.items[0])


class Builder:
    """`fresh` declares functions such as `fresh0`, which stand for fresh ones."""

    def __init__(self, script, fresh=""):
        self.script = script + "(check-sat)"
        self.reader = Reader(scope_of(script + fresh), "cvc5")
        self.tables = {"sorts": [], "terms": [], "automata": [], "assertions": []}
        self.known = {}

    def _entry(self, table, key, make):
        if key not in self.known:
            entry = make()
            self.known[key] = len(self.tables[table])
            self.tables[table].append(entry)
        return self.known[key]

    def _node(self, text):
        return next(commands(f"({text})")).items[0]

    def sort(self, sort):
        if isinstance(sort, str):
            sort = self.reader.sort(self._node(sort))
        args, label = [self.sort(arg) for arg in sort.args], sort.label
        if sort.kind in ("declared", "datatype"):
            rest = [label.name if isinstance(label, Datatype) else label, args]
        elif sort.kind == "function":
            rest = [args[:-1], args[-1]]
        else:
            rest = [args] if sort.kind in ("Tuple", "Indices") else [*args, *(label or ())]
        return self._entry("sorts", sort, lambda: [sort.kind, *rest])

    def _head(self, term):
        op, index = term.op, term.index
        if op == "number":
            return [op, str(index.numerator), str(index.denominator)]
        if op == "symbol" and index.startswith("fresh"):
            return ["fresh", int(index[5:])]
        if op in ("state", "preimage"):
            [name] = [name for name, m in self.reader.scope.machines.items() if m is index[0]]
            return [op, name, index[1]]
        return op if index is None else [op, *index] if isinstance(index, tuple) else [op, index]

    def term(self, term):
        if isinstance(term, Raw):
            entry = [term.head, self.sort(term.sort), self.terms(term.args)]
            return self._entry("terms", object(), lambda: entry)
        if isinstance(term, str):
            node = self._node(term)
            is_lambda = term.startswith("(lambda")
            term = self.reader._lambda(node.items[1:]) if is_lambda else self.reader.term(node)
        return self._entry(
            "terms", term, lambda: [self._head(term), self.sort(term.sort), self.terms(term.args)]
        )

    def terms(self, terms):
        return [self.term(term) for term in terms]

    def refs(self, item):
        """Each text or `Raw` in nested lists is a term. Bytes are a text."""
        if isinstance(item, list):
            return [self.refs(part) for part in item]
        if isinstance(item, bytes):
            return item.decode()
        return self.term(item) if isinstance(item, str | Raw) else item

    def step(self, clause, rule, *arguments):
        return [self.terms(clause), [rule, *self.refs(list(arguments))]]

    def state(self, origin, formula):
        self.tables["assertions"].append([origin, self.term(formula)])

    def state_all(self):
        for position, assertion in enumerate(self.reader.scope.assertions):
            self.state(["script", position], assertion.formula)

    def function(self, name, measure):
        """The entry of a recursive function of the script in a proof of termination."""
        [body] = [body for f, body in self.reader.scope.definitions.items() if f[1] == name]
        return [["symbol", name], self.term(body), self.term(measure)]

    def refutation(self, *steps):
        return {"kind": "unsat", **self.tables, "steps": list(steps)}

    def model(self, definitions=(), universes=(), termination=(), claims=()):
        named = [(["symbol", h] if h.isalpha() and h != "div" else h, d) for h, d in definitions]
        return {
            "kind": "sat",
            "universes": [[self.sort(sort), size] for sort, size in universes],
            "definitions": [[head, self.term(body)] for head, body in named],
            "termination": list(termination),
            "claims": list(claims),
            **self.tables,
        }

    def verdict(self, evidence, **more):
        """This ends the builder's use, as an audit frees all terms."""
        report = audit(self.script.encode(), proof_of(evidence, **more))
        assert report.error is None
        return report.lines[0]
