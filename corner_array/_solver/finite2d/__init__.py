"""The strip, finite across and endless along z: its system of equations and its meshes."""
