"""Programs written for z3py, the docstrings, the manual and the notebook."""

import doctest
import importlib
import json
import pkgutil
import re
from pathlib import Path

import pytest
import seqsolve

ROOT = Path(__file__).parents[2]
PROGRAMS = sorted((ROOT / "clients/z3py-programs").glob("*.py"))
MODULES = [module.name for module in pkgutil.iter_modules(seqsolve.__path__, "seqsolve.")]


def test_there_are_programs():
    assert len(PROGRAMS) >= 30


@pytest.mark.parametrize("program", PROGRAMS, ids=lambda path: path.stem)
def test_a_program_prints_what_it_prints_with_z3py(program, capsys):
    source = program.read_text().replace("from z3 import", "from seqsolve import")
    exec(re.sub(r"(?m)^import z3$", "import seqsolve as z3", source), {"__name__": "__main__"})
    assert capsys.readouterr().out == program.with_suffix(".out").read_text()


def test_the_docstrings():
    names = {name: getattr(seqsolve, name) for name in seqsolve.__all__}
    results = [
        doctest.testmod(importlib.import_module(m), extraglobs=names)
        for m in ["seqsolve", *MODULES]
    ]
    assert sum(result.failed for result in results) == 0
    assert sum(result.attempted for result in results) > 60


@pytest.mark.parametrize(("page", "least"), [("docs/python.md", 20), ("README.md", 5)])
def test_the_manual(tmp_path, monkeypatch, page, least):
    monkeypatch.chdir(tmp_path)
    blocks = re.findall(r"(?s)```pycon\n(.*?)```", (ROOT / page).read_text())
    test = doctest.DocTestParser().get_doctest("\n".join(blocks), {}, page, None, 0)
    result = doctest.DocTestRunner().run(test)
    assert result.failed == 0 and result.attempted > least


def test_the_notebook(capsys):
    cells = json.loads((ROOT / "python/protocol.ipynb").read_text())["cells"]
    names, printed = {}, []
    for cell in cells:
        if cell["cell_type"] == "code":
            exec("".join(cell["source"]), names)
            printed += ["".join(output["text"]) for output in cell["outputs"] if "text" in output]
    assert printed and capsys.readouterr().out == "".join(printed)
