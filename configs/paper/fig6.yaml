# Figure 6: the current when the grating lobe mirrors the beam.
name: Figure 6
psi: 90
d: 1
b: 0.3
phi0: 30
Q: 11
