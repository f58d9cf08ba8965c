# Figure 3: one groove of the same screen, alone.
name: isolated reflector
psi: 90
d: 0.75
b: 0.5
cells: 1
Q: 11
