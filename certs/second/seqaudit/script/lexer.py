"""From bytes to S-expressions."""

from __future__ import annotations

import re
from collections.abc import Iterator

from .. import limits
from ..errors import ScriptFault, require
from ..logic.sorts import LAST_CHARACTER
from ..logic.terms import from_digits

RESERVED = {"!", "_", "as", "exists", "forall", "let", "match", "par"}
# A class of characters. The surrogate stands for Latin-1's non-breaking space.
_SPACE = r" \t-\r\x1a\x85\xa0\u1680\u2000-\u200b\u2028\u2029\u202f\u205f\u2060\u3000\ufeff\udca0"
_LETTER = r"[A-Za-z0-9~!@$%^&*_+=<>.?/\-]"
_END = rf"(?=[{_SPACE}();\"|]|\Z)"
_TOKEN = re.compile(
    rf"""[{_SPACE}]*(?:
      (?P<open>\() | (?P<close>\))
    | (?P<symbol>(?![0-9]){_LETTER}+){_END}
    | (?P<numeral>[0-9]+){_END} | (?P<decimal>[0-9]+\.[0-9]+){_END}
    | (?P<bits>\#x[0-9a-fA-F]+|\#b[01]+){_END} | (?P<keyword>:{_LETTER}+){_END}
    | (?P<string>"[^"]*(?:""[^"]*)*"(?!")) | (?P<quoted>\|[^|]*\|)
    | (?P<comment>;[^\n]*) | (?P<end>\Z) | (?P<other>.))""",
    re.VERBOSE | re.DOTALL,
)
_ESCAPE = re.compile(r"\\u(?:([0-9a-fA-F]{4})|\{([0-9a-fA-F]{1,4}|[0-2][0-9a-fA-F]{4})\})")
_TEXT_AFTER_CR = re.compile(r"\r[ \t\x1a]*[^ \t\x1a\r;]")
_NOT_UTF8 = re.compile("[\udc80-\udcff]")


class Node:
    """A token, or a list of nodes."""

    __slots__ = ("items", "kind", "offset", "text")

    def __init__(self, kind: str, text: str, offset: int, items: list[Node]) -> None:
        self.kind, self.text, self.offset, self.items = kind, text, offset, items

    def is_reserved(self, word: str) -> bool:
        return self.kind == "reserved" and self.text == word

    def starts(self, word: str) -> bool:
        return bool(self.items) and self.items[0].is_reserved(word)

    def symbol(self) -> str:
        if self.kind not in ("symbol", "reserved"):
            raise ScriptFault(self.offset, "a symbol is needed")
        return self.text

    def integer(self) -> int:
        if self.kind != "numeral" or from_digits(self.text) > limits.INDEX:
            raise ScriptFault(self.offset, f"a numeral up to {limits.INDEX} is needed")
        return from_digits(self.text)

    def elements(self, least: int = 0, most: int | None = None) -> list[Node]:
        count = len(self.items)
        if self.kind != "list" or count < least or (most is not None and count > most):
            raise ScriptFault(self.offset, "a list with other parts is needed")
        return self.items

    def tokens(self) -> Iterator[Node]:
        stack = [self]
        while stack:
            node = stack.pop()
            stack += reversed(node.items)
            if node.kind != "list":
                yield node


class Command(Node):
    """`quoted` has its quoted symbols, each with the text between its bars."""

    __slots__ = ("quoted",)

    def __init__(self, offset: int) -> None:
        super().__init__("list", "", offset, [])
        self.quoted: list[tuple[Node, str]] = []

    def record_spellings(self, spellings: dict[str, str]) -> None:
        """Two spellings of one name are two symbols in the standard, so they must not meet."""
        for node, written in self.quoted:
            if spellings.setdefault(node.text, written) != written:
                reason = "two quoted symbols differ only in their line ends or their encoding"
                raise ScriptFault(node.offset, reason)


def attributes(nodes: list[Node]) -> list[tuple[str, Node | None]]:
    result: list[tuple[str, Node | None]] = []
    for node in nodes:
        if node.kind == "keyword":
            result.append((node.text, None))
        elif result and result[-1][1] is None:
            result[-1] = (result[-1][0], node)
        else:
            raise ScriptFault(node.offset, "a keyword is needed")
    return result


def decode(data: bytes) -> str:
    """A byte that is not UTF-8 becomes a surrogate, so that each token can judge it."""
    if data[:2] == b"\xff\xfe" or (len(data) > 1 and data[0] and not data[1]):
        encoding = "utf-16-le"
    elif data[:2] == b"\xfe\xff" or (len(data) > 1 and data[1] and not data[0]):
        encoding = "utf-16-be"
    else:
        encoding = "utf-8"
    try:
        text = data.decode(encoding, "surrogateescape" if encoding == "utf-8" else "strict")
    except UnicodeDecodeError:
        raise ScriptFault(0, "the file is damaged UTF-16") from None
    return text.removeprefix("\ufeff")


def locate(text: str, offset: int) -> str:
    end = "\n" if "\n" in text else "\r"
    return f"line {text.count(end, 0, offset) + 1} column {offset - text.rfind(end, 0, offset)}"


def unescape(literal: str) -> str:
    """The characters of a string literal, in the theory of strings."""
    require(not _NOT_UTF8.search(literal), "a string literal is not UTF-8")
    require(ord(max(literal, default=" ")) <= LAST_CHARACTER, "a character is above 0x2FFFF")
    return _ESCAPE.sub(lambda found: chr(int(found[1] or found[2], 16)), literal)


def _quoted_name(written: str) -> str:
    if _NOT_UTF8.search(written):
        written = written.encode("utf-8", "surrogateescape").decode("latin-1")
    return written.replace("\r\n", "\n")


def commands(text: str) -> Iterator[Command]:
    """The S-expressions in turn, so that a fault does not hide those before it."""
    lines_end_in_cr = "\n" not in text
    scanned = text.replace("\r", "\n") if lines_end_in_cr else text
    command = Command(0)
    stack: list[Node] = []
    none: list[Node] = []
    for found in _TOKEN.finditer(scanned):
        kind = found.lastgroup or "other"
        token, offset = found[kind], found.start(kind)
        if kind == "open":
            if len(stack) >= limits.PARENTHESES:
                raise ScriptFault(offset, f"over {limits.PARENTHESES} parentheses are open")
            if not stack:
                command = Command(offset)
            stack.append(Node("list", "", offset, []) if stack else command)
            continue
        if kind == "close" and stack:
            node = stack.pop()
            if stack:
                stack[-1].items.append(node)
            else:
                yield command
            continue
        if kind == "comment":
            if _TEXT_AFTER_CR.search(token):
                raise ScriptFault(offset, "a comment goes on after a lone CR")
            continue
        if kind == "end":
            break
        if kind == "other" or not stack:
            raise ScriptFault(offset, f"unexpected {token[:20]!a}")
        if kind == "symbol" and token in RESERVED:
            kind = "reserved"
        elif kind == "string":
            token = text[offset + 1 : found.end() - 1].replace('""', '"').replace("\r\n", "\n")
        elif kind == "quoted":
            written = text[offset + 1 : found.end() - 1]
            node = Node("symbol", _quoted_name(written), offset, none)
            command.quoted.append((node, written))
            stack[-1].items.append(node)
            continue
        stack[-1].items.append(Node(kind, token, offset, none))
    if stack:
        raise ScriptFault(stack[0].offset, "a parenthesis is not closed")
