"""The user's callback, and the progress line."""

import inspect
import sys
import time
from collections.abc import Callable
from typing import Any, TypeAlias

from ._results import State
from ._settings import NO_LIMIT, Array

Listener: TypeAlias = Callable[[Array, float, float, int, int], bool]

# A file or a pipe gets a line only so often.
LOG_SECONDS = 10.0

# The last arguments of the callbacks of SciPy's `differential_evolution` and `dual_annealing`.
# Neither has a counterpart here, so they say "not converged" and "found by the main search".
CONVERGENCE = 0.0
CONTEXT = 0

STATE_NAMES = ("state", "intermediate_result")


def signature_of(callback: Callable[..., Any]) -> inspect.Signature:
    """A built-in function that does not tell its parameters is taken to have one."""
    if not callable(callback):
        raise TypeError(f"callback must be callable, not {callback!r}")
    try:
        outer = inspect.signature(callback, follow_wrapped=False)
        # A decorator with parameters of its own may supply some of the function's.
        passes_all_on = any(each.kind is each.VAR_POSITIONAL for each in outer.parameters.values())
        inner = inspect.signature(callback)
        return inner if passes_all_on or accepts(inner, 1) else outer
    except ValueError:
        return inspect.signature(lambda argument: None)


def accepts(signature: inspect.Signature, positional: int, *keywords: str) -> bool:
    """Whether a call with so many `positional` arguments and these `keywords` would fit."""
    try:
        signature.bind(*range(positional), **dict.fromkeys(keywords))
    except TypeError:
        return False
    return True


def caller_of(callback: Callable[..., Any]) -> Callable[[State], Any]:
    """Gives the `callback` the arguments that its parameters ask for."""
    signature = signature_of(callback)
    names = list(signature.parameters)
    if names == ["intermediate_result"] and accepts(signature, 0, "intermediate_result"):
        return lambda state: callback(intermediate_result=state)

    # Other parameters with defaults are the user's own, as in `lambda state, log=log: ...`.
    wants_convergence = names[1:2] == ["convergence"] and names[0] not in STATE_NAMES
    if accepts(signature, 1) and not wants_convergence:
        if names[:1] in (["x"], ["xk"]):
            return lambda state: callback(state.x)
        return callback
    if accepts(signature, 2):
        return lambda state: callback(state.x, CONVERGENCE)
    if accepts(signature, 1, "convergence"):
        return lambda state: callback(state.x, convergence=CONVERGENCE)
    if accepts(signature, 3):
        return lambda state: callback(state.x, state.fun, CONTEXT)
    raise TypeError(
        f"callback must take (state), (x), (x, convergence) or (x, f, context), not {signature}"
    )


def listener_for(callback: Callable[..., Any]) -> Listener:
    """The `callback` as the native part calls it. It returns whether the run is to stop."""
    call = caller_of(callback)

    def listen(x: Array, fun: float, maxcv: float, nfev: int, nit: int) -> bool:
        try:
            return bool(call(State(x=x, fun=fun, maxcv=maxcv, nfev=nfev, nit=nit)))
        except StopIteration:
            return True

    return listen


class ProgressLine:
    """Shows the evaluations and the best value on standard error."""

    def __init__(self, budget: int) -> None:
        self.of_budget = "" if budget == NO_LIMIT else f"/{budget:,}"
        self.redraws = sys.stderr.isatty() or "ipykernel" in sys.modules
        self.started = self.shown = time.monotonic()

    def __call__(self, x: Array, fun: float, maxcv: float, nfev: int, nit: int) -> bool:
        """Takes note of the state of the run."""
        if self.redraws or time.monotonic() - self.shown > LOG_SECONDS:
            state = State(x=x, fun=fun, maxcv=maxcv, nfev=nfev, nit=nit)
            self.show(state, "" if self.redraws else "\n")
        return False

    def show(self, state: State, end: str = "\n") -> None:
        """Writes the line."""
        self.shown = time.monotonic()
        best = f"best {state.fun:.4e}" + " (infeasible)" * (state.maxcv > 0)
        line = (
            f"{state.nfev:,}{self.of_budget} evaluations, {best}, {self.shown - self.started:.0f} s"
        )
        print(f"\r{line:<72}" if self.redraws else line, end=end, file=sys.stderr, flush=True)
