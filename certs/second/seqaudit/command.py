"""The command `seqaudit`."""

import argparse
import gc
import math
import os
import resource
import signal
import sys
import threading
import time
from typing import NoReturn

from . import __version__, limits
from .auditor import FAULTY, audit

_EPILOG = """It prints one line for each query: verified sat, verified unsat, unanswered, or
rejected: step N (rule): reason. The exit status is 0 if all is verified, 1 if something is
rejected, 3 if something is unanswered, and 2 for wrong usage, a faulty file or a passed limit."""


def _positive(text: str) -> float:
    try:
        value = float(text)
    except ValueError:
        value = 0
    if not 0 < value < math.inf:
        raise argparse.ArgumentTypeError(f"{text!r} is no positive number")
    return value


def _arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        prog="seqaudit",
        description="Checks seqsolve's answers to a script, with no code of the solver's.",
        epilog=_EPILOG,
    )
    add = parser.add_argument
    add("script", metavar="FILE", help="the SMT-LIB script")
    add("proof", metavar="OUT", help="what `seqcheck --elaborate OUT FILE CERT` wrote")
    add("--timeout", type=_positive, default=math.inf, metavar="SECONDS", help="give up after this")
    add("--memory", type=_positive, default=4096, metavar="MIB", help="give up past this (4096)")
    add("--version", action="version", version=f"seqaudit {__version__}")
    return parser.parse_args()


def _stop(status: int, *messages: str) -> NoReturn:
    """Ends the process from any thread, without the time that freeing each term would take."""
    try:
        for message in messages:
            print(f"seqaudit: {message}", file=sys.stderr, flush=True)
    finally:
        os._exit(status)


def _watch(seconds: float, mebibytes: float) -> None:
    deadline = time.monotonic() + seconds
    unit = 2**20 if sys.platform == "darwin" else 2**10
    while time.monotonic() < deadline:
        if resource.getrusage(resource.RUSAGE_SELF).ru_maxrss > mebibytes * unit:
            _stop(FAULTY, f"the check passed its limit of {mebibytes:g} MiB")
        time.sleep(0.02)
    _stop(FAULTY, f"the check passed its limit of {seconds:g} seconds")


def _read(path: str) -> bytes:
    try:
        with open(path, "rb") as file:
            chunks = []
            while chunk := file.read(2**20):
                chunks.append(chunk)
                if len(chunks) * 2**20 > limits.FILE_BYTES:
                    _stop(FAULTY, f"{path} is larger than {limits.FILE_BYTES} bytes")
    except OSError as error:
        _stop(FAULTY, f"cannot read {path}: {error.strerror}")
    return b"".join(chunks)


def main() -> NoReturn:
    given = _arguments()
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    gc.disable()
    try:
        threading.Thread(target=_watch, args=(given.timeout, given.memory), daemon=True).start()
        script, proof = _read(given.script), _read(given.proof)
        report = audit(script, proof, lambda line: print(line, flush=True))
    except MemoryError:
        _stop(FAULTY, "out of memory")
    except OSError as error:
        _stop(FAULTY, f"cannot write: {error.strerror}")
    except Exception as error:  # noqa: BLE001 - Python's own status 1 would mean "rejected"
        _stop(FAULTY, f"internal error, please report it: {error!a}")
    _stop(report.status, *report.notes, *[report.error] if report.error else [])
