"""The rules of refutations, as docs/elaborated/rules.md and automata.md give them."""
