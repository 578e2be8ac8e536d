"""Whole runs: minimizing, and grouping."""

import warnings
from collections.abc import Callable, Iterable
from types import SimpleNamespace
from typing import Any, Literal

from numpy.typing import ArrayLike

from . import _native
from ._constraints import parse_all
from ._forms import WithGradient, as_numbers, as_value, form_for
from ._listeners import ProgressLine, listener_for
from ._native import Problem
from ._objective import Objective, layout_of
from ._registration import register
from ._results import FitState, Groups, Result, State, attach, result_of
from ._settings import NO_LIMIT, Array, Path, Seed, Settings, is_infinite, settings_for
from ._workers import Workers, Workforce


def minimize(
    fun: Callable[..., Any],
    bounds: Any = None,
    budget: float | None = None,
    *,
    seed: Seed = None,
    rng: Seed = None,
    x0: ArrayLike | None = None,
    args: Any = (),
    jac: Callable[..., Any] | bool | str | None = None,
    terms: bool = False,
    algorithm: str = "auto",
    vectorized: bool | Literal["rows", "columns"] = False,
    workers: Workers = 1,
    constraints: Any = (),
    tolerance: float = 1e-6,
    groups: Iterable[Iterable[int]] | None = None,
    maximize: bool = False,
    target: float | None = None,
    time_limit: float | None = None,
    callback: Callable[..., Any] | None = None,
    journal: Path | None = None,
    progress: bool = False,
) -> Result:
    """Minimizes `fun(x, *args)` within `bounds`, in at most `budget` evaluations.

    Args:
        fun: It may return NaN, which ranks last. Or a built-in `problem`, which has its own bounds.
        bounds: A (lower, upper) pair for each variable, or SciPy's `Bounds`. Equal bounds fix a
            variable, and None or an infinity leaves a side open, which only "auto" takes. With
            `x0`, they may be left out.
        budget: By default the journal's, a built-in problem's, or 1000 for each variable. It may
            be `inf` if there is a `time_limit`, a `target` or a `callback`.
        seed: Fixes the run, whatever the workers. By default the journal's, or a fresh one.
        rng: SciPy's newer name for `seed`. Both take a number, or a NumPy generator or its seed.
        x0: A point to evaluate first, and to start from. By default the `start` of a built-in
            problem that keeps its own bounds.
        args: A tuple of further arguments of `fun`. Anything else, a list too, is one argument.
        jac: A function like `fun` that returns its gradient, or True if `fun` returns a pair of
            its value and its gradient. Both together are one evaluation.
        terms: `fun` returns an array of the terms of a sum, which is the value.
        algorithm: One of `algorithms()`, with settings if any: "decc-dg:epsilon=1e-6".
        vectorized: `fun` and the constraints get a batch. With True each point is a column, as in
            SciPy; with "rows" each is a row.
        workers: A number of threads (-1 for one on each core that the process may use), any
            `concurrent.futures` executor, a `multiprocessing.Pool`, or a function like `map`.
        constraints: SciPy's `NonlinearConstraint`, `LinearConstraint`, `{"type": "ineq", "fun": f}`
            for f(x) >= 0, `{"type": "eq", "fun": f}`, or a list of them. `fun` is never
            called where an inequality with `keep_feasible` fails.
        tolerance: How far from exact an equality still holds. Inequalities hold exactly.
        groups: Known groups of interacting variables, which hold each index once.
        maximize: Looks for the highest value.
        target: Stops at the first feasible point whose value is this good.
        time_limit: Stops after so many seconds.
        callback: Gets a `State` after each batch, or the best point if its parameter is called `x`
            or `xk`. One that needs two arguments gets the point and 0.0, and one that needs three
            the point, its value and 0. It stops the run by returning True or by `StopIteration`.
        journal: A file that records every evaluation, so that the same call resumes the run.
        progress: Shows a line on standard error.

    Raises:
        Any exception of `fun`, the constraints or `callback`, and `KeyboardInterrupt`, as they were
        raised and with the `Result` so far in their attribute `lsgo_result`.
    """
    if x0 is None and bounds is None and isinstance(fun, Problem):
        x0 = fun.start
    settings = settings_for(
        bounds_of(fun, bounds),
        method=algorithm,
        budget=budget,
        usual_budget=fun.budget if isinstance(fun, Problem) else None,
        seed=seed,
        rng=rng,
        x0=x0,
        journal=journal,
        groups=groups,
        maximize=maximize,
        target=target,
        time_limit=time_limit,
        tolerance=tolerance,
        form=form_for(terms, jac),
    )
    require_stop_rule(settings, budget, callback)
    function = WithGradient(fun, jac) if callable(jac) else fun
    objective = objective_for(function, args, vectorized, constraints, settings)
    return run(objective, settings, workers, callback, progress)


def group(
    fun: Callable[..., Any],
    bounds: Any = None,
    budget: float | None = None,
    *,
    seed: Seed = None,
    rng: Seed = None,
    args: Any = (),
    method: str = "auto",
    vectorized: bool | Literal["rows", "columns"] = False,
    workers: Workers = 1,
    journal: Path | None = None,
    progress: bool = False,
) -> Groups:
    """Finds which variables of `fun` interact, by a `method` such as "auto", "dg2" or "rdg3".

    By default it has no budget. The other arguments are those of `minimize`.
    """
    settings = settings_for(
        bounds_of(fun, bounds),
        method=method,
        budget=budget,
        usual_budget=NO_LIMIT,
        seed=seed,
        rng=rng,
        x0=None,
        journal=journal,
    )
    settings.only_groups = True
    result = run(
        objective_for(fun, args, vectorized, (), settings), settings, workers, None, progress
    )
    everything = list(range(len(settings.lower)))
    return result.grouping or Groups(
        groups=[], separable=[], undecided=everything, nfev=result.nfev, seed=result.seed
    )


def bounds_of(fun: Any, bounds: Any) -> Any:
    """The given bounds, or those of a built-in problem."""
    if not callable(fun):
        raise TypeError(f"fun must be callable, not {fun!r}")
    return fun.bounds if bounds is None and isinstance(fun, Problem) else bounds


def require_stop_rule(settings: Settings, budget: float | None, callback: object) -> None:
    """Refuses a run that nothing would end. The `budget` is the one that the user gave."""
    has_time_limit = settings.time_limit is not None and not is_infinite(settings.time_limit)
    has_stop_rule = has_time_limit or settings.target is not None or callback is not None
    has_no_budget = is_infinite(budget) or (budget is None and settings.budget == NO_LIMIT)
    if has_no_budget and not has_stop_rule:
        raise ValueError("a run without a budget needs a time_limit, a target or a callback")


def objective_for(
    fun: Callable[..., Any], args: Any, vectorized: bool | str, constraints: Any, settings: Settings
) -> Objective:
    """Also enters the constraints in the `settings`."""
    layout = layout_of(vectorized)
    if isinstance(fun, Problem) and layout == "columns":
        if constraints:
            raise ValueError("a built-in problem takes one point a row; use vectorized='rows'")
        layout = "rows"
    computed = register(parse_all(constraints, len(settings.lower)), layout, settings)
    args = args if isinstance(args, tuple) else (args,)
    return Objective(fun, args, settings.form, layout, computed)


def for_native(objective: Objective, settings: Settings, workforce: Workforce) -> object:
    """The leanest way for the native part to call the `objective`."""
    fun, args, form = objective.function, objective.args, objective.form
    needs_stream = bool(objective.constraints.parts) or workforce.is_foreign
    if isinstance(fun, Problem):
        is_plain = not (needs_stream or args or settings.linear) and form == "value"
        has_own_box = (fun.lower.tolist(), fun.upper.tolist()) == (settings.lower, settings.upper)
        if is_plain and has_own_box:
            return fun
        if fun._has_constraints:
            raise ValueError(
                f"{fun.name} has constraints, which would be lost with other bounds, further "
                "constraints or workers of your own"
            )
    if needs_stream or objective.layout is not None or workforce.count != 1:
        return SimpleNamespace(stream=workforce.stream)

    def with_args(x: Array) -> Any:
        return fun(x, *args)

    def numbers(x: Array) -> Array:
        return as_numbers(form, fun(x, *args), x, None)

    function = numbers if form != "value" else with_args if args else fun
    return SimpleNamespace(function=function, as_value=as_value)


def run(
    objective: Objective,
    settings: Settings,
    workers: Workers,
    callback: Callable[..., Any] | None,
    progress: bool,
) -> Result:
    """Has the native part run, and raises what ended it."""
    kind = FitState if settings.form == "residuals" else State
    listener = None if callback is None else listener_for(callback, kind)
    line = ProgressLine(settings.budget) if progress else None
    workforce = Workforce(objective, workers)
    native = for_native(objective, settings, workforce)
    fields, error = _native.run(native, settings, workforce.count or 1, line, listener)
    cautions = [*fields.pop("warnings"), fields["idle_workers"]]
    result = result_of(fields, settings)
    try:
        workforce.close()
        if line is not None:
            line.show(result)
    except KeyboardInterrupt as interrupt:
        error = error or interrupt
    if error is not None:
        raise attach(result, error)
    for caution in filter(None, cautions):
        warnings.warn(caution, RuntimeWarning, stacklevel=3)
    return result
