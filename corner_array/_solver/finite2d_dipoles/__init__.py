"""Dipoles over the strip: an integral over harmonics along the groove."""
