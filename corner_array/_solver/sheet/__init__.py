"""The finite screen, a thin folded sheet: its system of equations and its meshes."""
