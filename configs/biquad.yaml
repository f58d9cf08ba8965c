# A biquad for 2.4 GHz Wi-Fi before a square plate, fed straight from 50 ohm cable.
name: 2.4 GHz biquad
excitation: dipole
frequency: {start: 2300 MHz, stop: 2600 MHz, step: 10 MHz}
cells: 1
psi: 180
d: 140 mm                 # the plate's width
height: 120 mm
element: biquad
side: 30.7 mm
diameter: 1.6 mm
gap: 3 mm
b: 15.5 mm                # from the plate to the wire's axis
feed: 50
