# The scan workload of the benchmarks: 98,826 cases.
psi: {start: 80, stop: 100, step: 1}
d: {start: 0.7, stop: 0.8, num: 26}
b: 0.3
phi0: {start: 0, stop: 90, step: 0.5}
save: [scan_pattern, impedance]
