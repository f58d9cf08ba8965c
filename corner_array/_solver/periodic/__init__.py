"""The periodic screen, endless along z: its kernel and its system of equations."""
