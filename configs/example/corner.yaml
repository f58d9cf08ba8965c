# The antenna that corner-goal.yaml finds, rounded for the workshop, over a wider band.
name: 435 MHz corner
excitation: dipole
cells: 1
psi: 110
a: 700 mm
height: 876 mm
rods: 21
rod_diameter: 6 mm
b: 194 mm
length: 294.5 mm
diameter: 6 mm
frequency: {start: 410 MHz, stop: 460 MHz, step: 1 MHz}
