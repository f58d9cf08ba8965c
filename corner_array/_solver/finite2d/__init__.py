"""A 2D finite reflector, of N grooves that are infinitely long, driven by line currents."""
