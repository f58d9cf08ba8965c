"""The basis for the current on a groove's faces, and its integrals."""
