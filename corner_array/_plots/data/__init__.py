"""What is read from a run: its quantities, their reference levels, and its worst cases."""
