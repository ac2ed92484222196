"""Answers and their evidence, as docs/elaborated/README.md gives them."""
