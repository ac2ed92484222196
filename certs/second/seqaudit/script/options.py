"""The options of z3 and cvc5 that would change the question."""

from collections.abc import Container
from itertools import pairwise

from ..errors import require
from .lexer import Node

# Each option's obeyed values, and the parts of the language that it redefines.
_REDEFINING = {
    "encoding": (["unicode"], ["Char"]),
    "strings-alpha-card": (["196608"], ["Char"]),
    "rewriter.hi-div0": (["true"], ["division"]),
    "bv-div-zero-const": (["true"], ["division"]),
    "smt.bv.enable-int2bv": (["true"], ["conversion"]),
    "smt.array.extensional": (["true"], ["Array"]),
    "uf-ho-ext": (["true"], ["Array"]),
    "dt-cyclic": (["true"], ["datatype"]),
    "opt.priority": (["lex", "box"], ["objective"]),
    "global-negate": (["false"], ["query"]),
}
_KNOWN = (*_REDEFINING, "smt.string-solver", "force-logic")


def option_name(keyword: str) -> str:
    return keyword[1:].lower().replace("_", "-")


def has_only_reals(logic: str) -> bool:
    return any(part in logic for part in ("LRA", "NRA", "RDL"))


def in_tactic(tactic: Node) -> list[tuple[str, str]]:
    return [
        (name, value.text)
        for key, value in pairwise(tactic.tokens())
        for name in _KNOWN
        if key.kind == "keyword" and f".{name}".endswith(f".{option_name(key.text)}")
    ]


def check(options: list[tuple[str, str]], uses: Container[object], logic: str) -> None:
    for name, value in options:
        if name == "smt.string-solver":
            obeyed, parts = value.lower() != "none", ["Seq", "RegEx"]
        elif name == "force-logic":
            obeyed, parts = has_only_reals(value) == has_only_reals(logic), ["sort from a numeral"]
        elif name in _REDEFINING:
            obeyed, parts = value.lower() in _REDEFINING[name][0], _REDEFINING[name][1]
        else:
            continue
        changes = not obeyed and any(part in uses for part in parts)
        require(not changes, f"the option :{name} changes what this query means")
