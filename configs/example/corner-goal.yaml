# The smallest corner reflector in sheet that gives 13 dBi at 1296 MHz.
excitation: dipole
cells: 1
frequency: 1296 MHz
diameter: 3 mm
min_gain: 13 dBi
minimize: area
