# The antenna that panel-goal.yaml finds, rounded for the workshop, over a wider band.
name: 2.4 GHz sector panel
excitation: dipole
cells: 1
rows: 4
psi: 180
d: 148 mm
fence: 9 mm
height: 420 mm
b: 21.5 mm
length: 53.4 mm
diameter: 2 mm
pitch: 100 mm
slant: 45
elevation0: -6
frequency: {start: 2300 MHz, stop: 2580 MHz, step: 20 MHz}
