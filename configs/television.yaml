# A corner reflector of rods with a bow-tie, for UHF television on 300 ohm.
# It is mounted with the rods level: export its patterns with --roll 90.
name: UHF television corner
excitation: dipole
frequency: {start: 470 MHz, stop: 700 MHz, step: 10 MHz}
cells: 1
psi: 90
a: 550 mm                 # each side of the corner
height: 550 mm            # the rods' length
rods: 21
rod_diameter: 6 mm
element: bowtie
length: 315 mm
flare: 70
diameter: 6 mm
gap: 20 mm
b: 250 mm                 # from the vertex
feed: 300
