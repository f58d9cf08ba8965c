# Figure 3: the scan pattern of the endless corner screen.
name: corner screen
psi: 90
d: 0.75
b: 0.5
phi0: {start: 0, stop: 90, step: 0.05}
Q: 11
save: [scan_pattern]
