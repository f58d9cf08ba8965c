"""Choosing parts of a run, and printing them."""
