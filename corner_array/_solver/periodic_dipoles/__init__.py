"""Dipoles over the periodic screen: a sum over harmonics along the groove."""
