# The antenna that television-goal.yaml finds, at every 10 MHz.
name: UHF television corner
excitation: dipole
cells: 1
psi: 120
a: 550 mm
height: 550 mm
rods: 21
rod_diameter: 6 mm
element: bowtie
b: 240 mm
length: 320 mm
flare: 90
gap: 20 mm
diameter: 6 mm
feed: 300
frequency: {start: 470 MHz, stop: 700 MHz, step: 10 MHz}
