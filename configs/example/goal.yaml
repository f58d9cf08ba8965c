# A 3 GHz array with a 2% band, to scan ±20° from a screen at most 60 mm deep.
name: s-band
sector: 20
frequency: [2.97 GHz, 3 GHz, 3.03 GHz]
psi: {min: 60, max: 180}
d: {min: 50 mm, max: 100 mm}
b: {min: 20 mm, max: 60 mm}
radius: 0.5 mm
max_reflection: 0.3
max_grating_lobe: -15 dB
max_depth: 60 mm
