# Two 70 cm dipoles side by side before a plate, on a phasing harness, read at its connector.
# Each cable is three quarters of a wave long, and turns a dipole's 52 ohm into 108 ohm.
name: two dipoles on a 75 ohm harness
excitation: dipole
frequency: {start: 420 MHz, stop: 450 MHz, step: 2 MHz}
cells: 2
psi: 180
d: 450 mm                 # between the dipoles. The plate is twice as wide
height: 700 mm
b: 125 mm
length: 306 mm
diameter: 6 mm
network:                  # from each dipole towards the connector
  - line: {impedance: 75 ohm, length: 341 mm, velocity: 0.66, loss: 0.2 dB/m}
  - join: parallel
feed: 50
