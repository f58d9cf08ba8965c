# The best screen for a scan of ±20°. Run with: corner-solve design configs/goal.yaml
sector: 20
psi: {min: 60, max: 180}
d: {min: 0.5, max: 1}
b: {min: 0.2, max: 0.6}
max_reflection: 0.3
max_grating_lobe: -15 dB
min_resistance: 100
max_depth: 0.6
