"""Uses the solver at the given path through pySMT's generic SMT-LIB interface."""

import sys

from pysmt import shortcuts as smt
from pysmt.logics import QF_SLIA
from pysmt.typing import INT, STRING

smt.get_env().factory.add_generic_solver("seqsolve", [sys.argv[1], "-in"], [QF_SLIA])
word, count = smt.Symbol("word", STRING), smt.Symbol("count", INT)

with smt.Solver(name="seqsolve", logic=QF_SLIA) as solver:
    solver.add_assertion(smt.Equals(smt.StrIndexOf(word, smt.String("ab"), smt.Int(0)), smt.Int(0)))
    solver.add_assertion(smt.Equals(smt.StrLength(word), smt.Plus(count, count)))
    solver.add_assertion(smt.GT(count, smt.Int(1)))
    solver.push()
    solver.add_assertion(smt.Not(smt.StrContains(word, smt.String("b"))))
    assert not solver.solve()
    solver.pop()
    assert solver.solve()
    text = solver.get_py_value(word)
    assert text.startswith("ab") and len(text) == 2 * solver.get_py_value(count) > 2

print("all answers are right")
