# The antenna that panel-goal.yaml finds, at two tilts.
name: ±45° panel
excitation: dipole
cells: 1
rows: 4
psi: 180
d: 196 mm
fence: 13.7 mm
height: 520 mm
b: 30 mm
length: 73.5 mm
gap: 3 mm
diameter: 3 mm
crossed: dual
pitch: 130 mm
slant: 45
network:
  - join: divider
frequency: {start: 1710 MHz, stop: 1880 MHz, step: 17 MHz}
elevation0: [-2, -6]
tolerance: 0.001
