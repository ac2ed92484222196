"""BenchExec's tool-info module for seqsolve."""

import sys
from collections.abc import Sequence
from pathlib import Path

from benchexec import result
from benchexec.tools.template import BaseTool2

RUNNER = Path(__file__).with_name("checked_run.py")
RESULTS = {
    "result: sat": result.RESULT_TRUE_PROP,
    "result: unsat": result.RESULT_FALSE_PROP,
    "result: unknown": result.RESULT_UNKNOWN,
    "result: unverified": f"{result.RESULT_ERROR} (unverified)",
}


class Tool(BaseTool2):
    """seqsolve, an SMT solver for sequences. An answer counts only if seqcheck verifies it."""

    def name(self) -> str:
        return "seqsolve"

    def executable(self, tool_locator: BaseTool2.ToolLocator) -> str:
        self.checker = str(tool_locator.find_executable("seqcheck"))
        return str(tool_locator.find_executable("seqsolve"))

    def program_files(self, executable: str) -> list[str]:
        return [executable, self.checker, str(RUNNER), str(RUNNER.with_name("status.py"))]

    def version(self, executable: str) -> str:
        return str(self._version_from_tool(executable, line_prefix="seqsolve "))

    def cmdline(
        self,
        executable: str,
        options: Sequence[str],
        task: BaseTool2.Task,
        rlimits: BaseTool2.ResourceLimits,
    ) -> list[str]:
        # Without site packages, Python starts sooner.
        runner = [sys.executable, "-S", str(RUNNER)]
        return [*runner, self.checker, task.single_input_file, executable, *options]

    def determine_result(self, run: BaseTool2.Run) -> str:
        """As for other SMT solvers, true is sat and false is unsat. The last query counts."""
        if run.exit_code.value != 0 or not run.output:
            return str(result.RESULT_ERROR)
        return str(RESULTS.get(run.output[-1], result.RESULT_ERROR))

    def get_value_from_output(self, output: Sequence[str], identifier: str) -> str | None:
        """The columns `solving` and `checking`."""
        prefix = f"{identifier}: "
        values = [line.removeprefix(prefix) for line in output if line.startswith(prefix)]
        return values[-1] if values else None
