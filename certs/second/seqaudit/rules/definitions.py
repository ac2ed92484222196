"""The rules `define` and `fold`."""

from collections.abc import Iterator, Sequence

from ..logic.binders import apply, at_witness, bind
from ..logic.machines import Machine, is_run
from ..logic.ranges import unite
from ..logic.signatures import (
    build,
    cat,
    fields_of,
    ite,
    le,
    length,
    lt,
    member,
    plus,
    times,
    to_re,
)
from ..logic.sorts import BOOL, CHAR, DATATYPES, NUMERIC, REAL, constructors, largest, regex_of
from ..logic.terms import (
    FALSE,
    TRUE,
    Term,
    and_,
    eq,
    function_called,
    make,
    new_hole,
    normal,
    not_,
    number,
    or_,
    remake,
    word,
)
from ..meaning.evaluator import regexes_differ
from .context import Clause, Context, both_ways, iff


def _as_and(t: Term, parts: Sequence[Term]) -> list[Clause]:
    return [[t, *map(not_, parts)], *[[not_(t), part] for part in parts]]


def _as_or(t: Term, parts: Sequence[Term]) -> list[Clause]:
    return _as_and(not_(t), [not_(part) for part in parts])


def _as_ite(t: Term, c: Term, a: Term, b: Term) -> Iterator[Clause]:
    for unless, branch in ((not_(c), a), (c, b)):
        for clause in iff(t, branch) if t.sort is BOOL else [[eq(t, branch)]]:
            yield [unless, *clause]


def _logic(t: Term) -> Iterator[Clause]:
    op, args = t.op, t.args
    if op in ("and", "or"):
        yield from _as_and(t, args) if op == "and" else _as_or(t, args)
    elif op == "ite":
        yield from _as_ite(t, *args)
    elif op == "exists":
        yield [not_(t), at_witness(args[0])]
    elif op == "=":
        a, b = args
        if a.sort is BOOL:
            yield from _as_ite(t, a, b, not_(b))
        elif a.sort.kind in NUMERIC:
            yield from _as_and(t, [le(a, b), le(b, a)])
        elif a.sort.kind == "RegEx":
            yield from iff(t, not_(regexes_differ(a, b)))


def _numbers(context: Context, t: Term) -> Iterator[Clause]:
    op, args = t.op, t.args
    if t.sort.kind in ("Char", "BitVec"):
        yield [le(number(0, t.sort), t)]
        yield [le(t, number(largest(t.sort), t.sort))]
    if op in ("div", "mod"):
        unknowns, divisor = context.forms.of(args[1])
        if divisor and not unknowns:
            remainder = build("mod", *args)
            yield from both_ways(args[0], plus(times(args[1], build("div", *args)), remainder))
            yield [le(0, remainder)]
            yield [lt(remainder, number(max(divisor, -divisor)))]
    elif op == "to_int":
        real = build("to_real", t)
        yield [le(real, args[0])]
        yield [lt(args[0], plus(real, number(1, REAL)))]
    elif op == "int2bv":
        wrapped = build("mod", args[0], number(1 << t.sort.width))
        yield from both_ways(build("char.to_int", t), wrapped)
    elif op == "char.in":
        bounds = [(number(low, CHAR), number(high, CHAR)) for low, high in unite(t.index)]
        yield from _as_or(t, [and_([le(low, args[0]), le(args[0], high)]) for low, high in bounds])


def _sequences(t: Term) -> Iterator[Clause]:
    op, args = t.op, t.args
    if op == "seq.in_re":
        x, r = args
        if r.op in ("re.inter", "re.all"):
            yield from _as_and(t, [member(x, part) for part in r.args])
        elif r.op in ("re.union", "re.none"):
            yield from _as_or(t, [member(x, part) for part in r.args])
        elif r.op == "re.comp":
            yield from iff(t, not_(member(x, r.args[0])))
        elif r.op == "seq.to_re" and r.index == 0:
            yield from iff(t, eq(x, r.args[0]))
    elif op == "seq.len":
        yield [le(0, t)]
        if args[0].op == "word":
            yield from both_ways(t, len(args[0].args))
        elif args[0].op == "seq.++":
            yield from both_ways(t, plus(*map(length, args[0].args)))
    elif op == "word" and len(args) > 1:
        yield [eq(t, cat([remake(t, args[:1]), remake(t, args[1:])]))]
    elif op == "seq.++" and len(args) > 1:
        yield [eq(t, cat([args[0], cat(args[1:])]))]


def _datatypes(t: Term) -> Iterator[Clause]:
    if t.op == "construct":
        for k in range(len(constructors(t.sort))):
            yield [build("is", t, index=k) if k == t.index else not_(build("is", t, index=k))]
        for field, arg in zip(fields_of(t, t.index), t.args):
            yield [eq(field, arg)]
    elif t.op == "is":
        [x] = t.args
        yield [build("is", x, index=k) for k in range(len(constructors(x.sort)))]
        yield from iff(
            t, eq(x, build("construct", *fields_of(x, t.index), index=t.index, sort=x.sort))
        )


def _height(t: Term) -> Iterator[Clause]:
    [x] = t.args

    def of_units(elements: Sequence[Term]) -> list[Term]:
        return [build("height", word(element.sort, [element])) for element in elements]

    if x.sort.kind != "Seq":
        yield [le(0, t)]
        for arg in x.args if x.op == "construct" else ():
            if arg.sort.kind in DATATYPES:
                yield [lt(build("height", arg), t)]
        return
    yield [le(length(x), t)]
    if x.op == "seq.++":
        yield from both_ways(t, plus(*[build("height", part) for part in x.args], 0))
    elif x.op == "word" and len(x.args) != 1:
        yield from both_ways(t, plus(*of_units(x.args), 0))
    elif x.op == "word":
        [e] = x.args
        if e.op == "construct":
            yield from both_ways(t, plus(*of_units(e.args), 1))
        elif e.sort.kind == "Seq":
            yield from both_ways(t, plus(build("height", e), 1))
        elif e.sort.kind not in DATATYPES:
            yield from both_ways(t, plus(1))


def _lists(t: Term) -> Iterator[Clause]:
    *element, listed = t.args
    if listed.op != "finite.list":
        return
    if t.op == "finite.member":
        yield from iff(t, or_([eq(element[0], a) for a in listed.args]))
    elif listed.sort.kind == "Bag" or not listed.args:
        pairs = zip(listed.args[::2], listed.args[1::2])
        counts = [ite(and_([*[eq(e, a) for e in element], le(0, k)]), k, 0) for a, k in pairs]
        yield from both_ways(t, plus(0, *counts))
    elif t.op == "finite.size":
        yield [le(1, t)]
        yield [le(t, len(listed.args))]


def _run(t: Term) -> Iterator[Clause]:
    x, regex = t.args
    machine: Machine = regex.index[0]
    y, moves = regex.args[-1].args[0], machine.transitions()
    written = [len(move.outputs) for move in moves] or [0]
    yield [not_(t), le(times(min(written), length(x)), length(y))]
    yield [not_(t), le(length(y), times(max(written), length(x)))]
    if len(machine.moves) == 1 and not machine.has_registers:
        z, e, nothing = new_hole(y.sort), new_hole(machine.element), word(y.sort.element)
        output, some, several = nothing, FALSE, FALSE
        for move in moves:
            guard, outputs, _ = move.at(regex.args[:-1], e)
            output = ite(guard, remake(nothing, outputs), output)
            some, several = or_([some, guard]), or_([several, and_([some, guard])])
        folded = build("seq.foldl", bind([z, e], cat([z, output])), nothing, x)
        yield [not_(t), eq(y, folded), at_witness(bind([e], several))]


def _output(t: Term) -> Iterator[Clause]:
    *values, x = t.args

    def can_write(regex: Term) -> Term:
        return member(x, build("preimage", *values, regex, index=t.index))

    accepted = can_write(make("re.all", regex_of(t.sort.element)))
    yield [not_(accepted), can_write(to_re(t))]
    yield [accepted, eq(t, word(t.sort.element))]


def define(context: Context, item: object) -> list[Clause]:
    t = context.tables.term(item)
    clauses = [*_logic(t), *_numbers(context, t), *_sequences(t), *_datatypes(t)]
    if t.op in ("symbol", "fresh", "**"):
        definition = context.evaluator.sight(function_called(t))
        clauses += [[eq(t, apply(definition, t.args))]] if definition else []
    elif t.op == "height":
        clauses += _height(t)
    elif t.op in ("finite.member", "finite.count", "finite.size"):
        clauses += _lists(t)
    elif is_run(t):
        clauses += _run(t)
    elif t.op == "state" and t.sort.kind == "Seq":
        clauses += _output(t)
    return clauses


def _folded(t: Term) -> Iterator[Term]:
    if t.op == "ite":
        c, a, b = map(normal, t.args)
        if c is TRUE or c is FALSE or a is b:
            yield b if c is FALSE else a
        if {a, b} == {TRUE, FALSE}:
            yield c if a is TRUE else not_(c)
    elif t.op in ("=", "<="):
        for side in (0, 1):
            this, other = normal(t.args[side]), t.args[1 - side]
            if this is TRUE or this is FALSE:
                yield other if this is TRUE else not_(other)
            if this.op == "ite":
                c, *branches = this.args
                yield ite(c, *[remake(t, [other, x] if side else [x, other]) for x in branches])


def fold(context: Context, item: object) -> list[Clause]:
    t = context.tables.term(item)
    return [[eq(t, u)] for u in _folded(t)]
