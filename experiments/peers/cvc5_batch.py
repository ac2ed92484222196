"""Runs the source of `cvc5_command.py` on many files in one process: `SOURCE OPTIONS FILES`."""

import sys

source, *arguments = sys.argv[1:]
command = compile(source, "cvc5_command.py", "exec")
options = [word for word in arguments if word.startswith("--")]
for path in arguments[len(options) :]:
    sys.argv = ["cvc5", *options, path]
    try:
        exec(command, {})  # noqa: S102 (seqbench's own source, which has no file)
    except SystemExit:
        pass
    except UnicodeError:
        print('(error "a message that is not UTF-8")')
    print("@end of script", flush=True)
