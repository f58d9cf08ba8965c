# The array that radar-goal.yaml finds: 12 columns of 4 crossed pairs before a real screen.
name: S-band radar, 12 by 4
excitation: dipole
cells: 12
rows: 4
psi: 180
d: 63.9 mm
height: 270 mm
b: 18.5 mm
length: 48 mm
gap: 2 mm
radius: 1 mm
crossed: dual
pitch: 55 mm
slant: 45
feed: 100
taper: {taylor: 25}
frequency: [2.9, 3, 3.1] GHz
phi0: [0, 10, 20]
