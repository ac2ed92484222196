"""The operators on sets and bags, which are finite or are arrays."""

from collections.abc import Sequence
from functools import reduce

from ..errors import IllSorted, require
from ..logic.binders import apply, bind, domain, forall
from ..logic.signatures import build, le
from ..logic.sorts import BOOL, Sort, array_of, make_sort
from ..logic.terms import FALSE, TRUE, Term, and_, eq, new_hole, normal, not_, number, or_
from .coercions import coerce
from .comprehensions import comprehension, equal, index_sort, select, store, take_out

ARRAY_SPELLINGS = {
    "union": "set.union",
    "intersection": "set.inter",
    "intersect": "set.inter",
    "setminus": "set.minus",
    "subset": "set.subset",
    "complement": "complement",
}
ON_ARRAYS = {"set.empty", "set.is_empty", "set.insert", "set.singleton", "set.member"}
ON_ARRAYS |= {"set.subset", "set.union", "set.minus", "set.inter"}
_SHARED = "empty count is_empty filter map all some choose fold from_seq"
# Each written name, and its operation.
FINITE = {f"{kind}.{name}": name for kind in ("set", "bag") for name in _SHARED.split()}
FINITE |= {f"set.{name}": name for name in ("singleton", "insert", "is_singleton", "range")}
FINITE |= {f"bag.{name}": name for name in ("to_set", "pick", "arrange", "setof")}
for _operation, _names in {
    "member": "set.member set.in bag.member",
    "size": "set.card set.size bag.card",
    "inter": "set.inter set.intersect bag.inter_min",
    "minus": "set.minus set.difference bag.difference_subtract",
    "union": "bag.union_max",
    "remove": "bag.difference_remove",
    "join": "set.union bag.union_disjoint",
    "subset": "set.subset bag.subbag",
    "to_bag": "bag.from_set",
    "setof": "bag.duplicate_removal",
    "singleton": "bag",
}.items():
    FINITE |= dict.fromkeys(_names.split(), _operation)
_NESTED = ("join", "union", "inter", "minus", "remove")
_ARITY = {"empty": 0, "fold": 3}
_ARITY |= dict.fromkeys(["is_empty", "is_singleton", "size", "choose", "from_seq"], 1)
_ARITY |= dict.fromkeys(["to_set", "to_bag", "setof"], 1)


def _members(array: Term) -> list[Term] | None:
    """Those of a listed set."""
    found = []
    while array.op == "store" and normal(array.args[2]) is TRUE:
        found.append(array.args[1])
        array = array.args[0]
    return found if array.op == "const" and normal(array.args[0]) is FALSE else None


def _store_all(array: Term, members: Sequence[Term], value: Term) -> Term:
    return reduce(lambda result, x: store(result, x, value), members, array)


def _combine(name: str, a: Term, b: Term) -> Term:
    if a.sort is not b.sort:
        raise IllSorted(f"{name} takes sets of one sort")
    index, left, right = index_sort(a), _members(a), _members(b)
    if name == "set.subset":
        i = new_hole(index)
        return forall([i], or_([not_(select(a, i)), select(b, i)]))
    if name == "set.inter":
        return comprehension(index, lambda i: and_([select(a, i), select(b, i)]))
    if right is not None:
        return _store_all(a, right, TRUE if name == "set.union" else FALSE)
    if name == "set.minus":
        return comprehension(index, lambda i: and_([select(a, i), not_(select(b, i))]))
    if left is not None:
        return _store_all(b, left, TRUE)
    return comprehension(index, lambda i: or_([select(a, i), select(b, i)]))


def on_arrays(name: str, args: Sequence[Term], stated: Sort | None) -> Term:
    if name == "set.empty" and not args:
        return build("const", FALSE, sort=stated)
    if name == "set.singleton" and len(args) == 1:
        sort = stated or array_of(args[0].sort, BOOL)
        name, args = "set.insert", [args[0], build("const", FALSE, sort=sort)]
    require(args, f"{name} takes arguments")
    last, index = args[-1], index_sort(args[-1])
    if last.sort.element is not BOOL:
        raise IllSorted(f"{name} takes a set")
    if name == "set.is_empty" and len(args) == 1:
        return equal(last, build("const", FALSE, sort=last.sort))
    if name == "complement" and len(args) == 1:
        return comprehension(index, lambda i: not_(select(last, i)))
    if name == "set.insert" and len(args) > 1:
        return _store_all(last, [coerce(x, index) for x in args[:-1]], TRUE)
    if name == "set.member" and len(args) == 2:
        return select(last, coerce(args[0], index))
    nested = name in ("set.union", "set.minus", "set.inter")
    require(nested or (name == "set.subset" and len(args) == 2), f"{name} takes other arguments")
    return reduce(lambda a, b: _combine(name, a, b), args)


def _list(sort: Sort | None, *args: Term) -> Term:
    return build("finite.list", *args, sort=sort)


def _join(a: Term, b: Term, in_axiom: bool) -> Term:
    op = "finite.union" if a.sort.kind == "Set" else "finite.sum"
    plain = build(op, a, b)
    if in_axiom or "finite.list" not in (a.op, b.op):
        return plain
    listed, other = (a, b) if a.op == "finite.list" else (b, a)
    inner = other.args[0] if other.op == op else other
    if inner.op != "finite.list" or len(listed.args) + len(inner.args) > 256:
        return build(op, listed, other)
    joined = _list(a.sort, *listed.args, *inner.args)
    return joined if inner is other else build(op, joined, other.args[1])


def _as_bag(collection: Term) -> Term:
    return collection if collection.sort.kind == "Bag" else build("finite.to_bag", collection)


def _fold(function: Term, start: Term, collection: Term) -> Term:
    require(len(domain(function)) == 2, "a fold's function takes two arguments")
    element, result = (new_hole(sort) for sort in domain(function))
    swapped = bind([result, element], take_out(apply(function, [element, result])))
    order = build("finite.arrange", _as_bag(collection), build("arrange.proposal", collection))
    return build("seq.foldl", swapped, coerce(start, function.sort.element), order)


def finite(name: str, args: Sequence[Term], stated: Sort | None, in_axiom: bool) -> Term:
    op, kind = FINITE[name], "Set" if name.startswith("set.") else "Bag"

    def element(term: Term, collection: Sort) -> Term:
        return term if in_axiom else coerce(term, collection.element)

    def check(sort: Sort | None) -> Sort:
        if sort is None or sort.kind != kind:
            raise IllSorted(f"{name} needs a finite {kind.lower()}")
        return sort

    if op in _NESTED or op == "insert":
        require(len(args) >= 2, f"{name} takes two arguments or more")
    else:
        arity = 1 if name == "set.singleton" else _ARITY.get(op, 2)
        require(len(args) == arity, f"{name} takes {arity} arguments")
    if op == "empty":
        return _list(check(stated))
    if op == "singleton":
        sort = check(stated or make_sort(kind, [args[0].sort]))
        return _list(sort, element(args[0], sort), *args[1:])
    if op == "from_seq":
        bag = build("finite.of_seq", *args)
        return bag if kind == "Bag" else build("finite.to_set", bag)
    if op in ("range", "to_bag", "to_set", "arrange"):
        return build(f"finite.{op}", *args)
    if op == "pick":
        return build("finite.pick", args[0], element(args[1], check(args[0].sort)))
    last, sort = args[-1], check(args[-1].sort)
    if op == "join":
        return reduce(lambda a, b: _join(a, b, in_axiom), args)
    if op in _NESTED:
        return reduce(lambda a, b: build(f"finite.{op}", a, b), args)
    if op == "insert":
        return _join(_list(sort, *[element(x, sort) for x in args[:-1]]), last, in_axiom)
    if op == "member" and kind == "Bag":
        return le(1, build("finite.count", element(args[0], sort), last))
    if op in ("member", "count"):
        return build(f"finite.{op}", element(args[0], sort), last)
    if op == "is_singleton":
        return eq(build("finite.size", last), number(1))
    if op in ("is_empty", "subset"):
        return eq(last if op == "is_empty" else build("finite.minus", *args), _list(sort))
    if op in ("all", "some"):
        kept = build("finite.filter", *args)
        return eq(kept, last) if op == "all" else not_(eq(kept, _list(sort)))
    if op == "setof":
        return build("finite.to_bag", build("finite.to_set", last))
    if op == "map" and kind == "Set":
        return build("finite.to_set", build("finite.map", args[0], _as_bag(last)))
    if op == "choose":
        return build("finite.pick", _as_bag(last), build("pick.proposal", last))
    return _fold(*args) if op == "fold" else build(f"finite.{op}", *args)
