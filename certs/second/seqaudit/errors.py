"""The ways in which the checker says no."""

from collections.abc import Iterator
from contextlib import contextmanager


class Refusal(Exception):
    """Something that the specification does not allow. The catcher knows where it stands."""


class IllSorted(Refusal):
    """An operator does not take such arguments."""


class Unevaluated(Refusal):
    """Evaluation fails, or a regex has no known moves."""


class Rejection(Exception):
    """Evidence does not prove its answer."""

    def __init__(self, step: int, rule: str, reason: str) -> None:
        super().__init__(f"step {step} ({rule}): {reason}")
        self.step, self.rule, self.reason = step, rule, reason


class ScriptFault(Exception):
    """A fault at an offset in the script's text."""

    def __init__(self, offset: int, reason: str) -> None:
        super().__init__(reason)
        self.offset = offset


TOO_DEEP = "the nesting is too deep"


def require(condition: object, reason: str) -> None:
    if not condition:
        raise Refusal(reason)


@contextmanager
def place(step: int, rule: str) -> Iterator[None]:
    """Turns a refusal into the rejection of that entry of the evidence."""
    try:
        yield
    except Refusal as refusal:
        raise Rejection(step, rule, str(refusal)) from None
    except RecursionError:
        raise Rejection(step, rule, TOO_DEEP) from None
