# Figure 5: element patterns as the beam is scanned.
name: Figure 5
psi: 90
d: 0.75
b: 0.3
phi0: [0, 10, 20]
Q: 11
