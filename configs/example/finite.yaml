# The screen that goal.yaml finds, built with 16 grooves.
name: s-band, 16 grooves
psi: 63.13
d: 73.72 mm
b: 30.76 mm
radius: 0.5 mm
frequency: 3 GHz
phi0: [0, 10, 20]
cells: 16
taper: {taylor: 25}
