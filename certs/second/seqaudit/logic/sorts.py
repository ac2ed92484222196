"""Sorts. Each is made once, so `is` compares them."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from weakref import WeakValueDictionary

from .. import limits
from ..errors import IllSorted, require

LAST_CHARACTER = 196_607


class Datatype:
    """One declaration. Another of the same name, after a `pop`, is another datatype."""

    def __init__(self, name: str, parameters: tuple[Sort, ...]) -> None:
        self.name = name
        self.parameters = parameters
        self.constructors: list[str] = []
        self.fields: list[tuple[Sort, ...]] = []


Label = str | Datatype | tuple[int, ...] | None


class Sort:
    """`label` holds a name, a declaration or the numeric indices."""

    __slots__ = ("__weakref__", "args", "kind", "kinds", "label", "size")

    def __init__(self, kind: str, args: tuple[Sort, ...], label: Label) -> None:
        self.kind, self.args, self.label = kind, args, label
        self.size: int = 1 + sum(arg.size for arg in args)
        self.kinds: frozenset[str] = frozenset([kind]).union(*[arg.kinds for arg in args])
        require(self.size <= limits.SORT_SIZE, "a sort is too large")

    @property
    def element(self) -> Sort:
        """Of a sequence, a regex, a set, a bag or an array. Of a function, its range."""
        return self.args[-1]

    @property
    def width(self) -> int:
        if self.kind != "BitVec" or not isinstance(self.label, tuple):
            raise IllSorted(f"{self} is no bit-vector")
        return self.label[0]

    def __repr__(self) -> str:
        label = self.label
        if isinstance(label, tuple):
            return f"(_ {self.kind} {' '.join(map(str, label))})"
        name = label.name if isinstance(label, Datatype) else label or self.kind
        if self.size > 20:
            return f"({name} ...)"
        return f"({name} {' '.join(map(repr, self.args))})" if self.args else name


_sorts: WeakValueDictionary[object, Sort] = WeakValueDictionary()


def make_sort(kind: str, args: Iterable[Sort] = (), label: Label = None) -> Sort:
    key = (kind, tuple(args), label)
    found = _sorts.get(key)
    if found is None:
        require(all(arg.kind != "function" for arg in key[1]), "a sort holds a function sort")
        found = _sorts[key] = Sort(*key)
    return found


BOOL, INT, REAL, CHAR = (make_sort(kind) for kind in ("Bool", "Int", "Real", "Char"))
NUMERIC = ("Int", "Real", "Char", "BitVec")
DATATYPES = ("datatype", "Tuple", "Indices", "RoundingMode", "FloatingPoint")


def seq_of(element: Sort) -> Sort:
    return make_sort("Seq", (element,))


def regex_of(element: Sort) -> Sort:
    return make_sort("RegEx", (element,))


def array_of(index: Sort, element: Sort) -> Sort:
    return make_sort("Array", (index, element))


def function_of(*domain_and_range: Sort) -> Sort:
    return make_sort("function", domain_and_range)


def bits_of(width: int) -> Sort:
    require(1 <= width <= limits.WIDTH, f"a bit-vector's width is from 1 to {limits.WIDTH}")
    return make_sort("BitVec", (), (width,))


def float_of(exponent: int, significand: int) -> Sort:
    fits = exponent > 1 and significand > 1 and exponent + significand <= limits.WIDTH + 1
    require(fits, "no such floating-point sort")
    return make_sort("FloatingPoint", (), (exponent, significand))


def parameter(name: str) -> Sort:
    """A place in a pattern, which `match` fills. No term has such a sort."""
    return make_sort("parameter", (), name)


STRING = seq_of(CHAR)


def largest(sort: Sort) -> int:
    """Of the characters, or the bit-vectors of a width."""
    return LAST_CHARACTER if sort is CHAR else (1 << sort.width) - 1


def match(pattern: Sort, sort: Sort, binding: dict[Sort, Sort]) -> bool:
    """Extends `binding` so that it turns `pattern` into `sort`, if it can."""
    if "parameter" not in pattern.kinds:
        return pattern is sort
    if pattern.kind == "parameter":
        return sort.kind != "function" and binding.setdefault(pattern, sort) is sort
    if (pattern.kind, pattern.label, len(pattern.args)) != (sort.kind, sort.label, len(sort.args)):
        return False
    return False not in [match(p, s, binding) for p, s in zip(pattern.args, sort.args)]


def put(sort: Sort, binding: Mapping[Sort, Sort]) -> Sort:
    if sort in binding:
        return binding[sort]
    if not sort.args or not binding:
        return sort
    return make_sort(sort.kind, [put(arg, binding) for arg in sort.args], sort.label)


def constructors(sort: Sort) -> list[tuple[Sort, ...]]:
    """The sorts of the fields of each constructor."""
    label = sort.label
    if isinstance(label, Datatype):
        if not sort.args:
            return label.fields
        binding = dict(zip(label.parameters, sort.args))
        return [tuple([put(field, binding) for field in fields]) for fields in label.fields]
    if sort.kind in ("Tuple", "Indices"):
        return [sort.args]
    if sort.kind == "RoundingMode":
        return [()] * 5
    if sort.kind == "FloatingPoint" and isinstance(label, tuple):
        return [(), (), (), *[(bits_of(label[1] + k),) for k in range(label[0])]]
    raise IllSorted(f"{sort} is no datatype")


def parts(sorts: Iterable[Sort], through_fields: bool = False) -> set[Sort]:
    """These sorts, and all that they are made of."""
    seen: set[Sort] = set()
    stack = list(sorts)
    while stack:
        sort = stack.pop()
        if sort not in seen:
            seen.add(sort)
            require(len(seen) <= limits.SORT_SIZE, "a chain of sorts is too long")
            stack += sort.args
            if through_fields and sort.kind == "datatype":
                stack += [field for fields in constructors(sort) for field in fields]
    return seen
