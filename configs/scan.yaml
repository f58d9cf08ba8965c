# The paper's screen, scanned through its Wood anomaly, for three wire heights.
name: corner screen
psi: 90                               # groove angle, degrees
d: 0.75                               # period, wavelengths
b: [0.3, 0.4, 0.5]                    # wire height above the vertex
phi0: {start: 0, stop: 60, step: 0.25}
