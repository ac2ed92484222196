"""Compiles the Coq files, and the generated ones beside them, in a folder of its own.

While working on a proof, `python3 tools/build.py FOLDER Axioms/Slices.vo` compiles just what that
file needs.
"""

import os
import subprocess
import sys
from pathlib import Path

from statements import read_axioms, statements

PROOFS = Path(__file__).resolve().parent.parent
SOURCES = PROOFS / "coq"
AXIOMS = PROOFS.parent / "checker/src/rules/axioms.txt"


class BuildError(Exception):
    """Coq refused a file. Holds what it said."""


def read_sources(folder: Path) -> dict[str, str]:
    return {str(path.relative_to(folder)): path.read_text() for path in folder.rglob("*.v")}


def build(folder: Path, files: dict[str, str], targets: list[str]) -> None:
    """Compiles the targets, or without any all files. What has not changed is not compiled again."""
    for name, text in files.items():
        path = folder / name
        if not path.exists() or path.read_text() != text:
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_text(text)
    project = ["coq_makefile", "-Q", ".", "Seq", *sorted(files), "-o", "Makefile"]
    subprocess.run(project, cwd=folder, check=True)
    make = ["make", "--silent", f"--jobs={os.cpu_count()}", *targets]
    done = subprocess.run(make, cwd=folder, check=False, stderr=subprocess.PIPE, text=True)
    if done.returncode != 0:
        raise BuildError(done.stderr)
    sys.stderr.write(done.stderr)


if __name__ == "__main__":
    generated = {"Statements.v": statements(read_axioms(AXIOMS.read_text()))}
    try:
        build(Path(sys.argv[1]), read_sources(SOURCES) | generated, sys.argv[2:])
    except BuildError as error:
        sys.exit(str(error))
