import os
import subprocess
from pathlib import Path

import pytest

CHECKOUT = Path(__file__).resolve().parents[3]
BIN = Path(os.environ.get("SEQSOLVE_BIN", CHECKOUT / "target" / "debug"))


def elaborate(folder, script, *options):
    """Solves a script, and gives the elaborated certificate, seqcheck's lines and its status."""
    file, cert, proof = (folder / name for name in ("a.smt2", "a.cert", "a.proof"))
    cert.unlink(missing_ok=True)
    proof.unlink(missing_ok=True)
    file.write_bytes(script if isinstance(script, bytes) else script.encode())
    solve = [BIN / "seqsolve", *options, "--cert", cert, file]
    solved = subprocess.run(solve, capture_output=True, text=True, errors="replace", check=False)
    assert cert.exists(), solved.stdout
    check = [BIN / "seqcheck", "--elaborate", proof, file, cert]
    checked = subprocess.run(check, capture_output=True, text=True, errors="replace", check=False)
    assert proof.exists(), solved.stdout + checked.stderr
    return proof.read_bytes(), checked.stdout.splitlines(), checked.returncode


@pytest.fixture
def solve(tmp_path):
    assert (BIN / "seqsolve").exists(), "build seqsolve and seqcheck, or set SEQSOLVE_BIN"
    return lambda script, *options: elaborate(tmp_path, script, *options)


def lines_of(name):
    lines = Path(__file__).with_name(name).read_text(encoding="utf-8").splitlines()
    return [line for line in lines if not line.startswith(";")]
