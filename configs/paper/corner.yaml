# The corner screen: its directivity, and its gain over ±20°.
psi: 90
d: 0.75
b: 0.3
phi0: {start: 0, stop: 20, step: 0.1}
Q: 11
