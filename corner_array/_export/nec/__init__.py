"""One case as a NEC-2 deck: its wires, their cards, and where NEC-2 falls short of the run."""
