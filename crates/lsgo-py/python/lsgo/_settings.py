"""Checking the arguments that all kinds of run share."""

import contextlib
import numbers
import os
import reprlib
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _native

Array: TypeAlias = NDArray[np.float64]
Path: TypeAlias = str | os.PathLike[str]
Seed: TypeAlias = int | np.random.Generator | np.random.RandomState | None

NO_LIMIT = 2**64 - 1
EVALUATIONS_PER_VARIABLE = 1000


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
    only_groups: bool = False
    inequalities: int = 0
    equalities: int = 0
    limits: str | None = None
    """A digest of the constraints' limits and matrices, for the journal."""


def count(name: str, value: Any) -> int:
    """A whole number from 0 up, which may be written as 3e6."""
    if isinstance(value, bool) or not isinstance(value, numbers.Real):
        raise TypeError(f"{name} must be a whole number, not {value!r}")
    number: Any = value
    if not 0 <= number <= NO_LIMIT or number != int(number):
        raise ValueError(f"{name} must be a whole number from 0 to 2**64 - 1, not {value!r}")
    return int(number)


def reals(what: str, values: Any) -> Array:
    """An array of real numbers. NumPy would take None for NaN."""
    array = np.asarray(values)
    if np.iscomplexobj(array) or (array.dtype == object and None in array.ravel().tolist()):
        raise TypeError(f"{what} must be real numbers, not {reprlib.repr(values)}")
    return np.asarray(array, dtype=float)


def box(bounds: Any, start: Array | None) -> Array:
    """A row (lower, upper) for each variable, from such pairs or from SciPy's `Bounds`."""
    expected = "bounds must be a (lower, upper) pair for each variable"
    if hasattr(bounds, "lb") and hasattr(bounds, "ub"):
        size = 1 if start is None or np.size(bounds.lb) > 1 else start.size
        bounds = np.column_stack(np.broadcast_arrays(bounds.lb, bounds.ub, np.empty(size))[:2])
    if not isinstance(bounds, Iterable):
        raise TypeError(f"{expected}, not {bounds!r}")
    rows: Any = bounds if hasattr(bounds, "__len__") else list(bounds)
    if not 0 < len(rows) <= _native.MAX_DIMENSION:
        raise ValueError(f"a problem needs 1 to {_native.MAX_DIMENSION} variables, not {len(rows)}")
    try:
        pairs = np.asarray(rows, dtype=float)
    except (TypeError, ValueError) as error:
        raise ValueError(f"{expected}: {error}") from None
    if pairs.ndim != 2 or pairs.shape[1] != 2:
        hint = "; for two arrays, write list(zip(lower, upper))" if len(pairs) == 2 else ""
        raise ValueError(f"{expected}, but they have the shape {pairs.shape}{hint}")
    if len(missing := np.flatnonzero(np.isnan(pairs).any(axis=1))):
        raise ValueError(f"the bounds of variable {missing[0]} must be finite, not None or NaN")
    return pairs


def settings_for(
    bounds: Any,
    *,
    method: str,
    budget: float | None,
    usual_budget: int | None,
    seed: Seed,
    x0: ArrayLike | None,
    journal: Path | None,
    groups: Iterable[Iterable[int]] | None = None,
    maximize: bool = False,
    target: float | None = None,
    time_limit: float | None = None,
    tolerance: float = 1e-6,
) -> Settings:
    """Without a `budget`, it is the journal's, the usual one, or 1000 for each variable."""
    if not isinstance(method, str):
        raise TypeError(f"an algorithm or a method must be given by its name, not as {method!r}")
    start = None if x0 is None else np.atleast_1d(np.asarray(x0, dtype=float))
    if start is not None and start.ndim != 1:
        raise ValueError(f"x0 must be one point, but it has the shape {start.shape}")
    pairs, path = box(bounds, start), None if journal is None else os.fsdecode(journal)
    if budget is None and path is not None:
        # The run says what is wrong with a journal that cannot be read.
        with contextlib.suppress(_native.JournalError):
            budget = _native.read_journal(path)[4]
    if budget is None:
        budget = usual_budget or EVALUATIONS_PER_VARIABLE * len(pairs)
    if isinstance(seed, np.random.Generator | np.random.RandomState):
        seed = int(seed.random() * 2**53)
    return Settings(
        lower=pairs[:, 0].tolist(),
        upper=pairs[:, 1].tolist(),
        budget=count("budget", budget),
        seed=None if seed is None else count("seed", seed),
        start=None if start is None else start.tolist(),
        method=method,
        journal=path,
        groups=None if groups is None else [[count("a variable", j) for j in g] for g in groups],
        maximize=bool(maximize),
        target=target,
        time_limit=time_limit,
        tolerance=tolerance,
    )
