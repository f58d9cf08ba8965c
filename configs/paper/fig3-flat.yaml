# Figure 3: the flat screen, with its wires at the best height for broadside.
name: flat screen
psi: 180
d: 0.5
b: 0.25
phi0: {start: 0, stop: 90, step: 0.5}
Q: 11
save: [scan_pattern]
