"""The bounded screen, finite both ways: a sheet or rods of real height, and its dipoles."""
