"""Seeded random sweeps, each checked against a far finer solve. Tests run a slice."""
