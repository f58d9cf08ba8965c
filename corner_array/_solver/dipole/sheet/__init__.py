"""Dipoles over a finite screen: an integral over harmonics along the groove."""
