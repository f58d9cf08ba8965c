"""Results on axes: curves, polar cuts, Smith charts and maps."""
