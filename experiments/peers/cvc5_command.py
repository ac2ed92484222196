"""A cvc5 command, for those who have only its Python package: `python3 cvc5_command.py FILE`."""

import sys

import cvc5


def run(path: str, options: list[str]) -> int:
    solver = cvc5.Solver(cvc5.TermManager())
    for option in options:
        name, _, value = option.removeprefix("--").partition("=")
        solver.setOption(name, value or "true")
    parser = cvc5.InputParser(solver)
    parser.setFileInput(cvc5.InputLanguage.SMT_LIB_2_6, path)
    names = parser.getSymbolManager()
    try:
        for command in iter(parser.nextCommand, None):
            if command.isNull() or command.getCommandName() == "exit":
                break
            sys.stdout.write(command.invoke(solver, names))
            sys.stdout.flush()
    except RuntimeError as error:
        print(f'(error "{error}")')
        return 1
    return 0


if sys.argv[-1] == "--version":
    print(f"cvc5 {cvc5.__version__} (Python package)")
else:
    sys.exit(run(sys.argv[-1], sys.argv[1:-1]))
