"""Measurements of speed and accuracy. Run them from the project's folder, through make."""
