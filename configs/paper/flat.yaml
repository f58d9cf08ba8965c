# The flat screen: the test against closed forms, its directivity, and its gain over ±20°.
psi: 180
d: 0.5
b: 0.25
phi0: {start: 0, stop: 20, step: 0.1}
Q: 11
