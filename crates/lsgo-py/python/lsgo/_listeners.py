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


def listener_for(callback: Callable[..., Any]) -> Listener:
    """As in SciPy, a callback gets the point alone if it asks for that by the name `x` or `xk`."""
    if not callable(callback):
        raise TypeError(f"callback must be callable, not {callback!r}")
    try:
        names = list(inspect.signature(callback).parameters)
    except ValueError:
        names = []

    def listen(x: Array, fun: float, maxcv: float, nfev: int, nit: int) -> bool:
        state = State(x=x, fun=fun, maxcv=maxcv, nfev=nfev, nit=nit)
        try:
            if names == ["intermediate_result"]:
                return bool(callback(intermediate_result=state))
            if names[:1] in (["x"], ["xk"]):
                return bool(callback(x, 0.0) if names[1:] == ["convergence"] else callback(x))
            return bool(callback(state))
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
