# The best flat screen that radar-goal.yaml finds, rounded, as 12 columns of 4 dipoles.
name: S-band radar, 12 by 4
excitation: dipole
psi: 180
d: 62.9 mm
b: 15 mm
length: 41.3 mm
pitch: 50 mm
radius: 1 mm
cells: 12
rows: 4
taper: {taylor: 25}
frequency: {start: 2.85 GHz, stop: 3.15 GHz, step: 50 MHz}
phi0: [0, 10, 20]
