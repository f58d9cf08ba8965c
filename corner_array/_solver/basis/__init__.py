"""The basis for the current on one face of a groove, and its integrals."""
