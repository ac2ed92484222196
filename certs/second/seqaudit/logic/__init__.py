"""Sorts and terms, as docs/elaborated/terms.md gives them."""
