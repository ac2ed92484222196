"""Decodes the file, and tests the type of each item as it is used."""

import io
from collections.abc import Callable, Iterator, Mapping
from typing import Any, NoReturn

import cbor2

from .. import limits
from ..errors import Refusal, require


def _refuse_tag(*_: object) -> NoReturn:
    raise Refusal("the schema has no tags")


class _NoTags(Mapping[int, Callable[..., Any]]):
    """Stands in for each of cbor2's decoders of tags, which can build cycles and huge numbers."""

    def __getitem__(self, tag: int) -> Callable[..., Any]:
        return _refuse_tag

    def __iter__(self) -> Iterator[int]:
        return iter(())

    def __len__(self) -> int:
        return 1


def answers_in(data: bytes) -> list[object]:
    stream = io.BytesIO(data)
    try:
        item = cbor2.CBORDecoder(
            stream,
            semantic_decoders=_NoTags(),
            tag_hook=_refuse_tag,
            max_depth=32,
            allow_duplicate_keys=False,
            strict_hashable_types=True,
        ).decode()
    except (cbor2.CBORError, OverflowError, ValueError) as error:
        raise Refusal(f"it is damaged CBOR ({error})") from None
    require(stream.tell() == len(data), "bytes follow its end")
    is_ours = isinstance(item, dict) and item.get("format") == "seqsolve-elaborated"
    require(is_ours, "it is no elaborated certificate; `seqcheck --elaborate` writes one")
    require(as_uint(item.get("version")) == 1, "its version is not 1")
    return as_list(as_map(item, "format version answers")["answers"])


def as_list(item: object, size: int | None = None) -> list[object]:
    if not isinstance(item, list) or size not in (None, len(item)):
        raise Refusal("a list is needed" if size is None else f"a list of {size} is needed")
    return item


def as_tagged(item: object) -> tuple[str, list[object]]:
    """A list that starts with a text."""
    items = as_list(item)
    return as_text(items[0] if items else None), items[1:]


def as_map(item: object, keys: str, optional: str | None = None) -> dict[str, object]:
    if not isinstance(item, dict) or item.keys() - {optional} != set(keys.split()):
        raise Refusal(f"a map of {', '.join(keys.split())} is needed")
    return item


def as_uint(item: object, below: int = limits.INDEX + 1) -> int:
    if type(item) is not int or not 0 <= item < below:
        raise Refusal(f"a number that is not negative and is below {below} is needed")
    return item


def as_text(item: object) -> str:
    if not isinstance(item, str):
        raise Refusal("a text is needed")
    return item


def as_bool(item: object) -> bool:
    if not isinstance(item, bool):
        raise Refusal("true or false is needed")
    return item
