"""What a run reports, under way and at its end."""

import contextlib
import math
import os
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _native
from ._settings import Array, Path, Settings

MESSAGES = {
    "budget": "the budget was spent",
    "target": "the target was reached",
    "time_limit": "the time limit passed",
    "finished": "nothing was left to do",
    "callback": "the callback stopped the run",
    "interrupted": "the run was interrupted",
    "unbounded": "the objective is unbounded",
    "failed": "the run failed",
}
GOOD_ENDS = ("budget", "target", "time_limit", "finished")

# The `status` of a fit. As in SciPy's `least_squares`, it is above 0 for a success.
FIT_STATUS = {"budget": 1, "time_limit": 1, "target": 2, "finished": 2, "callback": -2}
NOTHING_FOUND = 0
BROKEN_OFF = -1


@dataclass(frozen=True, kw_only=True, eq=False)
class State(Mapping[str, Any]):
    """The best point so far. As in SciPy, it is also a mapping from the names of its fields."""

    x: Array
    fun: float
    maxcv: float
    """The largest violation of a constraint at `x`: 0 if it is feasible."""
    nfev: int
    """The evaluations so far."""
    nit: int
    """The batches so far."""

    def __getitem__(self, name: str) -> Any:
        """A field by its name, as in SciPy's results."""
        if name not in self:
            raise KeyError(f"{name!r} is none of {self.keys()}; the point is x")
        return vars(self)[name]

    def __contains__(self, name: object) -> bool:
        """Whether there is such a field."""
        return name in vars(self)

    def __iter__(self) -> Iterator[str]:
        """The names of the fields."""
        return iter(vars(self))

    def __len__(self) -> int:
        """The number of fields."""
        return len(vars(self))

    def keys(self) -> list[str]:  # type: ignore[override]
        """The names of the fields."""
        return list(self)

    def __array__(self, dtype: Any = None, copy: Any = None) -> NDArray[np.object_]:
        """Itself as one element. NumPy would otherwise take it for a sequence of names."""
        return np.fromiter([self], dtype=object).reshape(())

    # A mapping would compare its values, which fails for arrays, and could not be hashed.
    __eq__ = object.__eq__
    __hash__ = object.__hash__


class FitState(State):
    """That of a fit under way."""

    @property
    def cost(self) -> float:
        """SciPy's name for the value."""
        return self.fun


@dataclass(frozen=True, kw_only=True, eq=False)
class Pattern:
    """Which number of an answer depends on which variables, as far as a run has seen it."""

    objective: list[NDArray[np.intp]] = field(repr=False)
    """For each residual or term, or else for the value: its variables, in increasing order."""
    constraints: list[NDArray[np.intp]] = field(repr=False)
    """The same for each value of the constraints, in their order. One without limits has none."""
    colors: int
    """The evaluations that one Jacobian costs. Variables that share no row move together."""


@dataclass(frozen=True, kw_only=True)
class Groups:
    """Which variables interact, by their indices."""

    groups: list[list[int]]
    separable: list[int]
    undecided: list[int]
    """Those that were not reached, or had no measurable effect."""
    nfev: int
    """The evaluations of the whole run."""
    seed: int


@dataclass(frozen=True, kw_only=True, eq=False)
class Result(State):
    """The end of a run. `x` is empty if the objective never returned."""

    success: bool
    """Whether it has a finite value at a feasible point, and was not broken off too soon."""
    message: str
    stop_reason: str
    """budget, target, time_limit, finished, callback, interrupted, unbounded or failed."""
    seed: int
    """The seed that repeats this run."""
    replayed: int
    """The evaluations that the journal answered."""
    seconds: float
    notes: list[str]
    """What to know before trusting the result. The message has them too."""
    grouping: Groups | None = field(repr=False)
    """The groups that the algorithm found, if it looked for any."""
    history: list[tuple[int, float]] = field(repr=False)
    """Evaluations and the best value then, at about 32 places for each factor of ten."""
    estimate: float | None = None
    """Under random noise, where `fun` is a lucky draw: the mean of repeated calls at `x`."""
    standard_error: float | None = None
    """That of the `estimate`."""
    noise: float | None = None
    """The standard deviation of the noise or the rounding near `x`, if any was found."""
    failures: int = 0
    """The calls that were taken for failures: NaN, or a number that stands for it."""
    pattern: Pattern | None = field(default=None, repr=False)
    """The sparsity that the algorithm found, if it looked for any."""
    jac: Array | None = field(default=None, repr=False)
    """The gradient at `x`, if one was given."""
    terms: Array | None = field(default=None, repr=False)
    """The terms at `x`, if the objective returns terms."""

    def __post_init__(self) -> None:
        """As in SciPy, the mapping has no key for what the objective does not give."""
        for name in ("jac", "terms"):
            if vars(self)[name] is None:
                del vars(self)[name]


@dataclass(frozen=True, kw_only=True, eq=False)
class LeastSquaresResult(Result):
    """The end of a fit. Its `history` and its `estimate` are of the cost."""

    fun: Array  # type: ignore[assignment]
    """The residuals at `x`, as in SciPy."""
    cost: float
    """Half the sum of their squares."""
    status: int
    """2 at the target or with nothing left to do, 1 if the budget or the time was spent, 0 without
    a finite cost at a feasible point, -2 after a stop by the callback, and -1 otherwise."""


def value_of(state: State) -> float:
    """The number that the run has minimized."""
    return state.cost if isinstance(state, LeastSquaresResult) else state.fun


def pattern_of(found: Any, settings: Settings) -> Pattern:
    """The run has a row for each side of a constraint, and in an order of its own."""
    objective, sides, colors = found
    # A built-in problem brings constraints of its own.
    constraints = [np.empty(0, np.intp)] * settings.given_values or list(sides)
    for source, variables in zip(settings.sources, sides, strict=False):
        constraints[source] = variables
    return Pattern(objective=objective, constraints=constraints, colors=colors)


def result_of(fields: dict[str, Any], settings: Settings) -> Result:
    """Shapes the native part's report."""
    idle, found = fields.pop("idle_workers"), fields.pop("groups")
    reason, notes = fields["stop_reason"], fields.pop("notes") + ([idle] if idle else [])
    grouping = found and Groups(
        groups=found[0],
        separable=found[1],
        undecided=found[2],
        nfev=fields["nfev"],
        seed=fields["seed"],
    )
    vector = fields.pop("vector")
    # A fit's status is SciPy's, in which a callback always breaks it off.
    has_converged = fields.pop("has_converged") and settings.form != "residuals"
    is_good_end = reason in GOOD_ENDS or (reason == "callback" and has_converged)
    success = is_good_end and math.isfinite(fields["fun"]) and fields["maxcv"] == 0
    fields.update(
        success=success,
        message="; ".join([MESSAGES.get(reason, reason), *notes]),
        notes=notes,
        grouping=grouping,
        pattern=fields["pattern"] and pattern_of(fields["pattern"], settings),
        jac=vector if settings.form == "gradient" else None,
        terms=vector if settings.form == "terms" else None,
    )
    if settings.form != "residuals":
        return Result(**fields)
    has_found_nothing = reason in GOOD_ENDS and not success
    status = NOTHING_FOUND if has_found_nothing else FIT_STATUS.get(reason, BROKEN_OFF)
    return LeastSquaresResult(cost=fields.pop("fun"), fun=vector, status=status, **fields)


def attach(result: Result, error: BaseException) -> BaseException:
    """Gives the `error` the `result` so far, as `lsgo_result`."""
    # An exception that takes no attributes must still come back as it is.
    with contextlib.suppress(AttributeError, TypeError):
        object.__setattr__(error, "lsgo_result", result)
        note = (
            f"lsgo: the best value after {result.nfev} evaluations is {value_of(result)!r}. "
            "Its point is in this exception's lsgo_result.x."
        )
        note = note if result.x.size else "lsgo: no evaluation has been completed."
        object.__setattr__(error, "__notes__", [*getattr(error, "__notes__", ()), note])
    return error


def read_journal(path: Path) -> State:
    """The best point in a journal, also while its run is going. It has no count of batches."""
    found = _native.read_journal(os.fsdecode(path))
    return State(x=found["x"], fun=found["fun"], maxcv=found["maxcv"], nfev=found["nfev"], nit=0)
