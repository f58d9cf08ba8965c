"""What the user writes: the notation, the table of keys, sweeps and design goals."""
