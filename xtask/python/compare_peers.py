"""One run of a peer for `cargo xtask compare`.

The arguments are the peer, the number of variables, the limit of the box [-limit, limit], the
budget and the seed. The objective stays with the caller: each request on the output is a count and
that many points, and the answer on the input is their values, all as native doubles.
"""

import contextlib
import sys
from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike, NDArray

Array = NDArray[np.float64]

# The first deviation of the evolution strategies, as a share of the box: what pycma recommends.
STEP = 0.25


class BudgetSpent(Exception):
    """Ends a peer in the middle of its work."""


class Task:
    """The problem, as the peers see it."""

    def __init__(self, dimension: int, limit: float, budget: int, seed: int) -> None:
        self.dimension, self.limit, self.left, self.seed = dimension, limit, budget, seed
        self.rng = np.random.default_rng(seed)
        self.requests, self.answers = sys.stdout.buffer, sys.stdin.buffer

    def values(self, points: ArrayLike) -> Array:
        """Evaluates rows, as far as the budget goes."""
        rows = np.asarray(points, dtype=np.float64).reshape(-1, self.dimension)[: self.left]
        self.requests.write(np.float64(len(rows)).tobytes() + rows.tobytes())
        self.requests.flush()
        values = np.frombuffer(self.answers.read(8 * len(rows)))
        self.left -= len(rows)
        if self.left == 0:
            raise BudgetSpent
        return values

    def value(self, point: Array) -> float:
        """Evaluates one point."""
        return float(self.values(point)[0])

    def random_point(self) -> Array:
        """A uniform point of the box."""
        return self.rng.uniform(-self.limit, self.limit, self.dimension)

    def bounds(self) -> list[tuple[float, float]]:
        """The box in SciPy's form."""
        return [(-self.limit, self.limit)] * self.dimension


def pycma(task: Task, is_diagonal: bool) -> None:
    """CMA-ES whose population doubles at each restart."""
    import cma

    options = {
        "bounds": [-task.limit, task.limit],
        "CMA_diagonal": is_diagonal,
        "seed": task.seed,
        "verbose": -9,
    }
    cma.fmin2(
        None,
        task.random_point,
        STEP * 2 * task.limit,
        options,
        restarts=20,
        parallel_objective=lambda points: task.values(points).tolist(),
    )


def lbfgsb(task: Task) -> None:
    """One descent from a random point, with no limit but its tolerances."""
    from scipy.optimize import minimize

    options = {"maxfun": task.left, "maxiter": task.left, "ftol": 1e-15, "gtol": 1e-10}
    start = task.random_point()
    minimize(task.value, start, method="L-BFGS-B", bounds=task.bounds(), options=options)


def differential_evolution(task: Task) -> None:
    """SciPy's defaults, without the tolerance that would end it early."""
    from scipy.optimize import differential_evolution

    differential_evolution(task.value, task.bounds(), maxiter=task.left, tol=0, rng=task.rng)


def mmes(task: Task) -> None:
    """MM-ES with its restarts. It ignores bounds, so its points are mirrored into the box."""
    from pypop7.optimizers.es.mmes import MMES

    def mirrored(point: Array) -> float:
        inside = np.abs((point - task.limit) % (4 * task.limit) - 2 * task.limit) - task.limit
        return task.value(inside)

    upper = np.full(task.dimension, task.limit)
    problem = {
        "fitness_function": mirrored,
        "ndim_problem": task.dimension,
        "lower_boundary": -upper,
        "upper_boundary": upper,
    }
    options = {
        "max_function_evaluations": task.left,
        "seed_rng": task.seed,
        "sigma": STEP * 2 * task.limit,
        "verbose": False,
    }
    MMES(problem, options).optimize()


PEERS: dict[str, Callable[[Task], None]] = {
    "pycma-ipop": lambda task: pycma(task, is_diagonal=False),
    "pycma-diagonal": lambda task: pycma(task, is_diagonal=True),
    "scipy-lbfgsb": lbfgsb,
    "scipy-de": differential_evolution,
    "pypop7-mmes": mmes,
}


def main() -> None:
    """Starts the peer again and again until the budget is spent."""
    peer, dimension, limit, budget, seed = sys.argv[1:]
    task = Task(int(dimension), float(limit), int(budget), int(seed))
    with contextlib.suppress(BudgetSpent), contextlib.redirect_stdout(sys.stderr):
        while True:
            PEERS[peer](task)


if __name__ == "__main__":
    main()
