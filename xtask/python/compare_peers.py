"""One run of a peer for `cargo xtask compare` and `cargo xtask bench constraints`.

The arguments are the peer, the seed and the seconds of processor time that it may use. The
objective stays with the caller, who counts the calls and ends this process when the budget is
spent. They exchange lists, each of which is its length and its numbers as native doubles. First
come the lower bounds, the upper bounds, the start, which is empty if there is none, and a list of
the number of inequalities, the number of equalities and their tolerance. Then each list of points
on the output is answered by a row for each: its value, its constraint values and its residuals.
"""

import contextlib
import sys
import time
import warnings
from collections import OrderedDict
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

# Powell recommends a tenth of that distance as BOBYQA's first radius, and so does COBYQA.
FIRST_RADIUS = 1 / 10

# A peer that has stopped goes on from its best point if it had gained this share of its value.
# Under constraints it must be more than what the steps of differences gain within the tolerance.
PROGRESS = 1e-9
CONSTRAINED_PROGRESS = 1e-6

# An infeasible one goes on if it had removed this share of its violation.
REPAIR = 0.01

# Under constraints, the answers of so many gradients are kept.
KEPT_GRADIENTS = 4

# The exit status when the time is up.
OUT_OF_TIME = 3


class Task:
    """The problem, as the peers see it."""

    def __init__(self, seed: int, seconds: float) -> None:
        self.seed = seed
        self.seconds = seconds
        self.deadline: float | None = None
        self.rng = np.random.default_rng(seed)
        self.requests = sys.stdout.buffer
        self.lower = self.receive()
        self.upper = self.receive()
        self.start = self.receive()
        inequalities, equalities, self.tolerance = self.receive().tolist()
        self.inequality_count = int(inequalities)
        self.equality_count = int(equalities)
        self.has_constraints = self.inequality_count + self.equality_count > 0
        self.has_start = len(self.start) > 0
        self.kept: OrderedDict[bytes, Array] = OrderedDict()
        self.begin_at(self.start if self.has_start else None)

    def begin_at(self, point: Array | None) -> None:
        """Forgets the best point. `None` stands for a random one."""
        self.best_point = point
        self.best_violation = np.inf
        self.best_value = np.inf

    def receive(self) -> Array:
        """Reads a list."""
        length = int(np.frombuffer(sys.stdin.buffer.read(8))[0])
        return np.frombuffer(sys.stdin.buffer.read(8 * length))

    def check_time(self) -> None:
        """Ends the process when its time is up. The clock starts after the imports."""
        if self.deadline is None:
            self.deadline = time.process_time() + self.seconds
        if time.process_time() > self.deadline:
            sys.exit(OUT_OF_TIME)

    def answers(self, points: ArrayLike) -> Array:
        """Evaluates rows."""
        self.check_time()
        rows = np.asarray(points, dtype=np.float64).reshape(-1, len(self.lower))
        self.requests.write(np.float64(rows.size).tobytes() + rows.tobytes())
        self.requests.flush()
        answers = self.receive().reshape(len(rows), -1)
        ranks = zip(self.violations(answers).tolist(), answers[:, 0].tolist(), strict=True)
        for row, rank in enumerate(ranks):
            if rank < (self.best_violation, self.best_value):
                self.best_violation, self.best_value = rank
                self.best_point = np.clip(rows[row], self.lower, self.upper)
        if self.has_constraints:
            self.kept.update(zip((row.tobytes() for row in rows), answers, strict=True))
            while len(self.kept) > KEPT_GRADIENTS * max(rows.shape):
                self.kept.popitem(last=False)
        return answers

    def violations(self, answers: Array) -> Array:
        """The largest miss of a constraint in each row, or 0 if that is within the tolerance."""
        if not self.has_constraints:
            return np.zeros(len(answers))
        first_equality = 1 + self.inequality_count
        misses = np.hstack([answers[:, 1:first_equality], np.abs(answers[:, first_equality:])])
        largest = misses.max(axis=1)
        return np.where(largest <= self.tolerance, 0.0, largest)

    def answer(self, point: Array) -> Array:
        """Evaluates one point. The separate calls for its value and its constraints count once."""
        self.check_time()
        kept = self.kept.get(np.asarray(point, dtype=np.float64).tobytes())
        return self.answers(point)[0] if kept is None else kept

    def values(self, points: ArrayLike) -> Array:
        """The value of each row."""
        return self.answers(points)[:, 0]

    def value(self, point: Array) -> float:
        """The value of one point."""
        return float(self.answer(point)[0])

    def inequalities(self, point: Array) -> Array:
        """They hold at or below 0."""
        return self.answer(point)[1 : 1 + self.inequality_count].copy()

    def equalities(self, point: Array) -> Array:
        """They hold at 0."""
        return self.answer(point)[1 + self.inequality_count :].copy()

    def map(self, _: object, points: Iterable[Array]) -> Array:
        """Evaluates the points of one of SciPy's gradients in one request."""
        return self.values(list(points))

    def first_point(self) -> Array:
        """The best point or the start, or else a uniform point of the box."""
        if self.best_point is not None:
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

    def constraints(self, unscale: Callable[[Array], Array] = np.asarray) -> list[dict[str, Any]]:
        """The constraints in SciPy's form, for points that `unscale` turns into ours."""
        inequalities = {"type": "ineq", "fun": lambda point: -self.inequalities(unscale(point))}
        equalities = {"type": "eq", "fun": lambda point: self.equalities(unscale(point))}
        kinds = [(inequalities, self.inequality_count), (equalities, self.equality_count)]
        return [kind for kind, count in kinds if count > 0]

    def bounds(self) -> list[tuple[float, float]]:
        """The box in SciPy's form."""
        return list(zip(self.lower, self.upper, strict=True))


def pycma_options(task: Task) -> dict[str, Any]:
    """The box, and each variable's share of the largest deviation."""
    deviations = task.deviations()
    options = {"bounds": [task.lower.tolist(), task.upper.tolist()], "verbose": -9}
    if deviations.min() < deviations.max():
        options["CMA_stds"] = (deviations / deviations.max()).tolist()
    return options


def pycma(task: Task, is_diagonal: bool) -> None:
    """CMA-ES whose population doubles at each restart."""
    import cma

    def first_point() -> Array:
        if not task.has_start:
            task.begin_at(None)
        return task.first_point()

    if task.has_start:
        task.value(task.start)
    cma.fmin2(
        None,
        first_point,
        task.deviations().max(),
        pycma_options(task) | {"CMA_diagonal": is_diagonal, "seed": task.seed},
        restarts=20,
        parallel_objective=lambda points: task.values(points).tolist(),
    )


def pycma_lagrangian(task: Task) -> None:
    """As its manual advises: an equality is two inequalities, and only in their absence does it
    look for a feasible point first."""
    import cma

    def constraints(point: Array) -> list[float]:
        equalities = task.equalities(point)
        return [*task.inequalities(point).tolist(), *equalities.tolist(), *(-equalities).tolist()]

    point = task.first_point()
    task.value(point)
    cma.fmin_con2(
        task.value,
        point,
        task.deviations().max(),
        constraints,
        find_feasible_first=task.equality_count == 0,
        kwargs_confit={"archives": False, "logging": 0},
        options=pycma_options(task) | {"seed": int(task.rng.integers(1, 2**31))},
    )


def descend(task: Task, method: str, **options: Any) -> None:
    """One descent by SciPy, with its forward differences."""
    from scipy.optimize import minimize

    options |= {"maxiter": NO_LIMIT, "workers": task.map}
    minimize(
        task.value,
        task.first_point(),
        method=method,
        bounds=task.bounds(),
        constraints=task.constraints(),
        options=options,
    )


def lbfgsb(task: Task) -> None:
    """Without a start, its tolerances leave some of the budget for further descents."""
    ftol, gtol = (0, 0) if task.has_start else (1e-15, 1e-10)
    descend(task, "L-BFGS-B", maxfun=NO_LIMIT, ftol=ftol, gtol=gtol)


def slsqp(task: Task) -> None:
    """Its tolerance is absolute. At 0 it would not notice that it has stopped moving. It also
    applies to the sum of the violations, which round-off keeps far above 1e-16."""
    descend(task, "SLSQP", ftol=1e-9 if task.has_constraints else 1e-16)


def cobyqa(task: Task) -> None:
    """It has one radius for all variables, so it gets the box as [-1, 1], as its manual advises."""
    from scipy.optimize import minimize

    middle = (task.lower + task.upper) / 2
    reach = (task.upper - task.lower) / 2

    def unscale(point: Array) -> Array:
        return np.asarray(middle + reach * point)

    distance = (task.distances() / reach).max() if task.has_start else 1.0
    options = {
        "maxfev": NO_LIMIT,
        "maxiter": NO_LIMIT,
        "initial_tr_radius": FIRST_RADIUS * distance,
        "final_tr_radius": 1e-8,
    }
    minimize(
        lambda point: task.value(unscale(point)),
        np.clip((task.first_point() - middle) / reach, -1, 1),
        method="COBYQA",
        bounds=[(-1, 1)] * len(reach),
        constraints=task.constraints(unscale),
        options=options,
    )


def least_squares(task: Task) -> None:
    """SciPy's defaults. Where they end it, its run ends."""
    from scipy.optimize import least_squares

    least_squares(lambda point: task.answer(point)[1:].copy(), task.first_point())
    sys.exit()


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
    "pycma-lagrangian": pycma_lagrangian,
    "pypop7-mmes": mmes,
    "scipy-cobyqa": cobyqa,
    "scipy-de": differential_evolution,
    "scipy-lbfgsb": lbfgsb,
    "scipy-least-squares": least_squares,
    "scipy-slsqp": slsqp,
}


def run_while_it_helps(peer: Callable[[Task], None], task: Task) -> None:
    """Starts the peer again from its best point, for as long as that gets better."""
    share = CONSTRAINED_PROGRESS if task.has_constraints else PROGRESS
    while True:
        violation, value = task.best_violation, task.best_value
        peer(task)
        is_nearer = task.best_violation < (1 - REPAIR) * violation
        is_lower = value - task.best_value > share * abs(task.best_value)
        if not (is_nearer or (is_lower and task.best_violation == 0)):
            return


def main() -> None:
    """Under constraints or without a start, goes on from random points until it is ended."""
    name, seed, seconds = sys.argv[1:]
    peer = PEERS[name]
    task = Task(int(seed), float(seconds))
    # SLSQP warns of each step that round-off takes out of the box.
    warnings.filterwarnings("ignore", "Values in x were outside bounds")
    with contextlib.redirect_stdout(sys.stderr):
        while True:
            if task.has_start or task.has_constraints:
                run_while_it_helps(peer, task)
            else:
                peer(task)
            if task.has_start and not task.has_constraints:
                return
            task.begin_at(None)


if __name__ == "__main__":
    main()
