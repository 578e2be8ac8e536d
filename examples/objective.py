"""An objective for `lsgo run --dimension 20 --lower -5 --upper 5 -- python3 objective.py`."""

import sys


def rosenbrock(x: list[float]) -> float:
    """The minimum is 0, where every variable is 1."""
    return sum(100 * (b - a * a) ** 2 + (1 - a) ** 2 for a, b in zip(x, x[1:], strict=False))


for line in sys.stdin:
    print(rosenbrock([float(word) for word in line.split()]), flush=True)
