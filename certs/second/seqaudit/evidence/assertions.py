"""Ties the assertions that evidence states to those of the script."""

from collections.abc import Iterator
from itertools import combinations

from ..errors import Refusal, Unevaluated, place, require
from ..logic.binders import apply, bind, domain, forall, holes_for, put_sorts
from ..logic.signatures import build
from ..logic.sorts import INT, Sort, make_sort
from ..logic.terms import (
    COMPREHENSION,
    FALSE,
    FRESH,
    Function,
    Term,
    and_,
    by_age,
    eq,
    function_called,
    make,
    new_hole,
    normal,
    not_,
    number,
    or_,
    remake,
    subterms,
)
from ..meaning.evaluator import Evaluator
from ..script.commands import Query
from ..script.comprehensions import equal, over, take_out
from ..script.scope import Blocking
from .cbor import as_list, as_tagged, as_text, as_uint
from .tables import Tables


def order_axioms(order: Function) -> list[Term]:
    _, index, (sort, _, _) = order
    x, y, z = (new_hole(sort) for _ in range(3))

    def r(a: Term, b: Term) -> Term:
        return build("order", a, b, index=index)

    def axiom(variables: list[Term], premises: list[Term], conclusion: Term) -> Term:
        return normal(forall(variables, or_([*map(not_, premises), conclusion])))

    axioms = [
        axiom([x, y], [eq(x, y)], r(x, y)),
        axiom([x, y], [r(x, y), r(y, x)], eq(x, y)),
        axiom([x, y, z], [r(x, y), r(y, z)], r(x, z)),
    ]
    if index[0] == "linear-order":
        axioms.append(axiom([x, y], [], or_([r(x, y), r(y, x)])))
    if index[0] in ("tree-order", "piecewise-linear-order"):
        axioms.append(axiom([x, y, z], [r(y, x), r(z, x)], or_([r(y, z), r(z, y)])))
    if index[0] == "piecewise-linear-order":
        axioms.append(axiom([x, y, z], [r(x, y), r(x, z)], or_([r(y, z), r(z, y)])))
    return axioms


def _array_definitions(formula: Term) -> Iterator[tuple[Term, list[Term], Term]]:
    """Reads `forall v…. forall i…. a[i]… = body` as `a`, the `v`, and `{i ↦ … body}`."""
    holes: list[Term] = []
    while (inner := not_(formula)).op == "exists" and len(domain(inner.args[0])) == 1:
        holes += holes_for(inner.args[0])
        formula = not_(apply(inner.args[0], holes[-1:]))
    formula = normal(formula)
    for side, body in (formula.args, formula.args[::-1]) if formula.op == "=" else ():
        outer = list(holes)
        while side.op == "select" and outer and side.args[1] is outer[-1]:
            side, body = side.args[0], over(outer.pop(), body)
        if outer != holes:
            yield side, outer, body


class Assertions:
    """`better` is the formula that this origin must have, in the bound of an optimum."""

    def __init__(self, item: object, tables: Tables, query: Query, better: Term | None) -> None:
        self._tables, self._query, self._better = tables, query, better
        self.formulas: list[Term] = []
        self._positions: set[int] = set()
        self._background: set[Term] = set()
        self._arrays: dict[int, Term] = {}
        self._numberings: set[int] = set()
        self._mentioned: set[int] = set()
        self._visited: set[Term] = set()
        with place(0, "assertion"):
            entries = as_list(item)
        for position, entry in enumerate(entries):
            with place(position, "assertion"):
                origin, formula = as_list(entry, 2)
                self._add(*as_tagged(origin), tables.term(formula))

    def _note_heads(self, formula: Term) -> None:
        for term in subterms([formula], None, self._visited):
            if term.op in ("reach", "element"):
                raise Refusal(f"it holds a {term.op}")
            if term.op == "fresh":
                self._mentioned.add(term.index)

    def _introduce(self, item: object) -> int:
        fresh = as_uint(item)
        require(fresh not in self._mentioned, "a fresh function is introduced after its first use")
        self._mentioned.add(fresh)
        return fresh

    def _add(self, kind: str, given: list[object], formula: Term) -> None:
        fresh = self._introduce(given[-1]) if kind in ("array", "numbering") and given else -1
        self._note_heads(formula)
        if formula.flags & FRESH and self._numberings:
            held = {term.index for term in subterms([formula]) if term.op == "fresh"}
            require(not held & self._numberings, "a numbering's function stands in another entry")
        self.formulas.append(formula)
        if kind == "array":
            as_list(given, 1)
            self._arrays[fresh] = self._array(fresh, normal(formula))
            return
        stated = normal(take_out(formula, self._unname))
        if kind == "background" and not given:
            self._check_background(stated)
        elif kind == "better" and not given and self._better:
            require(stated is normal(self._better), "it does not say that a model is better")
        else:
            require(kind in ("script", "numbering", "instance"), "no such origin is allowed here")
            as_list(given, 1 if kind == "script" else 2)
            expected = self._from_script(kind, given, stated, fresh)
            require(stated is normal(expected), "it differs from the script's assertion")

    def _from_script(self, kind: str, given: list[object], stated: Term, fresh: int) -> Term:
        scope = self._query.scope
        position = as_uint(given[0], len(self._query.assertions))
        assertion = self._query.assertions[position]
        if kind == "instance":
            pairs = [as_list(pair, 2) for pair in as_list(given[1])]
            binding = {
                make_sort("declared", (), as_text(n)): self._tables.sort(s) for n, s in pairs
            }
            require(binding.keys() <= scope.parameters.keys(), "no such sort parameter")
            require(all(s.kind != "function" for s in binding.values()), "a sort is a function's")
            return put_sorts(assertion.formula, binding)
        self._positions.add(position)
        if kind == "script":
            return (
                _restated(assertion, stated)
                if isinstance(assertion, Blocking)
                else assertion.formula
            )
        require(assertion.distinct, "the assertion is not written with distinct")
        require(not scope.parameters_in(assertion.distinct), "it has a sort parameter")
        self._numberings.add(fresh)
        numbered = enumerate(assertion.distinct)
        return and_([eq(make("fresh", INT, (a,), fresh), number(k)) for k, a in numbered])

    def _array(self, fresh: int, formula: Term) -> Term:
        """The comprehension for which the function stands, as a lambda over its arguments."""
        require(not self._query.scope.parameters_in([formula]), "it has a sort parameter")
        for array, outer, body in _array_definitions(formula):
            if (
                (array.op, array.index) == ("fresh", fresh)
                and sorted(array.args, key=by_age) == outer
                and all((t.op, t.index) != ("fresh", fresh) for t in subterms([body]))
            ):
                return bind(array.args, body)
        raise Refusal("it does not define an array")

    def _unname(self, term: Term) -> Term | None:
        if term.op == "fresh":
            known = self._arrays.get(term.index)
            return known and apply(known, term.args)
        s, *others = holes = holes_for(term.args[0])
        for array, outer, body in _array_definitions(apply(term.args[0], holes)):
            if array is s and not outer and not others and s not in subterms([body]):
                return body
        return None

    def with_names(self, root: Term) -> Term:
        """A term of the script, with the constants that these entries give its comprehensions."""
        names = {
            normal(take_out(array, self._unname)): make("fresh", array.sort, (), fresh)
            for fresh, array in self._arrays.items()
            if array.op == "comprehension"
        }
        done: dict[Term, Term] = {}

        def visit(term: Term) -> Term:
            if term.flags & COMPREHENSION and term not in done:
                done[term] = names.get(normal(term)) or remake(term, [visit(a) for a in term.args])
            return done.get(term, term)

        return visit(root)

    def _check_background(self, stated: Term) -> None:
        self._background.add(stated)
        sides = not_(stated).args if not_(stated).op == "=" else ()
        if sides and all(side.op == "abstract" and side in self._query.uses for side in sides):
            return
        orders = {function_called(term) for term in subterms([stated]) if term.op == "order"}
        known = len(orders) == 1 and stated in order_axioms(orders.pop())
        require(known, "it is no axiom of an order, and parts no abstract values")

    def check_complete(self) -> None:
        """A model must satisfy all that the script asserts, and what that takes for granted."""
        query = self._query
        for position, assertion in enumerate(query.assertions):
            with place(position, "assertion"):
                require(position in self._positions, "the model leaves out this assertion")
                generic = query.scope.parameters_in([normal(t) for t in assertion.terms()])
                require(not generic, "no model shows an assertion with a sort parameter")
        orders = {use for use in query.uses if isinstance(use, tuple)}
        needed = [axiom for order in orders for axiom in order_axioms(order)]
        values: dict[Sort, list[Term]] = {}
        for use in query.uses:
            if isinstance(use, Term):
                values.setdefault(use.sort, []).append(use)
        needed += [not_(eq(a, b)) for same in values.values() for a, b in combinations(same, 2)]
        with place(len(self.formulas), "assertion"):
            require(self._background.issuperset(needed), "a background assertion is left out")


def _restated(blocking: Blocking, stated: Term) -> Term:
    """The blocking assertion, with each value written as the evidence writes it."""
    evaluator = Evaluator(lambda function: None)
    values = dict(blocking.values)
    for part in stated.args if stated.op == "or" else [stated]:
        sides = not_(part).args if not_(part).op == "=" else (FALSE, FALSE)
        for asked, written in (sides, sides[::-1]):
            try:
                if asked in values and evaluator.equal(
                    evaluator.value(written), blocking.values[asked]
                ):
                    values[asked] = written
            except Unevaluated:
                continue
    return or_([*blocking.equations, *[not_(equal(t, value)) for t, value in values.items()]])
