# A corner of rods with a bow-tie, for UHF television on 300 ohm.
name: UHF television corner
excitation: dipole
cells: 1
frequency: [470, 700] MHz
a: 550 mm
height: 550 mm
rods: 21
rod_diameter: 6 mm
element: bowtie
diameter: 6 mm
gap: 20 mm
feed: 300
max_vswr: 2.5
