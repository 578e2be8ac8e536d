"""The user's callback, and the progress line."""

import inspect
import sys
import time
from collections.abc import Callable
from typing import Any, NamedTuple, TypeAlias

from ._results import State, value_of
from ._settings import NO_LIMIT, Array

Listener: TypeAlias = Callable[[Array, float, float, int, int], bool]

# A file or a pipe gets a line only so often.
LOG_SECONDS = 10.0

# The last arguments of the callbacks of SciPy's `differential_evolution` and `dual_annealing`.
# Neither has a counterpart here, so they say "not converged" and "found by the main search".
CONVERGENCE = 0.0
CONTEXT = 0


class Form(NamedTuple):
    """One way to call a callback: the names of what it gets by position, and by keyword."""

    positional: tuple[str, ...]
    keywords: tuple[str, ...] = ()

    def fits(self, signature: inspect.Signature) -> bool:
        """Whether a function with this `signature` can be called so."""
        return accepts(signature, len(self.positional), *self.keywords)

    def call(self, callback: Callable[..., Any], state: State) -> Any:
        """Calls the `callback` so."""
        values = {
            "state": state,
            "intermediate_result": state,
            "x": state.x,
            "f": state.fun,
            "convergence": CONVERGENCE,
            "context": CONTEXT,
        }
        positional = [values[name] for name in self.positional]
        return callback(*positional, **{name: values[name] for name in self.keywords})


# For a callback that cannot be called as the names of its parameters ask.
OTHER_FORMS = (
    Form(("x", "convergence")),
    Form(("x",), ("convergence",)),
    Form(("x", "f", "context")),
    Form(("state",)),
)


def signature_of(callback: Callable[..., Any], *, follow_wrapped: bool = True) -> inspect.Signature:
    """A built-in function that does not tell its parameters is taken to accept any."""
    if not callable(callback):
        raise TypeError(f"callback must be callable, not {callback!r}")
    try:
        return inspect.signature(callback, follow_wrapped=follow_wrapped)
    except ValueError:
        return inspect.signature(lambda *arguments, **keywords: None)


def accepts(signature: inspect.Signature, positional: int, *keywords: str) -> bool:
    """Whether a call with so many `positional` arguments and these `keywords` would fit."""
    try:
        signature.bind(*range(positional), **dict.fromkeys(keywords))
    except TypeError:
        return False
    return True


def form_by_names(names: list[str]) -> Form:
    """As in SciPy, a callback gets the point alone if it asks for that by the name `x` or `xk`."""
    if names == ["intermediate_result"]:
        return Form((), ("intermediate_result",))
    if names[:1] not in (["x"], ["xk"]):
        return Form(("state",))
    return Form(("x", "convergence") if names[1:] == ["convergence"] else ("x",))


def forms_of(callback: Callable[..., Any]) -> list[Form]:
    """The ways in which to try the `callback`.

    There are two if a decorator takes any arguments, and its function needs more than the names ask
    for. Only a call can show whether the decorator supplies them.
    """
    decorator = signature_of(callback, follow_wrapped=False)
    function = signature_of(callback)
    forms = (form_by_names(list(function.parameters)), *OTHER_FORMS)
    possible = [form for form in forms if form.fits(decorator)]
    if not possible:
        raise TypeError(
            f"callback must take (state), (x), (x, convergence) or (x, f, context), not {function}"
        )
    first = possible[0]
    fitting = next((form for form in possible if form.fits(function)), first)
    return [first] if fitting == first else [first, fitting]


def caller_of(callback: Callable[..., Any]) -> Callable[[State], Any]:
    """Gives the `callback` the arguments that its parameters ask for."""
    forms = forms_of(callback)

    def call(state: State) -> Any:
        if len(forms) == 1:
            return forms[0].call(callback, state)
        fallback = forms.pop()
        try:
            return forms[0].call(callback, state)
        except TypeError:
            forms[0] = fallback
            return fallback.call(callback, state)

    return call


def listener_for(callback: Callable[..., Any], kind: type[State]) -> Listener:
    """The `callback` as the native part calls it. It returns whether the run is to stop."""
    call = caller_of(callback)

    def listen(x: Array, fun: float, maxcv: float, nfev: int, nit: int) -> bool:
        try:
            return bool(call(kind(x=x, fun=fun, maxcv=maxcv, nfev=nfev, nit=nit)))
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
        best = f"best {value_of(state):.4e}" + " (infeasible)" * (state.maxcv > 0)
        line = (
            f"{state.nfev:,}{self.of_budget} evaluations, {best}, {self.shown - self.started:.0f} s"
        )
        print(f"\r{line:<72}" if self.redraws else line, end=end, file=sys.stderr, flush=True)
