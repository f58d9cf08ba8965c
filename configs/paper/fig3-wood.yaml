# Figure 3's values at broadside and at the Wood angle, arcsin(1/3).
psi: 90
d: 0.75
b: 0.5
phi0: [0, 19.47122063449069]
Q: 11
