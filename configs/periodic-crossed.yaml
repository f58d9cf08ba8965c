# An infinite array of ±45° dipoles in a tray with fences, scanned over ±60° in both planes.
excitation: dipole
psi: 180
d: 0.5
fence: 0.1
pitch: 0.52
b: 0.24
slant: 45
crossed: dual
length: 0.46
radius: 0.002
feed: 100
phi0: {start: -60, stop: 60, step: 2}
elevation0: {start: -60, stop: 60, step: 2}
