"""The antenna as a few frozen values: a reflector, its elements and their feed."""
