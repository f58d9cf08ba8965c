"""Dipoles: the tube itself, its column, and the two screens as its harmonics see them."""
