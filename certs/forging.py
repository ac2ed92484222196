"""Forges elaborated proofs for a *twin*: a script that differs a little, and has the other answer.

Whatever is done to the proof, no checker may verify it there. A plain copy fails at the assertion
that differs. So the difference is put into the proof's terms, and only its reasoning is then wrong.
"""

import copy
import random
import re
from collections.abc import Iterator
from typing import Any

import cbor2
import seqaudit

EDITS = [
    (b"(< ", b"(<= "),
    (b"(<= ", b"(< "),
    (b"(> ", b"(>= "),
    (b"(>= ", b"(> "),
    (b"(= ", b"(distinct "),
    (b"(distinct ", b"(= "),
    (b"(and ", b"(or "),
    (b"(or ", b"(and "),
    (b"(not ", b"(and "),
    (b" 0", b" 1"),
    (b" 1", b" 2"),
    (b" 2", b" 1"),
    (b'"a', b'"b'),
    (b"(re.* ", b"(re.+ "),
    (b"(re.+ ", b"(re.* "),
    (b"(bvadd ", b"(bvsub "),
    (b"(forall ", b"(exists "),
]
MOST_EDITS = 6


def edits(script: bytes, dice: random.Random) -> Iterator[bytes]:
    """Some scripts that differ from this one in one place."""
    script = re.sub(rb"(?m)^;.*\n", b"", script)
    places = [(at, new) for old, new in EDITS for at in re.finditer(re.escape(old), script)]
    for at, new in dice.sample(places, min(MOST_EDITS, len(places))):
        yield script[: at.start()] + new + script[at.end() :]


class Merged:
    """The tables of several pieces of evidence as one, in which equal entries have one index."""

    def __init__(self) -> None:
        self.tables: dict[str, list[Any]] = {"sorts": [], "terms": []}
        self.places: dict[tuple[str, str], int] = {}

    def add(self, table: str, entry: Any) -> int:
        place = self.places.setdefault((table, repr(entry)), len(self.tables[table]))
        self.tables[table].extend([entry] * (place == len(self.tables[table])))
        return place

    def take(self, evidence: Any) -> tuple[list[int], list[int]]:
        """Where its sorts and its terms now are."""
        sorts: list[int] = []
        for kind, *parts in evidence["sorts"]:
            if kind not in ("BitVec", "FloatingPoint"):
                parts = [renumbered(part, sorts) for part in parts]
            sorts.append(self.add("sorts", [kind, *parts]))
        terms: list[int] = []
        for head, sort, arguments in evidence["terms"]:
            terms.append(self.add("terms", [head, sorts[sort], renumbered(arguments, terms)]))
        return sorts, terms

    def difference(self, old: int, new: int) -> tuple[int, int]:
        """The smallest parts of two terms outside which they are the same."""
        while True:
            this, that = self.tables["terms"][old], self.tables["terms"][new]
            lost, gained = set(this[2]) - set(that[2]), set(that[2]) - set(this[2])
            if this[:2] != that[:2] or len(lost) != 1 or len(gained) != 1:
                return old, new
            old, new = lost.pop(), gained.pop()


def renumbered(item: Any, places: list[int]) -> Any:
    if isinstance(item, list):
        return [renumbered(part, places) for part in item]
    return item if isinstance(item, str) else places[item]


def grafted(evidence: Any, twin: Any) -> Any:
    """The evidence with the twin's part in place of each part in which their assertions differ."""
    merged = Merged()
    (sorts, ours), (_, theirs) = merged.take(evidence), merged.take(twin)
    stated = {repr(origin): theirs[formula] for origin, formula in twin["assertions"]}
    pairs = [(ours[it], stated.get(repr(at), ours[it])) for at, it in evidence["assertions"]]
    changes = dict(merged.difference(old, new) for old, new in pairs if old != new)
    # The merged tables come first, so each index of the evidence moves up by their length.
    result = shifted(evidence, sorts, len(merged.tables["terms"]))
    terms = [
        merged.tables["terms"][changes[place]] if place in changes else entry
        for place, entry in zip(ours, result["terms"], strict=True)
    ]
    return {**result, "sorts": merged.tables["sorts"], "terms": merged.tables["terms"] + terms}


# What stands at each place of a justification: terms (t), or something to keep (-).
SHAPES = {
    "assume": "-",
    "resolve": "-",
    "axiom": "-t",
    "read": "t-t",
    "spell": "t-",
}


def shifted(evidence: Any, sorts: list[int], by: int) -> Any:
    """The evidence with its sorts at these places, and each index of a term greater by so much."""

    def up(item: Any) -> Any:
        return [up(part) for part in item] if isinstance(item, list) else item + by

    def row(items: Any, shape: str) -> Any:
        return [up(item) if kind == "t" else item for item, kind in zip(items, shape, strict=False)]

    def justification(rule: str, *parts: Any) -> Any:
        if rule not in ("network", "words"):
            return [rule, *row(parts, SHAPES.get(rule, "ttt"))]
        rows = {"entries": "-ttt", "states": "t-", "elements": "t-t"}
        fields = dict(parts[0])
        for key, it in parts[0].items():
            if key not in ("types", "splits"):
                fields[key] = [row(one, rows[key]) for one in it] if key in rows else up(it)
        return [rule, fields]

    def steps(proof: Any) -> Any:
        return [[up(clause), justification(*why)] for clause, why in proof]

    result = dict(evidence)
    result["terms"] = [[head, sorts[sort], up(args)] for head, sort, args in evidence["terms"]]
    result["assertions"] = [row(entry, "-t") for entry in evidence["assertions"]]
    result["automata"] = [
        [[is_final, [row(move, "t-") for move in moves]] for is_final, moves in automaton]
        for automaton in evidence["automata"]
    ]
    if evidence["kind"] == "unsat":
        return {**result, "steps": steps(evidence["steps"])}
    result["universes"] = [[sorts[sort], size] for sort, size in evidence["universes"]]
    result["definitions"] = [row(entry, "-t") for entry in evidence["definitions"]]
    result["claims"] = [
        [kind, up(statement), steps(why) if kind == "fails" else up(why)]
        for kind, statement, why in evidence["claims"]
    ]
    result["termination"] = [
        {
            "groups": [[row(function, "-tt") for function in group] for group in stage["groups"]],
            "steps": steps(stage["steps"]),
        }
        for stage in evidence["termination"]
    ]
    return result


def lists(item: Any) -> Iterator[list[Any]]:
    if isinstance(item, list):
        yield item
    if isinstance(item, list | dict):
        for part in item.values() if isinstance(item, dict) else item:
            yield from lists(part)


def mutate(item: Any, dice: random.Random) -> None:
    """Drops, repeats, swaps or changes an entry of some list in the item."""
    candidates = [entries for entries in lists(item) if entries]
    if not candidates:
        return
    entries = dice.choice(candidates)
    at, other = dice.randrange(len(entries)), dice.randrange(len(entries))
    old, way = entries[at], dice.randrange(8)
    if way == 0:
        del entries[at]
    elif way == 1:
        entries.insert(other, copy.deepcopy(old))
    elif way == 2:
        entries[at], entries[other] = entries[other], old
    elif way == 3:
        entries[at] = dice.choice([None, True, -1, 2**70, "", b"", 0.5, [], {}])
    elif isinstance(old, bool):
        entries[at] = not old
    elif isinstance(old, int):
        entries[at] = dice.choice([old - 1, old + 1, dice.randint(0, abs(old))])
    elif isinstance(old, list):
        entries[at] = []


def forgeries(proof: Any, twin: Any, dice: random.Random, count: int) -> Iterator[bytes]:
    """The proof itself, the grafted one, and so many changes to that."""
    ours, theirs = (it["answers"][0]["evidence"] for it in (proof, twin))

    def whole(evidence: Any) -> bytes:
        return cbor2.dumps({**proof, "answers": [{"evidence": evidence}]})

    graft = grafted(ours, theirs)
    yield whole(ours)
    yield whole(graft)
    for _ in range(count):
        forged = cbor2.loads(cbor2.dumps(graft))
        parts = [key for key, it in forged.items() if it and key not in ("kind", "sorts")]
        for _ in range(dice.choice([1, 1, 2, 3])):
            mutate(forged[dice.choice(parts)], dice)
        yield whole(forged)


def refusal(script: bytes, proof: bytes, truth: str) -> str | None:
    """How seqaudit refuses the proof, or nothing if it verifies another answer than the truth."""
    lines = seqaudit.audit(script, proof).lines
    if any(line.startswith("verified") and line != truth for line in lines):
        return None
    rules = re.findall(r"step \d+ \(([a-z.]+)\)", "".join(lines))
    return f"refused by {rules[-1]}" if rules else "refused as malformed"
