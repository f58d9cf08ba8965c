"""The periodic screen, infinitely long along z: its kernel and its system of equations."""
