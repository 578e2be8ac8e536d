"""Times the Python package beside its peers, for `cargo xtask bench python`.

A line of input is `minimize METHOD OBJECTIVE`, which is answered with the seconds per evaluation
that the method adds to those of the objective, or `suite NUMBER`, which is answered with the
seconds per call of a CEC'2013 function in cec2013lsgo and in lsgo.
"""

import contextlib
import sys
import time
from collections.abc import Callable

import cma
import lsgo
import numpy as np
from cec2013lsgo.cec2013 import Benchmark
from numpy.typing import NDArray
from pypop7.optimizers.es.mmes import MMES
from scipy.optimize import differential_evolution

Array = NDArray[np.float64]
Objective = Callable[[Array], float]

DIMENSION = 1000
BOX = [(-5.0, 5.0)] * DIMENSION
WEIGHTS = np.logspace(0, 4, DIMENSION)

# SciPy's population has 15,000 members, so this is its start and one generation.
PEER_BUDGET = 30_000
BUDGET = 300_000

OBJECTIVES: dict[str, Objective] = {
    "sphere": lambda x: float(x @ x),
    "coupled": lambda x: float((WEIGHTS * x) @ x + (x @ x + 1) ** 2 + x[1:] @ x[:-1] + x[0]),
}


def by_lsgo(objective: Objective) -> int:
    """Each method returns its number of evaluations."""
    return lsgo.minimize(objective, BOX, BUDGET, seed=1).nfev


def by_scipy(objective: Objective) -> int:
    """SciPy's DE."""
    return int(differential_evolution(objective, BOX, maxiter=1, polish=False, rng=1).nfev)


def by_pycma(objective: Objective) -> int:
    """pycma's diagonal mode, without bounds, which would slow it down."""
    options = {"CMA_diagonal": True, "maxfevals": PEER_BUDGET, "seed": 1, "verbose": -9}
    return int(cma.fmin2(objective, np.ones(DIMENSION), 2.0, options)[1].countevals)


def by_pypop7(objective: Objective) -> int:
    """pypop7's MM-ES."""
    upper = np.full(DIMENSION, 5.0)
    problem = {
        "fitness_function": objective,
        "ndim_problem": DIMENSION,
        "lower_boundary": -upper,
        "upper_boundary": upper,
    }
    options = {"max_function_evaluations": PEER_BUDGET, "seed_rng": 1, "sigma": 2, "verbose": False}
    return int(MMES(problem, options).optimize()["n_function_evaluations"])


METHODS = {"lsgo": by_lsgo, "scipy": by_scipy, "pycma": by_pycma, "pypop7": by_pypop7}


def seconds_per_call(function: Objective, points: list[Array]) -> float:
    """After one call to warm up."""
    function(points[0])
    started = time.perf_counter()
    for point in points:
        function(point)
    return (time.perf_counter() - started) / len(points)


def answer(request: list[str], benchmark: Benchmark) -> list[float]:
    """The figures for one line of input."""
    rng = np.random.default_rng(1)
    if request[0] == "suite":
        ours = lsgo.problem(f"cec2013:f{request[1]}")
        points = list(rng.uniform(ours.lower[0], ours.upper[0], (200, DIMENSION)))
        theirs = seconds_per_call(benchmark.get_function(int(request[1])), points)
        return [theirs, seconds_per_call(ours, [point[: ours.dimension] for point in points] * 10)]
    objective, started = OBJECTIVES[request[2]], time.perf_counter()
    calls = METHODS[request[1]](objective)
    seconds = (time.perf_counter() - started) / calls
    return [seconds - seconds_per_call(objective, [rng.random(DIMENSION)] * PEER_BUDGET)]


def main() -> None:
    """Answers requests until the input ends."""
    benchmark = Benchmark()
    for line in sys.stdin:
        with contextlib.redirect_stdout(sys.stderr):
            figures = answer(line.split(), benchmark)
        print(*figures, flush=True)


if __name__ == "__main__":
    main()
