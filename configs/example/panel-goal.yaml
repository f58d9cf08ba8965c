# A sector panel for 2.4 GHz: four dipoles at +45° in a tray, tilted 6° down.
name: 2.4 GHz sector panel
excitation: dipole
cells: 1
rows: 4
frequency: [2400, 2440, 2480] MHz
slant: 45
elevation0: -6
psi: 180
d: {min: 80 mm, max: 200 mm}
fence: {min: 0 mm, max: 40 mm}
height: 420 mm
b: {min: 20 mm, max: 45 mm}
length: {min: 48 mm, max: 62 mm}
pitch: {min: 70 mm, max: 100 mm}
diameter: 2 mm
max_vswr: 2
beamwidth: 65 ± 3
min_front_to_back: 20 dB
