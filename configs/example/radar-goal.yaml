# An S-band array of 12 by 4 dipoles on 50 ohm feeds, to scan ±20° over a 10% band.
name: S-band radar
excitation: dipole
frequency: [2.85, 3, 3.15] GHz
sector: 20
psi: {min: 60, max: 180}
d: {min: 50 mm, max: 100 mm}
b: {min: 15 mm, max: 60 mm}
length: {min: 35 mm, max: 48 mm}
pitch: 50 mm
radius: 1 mm
max_vswr: 2
cells: 12
taper: {taylor: 25}
rows: 4
