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


def build(folder: Path, generated: dict[str, str], targets: list[str]) -> bool:
    """Whether the targets compile. Without any, all files are targets."""
    files = {str(path.relative_to(SOURCES)): path.read_text() for path in SOURCES.rglob("*.v")}
    files |= generated
    for name, text in files.items():
        path = folder / name
        if not path.exists() or path.read_text() != text:
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_text(text)
    project = ["coq_makefile", "-Q", ".", "Seq", *sorted(files), "-o", "Makefile"]
    subprocess.run(project, cwd=folder, check=True)
    make = ["make", "--silent", f"--jobs={os.cpu_count()}", *targets]
    return subprocess.run(make, cwd=folder, check=False).returncode == 0


if __name__ == "__main__":
    text = statements(read_axioms(AXIOMS.read_text()))
    sys.exit(not build(Path(sys.argv[1]), {"Statements.v": text}, sys.argv[2:]))
