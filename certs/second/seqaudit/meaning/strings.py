"""The operators on sequences and strings that take no lambda, applied to values."""

from collections.abc import Iterable, Sequence
from decimal import Decimal
from itertools import islice

from .. import limits
from ..errors import Unevaluated
from ..logic.sorts import CHAR, LAST_CHARACTER, STRING
from ..logic.terms import Term, from_digits, number, truth
from .matching import Matcher
from .sequences import Sequences


def _replace(seqs: Sequences, s: Term, spans: Iterable[tuple[int, int]], text: Term) -> Term:
    parts, position = [], 0
    for start, stop in spans:
        parts += [seqs.slice(s, position, start), text]
        position = stop
    return seqs.join(s.sort, [*parts, seqs.slice(s, position, seqs.length(s))])


def on_sequences(op: str, args: Sequence[Term], seqs: Sequences, matcher: Matcher) -> Term:
    s, n = args[0], seqs.length(args[0])
    if op == "seq.len":
        return number(n)
    if op == "seq.++":
        return seqs.join(s.sort, args)
    if op == "seq.rev":
        return seqs.reverse(s)
    t = args[1]
    if op in ("seq.at", "seq.extract"):
        count = 1 if op == "seq.at" else args[2].index
        return seqs.slice(s, t.index, t.index + count if t.index >= 0 else 0)
    if op == "seq.power":
        return seqs.power(s, t.index)
    if op == "seq.update":
        if not 0 <= t.index < n:
            return s
        written = seqs.slice(args[2], 0, n - t.index)
        return _replace(seqs, s, [(t.index, t.index + seqs.length(written))], written)
    if op == "seq.in_re":
        return truth(matcher.accepts(t, s))
    if op == "seq.indexof_re":
        start = args[2].index
        found = matcher.matches(t, seqs.spell(s), start, True) if 0 <= start <= n else iter(())
        return number(next(found, (-1, 0))[0])
    if op in ("seq.replace_re", "seq.replace_re_all"):
        once = op == "seq.replace_re"
        spans = islice(matcher.matches(t, seqs.spell(s), 0, once), 1 if once else None)
        return _replace(seqs, s, spans, args[2])
    m = seqs.length(t)
    if op in ("seq.prefixof", "seq.suffixof"):
        return truth(seqs.stands_at(t, s, 0 if op == "seq.prefixof" else m - n))
    if op == "seq.indexof":
        start = args[2].index
        position = seqs.find(seqs.slice(s, start, n), t) if 0 <= start <= n else -1
        return number(start + position if position >= 0 else -1)
    if op == "seq.last_indexof":
        position = seqs.find(seqs.reverse(s), seqs.reverse(t))
        return number(n - m - position if position >= 0 else -1)
    position = seqs.find(s, t)
    if op == "seq.contains":
        return truth(position >= 0)
    if op == "seq.replace":
        return _replace(seqs, s, [(position, position + m)], args[2]) if position >= 0 else s
    if position < 0 or not m:  # Only `seq.replace_all` is left.
        return s
    starts = seqs.occurrences(seqs.spell(s), seqs.spell(t))
    return _replace(seqs, s, [(start, start + m) for start in starts], args[2])


def _to_int(s: Term, seqs: Sequences) -> int:
    if not seqs.length(s) or any(not 48 <= c.index <= 57 for c, _ in seqs.counts(s)):
        return -1
    zeros = seqs.power(seqs.of(STRING, [number(48, CHAR)]), seqs.length(s))
    digits = seqs.slice(s, seqs.common_prefix(s, zeros), seqs.length(s))
    if seqs.length(digits) > limits.DIGITS:
        raise Unevaluated("a number is too large")
    return from_digits(
        "0" * (not seqs.length(digits)) + "".join(chr(c.index) for c in seqs.spell(digits))
    )


def on_strings(op: str, args: Sequence[Term], seqs: Sequences) -> Term:
    s = args[0]
    if op == "str.from_code":
        return seqs.of(STRING, [number(s.index, CHAR)] if 0 <= s.index <= LAST_CHARACTER else [])
    if op == "str.from_int":
        digits = str(Decimal(s.index)) if s.index >= 0 else ""
        return seqs.of(STRING, [number(ord(digit), CHAR) for digit in digits])
    if op == "str.to_int":
        return number(_to_int(s, seqs))
    if op in ("str.to_code", "str.is_digit"):
        code = s.args[0].index if seqs.length(s) == 1 else -1
        return number(code) if op == "str.to_code" else truth(48 <= code <= 57)
    if op in ("str.<", "str.<="):
        k = seqs.common_prefix(*args)
        a, b = (seqs.nth(t, k).index if k < seqs.length(t) else -1 for t in args)
        return truth(a < b if op == "str.<" else a <= b)
    changes = case_changes(op)
    return seqs.transform(s, STRING, lambda letters: [changes.get(c, c) for c in letters], False)


def case_changes(op: str) -> dict[Term, Term]:
    old, new = (65, 97) if op == "str.to_lower" else (97, 65)
    return {number(old + k, CHAR): number(new + k, CHAR) for k in range(26)}
