# A corner reflector for the 70 cm band, from two sides of 700 mm and a 6 mm rod.
# Run with: corner-solve design configs/example/corner-goal.yaml
name: 435 MHz corner
excitation: dipole
cells: 1
frequency: [430 MHz, 435 MHz, 440 MHz]
a: 700 mm
psi: {min: 60, max: 180}
b: {min: 100 mm, max: 500 mm}
length: {min: 280 mm, max: 330 mm}
radius: 3 mm
max_vswr: 1.5
