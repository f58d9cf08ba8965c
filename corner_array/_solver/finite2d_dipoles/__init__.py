"""Dipoles before a 2D finite reflector, as an integral over line currents exp(-j beta w z)."""
