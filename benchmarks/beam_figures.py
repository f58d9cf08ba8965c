"""The beam's and the data sheet's figures, against patterns at 0.05 degrees, on random antennas.

python -m benchmarks.beam_figures [COUNT [SEED]]
"""

import sys

import numpy as np

from tests.physics.fine_patterns import ALLOWED, antenna, misses


def main(count: int = 300, seed: int = 0) -> int:
    worst, failures = dict.fromkeys(ALLOWED, 0.0), 0
    for number in range(count):
        kind = ("line", "finite2d", "line", "finite2d", "finite3d")[number % 5]
        keys = antenna(np.random.default_rng([seed, number]), kind)
        found = misses(keys)
        if not all(miss <= ALLOWED[unit] for unit, miss in found):
            failures += 1
            print(number, keys, [round(float(miss), 3) for _, miss in found])
        for unit, miss in found:
            worst[unit] = max(worst[unit], miss)
    print(f"{failures} of {count} antennas differ; at worst", end=" ")
    print(" and ".join(f"{miss:.3g} {unit}" for unit, miss in worst.items()))
    return int(failures > 0)


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:])))
