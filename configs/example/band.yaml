# The screen that goal.yaml finds, over a wider band and sector.
name: s-band screen
psi: 63.13
d: 73.72 mm
b: 30.76 mm
radius: 0.5 mm
frequency: {start: 2.7 GHz, stop: 3.3 GHz, step: 10 MHz}
phi0: {start: 0, stop: 40, step: 0.25}
save: [gain, reflection, impedance]
