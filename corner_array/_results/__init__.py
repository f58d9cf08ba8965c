"""The table of results, and the kinds of problem that give them."""
