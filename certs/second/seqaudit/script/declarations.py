"""The commands that give names their meanings."""

from collections.abc import Sequence

from ..errors import Refusal, require
from ..logic.binders import apply, bind, put_sorts
from ..logic.signatures import build
from ..logic.sorts import (
    BOOL,
    DATATYPES,
    Datatype,
    Sort,
    constructors,
    make_sort,
    match,
    parameter,
    parts,
)
from ..logic.terms import COMPREHENSION, Function, Term, function_called, make, normal, subterms
from .comprehensions import take_out
from .lexer import Node
from .operators import CORE
from .reader import Reader
from .scope import Meaning, Scope, SortMeaning

_FIXED_SORTS = ("Bool", "Int", "Real", "String", "RegLan", "Seq", "RegEx")
_SYMBOLS = ("declared", "relation", "recursive")


class Declarer:
    def __init__(self, reader: Reader) -> None:
        self.reader, self.scope = reader, reader.scope
        reader.on_name = self._name

    def _name(self, name: str, term: Term) -> None:
        self.add(name, Meaning("macro", (term.sort,), lambda args, sort: term))
        self.scope.uses_of_names |= self.reader.uses

    def add(self, name: str, meaning: Meaning) -> None:
        require(name not in CORE and name not in self.scope.variables, f"{name!a} is taken")
        for other in self.scope.names.get(name, ()):
            require(_may_share_a_name(other, meaning), f"{name!a} is taken")
        self.scope.names[name] = (*self.scope.names.get(name, ()), meaning)

    def add_sort(self, name: str, parameters: Sequence[Sort], body: Sort) -> None:
        taken = name in _FIXED_SORTS or name in self.scope.sorts
        require(not taken, f"the sort {name!a} is taken")
        self.scope.sorts[name] = SortMeaning(tuple(parameters), body)

    def symbol(self, kind: str, name: str, signature: Sequence[Sort]) -> None:
        def call(args: list[Term], sort: Sort) -> Term:
            return make("symbol", sort, tuple(args), name)

        self.add(name, Meaning(kind, self.scope.pattern(signature), call))

    def _check_parameters(self, signature: Sequence[Sort], body: Term) -> None:
        fits = self.scope.parameters_in([body]) <= parts(signature)
        require(fits, "a definition has a sort parameter that its signature lacks")

    def macro(self, name: str, holes: Sequence[Term], body: Term) -> None:
        signature = [*[hole.sort for hole in holes], body.sort]
        self._check_parameters(signature, body)
        function, patterns = bind(holes, body), self.scope.pattern(signature)
        places = {s: p for s, p in self.scope.parameters.items() if s in parts(signature)}

        def expand(args: list[Term], sort: Sort) -> Term:
            binding: dict[Sort, Sort] = {}
            for pattern, actual in zip(patterns, [*[arg.sort for arg in args], sort]):
                match(pattern, actual, binding)
            instance = put_sorts(function, {s: binding[p] for s, p in places.items()})
            return take_out(apply(instance, args)) if args else instance

        self.add(name, Meaning("macro", patterns, expand))

    def declare_sort(self, command: Node) -> None:
        _, name, *arity = command.elements(2, 3)
        count = arity[0].integer() if arity else 0
        require(count <= 4096, "a sort has too many arguments")
        places = [parameter(str(k)) for k in range(count)]
        self.add_sort(name.symbol(), places, make_sort("declared", places, name.text))

    def declare_sort_parameter(self, command: Node) -> None:
        name = command.elements(2, 2)[1].symbol()
        sort = make_sort("declared", (), name)
        self.add_sort(name, (), sort)
        self.scope.add_parameter(sort)

    def _sort_parameters(self, node: Node) -> tuple[Sort, ...]:
        self.reader.bound_sorts = {n.symbol(): parameter(n.text) for n in node.elements()}
        require(len(self.reader.bound_sorts) == len(node.items), "a parameter is bound twice")
        return tuple(self.reader.bound_sorts.values())

    def define_sort(self, command: Node) -> None:
        _, name, parameters, body = command.elements(4, 4)
        places = self._sort_parameters(parameters)
        sort = self.reader.sort(body)
        require(not parts([sort]) & self.scope.parameters.keys(), "the sort has a sort parameter")
        self.add_sort(name.symbol(), places, sort)

    def declare_const(self, command: Node) -> None:
        _, name, sort = command.elements(3, 3)
        self.symbol("declared", name.symbol(), [self.reader.sort(sort)])

    def declare_fun(self, command: Node) -> None:
        _, name, domain, result = command.elements(4, 4)
        signature = [self.reader.sort(node) for node in (*domain.elements(), result)]
        self.symbol("declared", name.symbol(), signature)

    def declare_rel(self, command: Node) -> None:
        _, name, domain = command.elements(3, 3)
        self.symbol("relation", name.symbol(), [*map(self.reader.sort, domain.elements()), BOOL])

    def declare_var(self, command: Node) -> None:
        _, name, sort = command.elements(3, 3)
        require(self.reader.is_free(name.symbol()) and name.text not in CORE, "the name is taken")
        self.scope.variables[name.text] = self.reader.sort(sort)

    def define_const(self, command: Node) -> None:
        _, name, sort, body = command.elements(4, 4)
        self.macro(name.symbol(), [], self.reader.term_of(body, self.reader.sort(sort)))

    def define_fun(self, command: Node) -> None:
        _, name, parameters, sort, body = command.elements(5, 5)
        names = self.reader.variables(parameters)
        with self.reader.binding(names):
            term = self.reader.term_of(body, self.reader.sort(sort))
        self.macro(name.symbol(), list(names.values()), term)

    def define_fun_rec(self, command: Node) -> None:
        self._recursive([command.elements(5, 5)[1:4]], command.items[4:])

    def define_funs_rec(self, command: Node) -> None:
        _, heads, bodies = command.elements(3, 3)
        declared = [head.elements(3, 3) for head in heads.elements(1)]
        self._recursive(declared, bodies.elements(len(declared), len(declared)))

    def _recursive(self, heads: list[list[Node]], bodies: list[Node]) -> None:
        variables = [self.reader.variables(head[1]) for head in heads]
        group: list[Function] = []
        for (name, _, result), names in zip(heads, variables):
            signature = (*[hole.sort for hole in names.values()], self.reader.sort(result))
            self.symbol("recursive", name.symbol(), signature)
            group.append(("symbol", name.text, signature))
        for function, names, node in zip(group, variables, bodies):
            with self.reader.binding(names):
                body = normal(self.reader.term_of(node, function[2][-1]))
            require(not body.flags & COMPREHENSION, "a recursive definition keeps a lambda")
            self._check_parameters(function[2], body)
            _check_own_calls(self.scope, group, body)
            self.scope.definitions[function] = bind(list(names.values()), body)
        self.scope.groups.append(tuple(group))

    def declare_datatype(self, command: Node) -> None:
        _, name, body = command.elements(3, 3)
        arity = len(body.elements(3, 3)[1].items) if body.starts("par") else 0
        self._datatypes([(name.symbol(), arity, body)], None)

    def declare_datatypes(self, command: Node) -> None:
        _, heads, bodies = command.elements(3, 3)
        if heads.elements() and heads.items[0].kind == "list":
            pairs = [head.elements(2, 2) for head in heads.items]
            listed = zip(pairs, bodies.elements(len(pairs), len(pairs)))
            self._datatypes([(n.symbol(), k.integer(), body) for (n, k), body in listed], None)
        else:
            old = [(b.elements(2)[0].symbol(), len(heads.items), b) for b in bodies.elements()]
            self._datatypes(old, heads)

    def _datatypes(self, declared: list[tuple[str, int, Node]], shared: Node | None) -> None:
        """`shared` has the parameters of all, in the form from before 2.6."""
        group: dict[Datatype, Sort] = {}
        for name, arity, body in declared:
            own = body.elements(3, 3)[1] if body.starts("par") else None
            listed = shared or own
            places = self._sort_parameters(listed) if listed else ()
            require(len(places) == arity, f"{name!a} has another number of parameters")
            datatype = Datatype(name, places)
            group[datatype] = make_sort("datatype", places, datatype)
            self.add_sort(name, places, group[datatype])
        for (datatype, sort), (_, _, body) in zip(group.items(), declared):
            self.reader.bound_sorts = {d.name: s for d, s in group.items()} if shared else {}
            self.reader.bound_sorts |= {str(place.label): place for place in datatype.parameters}
            if shared:
                nodes = body.items[1:]
            else:
                nodes = (body.items[2] if body.starts("par") else body).elements(1)
            for node in nodes:
                self._constructor(datatype, sort, node)
        _check_datatypes(group)
        fields = [field for datatype in group for row in datatype.fields for field in row]
        require(not parts(fields) & self.scope.parameters.keys(), "a field has a sort parameter")

    def _constructor(self, datatype: Datatype, sort: Sort, node: Node) -> None:
        name, *rest = node.elements(1) if node.kind == "list" else [node]
        selectors = [item.elements(2, 2) for item in rest]
        fields = tuple([self.reader.sort(field) for _, field in selectors])
        position = len(datatype.constructors)
        datatype.constructors.append(name.symbol())
        datatype.fields.append(fields)

        def head(kind: str, op: str, index: object, signature: tuple[Sort, ...]) -> Meaning:
            return Meaning(kind, signature, lambda a, s: build(op, *a, index=index, sort=s))

        self.add(name.text, head("constructor", "construct", position, (*fields, sort)))
        for k, (selector, _) in enumerate(selectors):
            self.add(selector.symbol(), head("selector", "field", (position, k), (sort, fields[k])))


def _owner(meaning: Meaning) -> object:
    """The datatype of a constructor or a selector."""
    place = {"constructor": -1, "selector": 0}.get(meaning.kind)
    return None if place is None else meaning.signature[place].label


def _may_share_a_name(first: Meaning, second: Meaning) -> bool:
    owners = _owner(first), _owner(second)
    if any(owners):
        return all(owners) and owners[0] is not owners[1]
    if "machine" in (first.kind, second.kind):
        return first.kind == second.kind  # a transducer, as a predicate and as a function
    if first.kind in _SYMBOLS and second.kind in _SYMBOLS:
        # An instance of a generic function could be taken for the other function.
        return not _may_overlap(first.signature, second.signature)
    return first.signature != second.signature


def _may_overlap(first: Sequence[Sort], second: Sequence[Sort]) -> bool:
    return len(first) == len(second) and all(
        "parameter" in (a.kind, b.kind)
        or ((a.kind, a.label) == (b.kind, b.label) and _may_overlap(a.args, b.args))
        for a, b in zip(first, second)
    )


def _check_own_calls(scope: Scope, group: list[Function], body: Term) -> None:
    """A generic function calls its group only as that is declared, so its instances are few."""
    if not scope.parameters:
        return
    own = [scope.lookup(function) for function in group]
    for term in subterms([body]):
        called = function_called(term)
        found = scope.lookup(called)
        if found and any(other and other[0] is found[0] for other in own):
            generic = bool(found[1])
            fits = not generic or (len(group) == 1 and called in group)
            require(fits, "a generic function calls itself at other sorts, or is in a group")


def _check_datatypes(group: dict[Datatype, Sort]) -> None:
    """The rules take it for granted that each datatype is a set, and has a value."""
    for part in parts([field for datatype in group for row in datatype.fields for field in row]):
        if part.label in group and any(arg.args for arg in part.args):
            raise Refusal("a datatype is applied to a compound sort in its own declaration")
        if part.kind in ("Set", "Bag") and "parameter" in part.kinds:
            raise Refusal("a datatype holds a set or a bag of its parameter")
    reached = parts(group.values(), through_fields=True)
    for sort in reached:
        if sort.kind in ("Array", "RegEx", "Set", "Bag"):
            inside = parts(sort.args[:1], through_fields=True)
            require(sort not in inside, f"a datatype holds itself through {sort.kind}")
    inhabited = {sort for sort in reached if sort.kind not in ("Array", *DATATYPES[:3])}
    waiting = reached - inhabited
    while waiting:
        rows = {s: [s.args[1:]] if s.kind == "Array" else constructors(s) for s in waiting}
        found = {sort for sort in waiting if any(inhabited.issuperset(row) for row in rows[sort])}
        require(found, "a datatype has no value")
        inhabited, waiting = inhabited | found, waiting - found
