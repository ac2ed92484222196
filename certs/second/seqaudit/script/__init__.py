"""The reader of SMT-LIB scripts, as docs/elaborated/reading.md gives it."""
