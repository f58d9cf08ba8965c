"""An endless array of dipoles: a sum over harmonics along the groove."""
