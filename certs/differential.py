"""Runs seqcheck and seqaudit against each other.

Each script is solved, unless a `.cert` stands beside it, and both checkers must say the same of its
answers. With --forgeries, seqaudit is also offered proofs for scripts that have the other answer.
The exit status is 1 if there is any fault.
"""

import argparse
import os
import random
import statistics
import subprocess
import sys
import tempfile
import time
from collections import Counter
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from typing import Any

import cbor2
import forging


@dataclass(frozen=True)
class Run:
    status: int
    lines: list[str]
    errors: str
    seconds: float
    mebibytes: float


@dataclass
class Outcome:
    script: Path
    audit: Run | None = None
    faults: list[str] = field(default_factory=list)
    counts: Counter[str] = field(default_factory=Counter)
    steps: Counter[str] = field(default_factory=Counter)


def run(*command: str | Path) -> Run:
    with tempfile.TemporaryFile() as out, tempfile.TemporaryFile() as errors:
        start = time.monotonic()
        process = subprocess.Popen(command, stdin=subprocess.DEVNULL, stdout=out, stderr=errors)
        _, status, usage = os.wait4(process.pid, 0)
        process.returncode, seconds = os.waitstatus_to_exitcode(status), time.monotonic() - start
        out.seek(0)
        errors.seek(0)
        lines = out.read().decode(errors="replace").splitlines()
        text = errors.read().decode(errors="replace")
        return Run(process.returncode, lines, text, seconds, usage.ru_maxrss / 1024)


def elaborate(options: argparse.Namespace, script: Path, folder: Path) -> tuple[Run, Path]:
    """What seqcheck says of the script's answers, and where it has written them, if it has."""
    certificate, proof = script.with_suffix(".cert"), folder / f"{script.stem}.proof"
    proof.unlink(missing_ok=True)
    if not certificate.exists():
        certificate = folder / "solved"
        certificate.unlink(missing_ok=True)
        run(options.bin / "seqsolve", "--timeout", options.timeout, "--cert", certificate, script)
    return run(options.bin / "seqcheck", "--elaborate", proof, script, certificate), proof


def optima(errors: str) -> list[str]:
    return [line.partition("the optimum")[2] for line in errors.splitlines() if "optimum" in line]


def rules(evidence: Any) -> Iterator[str]:
    proofs = [evidence.get("steps", [])]
    proofs += [stage["steps"] for stage in evidence.get("termination", [])]
    proofs += [claim[2] for claim in evidence.get("claims", []) if claim[0] == "fails"]
    return (justification[0] for steps in proofs for _, justification in steps)


def examine(options: argparse.Namespace, script: Path) -> Outcome:
    outcome = Outcome(script)
    with tempfile.TemporaryDirectory() as name:
        first, proof = elaborate(options, script, Path(name))
        if not proof.exists():
            # A certificate that came with the script may be meant to fail.
            if first.status != 2 and not script.with_suffix(".cert").exists():
                outcome.faults.append(f"seqcheck wrote no proof: {first.lines} {first.errors}")
            outcome.counts["scripts without a certificate that seqcheck takes"] += 1
            return outcome
        second = run(sys.executable, "-m", "seqaudit", "--timeout", "600", script, proof)
        outcome.audit = second
        said = [(it.status, it.lines, optima(it.errors)) for it in (first, second)]
        if said[0] != said[1] or "Traceback" in second.errors:
            outcome.faults.append(f"seqcheck: {said[0]}\nseqaudit: {said[1]} {second.errors}")
        outcome.counts.update(f"seqaudit: {line.partition(':')[0]}" for line in second.lines)
        outcome.counts["seqaudit: script refused"] += second.status == 2
        written = cbor2.loads(proof.read_bytes())
        for answer in written["answers"]:
            outcome.steps.update(rules(answer["evidence"] or {}))
        if options.forgeries and first.status == 0 and len(first.lines) == 1:
            forge(options, outcome, first.lines, written, Path(name))
    return outcome


def forge(
    options: argparse.Namespace, outcome: Outcome, lines: list[str], proof: Any, folder: Path
) -> None:
    """Offers the proof, and forgeries made from it, for a like script with the other answer."""
    text, twin = outcome.script.read_bytes(), folder / "twin.smt2"
    dice = random.Random(text + bytes([options.seed % 256]))
    for edited in forging.edits(text, dice):
        twin.write_bytes(edited)
        truth, path = elaborate(options, twin, folder)
        if truth.status == 0 and len(truth.lines) == 1 and truth.lines != lines:
            break
    else:
        return
    outcome.counts["scripts with a twin"] += 1
    forgeries = forging.forgeries(proof, cbor2.loads(path.read_bytes()), dice, options.forgeries)
    for forged in forgeries:
        refusal = forging.refusal(edited, forged, truth.lines[0])
        outcome.counts[f"forgeries {refusal or 'VERIFIED'}"] += 1
        if refusal is None:
            outcome.faults.append(f"a forgery is verified for:\n{edited.decode(errors='replace')}")


def report(outcomes: list[Outcome]) -> None:
    counts = sum((outcome.counts for outcome in outcomes), Counter[str]())
    steps = sum((outcome.steps for outcome in outcomes), Counter[str]())
    for what, count in sorted(counts.items()):
        print(f"{count:10,}  {what}")
    for rule, count in steps.most_common():
        print(f"{count:10,}  steps of {rule} ({count / steps.total():.2%})")
    runs = [(outcome.audit, outcome.script) for outcome in outcomes if outcome.audit]
    if runs:
        seconds = [audit.seconds for audit, _ in runs]
        print(f"seqaudit on {len(runs):,} files: median {statistics.median(seconds):.2f} s")
        audit, script = max(runs, key=lambda pair: pair[0].seconds)
        print(f"  slowest {audit.seconds:.1f} s: {script}")
        audit, script = max(runs, key=lambda pair: pair[0].mebibytes)
        print(f"  largest {audit.mebibytes:.0f} MiB: {script}")


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    add("paths", nargs="+", type=Path, metavar="PATH", help="a script, or a folder of them")
    add("--bin", type=Path, default="target/release", help="where seqsolve and seqcheck are")
    add("--timeout", default="5", metavar="SECONDS", help="for each query")
    add("--forgeries", type=int, default=0, metavar="N", help="for each script that has a twin")
    add("--sample", type=int, metavar="N", help="take only so many of the scripts")
    add("--seed", type=int, default=0, metavar="N")
    add("--jobs", type=int, default=os.cpu_count(), metavar="N")
    options = parser.parse_args()
    found = (path.rglob("*.smt2") if path.is_dir() else [path] for path in options.paths)
    scripts = sorted(script for some in found for script in some)
    if not scripts or not all(script.is_file() for script in scripts):
        parser.error("no script is there")
    if options.sample is not None:
        scripts = random.Random(options.seed).sample(scripts, min(options.sample, len(scripts)))
    outcomes = []
    with ProcessPoolExecutor(options.jobs) as pool:
        for outcome in pool.map(partial(examine, options), scripts):
            outcomes.append(outcome)
            for fault in outcome.faults:
                print(f"FAULT {outcome.script}\n{fault}", flush=True)
    report(outcomes)
    faults = sum(len(outcome.faults) for outcome in outcomes)
    print(f"{faults} faults")
    return 1 if faults else 0


if __name__ == "__main__":
    sys.exit(main())
