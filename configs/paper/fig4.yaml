# Figure 4: the surface current as the beam is scanned.
name: Figure 4
psi: 90
d: 0.75
b: 0.4
phi0: [0, 10, 20]
Q: 11
