# Figure 4's current, close to the two ridges.
psi: 90
d: 0.75
b: 0.4
phi0: [10, 20]
current_points: [-0.999, 0.999]
Q: 11
