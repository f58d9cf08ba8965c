"""A reflector that is finite both ways, in sheet or rods, and the elements before it."""
