# The antenna that corner-goal.yaml finds, rounded for the workshop, over a wider band.
name: 435 MHz corner
excitation: dipole
cells: 1
psi: 96
a: 700 mm
b: 203 mm
length: 295 mm
radius: 3 mm
frequency: {start: 410 MHz, stop: 460 MHz, step: 1 MHz}
