"""A fit for `lsgo run --dimension 3 --lower 0 --upper 10 --residuals 8 -- python3 fit.py`."""

import math
import sys

# Hours, and a concentration that was measured then.
SAMPLES = [(0, 6.02), (1, 4.01), (2, 2.86), (3, 2.10), (4, 1.69), (6, 1.24), (8, 1.10), (12, 1.01)]

for line in sys.stdin:
    amplitude, rate, level = map(float, line.split())
    residuals = [amplitude * math.exp(-rate * time) + level - seen for time, seen in SAMPLES]
    print(*residuals, flush=True)
