"""SciPy's kinds of constraint, as inequalities that hold at or below 0 and equalities."""

import hashlib
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from ._settings import Array, reals


@dataclass(frozen=True)
class Constraint:
    """lower <= function(x, *args) <= upper, or the same for matrix @ x."""

    function: Callable[..., Any] | None
    args: tuple[Any, ...]
    matrix: Any
    lower: Array
    upper: Array

    def values(self, x: Array, layout: str | None) -> Array:
        """A row of values for each point. `x` is one point, or a batch in the given `layout`."""
        points = 1 if layout is None else x.shape[layout == "columns"]
        if self.function is None:
            product = self.matrix @ (x.T if layout == "rows" else x)
            return np.asarray(product, dtype=float).reshape(-1, points).T
        result = self.function(x.copy(order="K"), *self.args)
        values = reals("a constraint's values", result)
        values = values.T if layout == "columns" else values
        if layout is not None and values.shape[:1] != (points,) and points > 1:
            raise ValueError(
                f"a vectorized constraint must return values for each of {points} {layout}, "
                f"but it returned the shape {np.shape(result)}"
            )
        return values.reshape(points, -1)


def parse(given: Any, dimension: int) -> Constraint:
    """One of SciPy's dictionaries, `NonlinearConstraint`, `LinearConstraint` or `Bounds`."""
    if isinstance(given, Mapping):
        kind, args = str(given.get("type")).lower(), given.get("args", ())
        if kind not in ("eq", "ineq") or not callable(given.get("fun")):
            raise ValueError("a constraint needs a 'type' of 'eq' or 'ineq', and a callable 'fun'")
        upper = np.array(0.0 if kind == "eq" else np.inf)
        return Constraint(given["fun"], tuple(args), None, np.array(0.0), upper)
    function, matrix = getattr(given, "fun", None), getattr(given, "A", None)
    if np.any(getattr(given, "keep_feasible", False)):
        raise ValueError("keep_feasible is not supported: infeasible points are evaluated too")
    if not hasattr(given, "lb"):
        raise TypeError(
            "a constraint must be {'type': 'ineq', 'fun': f} for f(x) >= 0, {'type': 'eq', "
            f"'fun': f}}, or SciPy's NonlinearConstraint or LinearConstraint, not {given!r}"
        )
    if matrix is not None and matrix.shape[-1] != dimension:
        raise ValueError(f"a matrix has {matrix.shape[-1]} columns for {dimension} variables")
    lower, upper = np.asarray(given.lb, dtype=float), np.asarray(given.ub, dtype=float)
    return Constraint(
        function or (np.asarray if matrix is None else None), (), matrix, lower, upper
    )


class Constraints:
    """All constraints of a run. Each function is called once at `point`, to count its values."""

    def __init__(self, given: Any, point: Array, layout: str | None) -> None:
        items = given if isinstance(given, list | tuple) else [] if given is None else [given]
        self.parts = [parse(item, len(point)) for item in items]
        x = point if layout is None else point[:, None] if layout == "columns" else point[None]
        self.sizes = [part.values(x, layout).shape[1] for part in self.parts]
        limits = [np.empty((2, 0))]
        for index, (part, size) in enumerate(zip(self.parts, self.sizes, strict=True)):
            if not {part.lower.size, part.upper.size} <= {1, size}:
                raise ValueError(f"constraint {index} has {size} values, but not so many limits")
            if not np.all(part.lower <= part.upper):
                raise ValueError(f"constraint {index} has a lower limit that is above its upper")
            limits.append(np.array([np.resize(part.lower, size), np.resize(part.upper, size)]))
        self.lower, self.upper = np.hstack(limits)
        self.is_equal = self.lower == self.upper
        self.has_lower = np.isfinite(self.lower) & ~self.is_equal
        self.has_upper = np.isfinite(self.upper) & ~self.is_equal
        self.inequalities = int(self.has_lower.sum() + self.has_upper.sum())
        self.equalities = int(self.is_equal.sum())

    def digest(self) -> str | None:
        """What a journal can compare: the limits and the matrices."""
        arrays = [self.lower, self.upper]
        for matrix in (part.matrix for part in self.parts if part.matrix is not None):
            arrays += matrix.nonzero()
            arrays.append(
                np.ravel(
                    matrix[matrix.nonzero()]
                    if isinstance(matrix, np.ndarray)
                    else matrix.tocsr().data
                )
            )
        data = b"".join(np.asarray(array, dtype="<f8").tobytes() for array in arrays)
        return hashlib.sha256(data).hexdigest()[:16] if self.parts else None

    def columns(self, x: Array, layout: str | None) -> list[Array]:
        """The values of the inequalities and then of the equalities, with a row for each point."""
        if not self.parts:
            return []
        parts = [part.values(x, layout) for part in self.parts]
        for index, (part, size) in enumerate(zip(parts, self.sizes, strict=True)):
            if part.shape[1] != size:
                raise ValueError(f"constraint {index} had {size} values, and now {part.shape[1]}")
        values = np.hstack(parts)
        return [
            self.lower[self.has_lower] - values[:, self.has_lower],
            values[:, self.has_upper] - self.upper[self.has_upper],
            values[:, self.is_equal] - self.lower[self.is_equal],
        ]
