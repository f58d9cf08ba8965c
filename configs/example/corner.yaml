# The antenna that corner-goal.yaml finds, over a wider band.
name: 1296 MHz corner
excitation: dipole
cells: 1
psi: 88
a: 310 mm
height: 350 mm
b: 75 mm
length: 96 mm
diameter: 3 mm
frequency: {start: 1220 MHz, stop: 1380 MHz, step: 4 MHz}
