"""Arrays, quadrature and interpolation. Nothing here knows of waves or screens."""
