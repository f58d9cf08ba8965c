"""Writing a run, or a part of it, for other programs and for later."""
