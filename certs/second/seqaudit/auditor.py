"""Goes through a script and its answers."""

import gc
import sys
import threading
from collections.abc import Callable
from dataclasses import dataclass, field

from . import limits
from .errors import Refusal, Rejection, ScriptFault
from .evidence.answers import Outcome, check_answer
from .evidence.cbor import answers_in
from .logic.terms import forget_terms
from .script.commands import Script
from .script.lexer import decode, locate

VERIFIED, REJECTED, FAULTY, UNANSWERED = 0, 1, 2, 3


@dataclass
class Report:
    lines: list[str] = field(default_factory=list)
    """One verdict for each query."""
    notes: list[str] = field(default_factory=list)
    """What the command says on standard error, but for `error`."""
    error: str | None = None
    """The fault in the script or the certificate that ended the audit."""
    status: int = FAULTY
    """The command's exit status."""


def _one_line(error: Exception) -> str:
    """A reason may quote a name, which must not be able to pass for the next verdict."""
    return "".join(c if " " <= c <= "~" else ascii(c)[1:-1] for c in str(error)[:1000])


def _check_all(
    script: Script, answers: list[object], report: Report, tell: Callable[[str], None]
) -> int:
    rejected = unanswered = False
    for position, query in enumerate(script.queries()):
        outcome, line = Outcome(), "unanswered"
        try:
            if position < len(answers):
                outcome = check_answer(answers[position], query)
                answers[position] = None  # Its memory is free for the next.
        except Rejection as rejection:
            rejected, line = True, f"rejected: {_one_line(rejection)}"
        if outcome.refuted or outcome.model:
            line = "verified unsat" if outcome.refuted != query.is_reversed else "verified sat"
        if outcome.model and query.costs:
            verdict = "verified" if outcome.optimal else "not proved"
            report.notes.append(f"the optimum of query {position + 1} is {verdict}")
        unanswered |= line == "unanswered"
        script.refuted, script.model = outcome.refuted, outcome.model
        report.lines.append(line)
        tell(line)
    if len(answers) > len(report.lines):
        report.notes.append("the certificate has more answers than the script has queries")
        rejected = True
    if script.refusals:
        report.notes.append("the script records a command that the solver refused")
    if rejected or script.refusals:
        return REJECTED
    return UNANSWERED if unanswered or not report.lines else VERIFIED


def _audit(script: bytes, proof: bytes, report: Report, tell: Callable[[str], None]) -> None:
    text = ""
    try:
        answers = answers_in(proof)
    except Refusal as refusal:
        report.error = f"the certificate is unreadable: {_one_line(refusal)}"
        return
    try:
        text = decode(script)
        report.status = _check_all(Script(text), answers, report, tell)
    except ScriptFault as fault:
        report.error = f"{locate(text, fault.offset)}: {_one_line(fault)}"


# All audits share one table of terms, so they take turns.
_turn = threading.Lock()


def audit(
    script: bytes, proof: bytes, on_line: Callable[[str], None] = lambda line: None
) -> Report:
    """Checks an elaborated certificate against its script. `on_line` gets each verdict at once.

    It prints nothing, and has no limit on time or memory. While it runs, Python's limit on
    recursion is raised and its collector of cycles rests.
    """
    report = Report()
    failures: list[BaseException] = []

    def work() -> None:
        with _turn:
            frames, collecting = sys.getrecursionlimit(), gc.isenabled()
            sys.setrecursionlimit(limits.FRAMES)
            gc.disable()
            try:
                _audit(script, proof, report, on_line)
            except BaseException as failure:  # noqa: BLE001 - the caller's thread raises it
                failures.append(failure)
            finally:
                forget_terms()
                sys.setrecursionlimit(frames)
                if collecting:
                    gc.enable()

    # Deep terms need a larger stack than the caller's thread has.
    usual = threading.stack_size(limits.STACK_BYTES)
    worker = threading.Thread(target=work, daemon=True)
    try:
        worker.start()
    except RuntimeError:
        raise MemoryError("there is no room for the stack") from None
    finally:
        threading.stack_size(usual)
    worker.join()
    if failures:
        raise failures[0]
    return report
