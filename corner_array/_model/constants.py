"""Constants for problems that are stated in wavelengths and ohms."""

import math

BETA = 2 * math.pi
"""The wavenumber, for lengths in wavelengths."""

ETA = 376.730313412
"""The impedance of free space, in ohms."""

OHMS = math.pi * ETA / 2
"""pi eta / 2: turns the normalised impedance z into ohms per wavelength of wire."""

LIGHT_SPEED = 299_792_458.0
"""In metres a second."""
