# An S-band array of 12 by 4 crossed pairs on 100 ohm feeds, to scan ±20° over a 7% band.
name: S-band radar
excitation: dipole
frequency: [2.9, 3.1] GHz
sector: 20
psi: 180
d: {min: 55 mm, max: 80 mm}
height: 270 mm
cells: 12
taper: {taylor: 25}
rows: 4
pitch: 55 mm
crossed: dual
slant: 45
b: {min: 17 mm, max: 27 mm}
length: {min: 44 mm, max: 50 mm}
radius: 1 mm
gap: 2 mm
feed: 100
max_vswr: 2
min_isolation: 20 dB
