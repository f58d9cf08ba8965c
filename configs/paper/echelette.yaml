# The echelette test: a plane wave falls straight on to the grooves.
excitation: plane-wave
psi: 90
d: 1.25
phi0: 0
Q: 11
