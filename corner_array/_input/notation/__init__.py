"""How values and keys are written: from bytes, YAML or Python to numbers with units, and back."""
