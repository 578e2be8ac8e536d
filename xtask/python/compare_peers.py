"""One run of a peer for `cargo xtask compare`.

The arguments are the peer and the seed. The objective stays with the caller, who counts the calls
and ends this process when the budget is spent. They exchange lists, each of which is its length and
its numbers as native doubles. First come the lower bounds, the upper bounds and the start, which is
empty if there is none. Then each list of points on the output is answered by their values.
"""

import contextlib
import sys
from collections.abc import Callable, Iterable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

Array = NDArray[np.float64]

# More iterations and evaluations than any budget has.
NO_LIMIT = 10**9

# The first deviation of a strategy. pycma recommends a quarter of the box, or a third of the
# distance within which the minimum is expected.
SHARE_OF_BOX = 1 / 4
SHARE_OF_DISTANCE = 1 / 3

# Powell recommends a tenth of that distance as BOBYQA's first radius.
FIRST_RADIUS = 1 / 10

# A peer that has stopped goes on from its best point if it had gained this share of its value.
PROGRESS = 1e-9


class Task:
    """The problem, as the peers see it."""

    def __init__(self, seed: int) -> None:
        self.seed = seed
        self.rng = np.random.default_rng(seed)
        self.requests = sys.stdout.buffer
        self.lower = self.receive()
        self.upper = self.receive()
        self.start = self.receive()
        self.has_start = len(self.start) > 0
        self.best_point = self.start
        self.best_value = np.inf

    def receive(self) -> Array:
        """Reads a list."""
        length = int(np.frombuffer(sys.stdin.buffer.read(8))[0])
        return np.frombuffer(sys.stdin.buffer.read(8 * length))

    def values(self, points: ArrayLike) -> Array:
        """Evaluates rows."""
        rows = np.asarray(points, dtype=np.float64).reshape(-1, len(self.lower))
        self.requests.write(np.float64(rows.size).tobytes() + rows.tobytes())
        self.requests.flush()
        values = self.receive()
        for row, value in enumerate(values.tolist()):
            if value < self.best_value:
                self.best_value = value
                self.best_point = np.clip(rows[row], self.lower, self.upper)
        return values

    def value(self, point: Array) -> float:
        """Evaluates one point."""
        return float(self.values(point)[0])

    def map(self, _: object, points: Iterable[Array]) -> Array:
        """Evaluates the points of one of SciPy's gradients in one request."""
        return self.values(list(points))

    def first_point(self) -> Array:
        """The start, and later the best point. Without a start, a uniform point of the box."""
        if self.has_start:
            return self.best_point.copy()
        return np.asarray(self.rng.uniform(self.lower, self.upper))

    def distances(self) -> Array:
        """How far from the start the minimum may be expected: by the start's size, or 1."""
        size = max(1.0, float(np.abs(self.start).max()))
        return np.minimum(size, (self.upper - self.lower) / 2)

    def deviations(self) -> Array:
        """The first deviation of a strategy in each variable."""
        if self.has_start:
            return SHARE_OF_DISTANCE * self.distances()
        return SHARE_OF_BOX * (self.upper - self.lower)

    def bounds(self) -> list[tuple[float, float]]:
        """The box in SciPy's form."""
        return list(zip(self.lower, self.upper, strict=True))


def pycma(task: Task, is_diagonal: bool) -> None:
    """CMA-ES whose population doubles at each restart."""
    import cma

    deviations = task.deviations()
    options = {
        "bounds": [task.lower.tolist(), task.upper.tolist()],
        "CMA_diagonal": is_diagonal,
        "seed": task.seed,
        "verbose": -9,
    }
    if deviations.min() < deviations.max():
        options["CMA_stds"] = (deviations / deviations.max()).tolist()
    if task.has_start:
        task.value(task.start)
    cma.fmin2(
        None,
        task.first_point,
        deviations.max(),
        options,
        restarts=20,
        parallel_objective=lambda points: task.values(points).tolist(),
    )


def descend(task: Task, method: str, **options: Any) -> None:
    """One descent by SciPy, with its forward differences."""
    from scipy.optimize import minimize

    options |= {"maxiter": NO_LIMIT, "workers": task.map}
    minimize(task.value, task.first_point(), method=method, bounds=task.bounds(), options=options)


def lbfgsb(task: Task) -> None:
    """Without a start, its tolerances leave some of the budget for further descents."""
    ftol, gtol = (0, 0) if task.has_start else (1e-15, 1e-10)
    descend(task, "L-BFGS-B", maxfun=NO_LIMIT, ftol=ftol, gtol=gtol)


def slsqp(task: Task) -> None:
    """Its tolerance is absolute. At 0 it would not notice that it has stopped moving."""
    descend(task, "SLSQP", ftol=1e-16)


def bobyqa(task: Task) -> None:
    """NLopt has no tolerances unless they are set, so round-off ends it."""
    import nlopt

    optimizer = nlopt.opt(nlopt.LN_BOBYQA, len(task.lower))
    optimizer.set_min_objective(lambda point, _: task.value(point))
    optimizer.set_lower_bounds(task.lower.copy())
    optimizer.set_upper_bounds(task.upper.copy())
    optimizer.set_initial_step(FIRST_RADIUS * task.distances())
    with contextlib.suppress(nlopt.RoundoffLimited):
        optimizer.optimize(task.first_point())


def differential_evolution(task: Task) -> None:
    """SciPy's defaults, without the tolerance that would end it early."""
    from scipy.optimize import differential_evolution

    differential_evolution(task.value, task.bounds(), maxiter=NO_LIMIT, tol=0, rng=task.rng)


def mmes(task: Task) -> None:
    """MM-ES with its restarts. It ignores bounds, so its points are mirrored into the box."""
    from pypop7.optimizers.es.mmes import MMES

    widths = task.upper - task.lower

    def mirrored(point: Array) -> float:
        return task.value(task.lower + np.abs((point - task.upper) % (2 * widths) - widths))

    problem = {
        "fitness_function": mirrored,
        "ndim_problem": len(widths),
        "lower_boundary": task.lower,
        "upper_boundary": task.upper,
    }
    options = {
        "max_function_evaluations": NO_LIMIT,
        "seed_rng": task.seed,
        "sigma": task.deviations().max(),
        "verbose": False,
    }
    MMES(problem, options).optimize()


PEERS: dict[str, Callable[[Task], None]] = {
    "nlopt-bobyqa": bobyqa,
    "pycma-ipop": lambda task: pycma(task, is_diagonal=False),
    "pycma-diagonal": lambda task: pycma(task, is_diagonal=True),
    "pypop7-mmes": mmes,
    "scipy-de": differential_evolution,
    "scipy-lbfgsb": lbfgsb,
    "scipy-slsqp": slsqp,
}


def main() -> None:
    """Starts the peer again and again. From a start, only for as long as that helps."""
    peer, seed = sys.argv[1:]
    task = Task(int(seed))
    with contextlib.redirect_stdout(sys.stderr):
        while True:
            before = task.best_value
            PEERS[peer](task)
            has_gained = before - task.best_value > PROGRESS * abs(task.best_value)
            if task.has_start and not has_gained:
                return


if __name__ == "__main__":
    main()
