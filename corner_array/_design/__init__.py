"""The search for the best screen for a scan sector, and its comparison with flat screens."""
