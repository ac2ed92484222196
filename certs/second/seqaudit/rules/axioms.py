"""The rule `axiom`, which reads an entry of axioms.txt with terms for its variables."""

import re
from functools import cache
from pathlib import Path

from ..errors import Refusal, ScriptFault, require
from ..evidence.cbor import as_list, as_text
from ..logic.sorts import BOOL, regex_of
from ..logic.terms import make, word
from ..script.lexer import Node, commands
from ..script.reader import Reader
from ..script.scope import Scope
from .context import Clause, Context

_KINDS = {
    name: kind
    for kind, names in {
        "Int": "i j k m n",
        "Seq": "s t u v w",
        "RegEx": "q r o",
        "Set": "X Y",
        "Bag": "B C",
        "function": "f g h p p2 whole",
    }.items()
    for name in names.split()
}


@cache
def _entries() -> dict[str, tuple[list[str], str]]:
    text = Path(__file__).with_name("axioms.txt").read_text(encoding="utf-8")
    entries = {}
    for entry in re.split("^axiom ", text, flags=re.MULTILINE)[1:]:
        heading, _, formula = entry.partition(":")
        name, *variables = heading.split()
        entries[name] = variables, formula
    return entries


@cache
def _formula(name: str) -> Node:
    [node] = commands(_entries()[name][1])
    return node


def axiom(context: Context, name_item: object, values: object) -> list[Clause]:
    name = as_text(name_item)
    require(name in _entries(), "no axiom has this name")
    variables = _entries()[name][0]
    terms = context.tables.terms(as_list(values, len(variables)))
    reader = Reader(Scope(), "cvc5")
    reader.in_axiom = True
    for variable, term in zip(variables, terms):
        kind = term.sort.kind
        fits = kind == _KINDS[variable] if variable in _KINDS else kind != "function"
        require(fits, f"{variable} cannot be a term of {term.sort}")
        reader.bound[variable] = term
        if kind != "function":
            reader.bound_sorts[variable] = term.sort
    element = next((t.sort.element for t in terms if t.sort.kind in ("Seq", "RegEx")), None)
    if element:
        reader.bound_sorts["Element"] = element
        reader.bound["empty"] = word(element)
        for short, op in (("none", "re.none"), ("any", "re.allchar"), ("all", "re.all")):
            reader.bound[short] = make(op, regex_of(element))
    try:
        return [[reader.term_of(_formula(name), BOOL)]]
    except ScriptFault as fault:
        raise Refusal(f"the terms do not fit {name}: {fault}") from None
