"""Checking the arguments that all kinds of run share."""

import contextlib
import math
import numbers
import os
import reprlib
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _native
from ._box import box, point, undo_rounding

Array: TypeAlias = NDArray[np.float64]
Path: TypeAlias = str | os.PathLike[str]
Seed: TypeAlias = (
    int
    | Sequence[int]
    | np.random.Generator
    | np.random.RandomState
    | np.random.SeedSequence
    | np.random.BitGenerator
    | None
)
Form: TypeAlias = Literal["value", "residuals", "terms", "gradient"]
# The variables of a linear constraint, their coefficients, its limits, and its `keep_feasible`.
LinearRow: TypeAlias = tuple[list[int], list[float], float, float, bool]

NO_LIMIT = 2**64 - 1
EVALUATIONS_PER_VARIABLE = 1000

# What NumPy makes a generator from, besides a number.
SEED_SOURCES = (np.random.SeedSequence, np.random.BitGenerator, list, tuple, np.ndarray)


@dataclass
class Settings:
    """The rules of a run, as the native part reads them."""

    lower: list[float]
    upper: list[float]
    budget: int
    seed: int | None
    start: list[float] | None
    method: str
    journal: str | None
    groups: list[list[int]] | None
    maximize: bool
    target: float | None
    time_limit: float | None
    tolerance: float
    form: Form
    size: int | None
    """The number of residuals or terms. The run finds it if it is not known."""
    recorded: dict[str, Any] | None
    """What the journal says, if there is one to resume."""
    is_default_budget: bool = False
    only_groups: bool = False
    inequalities: int = 0
    equalities: int = 0
    limits: str | None = None
    """A digest of the constraints' limits and matrices, for the journal."""
    linear: list[LinearRow] = field(default_factory=list)
    given_values: int = 0
    """The number of values that the user's constraints have."""
    sources: list[int] = field(default_factory=list)
    """Which of them each of the run's constraint values comes from."""


def count(name: str, value: Any) -> int:
    """A whole number from 0 up, which may be written as 3e6."""
    if isinstance(value, bool) or not isinstance(value, numbers.Real):
        raise TypeError(f"{name} must be a whole number, not {value!r}")
    number: Any = value
    if not 0 <= number <= NO_LIMIT or number != int(number):
        raise ValueError(f"{name} must be a whole number from 0 to 2**64 - 1, not {value!r}")
    return int(number)


def is_infinite(limit: Any) -> bool:
    """Whether a budget or a time limit is `inf`."""
    return isinstance(limit, float | np.floating) and bool(limit == math.inf)


def reals(what: str, values: Any) -> Array:
    """An array of real numbers. NumPy would take None for NaN."""
    try:
        array = np.asarray(values)
    except ValueError as error:
        raise ValueError(f"{what} must be an array of numbers: {error}") from None
    if np.iscomplexobj(array) or (array.dtype == object and None in array.ravel().tolist()):
        raise TypeError(f"{what} must be real numbers, not {reprlib.repr(values)}")
    return np.asarray(array, dtype=float)


def seed_from(seed: Any, rng: Any) -> int | None:
    """The seed of a run, from either of SciPy's names for it. A generator is drawn from once."""
    if seed is not None and rng is not None:
        raise TypeError("seed and rng are two names for one argument, so give only one")
    name, source = ("seed", seed) if rng is None else ("rng", rng)
    if source is None:
        return None
    is_long = isinstance(source, int) and source > NO_LIMIT
    if is_long or isinstance(source, SEED_SOURCES):
        try:
            source = np.random.default_rng(source)
        except (TypeError, ValueError) as error:
            raise ValueError(f"{name} cannot seed a NumPy generator: {error}") from None
    if isinstance(source, np.random.Generator | np.random.RandomState):
        return int(source.random() * 2**53)
    return count(name, source)


def recorded_in(journal: str | None) -> dict[str, Any] | None:
    """What the `journal` says, if it can be read. Otherwise the run says what is wrong with it."""
    with contextlib.suppress(_native.JournalError):
        return None if journal is None else _native.read_journal(journal)
    return None


def settings_for(
    bounds: Any,
    *,
    method: str,
    budget: float | None,
    usual_budget: int | None,
    seed: Seed,
    rng: Seed,
    x0: ArrayLike | None,
    journal: Path | None,
    groups: Iterable[Iterable[int]] | None = None,
    maximize: bool = False,
    target: float | None = None,
    time_limit: float | None = None,
    tolerance: float = 1e-6,
    form: Form = "value",
) -> Settings:
    """Without a `budget`, it is the journal's, the usual one, or 1000 for each variable."""
    if not isinstance(method, str):
        raise TypeError(f"an algorithm or a method must be given by its name, not as {method!r}")
    start = None if x0 is None else point(x0)
    pairs = box(bounds, start)
    path = None if journal is None else os.fsdecode(journal)
    is_default_budget = budget is None
    recorded = recorded_in(path)
    if budget is None and recorded is not None:
        budget = recorded["budget"]
    if budget is None:
        budget = usual_budget or EVALUATIONS_PER_VARIABLE * len(pairs)
    return Settings(
        lower=pairs[:, 0].tolist(),
        upper=pairs[:, 1].tolist(),
        budget=NO_LIMIT if is_infinite(budget) else count("budget", budget),
        is_default_budget=is_default_budget,
        seed=seed_from(seed, rng),
        start=None if start is None else undo_rounding(start, pairs).tolist(),
        method=method,
        journal=path,
        groups=None if groups is None else [[count("a variable", j) for j in g] for g in groups],
        maximize=bool(maximize),
        target=target,
        time_limit=time_limit,
        tolerance=tolerance,
        form=form,
        size=None if recorded is None else recorded["size"],
        recorded=recorded,
    )
