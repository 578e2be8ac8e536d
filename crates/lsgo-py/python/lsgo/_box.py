"""The bounds, and the start within them."""

from collections.abc import Iterable
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _native

# Numbers in the precision in which they were given.
Floats: TypeAlias = NDArray[np.floating[Any]]

NO_BOUNDS = (-np.inf, np.inf)


def floats(values: Any) -> Floats:
    """An array that keeps its precision if it has one, and is float64 otherwise."""
    array = np.asarray(values)
    return array if array.dtype.kind == "f" else np.asarray(values, dtype=float)


def point(x0: ArrayLike) -> Floats:
    """The start as a vector."""
    start = np.atleast_1d(floats(x0))
    if start.ndim != 1:
        raise ValueError(f"x0 must be one point, but it has the shape {start.shape}")
    return start


def box(bounds: Any, start: Floats | None) -> Floats:
    """A row (lower, upper) for each variable, from such pairs or from SciPy's `Bounds`.

    None is no bound, whether it stands for one side, for a pair or for all `bounds`.
    """
    expected = "bounds must be a (lower, upper) pair for each variable"
    if bounds is None:
        if start is None:
            hint = "(None, None) leaves one open, and with a start x0 they may be left out"
            raise TypeError(f"{expected}; {hint}")
        bounds = np.full((start.size, 2), NO_BOUNDS)
    if hasattr(bounds, "lb") and hasattr(bounds, "ub"):
        size = 1 if start is None or np.size(bounds.lb) > 1 else start.size
        bounds = np.column_stack(np.broadcast_arrays(bounds.lb, bounds.ub, np.empty(size))[:2])
    if not isinstance(bounds, Iterable):
        raise TypeError(f"{expected}, not {bounds!r}")
    rows: Any = bounds if hasattr(bounds, "__len__") else list(bounds)
    if not 0 < len(rows) <= _native.MAX_DIMENSION:
        raise ValueError(f"a problem needs 1 to {_native.MAX_DIMENSION} variables, not {len(rows)}")
    if isinstance(rows, list | tuple):
        rows = [(None, None) if row is None else row for row in rows]
    try:
        pairs = floats(rows)
    except (TypeError, ValueError) as error:
        raise ValueError(f"{expected}: {error}") from None
    if pairs.ndim != 2 or pairs.shape[1] != 2:
        hint = "; for two arrays, write list(zip(lower, upper))" if len(pairs) == 2 else ""
        raise ValueError(f"{expected}, but they have the shape {pairs.shape}{hint}")
    return with_open_sides(pairs, rows) if np.isnan(pairs).any() else pairs


def box_of_sides(bounds: Any, start: Floats | None) -> Floats:
    """The same from (lower, upper), each a number or an array, or from SciPy's `Bounds`."""
    expected = "bounds must be (lower, upper), each a number or an array with one for each variable"
    sides: Any = NO_BOUNDS if bounds is None else bounds
    sides = (sides.lb, sides.ub) if hasattr(sides, "lb") else sides
    if not hasattr(sides, "__len__") or len(sides) != 2:
        raise ValueError(f"{expected}; for a pair for each variable, write np.transpose(pairs)")
    lower = np.asarray(-np.inf if sides[0] is None else sides[0])
    upper = np.asarray(np.inf if sides[1] is None else sides[1])
    if start is None and lower.ndim == upper.ndim == 0:
        raise TypeError("without x0, the bounds must be arrays, which tell the number of variables")
    size = max(lower.size, upper.size) if start is None else start.size
    if not {lower.shape, upper.shape} <= {(), (1,), (size,)}:
        raise ValueError(f"{expected}, {size} here, not the shapes {lower.shape} and {upper.shape}")
    return box(np.column_stack([np.resize(lower, size), np.resize(upper, size)]), start)


def with_open_sides(pairs: Floats, rows: Any) -> Floats:
    """NumPy has made NaN of each None in the `rows`. Any other NaN is a mistake."""
    is_none = np.vectorize(lambda bound: bound is None)(np.asarray(rows, dtype=object))
    pairs = np.where(is_none, NO_BOUNDS, pairs)
    if len(faulty := np.flatnonzero(np.isnan(pairs).any(axis=1))):
        raise ValueError(f"a bound of variable {faulty[0]} is NaN; for no bound, write None or inf")
    return pairs


def undo_rounding(start: Floats, pairs: Floats) -> Floats:
    """Puts a start on its bound where only rounding, such as to float32, has left it outside."""
    if len(start) != len(pairs):
        # The run names that fault.
        return start
    given = start.astype(float)
    nearest = np.clip(given, pairs[:, 0], pairs[:, 1])
    with np.errstate(over="ignore"):
        is_rounded = given == nearest.astype(start.dtype)
        # A float32 that has been through a list no longer shows its type.
        is_rounded |= given == nearest.astype(np.float32)
        is_rounded |= nearest == given.astype(pairs.dtype)
    return np.where(is_rounded & np.isfinite(given), nearest, given)
