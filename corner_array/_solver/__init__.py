"""Pure numerics on arrays: lengths in wavelengths, angles in degrees, time as exp(+j omega t)."""
