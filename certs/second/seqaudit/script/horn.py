"""z3's rules and queries. Their answer is that of the assertions only if they are Horn clauses."""

from ..errors import require
from ..logic.binders import exists, forall
from ..logic.sorts import BOOL, parts
from ..logic.terms import TRUE, Term, function_called, new_hole, normal, not_, subterms
from .lexer import Node, attributes
from .reader import Reader
from .scope import Scope

_CHOSEN = ("abstract", "order", "pick.proposal", "arrange.proposal", "comprehension")


class _Shape:
    """Where the relations stand in one formula."""

    def __init__(self, scope: Scope, formula: Term) -> None:
        self.scope = scope
        self.seen: set[tuple[Term, bool]] = set()
        self.counts: dict[tuple[Term, bool], int] = {}
        self.opaque: list[Term] = []
        terms = list(subterms([formula], scope.beyond))
        for term in terms:
            free = term.op in _CHOSEN or self._kind(term) == "declared"
            require(not free, "a rule or a query holds a symbol whose value a model would choose")
        sorts = parts({term.sort for term in terms}, through_fields=True)
        require(all(s.kind != "declared" for s in sorts), "a rule or a query has a declared sort")

    def _kind(self, term: Term) -> str | None:
        found = self.scope.lookup(function_called(term)) if term.op == "symbol" else None
        return found[0].kind if found else None

    def heads(self, term: Term, positive: bool) -> int:
        if (term, positive) not in self.counts:
            count = 0
            if term.op == "not":
                count = self.heads(term.args[0], not positive)
            elif term.op in (("or",) if positive else ("and", "exists", "lambda")):
                for arg in term.args:
                    count += self.heads(arg, positive)
            elif positive and self._kind(term) == "relation":
                self.opaque += term.args
                count = 1
            else:
                self.body(term, not positive)
            self.counts[term, positive] = count
        return self.counts[term, positive]

    def body(self, term: Term, positive: bool) -> None:
        if (term, positive) in self.seen:
            return
        self.seen.add((term, positive))
        if term.op in ("not", "and", "or") or (positive and term.op in ("exists", "lambda")):
            for arg in term.args:
                self.body(arg, positive != (term.op == "not"))
        else:
            self.opaque += term.args if positive and self._kind(term) == "relation" else [term]

    def finish(self) -> None:
        for term in subterms(self.opaque, self.scope.beyond):
            require(self._kind(term) != "relation", "a relation is negated, or under a function")


def _open_formula(reader: Reader, node: Node) -> tuple[list[Term], Term]:
    known = reader.scope.variables
    written = [token.text for token in node.tokens() if token.kind == "symbol"]
    names = {name: new_hole(known[name]) for name in dict.fromkeys(written) if name in known}
    with reader.binding(names):
        return list(names.values()), reader.term_of(node, BOOL)


def _may_hold_a_relation(scope: Scope, node: Node) -> bool:
    written = {token.text for token in node.tokens() if token.kind in ("symbol", "reserved")}
    kinds = {meaning.kind for name in written for meaning in scope.names.get(name, ())}
    return bool(kinds & {"relation", "macro"})


def rule(reader: Reader, command: Node) -> Term:
    _, node, *name = command.elements(2, 3)
    require(all(item.kind == "symbol" for item in name), "only a name may follow a rule")
    if node.starts("!") and len(node.items) == 4:
        _, inner, key, value = node.items
        if (key.kind, key.text) == ("keyword", ":named"):
            value.symbol()
            node = inner
    formula = normal(forall(*_open_formula(reader, node)))
    shape = _Shape(reader.scope, formula)
    # A rule whose body is plainly false has lost its head, and derives nothing.
    lost = formula is TRUE and _may_hold_a_relation(reader.scope, node)
    require(lost or shape.heads(formula, True) == 1, "a rule's head is one relation")
    shape.finish()
    return formula


def negated_query(reader: Reader, command: Node) -> Term:
    _, node, *rest = command.elements(2)
    attributes(rest)
    meanings = reader.scope.names.get(node.text, ()) if node.kind == "symbol" else ()
    relations = [meaning for meaning in meanings if meaning.kind == "relation"]
    if len(relations) == 1:
        *sorts, _ = relations[0].signature
        require(all("parameter" not in sort.kinds for sort in sorts), "the relation is generic")
        holes = [new_hole(sort) for sort in sorts]
        formula = exists(holes, relations[0].make(holes, BOOL))
    else:
        formula = normal(exists(*_open_formula(reader, node)))
    shape = _Shape(reader.scope, formula)
    shape.body(formula, True)
    shape.finish()
    return not_(formula)
