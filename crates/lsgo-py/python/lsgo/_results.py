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
from ._settings import Array, Path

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
    """Whether it has a finite value at a feasible point, and was not broken off."""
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


def result_of(fields: dict[str, Any]) -> Result:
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
    return Result(
        **fields,
        success=reason in GOOD_ENDS and math.isfinite(fields["fun"]) and fields["maxcv"] == 0,
        message="; ".join([MESSAGES.get(reason, reason), *notes]),
        notes=notes,
        grouping=grouping,
    )


def attach(result: Result, error: BaseException) -> BaseException:
    """Gives the `error` the `result` so far, as `lsgo_result`."""
    # An exception that takes no attributes must still come back as it is.
    with contextlib.suppress(AttributeError, TypeError):
        object.__setattr__(error, "lsgo_result", result)
        note = (
            f"lsgo: the best value after {result.nfev} evaluations is {result.fun!r}. "
            "Its point is in this exception's lsgo_result.x."
        )
        note = note if result.x.size else "lsgo: no evaluation has been completed."
        object.__setattr__(error, "__notes__", [*getattr(error, "__notes__", ()), note])
    return error


def read_journal(path: Path) -> State:
    """The best point in a journal, also while its run is going. It has no count of batches."""
    x, fun, maxcv, nfev, _ = _native.read_journal(os.fsdecode(path))
    return State(x=x, fun=fun, maxcv=maxcv, nfev=nfev, nit=0)
