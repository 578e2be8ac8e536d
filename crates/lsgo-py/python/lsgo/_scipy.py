"""lsgo as a method of `scipy.optimize.minimize`."""

import inspect
import warnings
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ._box import box, point
from ._listeners import accepts, signature_of
from ._results import Result, State
from ._run import bounds_of, minimize
from ._settings import count

# SciPy's names for arguments of `minimize`.
SYNONYMS = {"maxfev": "budget", "maxfun": "budget", "disp": "progress"}

# The `status` of a result. The last is the one that SciPy gives to any run that a callback stops.
SUCCEEDED = 0
OUT_OF_ITERATIONS = 1
FAILED = 2
STOPPED = 99

# Warnings point at the line that calls SciPy.
CALLER = 4


def scipy_method(
    fun: Callable[..., Any],
    x0: ArrayLike,
    args: Any = (),
    *,
    bounds: Any = None,
    constraints: Any = (),
    callback: Callable[..., Any] | None = None,
    **options: Any,
) -> Any:
    """A `method` for `scipy.optimize.minimize`, which returns its `OptimizeResult`.

    It moves a start that is outside the `bounds` onto them. The `options` are the arguments of
    `lsgo.minimize`, and SciPy's `maxfev` or `maxfun` (the budget), `maxiter` (of batches) and
    `disp`. It uses `jac`. Second derivatives, `tol` and unknown options cause a warning.
    """
    start = point(x0)
    pairs = box(bounds_of(fun, bounds), start)
    if len(pairs) == 1:
        pairs = np.repeat(pairs, len(start), axis=0)
    if len(pairs) != len(start):
        raise ValueError(f"x0 has {len(start)} variables, but there are bounds for {len(pairs)}")
    # Basin hopping steps out of the box, and counts on the method to come back.
    start = np.clip(start, pairs[:, 0], pairs[:, 1])

    if getattr(options.get("jac"), "__self__", None) is fun and hasattr(fun, "fun"):
        # With jac=True, SciPy has put a cache around the function, which threads cannot share.
        fun, options["jac"] = fun.fun, True
    watch = Watch(callback, options.pop("maxiter", None))
    result = minimize(
        fun,
        pairs,
        x0=start,
        args=args,
        constraints=constraints,
        callback=watch if watch.is_needed else None,
        **arguments_among(options),
    )
    return watch.conclude(result)


def arguments_among(options: dict[str, Any]) -> dict[str, Any]:
    """The `options` that `minimize` takes, by its names. It warns of the others."""
    from scipy.optimize import OptimizeWarning

    known = inspect.signature(minimize).parameters
    arguments: dict[str, Any] = {}
    unused = []
    for option, value in options.items():
        if value is None:
            continue
        name = SYNONYMS.get(option, option)
        if name in arguments:
            raise TypeError(f"the option {option!r} sets the {name} a second time")
        if name in known:
            arguments[name] = value
        else:
            unused.append(option)
    if unused:
        message = f"lsgo.scipy_method does not use {', '.join(unused)}"
        warnings.warn(message, OptimizeWarning, stacklevel=CALLER)
    return arguments


def optimize_result(state: State, **changes: Any) -> Any:
    """SciPy is imported only here and only when needed, since lsgo does not depend on it."""
    from scipy.optimize import OptimizeResult

    return OptimizeResult(state, **changes)


class Watch:
    """Calls a callback as `scipy.optimize.minimize` does, and keeps to `maxiter`."""

    def __init__(self, callback: Callable[..., Any] | None, maxiter: Any) -> None:
        self.callback = callback
        if callback is not None:
            self.signature = signature_of(callback)
            # One with parameters of its own may supply some of the function's.
            self.decorator = signature_of(callback, follow_wrapped=False)
        self.maxiter = None if maxiter in (None, np.inf) else count("maxiter", maxiter)
        self.is_needed = callback is not None or self.maxiter is not None
        self.is_out_of_iterations = False

    def __call__(self, state: State) -> bool:
        """Whether the run is to stop."""
        if self.tell_callback(state):
            return True
        self.is_out_of_iterations = self.maxiter is not None and state.nit >= self.maxiter
        return self.is_out_of_iterations

    def tell_callback(self, state: State) -> bool:
        """Only a callback of two arguments, as for trust-constr, stops a run by returning True."""
        if self.callback is None:
            return False
        if list(self.signature.parameters) == ["intermediate_result"]:
            self.callback(intermediate_result=optimize_result(state))
        elif accepts(self.signature, 1) or not accepts(self.decorator, 2):
            self.callback(state.x)
        else:
            return bool(self.callback(state.x, optimize_result(state)))
        return False

    def conclude(self, result: Result) -> Any:
        """The `result` in SciPy's form."""
        if self.is_out_of_iterations:
            message = "; ".join(["maxiter was reached", *result.notes])
            return optimize_result(result, status=OUT_OF_ITERATIONS, message=message)
        if result.stop_reason == "callback":
            return optimize_result(result, status=STOPPED)
        return optimize_result(result, status=SUCCEEDED if result.success else FAILED)
