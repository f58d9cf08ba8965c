# A base-station panel for 1800 MHz: four ±45° pairs in a tray, tilted 6° down.
name: ±45° panel
excitation: dipole
cells: 1
frequency: [1710, 1880] MHz
psi: 180
d: {min: 130 mm, max: 220 mm}
fence: {min: 0 mm, max: 45 mm}
height: 520 mm
rows: 4
pitch: 130 mm
elevation0: -6
crossed: dual
slant: 45
b: {min: 30 mm, max: 50 mm}
diameter: 3 mm
gap: 3 mm
network:
  - join: divider
max_vswr: 2
beamwidth: 65 ± 5
min_isolation: 25 dB
