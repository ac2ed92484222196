"""BenchExec's tool-info module for seqsolve."""

from collections.abc import Sequence

from benchexec import result
from benchexec.tools.template import BaseTool2


class Tool(BaseTool2):
    """seqsolve, an SMT solver for sequences. It checks each answer before it gives it."""

    def name(self) -> str:
        return "seqsolve"

    def executable(self, tool_locator: BaseTool2.ToolLocator) -> str:
        return str(tool_locator.find_executable("seqsolve"))

    def version(self, executable: str) -> str:
        return str(self._version_from_tool(executable, line_prefix="seqsolve "))

    def cmdline(
        self,
        executable: str,
        options: Sequence[str],
        task: BaseTool2.Task,
        rlimits: BaseTool2.ResourceLimits,
    ) -> list[str]:
        return [executable, *options, task.single_input_file]

    def determine_result(self, run: BaseTool2.Run) -> str:
        """As for other SMT solvers, true is sat and false is unsat. The last query counts."""
        answers = [line for line in run.output if line in ("sat", "unsat", "unknown")]
        if run.exit_code.value != 0 or not answers:
            return str(result.RESULT_ERROR)
        if "unknown" in answers:
            return str(result.RESULT_UNKNOWN)
        return str(result.RESULT_TRUE_PROP if answers[-1] == "sat" else result.RESULT_FALSE_PROP)
