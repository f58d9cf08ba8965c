"""The antenna itself: its drawing with sizes, the current on it, and the field round it."""
