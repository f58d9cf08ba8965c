"""The thin tube that a dipole or a rod is, in free space."""
