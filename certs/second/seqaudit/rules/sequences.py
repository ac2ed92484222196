"""The rules `read`, `spell`, `preimage` and `lengths`."""

from ..errors import require
from ..evidence.cbor import as_list, as_uint
from ..logic.machines import is_run
from ..logic.signatures import build, le, length, lt, member, plus
from ..logic.terms import Term, eq, normal, not_, number, word
from .context import Clause, Context


def read(context: Context, sequence: object, part: object, indices: object) -> list[Clause]:
    s = context.tables.term(sequence)
    require(s.op in ("word", "seq.++"), "the sequence has no parts")
    k = as_uint(part, len(s.args))
    i, *rest = context.tables.terms(as_list(indices, 1 if s.op == "word" else 2))
    element = build("seq.nth", s, i)
    if s.op == "word":
        return [[lt(i, k), lt(k, i), eq(element, s.args[k])]]
    [j] = rest
    n, same = plus(*map(length, s.args[:k]), j), eq(element, build("seq.nth", s.args[k], j))
    return [[lt(j, 0), le(length(s.args[k]), j), lt(i, n), lt(n, i), same]]


def spell(context: Context, sequence: object, count: object) -> list[Clause]:
    s, n = context.tables.term(sequence), as_uint(count, 2**16 + 1)
    size, elements = length(s), [build("seq.nth", s, number(k)) for k in range(n)]
    return [[lt(size, n), lt(n, size), eq(s, word(s.sort.element, elements))]]


def preimage(context: Context, run: object, regex: object) -> list[Clause]:
    t, r = context.tables.terms([run, regex])
    require(is_run(t), "the term is no run of a transducer")
    x, inverse = t.args
    *values, output = inverse.args
    inputs = build("preimage", *values, r, index=inverse.index)
    return [[not_(t), not_(member(output.args[0], r)), member(x, inputs)]]


_Bounds = tuple[int, int | None]
_HUGE = 2**64


def _bounds(r: Term, done: dict[Term, _Bounds]) -> _Bounds:
    if r.op in ("re.allchar", "re.range", "re.of.pred"):
        return 1, 1
    if r.op == "seq.to_re" and r.args[0].op == "word":
        count = max(len(r.args[0].args) - r.index, 0)
        return count, count
    if r.op not in ("re.++", "re.reverse", "re.union", "re.inter", "re.loop"):
        return 0, None
    if r not in done:
        parts = [_bounds(arg, done) for arg in r.args]
        lows, highs = [low for low, _ in parts], [high for _, high in parts if high is not None]
        bounded = len(highs) == len(parts)
        if r.op == "re.inter":
            least, most = max(lows), min(highs, default=None)
        elif r.op == "re.union":
            least, most = min(lows), max(highs) if bounded else None
        elif r.op == "re.loop":
            bounded = bounded and r.index[1] is not None
            least, most = lows[0] * r.index[0], highs[0] * r.index[1] if bounded else None
        else:
            least, most = sum(lows), sum(highs) if bounded else None
        done[r] = min(least, _HUGE), None if most is None or most > _HUGE else most
    return done[r]


def lengths(context: Context, clause: Clause, membership: object) -> None:
    t = context.tables.term(membership)
    require(t.op == "seq.in_re", "the term is no membership")
    size, (least, most) = normal(length(t.args[0])), _bounds(t.args[1], {})
    literals = [normal(literal) for literal in clause]
    sides = [literal.args for literal in literals if literal.op == "<="]
    below = any(b is size and a.op == "number" and a.index <= least for a, b in sides)
    above = most is not None and any(
        a is size and b.op == "number" and b.index >= most for a, b in sides
    )
    require(not_(t) in literals and (below or above), "the regex gives no such bound")
