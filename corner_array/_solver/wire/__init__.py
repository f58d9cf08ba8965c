"""One straight wire in free space: the plain dipole, and what all wires share with it."""
