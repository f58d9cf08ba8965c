"""From what the user typed to a checked sweep or design goal."""
