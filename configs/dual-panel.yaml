# A base-station panel for 1800 MHz: four ±45° pairs in a tray, with a divider for each input.
#   corner-solve show RUN.h5 --datasheet
#   corner-solve export RUN.h5 -o 'panel_{elevation0}_{input}.msi' --at frequency=1795MHz
name: ±45° panel
excitation: dipole
frequency: {start: 1710 MHz, stop: 1880 MHz, step: 17 MHz}
cells: 1
psi: 180
d: 160 mm                 # the tray's width
fence: 20 mm
height: 520 mm
rows: 4
pitch: 130 mm
crossed: dual
slant: 45
length: 74 mm
diameter: 3 mm
gap: 3 mm
b: 33 mm
elevation0: [-2, -4, -6, -8]
network:
  - join: divider
feed: 50
