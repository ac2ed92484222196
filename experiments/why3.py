"""Counts the goals of Why3's examples that each solver proves, and audits ours.

Files are drawn at random, their goals are split, and some of each file's goals are drawn until
there are enough. Each solver then gets the tasks that Why3 writes for it.
"""

import argparse
import json
import math
import random
import subprocess
import time
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path

EXAMPLES = Path("/usr/share/doc/why3-examples/examples")
OWN_DRIVER = Path(__file__).resolve().parent.parent / "clients/why3/seqsolve.drv"
GOALS_OF_A_FILE = 12
Z3_FLAGS = ["-smt2", "sat.random_seed=42", "nlsat.randomize=false", "smt.random_seed=42", "-st"]

Results = dict[str, float | None]
"""By goal, the seconds that its proof took."""


@dataclass
class Prover:
    label: str
    program: str
    driver: str
    checker: str | None = None


def tasks(source: Path, driver: str, work: Path) -> Path:
    """The folder with a task for each of the file's split goals."""
    folder = work / Path(driver).stem / source.stem
    if not folder.exists():
        folder.mkdir(parents=True)
        command = ["why3", "prove", "-a", "split_vc", "-D", driver, "-o", str(folder), str(source)]
        subprocess.run(command, capture_output=True, check=False)
    return folder


def draw(options: argparse.Namespace) -> list[tuple[Path, str]]:
    dice = random.Random(options.seed)
    sources = sorted(options.examples.glob("*.mlw"))
    dice.shuffle(sources)
    goals: list[tuple[Path, str]] = []
    for source in sources:
        if len(goals) >= options.goals:
            break
        names = sorted(task.name for task in tasks(source, "z3_471", options.work).glob("*.smt2"))
        goals += [(source, name) for name in dice.sample(names, min(len(names), GOALS_OF_A_FILE))]
    return goals


def prove(prover: Prover, task: Path, limit: int) -> float | None:
    certificate = task.with_suffix(".cert")
    command = [prover.program, f"-T:{limit}", *Z3_FLAGS, str(task)]
    command += ["--cert", str(certificate)] if prover.checker else []
    start = time.monotonic()
    try:
        output = subprocess.run(command, capture_output=True, timeout=limit + 5, check=False).stdout
    except subprocess.TimeoutExpired:
        return None
    seconds = time.monotonic() - start
    if b"unsat" not in output.splitlines() or seconds > limit:
        return None
    if prover.checker:
        audit = subprocess.run(
            [prover.checker, task, certificate], capture_output=True, check=False
        )
        if audit.stdout != b"verified unsat\n":
            raise SystemExit(f"{task}: {audit.stdout!r}")
    return seconds


def measure(prover: Prover, goals: list[tuple[Path, str]], options: argparse.Namespace) -> Results:
    """A peer's results are kept in the working folder, and used again."""
    kept = options.work / f"{prover.label}-{options.seed}-{options.goals}-{options.timeout}.json"
    if prover.checker is None and kept.exists():
        results: Results = json.loads(kept.read_text())
        return results
    paths = [tasks(source, prover.driver, options.work) / name for source, name in goals]
    with ThreadPoolExecutor(options.jobs) as pool:
        times = list(pool.map(lambda task: prove(prover, task, options.timeout), paths))
    results = {
        f"{task.parent.name}/{task.name}": seconds
        for task, seconds in zip(paths, times, strict=True)
    }
    kept.write_text(json.dumps(results, indent=0))
    return results


def row(prover: Prover, theirs: Results, ours: Results) -> str:
    valid = {goal: seconds for goal, seconds in theirs.items() if seconds}
    ratios = [math.log(seconds / mine) for goal, seconds in valid.items() if (mine := ours[goal])]
    ratio = math.exp(sum(ratios) / len(ratios)) if ratios else math.nan
    name = "seqsolve" if prover.checker else prover.label
    driver = "ours" if prover.driver == str(OWN_DRIVER) else "z3's"
    return f"| {name} | {driver} | {len(valid)} | {len(valid) - len(ratios)} | {ratio:.2f} |"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--bin", type=Path, help="the folder with seqsolve and seqcheck")
    parser.add_argument("--z3", action="append", default=[], metavar="LABEL=PROGRAM")
    parser.add_argument("--own-driver", action="store_true", help="also run seqsolve's driver")
    parser.add_argument("--examples", type=Path, default=EXAMPLES)
    parser.add_argument("--work", type=Path, default=Path("target/why3"))
    for name, default in [("seed", 1), ("goals", 500), ("timeout", 5), ("jobs", 2)]:
        parser.add_argument(f"--{name}", type=int, default=default)
    options = parser.parse_args()
    if not any(options.examples.glob("*.mlw")):
        parser.error(f"no examples in {options.examples}; Debian's why3-examples has them")
    provers = []
    if options.bin:
        solver, checker = str(options.bin / "seqsolve"), str(options.bin / "seqcheck")
        provers.append(Prover("seqsolve", solver, "z3_471", checker))
        if options.own_driver:
            provers.append(Prover("seqsolve-own-driver", solver, str(OWN_DRIVER), checker))
    for peer in options.z3:
        label, _, program = peer.partition("=")
        provers.append(Prover(label, program, "z3_471"))
    goals = draw(options)
    results = [measure(prover, goals, options) for prover in provers]
    print(f"{len(goals)} goals of {len({source for source, _ in goals})} files\n")
    print("| Prover | Driver | Valid | Of which the first row misses | Time / the first row's |")
    print("| --- | --- | --- | --- | --- |")
    for prover, result in zip(provers, results, strict=True):
        print(row(prover, result, results[0]))


if __name__ == "__main__":
    main()
