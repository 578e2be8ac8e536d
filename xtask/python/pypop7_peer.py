"""Times pypop7's plain DE for `cargo xtask bench`.

Each line of input has a number of variables and a budget. The answer is the seconds per evaluation
that the optimizer adds to those of its objective, a sphere.
"""

import sys
import time

import numpy as np
from numpy.typing import NDArray
from pypop7.optimizers.de.cde import CDE


def sphere(x: NDArray[np.float64]) -> float:
    """The near-free objective."""
    return float(x @ x)


def own_seconds(dimension: int, budget: int) -> float:
    """One run, less as many bare calls of the objective."""
    upper = np.full(dimension, 5.0)
    problem = {
        "fitness_function": sphere,
        "ndim_problem": dimension,
        "lower_boundary": -upper,
        "upper_boundary": upper,
    }
    optimizer = CDE(problem, {"max_function_evaluations": budget, "seed_rng": 1, "verbose": False})
    started = time.perf_counter()
    calls = int(optimizer.optimize()["n_function_evaluations"])
    optimized = time.perf_counter()
    for _ in range(calls):
        sphere(upper)
    return ((optimized - started) - (time.perf_counter() - optimized)) / calls


def main() -> None:
    """Answers requests until the input ends."""
    for request in sys.stdin:
        dimension, budget = map(int, request.split())
        print(own_seconds(dimension, budget), flush=True)


if __name__ == "__main__":
    main()
