"""Fitting, with the arguments of `scipy.optimize.least_squares`."""

import functools
import warnings
from collections.abc import Callable, Iterable
from typing import Any, Literal, cast

from numpy.typing import ArrayLike

from ._box import NO_BOUNDS, box_of_sides, point
from ._forms import asks_for_differences
from ._results import LeastSquaresResult
from ._run import objective_for, require_stop_rule, run
from ._settings import EVALUATIONS_PER_VARIABLE, Path, Seed, settings_for
from ._workers import Workers

# A large fit needs some dozen Jacobians. It has so many evaluations, and so many for each variable.
LARGE_BUDGET = (20_000, 50)

# SciPy's options for the steps of its solvers, and for their end.
UNUSED = (
    "diff_step",
    "f_scale",
    "ftol",
    "gtol",
    "jac",
    "jac_sparsity",
    "method",
    "tr_options",
    "tr_solver",
    "x_scale",
    "xtol",
)


def least_squares(
    fun: Callable[..., Any],
    x0: ArrayLike | None = None,
    *,
    bounds: Any = NO_BOUNDS,
    budget: float | None = None,
    seed: Seed = None,
    rng: Seed = None,
    args: Any = (),
    kwargs: dict[str, Any] | None = None,
    algorithm: str = "auto",
    vectorized: bool | Literal["rows", "columns"] = False,
    workers: Workers = 1,
    constraints: Any = (),
    tolerance: float = 1e-6,
    groups: Iterable[Iterable[int]] | None = None,
    target: float | None = None,
    time_limit: float | None = None,
    callback: Callable[..., Any] | None = None,
    journal: Path | None = None,
    progress: bool = False,
    **options: Any,
) -> LeastSquaresResult:
    """Minimizes the cost: half the sum of the squares of the residuals `fun(x, *args, **kwargs)`.

    Args:
        fun: It returns the same number of residuals at each point. If it is `vectorized`, it
            returns a column, or a row, of them for each.
        x0: A point to evaluate first, and to start from. It may be left out if the `bounds` tell
            the number of variables.
        bounds: As in SciPy's `least_squares`, and unlike `minimize`: (lower, upper), each a number
            or an array, or `Bounds`.
        args: A tuple or a list of further arguments of `fun`. Anything else is one argument.
        budget: By default 1000 for each variable, but at most 20,000 and 50 for each.
        target: Stops at the first feasible point whose cost is this low.
        callback: As for `minimize`. Its `State` has the cost, as `cost` and as `fun`.
        options: SciPy's `max_nfev` is the budget, and `verbose` the progress line. Its options for
            the solver and its tolerances are not used, and cause a warning.

    The other arguments, and the exceptions, are those of `minimize`.
    """
    if not callable(fun):
        raise TypeError(f"fun must be callable, not {fun!r}")
    if (max_nfev := options.pop("max_nfev", None)) is not None:
        if budget is not None:
            raise TypeError("budget and max_nfev are two names for one argument, so give only one")
        budget = max_nfev
    progress = bool(options.pop("verbose", False)) or progress
    check_others(options)
    box = box_of_sides(bounds, None if x0 is None else point(x0))
    large_budget = LARGE_BUDGET[0] + LARGE_BUDGET[1] * len(box)
    settings = settings_for(
        box,
        method=algorithm,
        budget=budget,
        usual_budget=min(large_budget, EVALUATIONS_PER_VARIABLE * len(box)),
        seed=seed,
        rng=rng,
        x0=x0,
        journal=journal,
        groups=groups,
        target=target,
        time_limit=time_limit,
        tolerance=tolerance,
        form="residuals",
    )
    require_stop_rule(settings, budget, callback)
    function = functools.partial(fun, **kwargs) if kwargs else fun
    args = tuple(args) if isinstance(args, list) else args
    objective = objective_for(function, args, vectorized, constraints, settings)
    return cast(LeastSquaresResult, run(objective, settings, workers, callback, progress))


def check_others(options: dict[str, Any]) -> None:
    """Refuses the `options` that would change the problem, and warns of those that would not."""
    if options.pop("maximize", False):
        raise ValueError("least_squares cannot maximize; use minimize with terms=True for that")
    if options.pop("loss", "linear") != "linear":
        raise ValueError(
            "least_squares takes only loss='linear'; for another, have fun return the loss of "
            "each residual, and use minimize with terms=True"
        )
    if unknown := [name for name in options if name not in UNUSED]:
        raise TypeError(f"least_squares() got an unexpected keyword argument {unknown[0]!r}")
    if asks_for_differences(options.get("jac")):
        options.pop("jac", None)
    if unused := [name for name, value in options.items() if value is not None]:
        message = f"lsgo.least_squares does not use {', '.join(unused)}"
        warnings.warn(message, RuntimeWarning, stacklevel=3)
