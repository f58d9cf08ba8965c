"""Which charts and pictures a figure has, and where they go."""
