"""Limits on size and depth. docs/seqaudit.md lists them."""

FILE_BYTES = 2**30
TERM_DEPTH = 2**17
PARENTHESES = 2**18
EVALUATION_DEPTH = 2**18
SORT_SIZE = 2**16
DIGITS = 400_000
NUMBER_BITS = 2**20
INDEX = 2**32 - 1
WIDTH = 4096
UNIVERSE = 2**20
DISTINCT = 2000
SPELT = 2**24
COMPARISONS = 2**22
RANGE = 2**16
STATES = 2**20
CASES = 2**16
MONOMIALS = 2**16
ROW = 2**14
MATRICES = 2**12
SYMBOLS = 2**22

# Python's own limit backs up those above, and the stack is large enough to reach it.
FRAMES = 1_500_000
STACK_BYTES = 2**30
