# A corner reflector for the 70 cm band: two sides of 700 mm, in 21 rods of 6 mm tube.
name: 435 MHz corner
excitation: dipole
cells: 1
frequency: [430, 435, 440] MHz
a: 700 mm
psi: {min: 60, max: 120}
height: {min: 600 mm, max: 900 mm}
rods: 21
rod_diameter: 6 mm
b: {min: 150 mm, max: 350 mm}
length: {min: 280 mm, max: 330 mm}
diameter: 6 mm
max_vswr: 1.5
min_front_to_back: 25 dB
build_error: 2 mm
